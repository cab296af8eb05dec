//! What a verdict does not say: that it rests on where the log ends, or was never put to the test.

use alloc::string::String;
use alloc::vec::Vec;

use crate::approximate::as_logged_from;
use crate::budget::OutOfTime;
use crate::{CheckInput, Goal, Options, Outcome, Property, Role, Step, StepId};

/// Reasons not to take a verdict at face value. [`Options::caveats`] asks for them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Caveats {
    is_cut_off: bool,
    idle_triggers: Vec<String>,
}

impl Caveats {
    /// Whether the outcome as logged depends on windows that reach past the end of the trace.
    pub fn is_cut_off(&self) -> bool {
        self.is_cut_off
    }

    /// Whether the property holds as logged, and has an implication whose left side never does.
    pub fn is_vacuous(&self) -> bool {
        !self.idle_triggers.is_empty()
    }

    /// The left side of each such implication, as the spec writes it.
    pub fn idle_triggers(&self) -> impl ExactSizeIterator<Item = &str> {
        self.idle_triggers.iter().map(String::as_str)
    }

    /// Those of a `property` whose outcome is this `as_logged`. `holds` gives that of another formula, if it can.
    pub(crate) fn find<'p>(
        property: &'p Property,
        options: &Options,
        as_logged: bool,
        mut holds: impl FnMut(&'p Property, &Role) -> Result<Option<bool>, OutOfTime>,
    ) -> Result<Self, OutOfTime> {
        // The checked reading lies between the two others, so only one of them can differ from it.
        let other = property.pending(!as_logged);
        let is_cut_off = !core::ptr::eq(other, property.checked(options))
            && holds(other, &Role::Pending(!as_logged))? == Some(!as_logged);
        let mut idle_triggers = Vec::new();
        for companion in property.companions.iter().filter(|_| as_logged) {
            if let Role::Trigger(text) = &companion.role
                && holds(&companion.property, &companion.role)? == Some(false)
            {
                idle_triggers.push(text.as_ref().into());
            }
        }
        Ok(Self { is_cut_off, idle_triggers })
    }

    /// Those of a `property` that had this `outcome` on a whole trace.
    pub(super) fn of_trace(
        property: &Property,
        input: &CheckInput<'_>,
        options: &Options,
        outcome: &Outcome,
    ) -> Result<Self, OutOfTime> {
        Self::find(property, options, outcome.as_logged, |formula, role| {
            let mut from = 0;
            // `always φ` fails in another reading only among its violations, or where windows are cut.
            if matches!(role, Role::Pending(_))
                && let (Some(_), Some(body)) = (invariant(property.checked(options)), invariant(formula))
            {
                let reach = formula.reaches()[body];
                let violated = outcome.violations.first().map_or(input.end, |first| first.from);
                let doubt = (input.length() - reach.ahead).min(violated.0 - input.start.0);
                from = (doubt - reach.back - input.clocks.lane_padding(reach.bounded)).max(0);
            }
            as_logged_from(formula, input, from).map(Some)
        })
    }
}

/// The `φ` of a property that is `always φ`.
fn invariant(property: &Property) -> Option<StepId> {
    let Step::Goal(Goal::Invariant(_), body) = property.steps[property.root()] else { return None };
    Some(body)
}
