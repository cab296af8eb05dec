//! The spec language of skewmon: text to a spanned syntax tree.
//!
//! This crate serves `skewmon-compiler`, and may change in any release.

pub mod diagnostic;
mod lexer;
pub mod quantity;
mod recovery;
mod token;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, missing_docs)]
    grammar
);

use diagnostic::{Code, Diagnostic, Span};
pub use quantity::{DurationError, parse_duration};
use tree::Tree;

/// The longest spec, in bytes.
pub const MAX_SPEC_BYTES: usize = 1 << 20;

/// Parses a spec. An item with a syntax error gives one diagnostic, and the others are still read.
pub fn parse(text: &str) -> (Tree<'_>, Vec<Diagnostic>) {
    let mut tree = Tree::default();
    if text.len() > MAX_SPEC_BYTES {
        let message = format!("the spec is longer than the limit of {MAX_SPEC_BYTES} bytes");
        return (tree, vec![Diagnostic::error(Code::SpecTooLong, message)]);
    }
    let lexer::Lexed { tokens, docs, mut diagnostics } = lexer::lex(text);
    tree.docs = docs;
    let parser = grammar::ItemParser::new();
    for item in recovery::items(&tokens) {
        let stream = item.iter().map(|&(token, span)| (span.start, token, span.end));
        match parser.parse(&mut tree, &mut diagnostics, stream) {
            Ok(parsed) => tree.items.push(parsed),
            Err(error) => {
                diagnostics.extend(recovery::explain(error, item, text));
                tree.unparsed_names.extend(recovery::declared_names(item));
            }
        }
    }
    (tree, diagnostics)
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
