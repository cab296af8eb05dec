//! How good the clocks must be, for each property.

use std::fmt;
use std::sync::Arc;

use skewmon_report::{json, text};

use super::error::Error;
use super::setup::Setup;
use crate::Tolerance;

/// The tolerance of each selected property. It is displayed as the command line prints it.
#[derive(Clone)]
pub struct Tolerances {
    setup: Arc<Setup>,
    found: Vec<Tolerance>,
}

impl Tolerances {
    pub(super) fn new(setup: Arc<Setup>, found: Vec<Tolerance>) -> Self {
        Self { setup, found }
    }

    /// The name and the tolerance of each property, as declared.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Tolerance)> + Clone {
        self.setup.names().zip(&self.found)
    }

    /// The tolerance of one property.
    ///
    /// # Errors
    ///
    /// If no such property was selected.
    pub fn tolerance(&self, property: &str) -> Result<&Tolerance, Error> {
        Ok(&self.found[self.setup.place_of(property)?])
    }

    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        json::tolerances(self.iter())
    }
}

impl fmt::Display for Tolerances {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::tolerances(f, self.iter())
    }
}

impl fmt::Debug for Tolerances {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
