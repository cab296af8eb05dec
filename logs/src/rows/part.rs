//! The parts of an agent's log. Each has some of its signals, and its own order in time.
//!
//! A file of one agent is one part. So is each topic of a recording, and each signal of a table with
//! a row for each signal. `batch::merge` makes one log of them.

use std::sync::Arc;

use skewmon_compiler::spec::{AgentId, SignalId, SignalKind};

use super::inferred::InferredFormat;
use super::mixture::Mixture;
use super::record::Cell;
use super::timing::AgentClock;
use super::warnings::{Anomaly, WarningTopic, Warnings};
use crate::cell::decimal::NumberField;
use crate::cell::value::{self, LARGEST_EXACT};
use crate::cell::variants::Variants;
use crate::layout::ColumnId;
use crate::layout::matching::Rank;
use crate::message::phrases::quote;
use crate::message::{Error, Position, Warning, WarningKind};
use crate::options::context::Context;

/// The place of a part among those of its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PartId(pub usize);

impl PartId {
    /// The part that an agent has in a table with a column for each signal.
    pub fn of(agent: AgentId) -> Self {
        Self(agent.0)
    }
}

/// Where a part has a signal.
#[derive(Clone, Debug)]
pub struct Found {
    /// The column.
    pub column: ColumnId,
    /// The header that would choose it within its source.
    pub header: String,
    /// How well its name fits, against other parts of the same source.
    pub rank: Rank,
}

/// What is known of one part while its source is read.
#[derive(Clone, Debug)]
pub struct PartState {
    /// Whose it is.
    pub agent: AgentId,
    /// Its topic, or the name in its signal column.
    pub label: Option<String>,
    /// Whether a cell of the agent column has named it.
    pub is_named: bool,
    /// Its times.
    pub clock: AgentClock,
    /// What its unread columns have shown.
    pub mixture: Mixture,
    /// The agent's signals, as declared.
    pub signals: Vec<SignalState>,
}

/// What is known of one signal in one part.
#[derive(Clone, Debug)]
pub struct SignalState {
    kind: SignalKind,
    /// Whether it is an event, for which an empty cell is false.
    pub is_event: bool,
    /// The meaning of its cells, if it has an enum.
    pub variants: Option<Arc<Variants>>,
    /// Its name, if it is tested for equality.
    pub equated: Option<String>,
    /// The numbers with which it shares a decimal separator.
    pub field: NumberField,
    /// Whether a selected property reads it.
    pub is_used: bool,
    /// Where it was first found.
    pub found: Option<Found>,
}

impl PartState {
    /// A part with no signal found yet.
    pub fn new(context: &Context, agent: AgentId) -> Self {
        let spec = &context.spec;
        let earlier = &spec.groups[..spec.agents[agent.0].group];
        let first: usize = earlier.iter().map(|group| group.signals.len()).sum();
        let signals = context.signals(agent).map(|id| SignalState {
            kind: spec.signal(id).kind,
            is_event: spec.signal(id).is_event,
            variants: spec.signal(id).enumeration.map(|place| context.variants[place].clone()),
            equated: context.equated.contains(&id).then(|| spec.signal_name(id)),
            field: NumberField::of_signal(first + id.signal),
            is_used: context.used.contains(&id),
            found: None,
        });
        Self {
            agent,
            label: None,
            is_named: false,
            clock: AgentClock::default(),
            mixture: Mixture::default(),
            signals: signals.collect(),
        }
    }

    /// The part with the signals that `find` finds under `label`, if it is to be read for any of them.
    pub fn labelled(
        context: &Context,
        agent: AgentId,
        label: &str,
        find: impl Fn(SignalId) -> Result<Option<Found>, Error>,
    ) -> Result<Option<Self>, Error> {
        let found: Vec<_> = context.signals(agent).map(find).collect::<Result<_, _>>()?;
        if !context.signals(agent).any(|id| found[id.signal].is_some() && context.is_wanted(id)) {
            return Ok(None);
        }
        let mut part = Self { label: Some(label.into()), ..Self::new(context, agent) };
        part.signals.iter_mut().zip(found).for_each(|(signal, found)| signal.found = found);
        Ok(Some(part))
    }
}

impl SignalState {
    /// The signal's new value in `cell`, if it has one. A Boolean is 0 or 1.
    ///
    /// Only for a signal in use is anything counted or refused.
    #[inline]
    pub fn read(
        &self,
        cell: Cell,
        inferred: &mut InferredFormat,
        warnings: &mut Warnings,
        position: Position,
    ) -> Result<Option<f64>, Error> {
        let text = self.equated.as_ref().map(|name| (name, cell.clone()));
        let value = self.value(cell, inferred).map(|value| value.or(self.is_event.then_some(0.0)));
        match value {
            _ if !self.is_used => return Ok(value.unwrap_or(None)),
            Ok(None) => warnings.count(Anomaly::EmptyCell, position),
            Ok(Some(value)) if value.is_nan() => warnings.count(Anomaly::NotANumber, position),
            Ok(Some(value))
                if value.abs() >= LARGEST_EXACT
                    && let Some((name, cell)) = text =>
            {
                warn_if_rounded(name, cell, value, warnings, position);
            }
            _ => {}
        }
        value
    }

    /// Whether it is a real that is no enum.
    pub fn is_number(&self) -> bool {
        self.kind == SignalKind::Real && self.variants.is_none()
    }

    /// What [`Self::read`] gives for `cell`, unless it would count, refuse or infer something. It may be NaN.
    #[inline]
    pub fn plain_value(&self, cell: Cell, inferred: &mut InferredFormat) -> Option<f64> {
        match cell {
            Cell::Integer(number) if (number as f64).abs() >= LARGEST_EXACT && self.equated.is_some() => None,
            Cell::Text(_) | Cell::Time(..) if self.is_number() => None,
            cell => self.value(cell, inferred).ok()?.or(self.is_event.then_some(0.0)),
        }
    }

    #[inline]
    fn value(&self, cell: Cell, inferred: &mut InferredFormat) -> Result<Option<f64>, Error> {
        match (self.kind, cell) {
            (_, cell) if let Some(variants) = &self.variants => variants.code(&cell.into_text()),
            (SignalKind::Real, Cell::Real(number)) => Ok(Some(number)),
            (SignalKind::Real, Cell::Integer(number))
            | (SignalKind::Bool, Cell::Integer(number @ (0 | 1))) => Ok(Some(number as f64)),
            (SignalKind::Bool, Cell::Real(number @ (0.0 | 1.0))) => Ok(Some(number.abs())),
            (SignalKind::Bool, Cell::Bool(value)) => Ok(Some(value.into())),
            (SignalKind::Real, cell) => value::real(&cell.into_text(), &mut inferred.decimals, self.field),
            (SignalKind::Bool, cell) => Ok(value::flag(&cell.into_text())?.map(f64::from)),
        }
    }
}

/// Warns if `cell` is a whole number, and `value` is another.
#[cold]
fn warn_if_rounded(signal: &str, cell: Cell, value: f64, warnings: &mut Warnings, position: Position) {
    if matches!(cell, Cell::Real(_)) {
        return;
    }
    let (text, held) = (cell.into_text(), format!("{:.0}", value.abs()));
    let digits = text.trim_start_matches(['+', '-', '0']);
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    if digits.bytes().all(|byte| byte.is_ascii_digit()) && digits != held {
        warnings.warn_once(WarningTopic::Rounded(signal.into()), position, || {
            let cause = format!(
                "{} is held as {value:.0}, so `{signal}` cannot tell it from its neighbours",
                quote(&text)
            );
            Warning::new(WarningKind::Rounded, cause).with_help(
                "a real has whole numbers up to 2^53 exactly; log a smaller id, or one in two columns",
            )
        });
    }
}
