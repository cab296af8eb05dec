//! The spec language of skewmon: text to a spanned syntax tree.
//!
//! This crate serves `skewmon-compiler`, and may change in any release.

pub mod diagnostic;
mod items;
mod lexer;
mod mistakes;
mod print;
pub mod quantity;
mod recovery;
pub mod spelling;
mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs)]
    grammar
);

use diagnostic::{Code, Diagnostic, Span};
pub use print::print;
pub use quantity::{DurationError, parse_duration};
use tree::Tree;

/// The longest spec, in bytes.
pub const MAX_SPEC_BYTES: usize = 1 << 20;

/// Parses a spec. After a syntax error it carries on, within the item if it can.
pub fn parse(text: &str) -> (Tree<'_>, Vec<Diagnostic>) {
    let mut tree = Tree::default();
    if text.len() > MAX_SPEC_BYTES {
        return (tree, vec![too_long()]);
    }
    let lexer::Lexed { tokens, docs, mut diagnostics } = lexer::lex(text);
    tree.docs = docs;
    let mut reader = recovery::Reader::new(text, &mut tree, &mut diagnostics);
    items::split(&tokens).for_each(|item| reader.item(item));
    (tree, diagnostics)
}

/// The error for a spec past [`MAX_SPEC_BYTES`].
pub fn too_long() -> Diagnostic {
    Diagnostic::error(
        Code::SpecTooLong,
        format!("the spec is longer than the limit of {MAX_SPEC_BYTES} bytes"),
    )
}

/// The part of `text` at `span`, on one line and without comments.
pub fn one_line(text: &str, span: Span) -> String {
    let text = &text[span.range()];
    let mut line = String::new();
    let mut end = 0;
    for (_, span) in lexer::lex(text).tokens {
        if span.start > end && !line.is_empty() {
            line.push(' ');
        }
        line.push_str(&text[span.range()]);
        end = span.end;
    }
    line
}
