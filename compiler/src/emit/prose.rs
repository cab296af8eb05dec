//! Makes a spec's `///` lines safe as Rust doc comments.
//!
//! rustdoc runs a code block as a test, resolves `[…]` as a link and passes `<…>` on as HTML. A
//! spec's comments are about no Rust code, so their blocks are marked as text and those signs escaped.

use proc_macro2::TokenStream;
use quote::quote;

/// The indentation that begins a code block.
const CODE_INDENT: usize = 4;

/// The kind of code block that a line is in.
#[derive(Clone, Copy, PartialEq)]
enum Block {
    Indented,
    /// Up to the next line that begins with this.
    Fenced(&'static str),
}

/// Doc attributes: the user's own lines, if any, and then ours.
pub(super) fn docs(written: &[String], ours: &str) -> TokenStream {
    let mut lines = markdown(written);
    lines.extend((!written.is_empty()).then(String::new));
    lines.push(ours.to_owned());
    let lines = lines.into_iter().map(|line| if line.is_empty() { line } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// Markdown that shows `lines` as they were meant.
fn markdown(lines: &[String]) -> Vec<String> {
    // No line within a block can close a fence that is longer than its own backticks.
    let longest = lines.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max();
    let close = "`".repeat(longest.unwrap_or(0).max(2) + 1);
    let open = format!("{close}text");
    let (mut output, mut block): (Vec<String>, _) = (Vec::new(), None);
    for line in lines {
        let line = line.replace('\t', "    ").replace(is_invisible, " ");
        let text = line.trim_start_matches(' ');
        let indent = line.len() - text.len();
        if block == Some(Block::Indented) && indent < CODE_INDENT {
            output.push(close.clone());
            block = None;
        }
        let fence = ["```", "~~~"].into_iter().find(|fence| text.starts_with(fence));
        match (block, fence) {
            (Some(Block::Fenced(begun)), Some(fence)) if begun == fence => {
                output.push(close.clone());
                block = None;
            }
            (Some(Block::Fenced(_)), _) => output.push(line.clone()),
            (Some(Block::Indented), _) => output.push(line[CODE_INDENT..].to_owned()),
            (None, Some(fence)) if !text.trim_start_matches('`').contains('`') => {
                output.push(open.clone());
                block = Some(Block::Fenced(fence));
            }
            (None, _) if indent >= CODE_INDENT && output.last().is_none_or(String::is_empty) => {
                output.extend([open.clone(), line[CODE_INDENT..].to_owned()]);
                block = Some(Block::Indented);
            }
            (None, _) => output.push(" ".repeat(indent.min(CODE_INDENT - 1)) + &escaped(text)),
        }
    }
    output.extend(block.map(|_| close));
    output
}

/// Control characters, and those that reorder text, which rustc refuses in a comment.
fn is_invisible(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A line of prose. Its spaces are made single, since several after `-` or `>` would begin a block.
fn escaped(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let has_code_spans = text.matches('`').count().is_multiple_of(2) && !text.contains("``");
    let (mut output, mut in_code) = (String::new(), false);
    for c in text.chars() {
        if c == '`' && has_code_spans {
            in_code = !in_code;
        } else if !in_code && matches!(c, '`' | '~' | '[' | ']' | '<' | '\\') {
            output.push('\\');
        }
        output.push(c);
    }
    output
}

#[cfg(test)]
mod tests {
    fn markdown(text: &str) -> String {
        super::markdown(&text.split('\n').map(str::to_owned).collect::<Vec<_>>()).join("\n")
    }

    #[test]
    fn a_code_block_is_marked_as_text() {
        assert_eq!(markdown("a\n\n    x[0]\n\t y\nb"), "a\n\n```text\nx[0]\n y\n```\nb");
        assert_eq!(markdown("```rust\nx\n```\nb"), "````text\nx\n````\nb");
        assert_eq!(markdown("~~~\n```\nnever closed"), "````text\n```\nnever closed\n````");
    }

    #[test]
    fn prose_keeps_its_code_spans_and_begins_no_block_link_or_tag() {
        assert_eq!(markdown("*a* `d[0] < 1` d[0] <b>"), r"*a* `d[0] < 1` d\[0\] \<b>");
        assert_eq!(markdown("-      x\n        y\n> ```\n\u{202e}z"), "- x\n   y\n> \\`\\`\\`\n z");
    }
}
