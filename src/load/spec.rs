//! A spec that is loaded at run time.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use skewmon_compiler::analyse::{Overrides, analyse_with};
use skewmon_compiler::runner::Runner;
use skewmon_compiler::source::{self, Unreadable};
use skewmon_compiler::spec::{self, Property};

use super::diagnostics::Diagnostics;
use super::error::Error;

/// What stands for the file of a spec that is given as text.
const NO_FILE: &str = "<spec>";

/// A spec without errors.
///
/// Clones are cheap, and share each property's plan, which is made when it is first needed.
#[derive(Clone)]
pub struct Spec(Arc<Parts>);

struct Parts {
    analysed: Arc<spec::Spec>,
    warnings: Diagnostics,
    runners: Vec<OnceLock<Runner>>,
}

/// A place among the properties of a spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PropertyId(pub usize);

impl Spec {
    /// The spec with this text.
    ///
    /// # Errors
    ///
    /// [`Error::Spec`], with all its errors and warnings.
    pub fn new(text: &str) -> Result<Self, Error> {
        Self::analyse(Path::new(NO_FILE), text.into(), &Overrides::default())
    }

    /// The same as [`Self::new`], with messages that say that the text is in the file at `path`.
    #[doc(hidden)]
    pub fn named(path: &Path, text: &str) -> Result<Self, Error> {
        Self::analyse(path, text.into(), &Overrides::default())
    }

    /// The spec in a file.
    ///
    /// # Errors
    ///
    /// [`Error::UnreadableSpec`] or [`Error::Spec`].
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_file_with(path.as_ref(), &Overrides::default())
    }

    /// The same as [`Self::from_file`], with the warnings that fit the `overrides`.
    #[doc(hidden)]
    pub fn from_file_with(path: &Path, overrides: &Overrides) -> Result<Self, Error> {
        match source::read(path) {
            Ok(text) => Self::analyse(path, text, overrides),
            Err(Unreadable { error, text }) => {
                Err(Error::UnreadableSpec(Diagnostics::new(path, text, vec![*error])))
            }
        }
    }

    fn analyse(path: &Path, text: String, overrides: &Overrides) -> Result<Self, Error> {
        let analysis = analyse_with(&text, overrides);
        let warnings = Diagnostics::new(path, text, analysis.diagnostics);
        let Some(analysed) = analysis.spec else { return Err(Error::Spec(warnings)) };
        let runners = analysed.properties.iter().map(|_| OnceLock::new()).collect();
        Ok(Self(Arc::new(Parts { analysed: analysed.into(), warnings, runners })))
    }

    /// Its text.
    pub fn as_str(&self) -> &str {
        &self.0.analysed.source
    }

    /// What is legal in it, but probably not meant.
    pub fn warnings(&self) -> &Diagnostics {
        &self.0.warnings
    }

    /// The names of the properties, as declared.
    pub fn properties(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.analysed.properties.iter().map(|property| property.name.as_str())
    }

    /// The name and the default of each param, as declared.
    pub fn params(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.0.analysed.params.iter().map(|param| (param.name.as_str(), param.default))
    }

    /// The names of the agents, as declared, with each array written out: `tank[0]`, `tank[1]`.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.analysed.agents.iter().map(|agent| agent.name.as_str())
    }

    /// The compiler's view of it.
    #[doc(hidden)]
    pub fn analysed(&self) -> &Arc<spec::Spec> {
        &self.0.analysed
    }

    pub(super) fn path(&self) -> &Path {
        self.0.warnings.path()
    }

    pub(super) fn property(&self, id: PropertyId) -> &Property {
        &self.0.analysed.properties[id.0]
    }

    pub(super) fn runner(&self, id: PropertyId) -> &Runner {
        let Parts { analysed, runners, .. } = &*self.0;
        // Sharing the agents' names keeps many properties over many agents small.
        runners[id.0].get_or_init(|| match runners.iter().find_map(OnceLock::get) {
            Some(planned) => planned.sibling(analysed, self.property(id)),
            None => Runner::new(analysed, self.property(id)),
        })
    }

    /// Whether the two have the same text, and so the same agents, signals and properties.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.as_str() == other.as_str()
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let properties: Vec<_> = self.properties().collect();
        f.debug_struct("Spec").field("path", &self.path()).field("properties", &properties).finish()
    }
}
