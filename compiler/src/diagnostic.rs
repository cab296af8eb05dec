//! Renders diagnostics with the lines of the spec that they point at.

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::SimpleFile;
use codespan_reporting::term::{self, termcolor::Buffer};
pub use skewmon_grammar::diagnostic::{Code, Diagnostic, Label, Severity, Span};

/// A diagnostic that points into a longer line gives its place without quoting the line.
const MAX_QUOTED_LINE: usize = 1_000;

/// The diagnostics of the spec `text` as rustc would print them, with ANSI colours if `colour`.
pub fn render(diagnostics: &[Diagnostic], file_name: &str, text: &str, colour: bool) -> String {
    let file = SimpleFile::new(file_name, printable(text));
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    for diagnostic in diagnostics {
        let mut report = to_report(diagnostic);
        if !diagnostic.labels.iter().all(|label| is_quotable(label.span, text)) {
            report.labels.clear();
        }
        if report.labels.is_empty() {
            report.message = format!("{}: {}", place(diagnostic, file_name, text), report.message);
        }
        // Writing to memory cannot fail, and every label left lies within the text.
        let _ = term::emit_to_write_style(&mut buffer, &term::Config::default(), &file, &report);
    }
    String::from_utf8_lossy(buffer.as_slice()).into_owned()
}

/// The line and column of a byte of `text`, counting characters from 1.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.rsplit('\n').next().unwrap_or(before);
    (before.matches('\n').count() + 1, line.chars().count() + 1)
}

/// The file of a diagnostic, with its line and column if it has them.
pub fn place(diagnostic: &Diagnostic, file_name: &str, text: &str) -> String {
    match diagnostic.span().map(|span| line_and_column(text, span.start)) {
        Some((line, column)) => format!("{file_name}:{line}:{column}"),
        None => file_name.to_owned(),
    }
}

fn is_quotable(span: Span, text: &str) -> bool {
    let (Some(before), Some(after)) = (text.get(..span.start), text.get(span.end..)) else { return false };
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let end = span.end + after.find('\n').unwrap_or(after.len());
    text[start..end].lines().all(|line| line.len() <= MAX_QUOTED_LINE)
}

/// `text` with spaces for the control characters that a terminal would obey. Offsets are kept.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace(), " ")
}

fn to_report(diagnostic: &Diagnostic) -> report::Diagnostic<()> {
    let severity = match diagnostic.severity {
        Severity::Error => report::Severity::Error,
        Severity::Warning => report::Severity::Warning,
    };
    let labels = diagnostic.labels.iter().enumerate().map(|(place, label)| {
        let style = if place == 0 { report::LabelStyle::Primary } else { report::LabelStyle::Secondary };
        report::Label::new(style, (), label.span.range()).with_message(&label.message)
    });
    report::Diagnostic::new(severity)
        .with_code(diagnostic.code)
        .with_message(&diagnostic.message)
        .with_labels(labels.collect())
        .with_notes(footnotes(diagnostic).collect())
}

/// The notes and the help of a diagnostic, each with its heading.
pub fn footnotes(diagnostic: &Diagnostic) -> impl Iterator<Item = String> {
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    notes.chain(diagnostic.help.iter().map(|help| format!("help: {help}")))
}
