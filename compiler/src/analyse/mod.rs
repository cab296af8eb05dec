//! From the text of a spec to a checked [`Spec`]: parse, resolve names, expand, lint and lower.
//!
//! Every stage runs even after an error. What was reported stands in later stages as an unknown
//! value, which causes no further diagnostics.

mod attributes;
mod clocks;
mod declarations;
mod enums;
mod expand;
mod expansion;
mod items;
pub mod limits;
mod lints;
mod resolve;
mod rust_names;
mod tighten;
mod triggers;
mod value;

use std::time::Duration;
use std::{io, panic, thread};

use skewmon_runtime::{Clock, Error, Options};

use crate::diagnostic::{Code, Diagnostic};
use crate::spec::Spec;
use declarations::Declarations;
use limits::{MAX_DIAGNOSTICS, STACK_BYTES};
use lints::Levels;
pub use lints::{EVERY_LINT, LINTS};

/// What was found in a spec.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The spec, unless there was an error.
    pub spec: Option<Spec>,
    /// The errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

/// What a caller assumes in place of a spec's own skew or clocks.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// A skew, which replaces all clocks.
    pub skew: Option<Duration>,
    /// Clocks, each after the name of an agent or an array.
    pub clocks: Vec<(String, Clock)>,
}

impl Overrides {
    /// Puts them into `options`, which are for `spec`.
    pub fn apply(&self, spec: &Spec, options: &mut Options) -> Result<(), Error> {
        options.set_clocks(&Vec::from_iter(spec.agents.iter().map(|agent| &agent.name)), &self.clocks)?;
        options.skew = self.skew.or(options.skew);
        Ok(())
    }
}

/// Checks the text of a spec.
pub fn analyse(text: &str) -> Analysis {
    analyse_with(text, &Overrides::default())
}

/// Checks the text of a spec. The lints assume the `overrides`.
pub fn analyse_with(text: &str, overrides: &Overrides) -> Analysis {
    let (tree, mut diagnostics) = skewmon_grammar::parse(text);
    let declarations = Declarations::collect(&tree, &mut diagnostics);
    // This makes Rust tokens, which within a macro only the calling thread may do.
    rust_names::check(&tree, &mut diagnostics);
    let evaluated = on_large_stack(|| {
        let names = resolve::resolve(&tree, &declarations, &mut diagnostics);
        let expanded = items::evaluate(text, &tree, &declarations, &names, &mut diagnostics);
        let levels = Levels::read(&tree, &mut diagnostics);
        if !has_error(&diagnostics) {
            diagnostics.extend(emptiness(&expanded.spec));
        }
        // What a lint would say of a spec with a part missing may only follow from that.
        if !has_error(&diagnostics) {
            let mut options = expanded.spec.options();
            // A name that is no agent's is refused when the caller comes to apply it.
            let _ = overrides.apply(&expanded.spec, &mut options);
            diagnostics.extend(lints::run(&tree, &names, &expanded, &levels, &options));
        }
        expanded.spec
    });
    let spec = match evaluated {
        Ok(spec) => (!has_error(&diagnostics)).then(|| Spec { source: text.into(), ..spec }),
        Err(cause) => {
            let message = format!("cannot start a thread to read the spec: {cause}");
            diagnostics.push(Diagnostic::error(Code::OutOfResources, message));
            None
        }
    };
    Analysis { spec, diagnostics: in_order(diagnostics) }
}

fn has_error(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

/// Runs work that recurses up to the nesting limit, however little stack the caller has.
fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

/// A spec with nothing to check would pass on any logs.
fn emptiness(spec: &Spec) -> Option<Diagnostic> {
    let (missing, example) = match (spec.agents.is_empty(), spec.properties.is_empty()) {
        (_, true) => ("property", "property safe = always (tank.level > 10);"),
        (true, _) => ("agent", "agent tank { level: real }"),
        _ => return None,
    };
    let error = Diagnostic::error(Code::EmptySpec, format!("the spec has no {missing}"));
    Some(error.help(format!("add one, such as `{example}`")))
}

/// Sorts the diagnostics by place. Of too many, warnings are dropped before errors.
fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span()));
    let dropped = diagnostics.split_off(diagnostics.len().min(MAX_DIAGNOSTICS));
    diagnostics.sort_by_key(Diagnostic::span);
    if let Some(worst) = dropped.first() {
        let message = format!("only the first {MAX_DIAGNOSTICS} errors and warnings are shown");
        diagnostics
            .push(Diagnostic { severity: worst.severity, ..Diagnostic::error(Code::TooManyErrors, message) });
    }
    diagnostics
}
