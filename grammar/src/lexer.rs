//! Text to tokens. Comments, numbers and raw names follow Rust, so that `stl!` reads as files do.

use std::collections::BTreeMap;

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::spelling::foreign_symbol;
use crate::token::{self, Token};

/// A token and its place.
pub type Spanned<'a> = (Token<'a>, Span);

/// What the lexer found.
#[derive(Default)]
pub struct Lexed<'a> {
    pub tokens: Vec<Spanned<'a>>,
    /// The lines of doc comments, by the start of the token that follows them.
    pub docs: BTreeMap<usize, Vec<&'a str>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Splits `text` into tokens.
pub fn lex(text: &str) -> Lexed<'_> {
    let mut lexed = Lexed::default();
    let (mut doc, mut takes_text) = (Vec::new(), false);
    let mut at = text.len() - text.trim_start_matches('\u{feff}').len();
    loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        if rest.is_empty() {
            break;
        }
        if let Some(length) = comment_length(rest) {
            doc.extend(doc_lines(&rest[..length]));
            at += length;
            continue;
        }
        let foreign =
            foreign_symbol(rest, lexed.tokens.last().is_some_and(|&(token, _)| ends_operand(token)));
        let (token, length) = foreign.map_or_else(
            || next_token(rest, takes_text),
            |(theirs, ours)| (token::fixed(ours), theirs.len()),
        );
        let span = Span::new(at, at + length);
        if let Some((theirs, ours)) = foreign {
            let mut error = invalid(theirs, span).help(format!("write `{ours}`"));
            error.notes.extend((theirs == "|").then(|| "`|x|` is written `abs(x)`".to_owned()));
            lexed.diagnostics.push(error);
        } else if token == Token::Invalid {
            lexed.diagnostics.push(invalid(&rest[..length], span));
        }
        if !doc.is_empty() {
            lexed.docs.insert(at, std::mem::take(&mut doc));
        }
        takes_text =
            token == Token::Fixed("#") || takes_text && !matches!(token, Token::Fixed("]" | "}" | ";"));
        // `enum` is no reserved word, and begins an item only here.
        if let ([.., (word @ Token::Name("enum"), _), (Token::Name(_), _)], Token::Fixed("{")) =
            (&mut lexed.tokens[..], token)
        {
            (*word, takes_text) = (Token::Fixed("enum"), true);
        }
        lexed.tokens.push((token, span));
        at = span.end;
    }
    mark_reserved_words(&mut lexed, text);
    // Nor is `clock` reserved. In a formula, no name can follow it.
    for place in 0..lexed.tokens.len() {
        if let [(word @ Token::Name("clock"), _), (Token::Name(_), _), (Token::Fixed("{" | "["), _), ..] =
            &mut lexed.tokens[place..]
        {
            *word = Token::Fixed("clock");
        }
    }
    lexed
}

fn next_token(rest: &str, takes_text: bool) -> (Token<'_>, usize) {
    let number = number_length(rest);
    if number > 0 {
        return (Token::Number(&rest[..number]), number);
    }
    if rest.starts_with("/*") {
        return (Token::Invalid, rest.len());
    }
    if let Some(length) = quoted_length(rest) {
        return (if takes_text { Token::Quoted(&rest[..length]) } else { Token::Invalid }, length);
    }
    let bare = rest.strip_prefix("r#").filter(|bare| bare.starts_with(begins_word)).unwrap_or(rest);
    if bare.starts_with(begins_word) {
        let word = bare.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(bare);
        let token = if word.is_ascii() && word != "_" { Token::Name(word) } else { Token::Invalid };
        return (token, rest.len() - bare.len() + word.len());
    }
    token::symbol(rest).unwrap_or((Token::Invalid, rest.ceil_char_boundary(1)))
}

/// The length of the text in double quotes that `text` begins with, if that ends on its line.
fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes =
        text.strip_prefix('"')?.bytes().enumerate().take_while(|(_, byte)| !b"\r\n".contains(byte));
    loop {
        match bytes.next()? {
            (place, b'"') => return Some(place + 2),
            (_, b'\\') => drop(bytes.next()),
            _ => {}
        }
    }
}

fn ends_operand(token: Token<'_>) -> bool {
    match token {
        Token::Name(word) => token::reserved(word).is_none(),
        other => matches!(other, Token::Number(_) | Token::Fixed(")")),
    }
}

fn begins_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// The length of the number that `text` begins with, or 0. A point needs a digit on each side.
pub fn number_length(text: &str) -> usize {
    let digits_after = |at: usize, marks: &[&str]| {
        let digits = marks.iter().find_map(|mark| text[at..].strip_prefix(mark))?;
        let rest = digits.strip_prefix(|c: char| c.is_ascii_digit())?;
        Some(text.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_').len())
    };
    let Some(whole) = digits_after(0, &[""]) else { return 0 };
    let fraction = digits_after(whole, &["."]).unwrap_or(whole);
    digits_after(fraction, &["e-", "e+", "e", "E-", "E+", "E"]).unwrap_or(fraction)
}

/// The length of the comment that `text` begins with, if it is a complete one. Block comments nest.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        // A lone carriage return ends a line too, or a comment would swallow the items after it.
        return Some(text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    if !text.starts_with("/*") {
        return None;
    }
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The lines of a `///` or `/** */` comment, less one leading space; none for another comment.
fn doc_lines(comment: &str) -> impl Iterator<Item = &str> {
    let line = comment.strip_prefix("///").filter(|body| !body.starts_with('/'));
    let block = || comment.strip_prefix("/**").filter(|body| !body.starts_with('*'))?.strip_suffix("*/");
    let lines = line.or_else(block).into_iter().flat_map(|body| body.split('\n'));
    lines.map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end())
}

/// Turns reserved words into their tokens, except where they name a signal or a variant.
fn mark_reserved_words(lexed: &mut Lexed<'_>, text: &str) {
    let mut in_enum = false;
    for place in 0..lexed.tokens.len() {
        let token = lexed.tokens[place].0;
        in_enum = token == Token::Fixed("enum") || in_enum && !matches!(token, Token::Fixed("}" | ";"));
        let (Token::Name(word), span) = lexed.tokens[place] else { continue };
        let Some(reserved) = token::reserved(word) else { continue };
        let neighbour = |offset| Some(lexed.tokens.get(place.checked_add_signed(offset)?)?.0);
        lexed.tokens[place].0 = match (neighbour(-1), neighbour(1)) {
            (Some(Token::Fixed("{" | ",")), Some(Token::Fixed("," | "=" | "}"))) if in_enum => continue,
            (Some(Token::Fixed("." | "::")), _)
            | (Some(Token::Fixed("{" | "," | "]")), Some(Token::Fixed(":"))) => {
                continue;
            }
            _ if text[span.range()] == *word => reserved,
            _ => {
                lexed.diagnostics.push(reserved_word(word, span));
                Token::Invalid
            }
        };
    }
}

/// The error for a reserved word where a name is needed.
pub fn reserved_word(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::ReservedWord, format!("`{word}` is a reserved word, and cannot be a name here"))
        .label(span, "reserved")
        .help(format!("choose another name; only a signal may have this one, written `agent.{word}`"))
}

fn invalid(text: &str, span: Span) -> Diagnostic {
    if text.starts_with("/*") {
        return Diagnostic::error(Code::UnclosedComment, "this comment is never closed")
            .label(Span::new(span.start, span.start + 2), "it begins here")
            .help("end it with `*/`");
    }
    let error = |message: String| {
        Diagnostic::error(Code::UnknownCharacter, message).label(span, "not part of the language")
    };
    if text == "\"" {
        return error("this quote is not closed on its line".to_owned());
    }
    if text.starts_with('"') {
        return error("a spec has no strings, except in an `enum` and in `#[column(\"…\")]`".to_owned())
            .help("for text in a log, declare an enum, and compare as in `role == Role::leader`");
    }
    if text.starts_with(begins_word) {
        return error(format!("`{text}` cannot be a name or a unit")).help(if matches!(text, "µs" | "μs") {
            "write `us`"
        } else {
            "use ASCII letters, digits and `_`"
        });
    }
    let shown = if text.is_ascii() && !text.contains(char::is_control) {
        text.to_owned()
    } else {
        text.escape_debug().to_string()
    };
    error(format!("`{shown}` has no meaning in a spec"))
}
