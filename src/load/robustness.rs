//! The robustness of a formula that is not a property of the spec.

use std::collections::BTreeSet;

use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::Spec as Analysed;

use super::error::Error;
use super::setup::Setup;
use super::spec::Spec;

/// Plans `formula` with the spec's names, if the selected properties read all that it does.
pub(super) fn runner(setup: &Setup, formula: &str) -> Result<Runner, Error> {
    let own = setup.spec.analysed();
    let mut name = String::from("formula");
    while setup.spec.properties().any(|taken| taken == name) {
        name.push('_');
    }
    let extended = Spec::new(&format!("{}\n#[allow(warnings)] property {name} =\n{formula}\n;", own.source))?;
    let extended = extended.analysed();
    let counts = |spec: &Analysed| [spec.agents.len(), spec.params.len(), spec.properties.len()];
    let [agents, params, properties] = counts(own);
    if counts(extended) != [agents, params, properties + 1] {
        return Err(Error::NotAFormula);
    }
    let added = &extended.properties[properties];
    let read: BTreeSet<_> = setup.properties().flat_map(|property| own.dag.signals(property.root)).collect();
    let unread = extended.dag.signals(added.root).into_iter().find(|signal| !read.contains(signal));
    let underived = extended.dag.terms().iter().filter_map(|term| term.input()).find(|input| {
        input.derivation.is_some_and(|derivation| {
            !own.group_of(input.signal.agent).derived.contains(&(input.signal.signal, derivation))
        })
    });
    match unread.map(Into::into).or(underived) {
        Some(input) => Err(Error::NotInUse { signal: own.input_name(input) }),
        None => Ok(Runner::new(extended, added)),
    }
}
