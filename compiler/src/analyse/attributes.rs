//! The attributes that say where a signal comes from: `#[column("…")]` and `#[present]`.

use skewmon_grammar::spelling::nearest;
use skewmon_grammar::tree::{Argument, Attribute, Name, Quoted, Signal};

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spec::SignalSource;

/// Their names.
pub const SIGNAL_ATTRIBUTES: [&str; 2] = ["column", "present"];

/// Where the attributes of `signal` say that it comes from. Mistakes in them are reported.
pub fn source(signal: &Signal<'_>, diagnostics: &mut Vec<Diagnostic>) -> SignalSource {
    let mut attributes = signal.attributes.iter().filter(|own| SIGNAL_ATTRIBUTES.contains(&own.name.text));
    let Some(first) = attributes.next() else { return SignalSource::OwnName };
    diagnostics.extend(attributes.next().map(|second| two_sources(first.name, second.name)));
    let source = if first.name.text == "column" { column(first) } else { presence(first, signal) };
    source.unwrap_or_else(|error| {
        diagnostics.push(*error);
        SignalSource::OwnName
    })
}

fn mistake(message: &str, span: Span, label: &str, help: &str) -> Box<Diagnostic> {
    Diagnostic::error(Code::BadAttribute, message).label(span, label).help(help).into()
}

fn column(Attribute { name, arguments }: &Attribute<'_>) -> Result<SignalSource, Box<Diagnostic>> {
    let not_a_header = |span, example: &str| {
        let help = format!("write it as in `#[column(\"{example}\")]`");
        Err(mistake("`column` takes one header in double quotes", span, "expected that here", &help))
    };
    match arguments.as_deref() {
        Some(&[Argument::Quoted(quoted)]) => header(quoted).map(SignalSource::Column),
        Some(&[Argument::Name(word)]) => not_a_header(word.span, word.text),
        _ => not_a_header(name.span, "pose.x"),
    }
}

fn header(quoted: Quoted<'_>) -> Result<String, Box<Diagnostic>> {
    let error = |message: &str, help: &str| mistake(message, quoted.span, "in this header", help);
    let text = quoted
        .text()
        .ok_or_else(|| error("unknown escape", r#"write a backslash as `\\`, and a quote as `\"`"#))?;
    let header = text.trim();
    // Other braces may be the header's own, as in `force {N}`.
    let mut braced = header.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
    let is_slip = |word: &&str| {
        *word != "agent"
            && (["", "i", "id", "name"].contains(word) || nearest(word.trim(), ["agent"]).is_some())
    };
    if let Some(word) = braced.find(is_slip) {
        return Err(error(
            &format!("`{{{}}}` stands for nothing", word.escape_debug()),
            "`{agent}` is the agent's id",
        ));
    }
    match header {
        "" => Err(error("the header is empty", "a column with no name has a position, as in `#1`")),
        "#0" => Err(error("there is no column `#0`", "the first is `#1`")),
        _ => Ok(header.into()),
    }
}

fn presence(attribute: &Attribute<'_>, signal: &Signal<'_>) -> Result<SignalSource, Box<Diagnostic>> {
    if attribute.arguments.is_some() {
        return Err(mistake(
            "`present` takes no arguments",
            attribute.name.span,
            "this has some",
            "write `#[present]`",
        ));
    }
    if signal.kind.text != "bool" {
        let help = "give it a signal of its own, as in `#[present] here: bool`";
        return Err(mistake("`present` needs a `bool`", signal.kind.span, "this is another type", help));
    }
    Ok(SignalSource::Presence)
}

fn two_sources(first: Name<'_>, second: Name<'_>) -> Diagnostic {
    let message = match first.text == second.text {
        true => format!("a signal can have only one `{}`", first.text),
        false => "a `present` signal is supplied by the log reader, and has no column".to_owned(),
    };
    Diagnostic::error(Code::BadAttribute, message)
        .label(second.span, "the second")
        .label(first.span, "the first")
        .help("remove one of them")
}
