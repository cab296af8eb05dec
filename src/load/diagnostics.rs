//! The errors and warnings of a spec.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use skewmon_compiler::diagnostic::{self, line_and_column};

/// The errors and warnings of a spec, in the order of its text.
///
/// They are displayed as the command line prints them, with the lines that they point at. With `{:#}`
/// they have ANSI colours.
#[derive(Clone)]
pub struct Diagnostics(Arc<Parts>);

struct Parts {
    path: PathBuf,
    text: String,
    all: Vec<diagnostic::Diagnostic>,
}

impl Diagnostics {
    pub(super) fn new(path: &Path, text: String, all: Vec<diagnostic::Diagnostic>) -> Self {
        Self(Arc::new(Parts { path: path.into(), text, all }))
    }

    /// The spec's file, or `<spec>` if it was given as text.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.all.is_empty()
    }

    /// Each of them.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Diagnostic<'_>> {
        self.0.all.iter().map(|found| Diagnostic { found, text: &self.0.text })
    }

    /// The place and the message of each, without the spec's lines.
    pub(super) fn summary(&self) -> String {
        let Parts { path, text, all } = &*self.0;
        let place = |found| diagnostic::place(found, &path.to_string_lossy(), text);
        all.iter().map(|found| format!("{}: {}", place(found), found.message)).collect::<Vec<_>>().join("\n")
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { path, text, all } = &*self.0;
        f.write_str(&diagnostic::render(all, &path.to_string_lossy(), text, f.alternate()))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.summary().lines()).finish()
    }
}

/// One error or warning of a spec.
#[derive(Clone, Copy, Debug)]
pub struct Diagnostic<'a> {
    found: &'a diagnostic::Diagnostic,
    text: &'a str,
}

impl<'a> Diagnostic<'a> {
    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.found.is_error()
    }

    /// Its code, such as `type_mismatch`.
    pub fn code(&self) -> &'static str {
        self.found.code.name()
    }

    /// What is the matter.
    pub fn message(&self) -> &'a str {
        &self.found.message
    }

    /// The way out, if there is one.
    pub fn help(&self) -> Option<&'a str> {
        self.found.help.as_deref()
    }

    /// Where it points, counting characters from 1. One about the whole spec points nowhere.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.found.span().map(|span| line_and_column(self.text, span.start))
    }
}
