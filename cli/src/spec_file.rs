//! Reads and analyses a spec file.

use std::path::Path;
use std::sync::Arc;

use skewmon_compiler::analyse::analyse_with_skew;
use skewmon_compiler::diagnostic::{self, Diagnostic};
use skewmon_compiler::source;
use skewmon_compiler::spec::Spec;

use crate::arguments::Skew;
use crate::failure::{Failure, Message};
use crate::output;

/// The text of the spec at `path`.
pub fn text(path: &Path) -> Result<String, Message> {
    if path.is_dir() {
        return Err(Message::new("this is a folder, not a spec")
            .at(path.display())
            .help("the spec comes first"));
    }
    source::read(path).map_err(|cause| Message::new(cause.summary(path)))
}

/// The spec at `path`. Its errors and warnings are printed.
pub fn load(path: &Path) -> Result<Arc<Spec>, Failure> {
    load_with_skew(path, &Skew::default())
}

/// The same as [`load`], with the warnings that fit the skew of the command line, if it gives one.
pub fn load_with_skew(path: &Path, skew: &Skew) -> Result<Arc<Spec>, Failure> {
    let text = text(path)?;
    let analysis = analyse_with_skew(&text, skew.given_nanos());
    report(&analysis.diagnostics, path, &text);
    analysis.spec.map(Arc::new).ok_or(Failure::BadSpec)
}

/// Prints the diagnostics of the spec at `path`, which holds `text`.
pub fn report(diagnostics: &[Diagnostic], path: &Path, text: &str) {
    output::remark(&diagnostic::render(
        diagnostics,
        &path.to_string_lossy(),
        text,
        output::remarks_have_colour(),
    ));
}
