//! Further formulas that a property is judged by: for the end of the log, for its triggers and for its margin.

use crate::{Name, Options, Property};

/// A formula that belongs to a property.
#[derive(Clone, Debug)]
pub struct Companion {
    /// What it is for.
    pub role: Role,
    /// The formula.
    pub property: Property,
}

/// What a [`Companion`] is for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// The property, with each pending operator read in its favour (`true`) or against it (`false`).
    /// It is left out where that is the property itself.
    Pending(bool),
    /// That the left side of an implication, which has this text, holds somewhere.
    Trigger(Name),
    /// That the robustness is at least one further param: with an open end (`true`), or by default (`false`).
    /// The first is left out where the two are the same.
    Tightened(bool),
}

impl Property {
    /// The property with each pending operator read in its `favour`, or against it.
    pub(crate) fn pending(&self, favour: bool) -> &Self {
        let reading = self.companions.iter().find(|companion| companion.role == Role::Pending(favour));
        reading.map_or(self, |companion| &companion.property)
    }

    /// The formula that gets the verdict.
    pub fn checked(&self, options: &Options) -> &Self {
        if options.open_end { self.pending(true) } else { self }
    }

    /// That formula, tightened.
    pub(crate) fn tightened(&self, options: &Options) -> &Self {
        let with =
            |open_end| self.companions.iter().find(|companion| companion.role == Role::Tightened(open_end));
        &with(options.open_end).or(with(false)).expect("the compiler tightens every property").property
    }

    /// The formula that gets the verdict, and the others that the caveats call for.
    pub(crate) fn consulted(&self, options: &Options) -> impl Iterator<Item = &Self> {
        let others = self.companions.iter().filter(|companion| !matches!(companion.role, Role::Tightened(_)));
        let all = [self].into_iter().chain(others.map(|companion| &companion.property));
        let (checked, wants_all) = (self.checked(options), options.caveats);
        all.filter(move |&formula| wants_all || core::ptr::eq(formula, checked))
    }
}
