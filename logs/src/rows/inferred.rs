//! What a source has shown of how it writes numbers and dates.

use crate::cell::decimal::DecimalSeparators;
use crate::cell::time::TimeParser;
use crate::options::context::Context;

/// How a source writes numbers and dates, as far as its cells have shown it.
#[derive(Clone, Debug)]
pub struct InferredFormat {
    /// Its decimal separators.
    pub decimals: DecimalSeparators,
    /// Its order of day and month.
    pub times: TimeParser,
}

impl InferredFormat {
    /// Before anything is read.
    pub fn new(context: &Context) -> Self {
        let signals = context.spec.groups.iter().map(|group| group.signals.len()).sum();
        let decimals = DecimalSeparators::new(signals, context.options.decimal);
        Self { decimals, times: context.time_parser.clone() }
    }

    /// Whether a cell was refused that the rest of the source might settle.
    pub fn is_unsettled(&self) -> bool {
        self.decimals.unsettled || self.times.unsettled
    }
}
