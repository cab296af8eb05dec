//! Carrying on after a syntax error, and saying what it was in the user's terms.
//!
//! The tokens are cut into items before they are parsed. The words that begin an item are reserved,
//! so the cuts fall right even where a bracket or a `;` is missing.

use lalrpop_util::ParseError;

use crate::diagnostic::{Code, Diagnostic, Span};
use crate::lexer::{Spanned, reserved_word};
use crate::token::Token::{self, Fixed};
use crate::token::{ITEM_WORDS, reserved};
use crate::tree::Name;

/// Cuts `tokens` into items, none of them empty.
pub fn items<'t, 'a>(mut tokens: &'t [Spanned<'a>]) -> impl Iterator<Item = &'t [Spanned<'a>]> {
    std::iter::from_fn(move || tokens.split_off(..item_length(tokens)).filter(|item| !item.is_empty()))
}

fn item_length(tokens: &[Spanned<'_>]) -> usize {
    let token = |place: usize| tokens.get(place).map(|&(token, _)| token);
    let is_spec_attribute = (token(0), token(1)) == (Some(Fixed("#")), Some(Fixed("!")));
    let (mut begun, mut in_braces) = (is_spec_attribute, false);
    for (place, &(current, _)) in tokens.iter().enumerate() {
        match current {
            Fixed("]") if is_spec_attribute => return place + 1,
            Fixed(";") if !in_braces => return place + 1,
            Fixed("}") if in_braces => return place + 1,
            Fixed("{") => in_braces = true,
            Fixed("#") if begun && place > 0 && !in_braces => return place,
            Fixed(word) if ITEM_WORDS.contains(&word) => {
                // Without a name or number after it, the word is more likely misused as a name.
                if begun && matches!(token(place + 1), Some(Token::Name(_) | Token::Number(_))) {
                    return place;
                }
                begun = true;
            }
            _ => {}
        }
    }
    tokens.len()
}

/// The names that an item which did not parse may have been meant to declare.
pub fn declared_names<'a>(item: &[Spanned<'a>]) -> Vec<&'a str> {
    let named = item.windows(2).find_map(|pair| match (pair[0].0, pair[1].0) {
        (Fixed("def" | "param"), Token::Name(name)) => Some(vec![name]),
        (Fixed("property" | "skew" | "reference"), _) => Some(Vec::new()),
        _ => None,
    });
    let every = item.iter().filter_map(|&(token, _)| match token {
        Token::Name(name) => Some(name),
        _ => None,
    });
    named.unwrap_or_else(|| every.collect())
}

/// The diagnostic for an item that did not parse, unless the lexer has given one.
pub fn explain(
    error: ParseError<usize, Token<'_>, &str>,
    item: &[Spanned<'_>],
    text: &str,
) -> Option<Diagnostic> {
    if item.iter().any(|&(token, _)| token == Token::Invalid) {
        return None;
    }
    let (start, expected) = match error {
        ParseError::UnrecognizedToken { token: (start, ..), expected } => (start, expected),
        ParseError::ExtraToken { token: (start, ..) } => (start, Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (usize::MAX, expected),
        ParseError::InvalidToken { .. } | ParseError::User { .. } => (0, Vec::new()),
    };
    let expected: Vec<&str> = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
    let (before, after) = item.split_at(item.partition_point(|(_, span)| span.start < start));
    let found = after.first().map(|&(_, span)| (&text[span.range()], span));
    let span = found.map(|(_, span)| span).or(before.last().map(|&(_, span)| span))?;

    if found.is_none() && expected.contains(&";") {
        let error = Diagnostic::error(Code::MissingSemicolon, "missing `;` at the end of this item");
        return Some(error.label(span, "add `;` after this"));
    }
    if let (None | Some((";", _)), Some((open, close, opened))) = (found, unclosed_bracket(before))
        && expected.contains(&close)
        && (found.is_none() || close != "}")
    {
        let error = Diagnostic::error(Code::UnclosedBracket, format!("this `{open}` is never closed"));
        return Some(error.at(opened).label(span, format!("expected `{close}` by here")));
    }
    let wanted = describe(&expected);
    let Some((found, _)) = found else {
        return Some(Diagnostic::error(Code::Syntax, format!("expected {wanted} after this")).at(span));
    };
    let may_be_meant_as_name = wanted == "a name" || (found.len() == 1 || ITEM_WORDS.contains(&found));
    if reserved(found).is_some() && expected.contains(&"name") && may_be_meant_as_name {
        return Some(reserved_word(found, span));
    }
    let mut error = Diagnostic::error(Code::Syntax, format!("expected {wanted}, found `{found}`")).at(span);
    let previous = before.last().map_or("", |&(_, span)| &text[span.range()]);
    error.help = hint(previous, found, &expected);
    Some(error)
}

/// The innermost bracket still open after `tokens`, with its partner.
fn unclosed_bracket(tokens: &[Spanned<'_>]) -> Option<(&'static str, &'static str, Span)> {
    let mut open = Vec::new();
    for &(token, span) in tokens {
        match token {
            Fixed("(") => open.push(("(", ")", span)),
            Fixed("[") => open.push(("[", "]", span)),
            Fixed("{") => open.push(("{", "}", span)),
            Fixed(")" | "]" | "}") => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}

/// Sums up the parser's list of terminals in a few words.
fn describe(expected: &[&str]) -> String {
    let has = |terminal| expected.contains(&terminal);
    if has("property") || expected.is_empty() {
        return "`skew`, `reference`, `param`, `agent`, `def` or `property`".to_owned();
    }
    if has("number") {
        return "an expression".to_owned();
    }
    let (kind, marks): (_, &[&str]) = if has("+") {
        (Some("an operator"), &["..", ",", ":", ")", "]", ";"])
    } else {
        (has("name").then_some("a name"), &["in", "=", ":", ",", ".", "(", "[", "{", ")", "]", "}", ";"])
    };
    let marks = marks.iter().filter(|mark| has(mark)).map(|mark| format!("`{mark}`"));
    kind.map(str::to_owned).into_iter().chain(marks).collect::<Vec<_>>().join(" or ")
}

fn hint(previous: &str, found: &str, expected: &[&str]) -> Option<String> {
    let hint = match (previous, found) {
        (_, ":" | ".." | ";") if expected.contains(&",") && expected.contains(&"+") => {
            "the ends of an interval are separated by a comma, as in `[0, 5s]`"
        }
        (_, ".") if expected.contains(&"+") || expected.contains(&"number") => {
            "a decimal point needs a digit on each side, as in `0.5`"
        }
        (_, "inf") => "`inf` can only be the far end of an interval",
        ("..", "=") => "a range leaves out its end: for `0..=3`, write `0..4`",
        ("*", "*") => "a power is written `x^2`",
        ("=", ">") => "implication is written `->`",
        ("", ";") => "remove this `;`",
        ("G" | "F" | "H" | "O", _) => {
            return Some(format!(
                "`{previous}` is an operator; a signal of that name is written `agent.{previous}`"
            ));
        }
        _ => return None,
    };
    Some(hint.to_owned())
}

/// The error for `a < b < c`.
pub fn chained_comparison(span: Span) -> Diagnostic {
    Diagnostic::error(Code::ChainedComparison, "comparisons cannot be chained")
        .at(span)
        .help("join them with `and`, as in `a < b and b < c`")
}

/// The error for `a = b`.
pub fn single_equals(span: Span) -> Diagnostic {
    Diagnostic::error(Code::SingleEquals, "`=` does not compare").at(span).help("write `==`")
}

/// The error for `max(i in 0..4: …)`.
pub fn range_outside_sum(name: Name<'_>) -> Diagnostic {
    Diagnostic::error(Code::Syntax, format!("`{}` does not take a range; only `sum` does", name.text))
        .at(name.span)
}
