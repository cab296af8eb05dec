//! Prints the tokens of an inline spec as text for the one grammar, and maps places back.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use skewmon_compiler::diagnostic;
use syn::{Expr, ExprLit, Lit, MetaNameValue};

/// A spec's text, and the token that each part of it came from.
#[derive(Default)]
pub struct Text {
    text: String,
    /// Each token, after the offset at which it starts.
    tokens: Vec<(usize, Span)>,
    last: Option<Class>,
}

/// What decides whether a token may touch the next.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    Word,
    Symbol(Spacing),
    Bracket,
}

impl Text {
    /// Prints `tokens`, with spaces where the user wrote them.
    pub fn print(tokens: TokenStream) -> Self {
        let mut text = Self::default();
        // For each open group: the rest of its tokens, last first, and its closing bracket.
        let reversed =
            |tokens: TokenStream| tokens.into_iter().collect::<Vec<_>>().into_iter().rev().collect();
        let mut open: Vec<(Vec<TokenTree>, &str, Span)> = vec![(reversed(tokens), "", Span::call_site())];
        while let Some((rest, close, close_span)) = open.last_mut() {
            if text.take_doc(rest) {
                continue;
            }
            match rest.pop() {
                Some(TokenTree::Group(group)) => {
                    let (start, end) = brackets(&group, &text.text);
                    text.push(start, Class::Bracket, group.span_open());
                    open.push((reversed(group.stream()), end, group.span_close()));
                }
                Some(TokenTree::Punct(symbol)) => {
                    text.push(&symbol.to_string(), Class::Symbol(symbol.spacing()), symbol.span())
                }
                Some(word) => text.push(&word.to_string(), Class::Word, word.span()),
                None => {
                    text.push(close, Class::Bracket, *close_span);
                    open.pop();
                }
            }
        }
        text
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The first and last tokens of a part of the text.
    pub fn tokens_at(&self, span: diagnostic::Span) -> Option<(Span, Span)> {
        let last_before =
            |offset| self.tokens[..self.tokens.partition_point(|&(start, _)| start < offset)].last();
        Some((last_before(span.start + 1)?.1, last_before(span.end)?.1))
    }

    fn push(&mut self, token: &str, class: Class, span: Span) {
        if token.is_empty() {
            return;
        }
        // Where the meaning is at stake, places are not trusted: another macro may have made them.
        let spaced = match (self.last, class) {
            (None, _) | (Some(Class::Symbol(Spacing::Joint)), Class::Symbol(_)) => false,
            (Some(Class::Word), Class::Word) | (Some(Class::Symbol(_)), Class::Symbol(_)) => true,
            _ => !self.tokens.last().is_some_and(|&(_, previous)| touches(previous, span)),
        };
        if spaced {
            self.text.push(' ');
        }
        self.tokens.push((self.text.len(), span));
        self.text.push_str(token);
        self.last = Some(class);
    }

    /// rustc hands a doc comment over as `#[doc = "…"]`. If one is next, this prints it as it was.
    fn take_doc(&mut self, rest: &mut Vec<TokenTree>) -> bool {
        use TokenTree::{Group, Punct};
        let (group, marker, length) = match &rest[..] {
            [.., Group(group), Punct(hash)] if hash.as_char() == '#' => (group, "///", 2),
            [.., Group(group), Punct(bang), Punct(hash)]
                if (hash.as_char(), bang.as_char()) == ('#', '!') =>
            {
                (group, "//!", 3)
            }
            _ => return false,
        };
        let Some(doc) = doc_text(group) else { return false };
        for line in doc.replace("\r\n", "\n").split(['\n', '\r']) {
            self.text.extend(["\n", marker, " ", line.strip_prefix(' ').unwrap_or(line), "\n"]);
        }
        rest.truncate(rest.len() - length);
        true
    }
}

fn doc_text(attribute: &Group) -> Option<String> {
    match syn::parse2(attribute.stream()).ok()? {
        MetaNameValue { path, value: Expr::Lit(ExprLit { lit: Lit::Str(text), .. }), .. }
            if path.is_ident("doc") =>
        {
            Some(text.value())
        }
        _ => None,
    }
}

/// The brackets to print around `group`, which follows the text `before`.
fn brackets(group: &Group, before: &str) -> (&'static str, &'static str) {
    let is_attribute =
        || before.strip_suffix('[').is_some_and(|start| start.trim_end().ends_with(['#', '!']));
    match group.delimiter() {
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        // A fragment from `macro_rules!` has no brackets, yet `$e * 2` must keep `$e` together.
        Delimiter::None if group.stream().into_iter().count() < 2 || is_attribute() => ("", ""),
        Delimiter::None | Delimiter::Parenthesis => ("(", ")"),
    }
}

fn touches(first: Span, second: Span) -> bool {
    let (end, start) = (first.unwrap().end(), second.unwrap().start());
    (end.line(), end.column()) == (start.line(), start.column())
}
