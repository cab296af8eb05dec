//! `skewmon lint`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use serde::Serialize;
use skewmon_compiler::analyse::{EVERY_LINT, LINTS, analyse_with};
use skewmon_compiler::diagnostic::{Code, Diagnostic, Severity, Span, line_and_column, render};
use skewmon_compiler::source::{self, Unreadable};
use skewmon_report::EXIT_ERROR;

use crate::arguments::Format;
use crate::clock_flags::SkewOrClocks;
use crate::failure::{Failure, counted};
use crate::output;

const AFTER_HELP: &str = "\
Examples:
  skewmon lint plant.stl
  skewmon lint specs/*.stl --deny warnings --format json

Exit codes:
  0  no errors, though there may be warnings
  2  bad usage, or an error in some spec";

/// Find mistakes in specs, without reading any logs
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Lint {
    /// The specs, .stl files
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<PathBuf>,
    /// Make all warnings errors, or those of one lint; may be repeated
    #[arg(long, value_name = "LINT", value_parser = deniable())]
    deny: Vec<String>,
    #[command(flatten)]
    clocks: SkewOrClocks,
    /// How the findings are printed
    #[arg(long, default_value = "text")]
    format: Format,
}

fn deniable() -> PossibleValuesParser {
    PossibleValuesParser::new([EVERY_LINT].into_iter().chain(LINTS.map(Code::name)))
}

/// What was found in one spec.
struct Findings<'a> {
    path: &'a Path,
    text: String,
    diagnostics: Vec<Diagnostic>,
}

impl Lint {
    /// Prints the errors and warnings of every spec.
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let all: Vec<Findings<'_>> = self.specs.iter().map(|path| self.examine(path)).collect();
        let diagnostics = || all.iter().flat_map(|findings| &findings.diagnostics);
        let errors = diagnostics().filter(|diagnostic| diagnostic.is_error()).count();
        match self.format {
            Format::Json => output::print(|out| write_json(out, &all))?,
            Format::Text => {
                for Findings { path, text, diagnostics } in &all {
                    output::remark(&render(diagnostics, &path.to_string_lossy(), text, true));
                }
                let (specs, warnings) =
                    (counted(all.len(), "spec"), counted(diagnostics().count() - errors, "warning"));
                output::print(|out| writeln!(out, "{specs}: {}, {warnings}", counted(errors, "error")))?;
            }
        }
        Ok(if errors == 0 { ExitCode::SUCCESS } else { EXIT_ERROR.into() })
    }

    fn diagnose(&self, text: &str) -> Vec<Diagnostic> {
        let overrides = self.clocks.overrides();
        let analysis = analyse_with(text, &overrides);
        match analysis.spec.map(|spec| overrides.apply(&spec, &mut spec.options())) {
            Some(Err(cause)) => vec![Diagnostic::error(Code::UnknownName, format!("--clock: {cause}"))],
            _ => analysis.diagnostics,
        }
    }

    fn examine<'a>(&self, path: &'a Path) -> Findings<'a> {
        let (mut diagnostics, text) = match source::read(path) {
            Ok(text) => (self.diagnose(&text), text),
            Err(Unreadable { error, text }) => (vec![*error], text),
        };
        for warning in diagnostics.iter_mut().filter(|diagnostic| !diagnostic.is_error()) {
            let may_hide_any = warning.code == Code::TooManyErrors;
            if let Some(name) = self
                .deny
                .iter()
                .find(|&name| name == EVERY_LINT || name == warning.code.name() || may_hide_any)
            {
                warning.severity = Severity::Error;
                warning.notes.push(format!("`--deny {name}` makes this an error"));
            }
        }
        Findings { path, text, diagnostics }
    }
}

#[derive(Serialize)]
struct Report<'a> {
    diagnostics: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    file: String,
    #[serde(flatten)]
    place: Place,
    labels: Vec<Label<'a>>,
    notes: &'a [String],
    help: Option<&'a str>,
}

#[derive(Serialize)]
struct Label<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
}

impl Place {
    fn new(text: &str, span: Span) -> Self {
        let [(line, column), (end_line, end_column)] =
            [span.start, span.end].map(|at| line_and_column(text, at));
        Self { line, column, end_line, end_column }
    }
}

fn write_json(out: &mut dyn Write, all: &[Findings<'_>]) -> io::Result<()> {
    let entries = all.iter().flat_map(|Findings { path, text, diagnostics }| {
        diagnostics.iter().map(|diagnostic| Entry {
            severity: if diagnostic.is_error() { "error" } else { "warning" },
            code: diagnostic.code.name(),
            message: &diagnostic.message,
            file: path.display().to_string(),
            place: Place::new(text, diagnostic.span().unwrap_or_default()),
            labels: (diagnostic.labels.iter())
                .map(|label| Label { message: &label.message, place: Place::new(text, label.span) })
                .collect(),
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
        })
    });
    serde_json::to_writer(&mut *out, &Report { diagnostics: entries.collect() })?;
    writeln!(out)
}
