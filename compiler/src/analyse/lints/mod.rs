//! Warnings about a spec that is valid, but may not say what its author meant.

mod constant;
mod copyless;
mod facts;
mod foregone;
mod levels;
mod moments;
mod predicates;
mod time;
mod unused;
mod values;

use std::collections::{HashMap, HashSet};

use skewmon_grammar::tree::{Name, Tree};

use skewmon_runtime::Options;

use super::expansion::Expansion;
use super::resolve::Names;
use crate::dag::FormulaId;
use crate::diagnostic::Diagnostic;
use crate::spec::Spec;
use facts::Facts;
pub use levels::{EVERY_LINT, LINTS, Levels};
use values::Values;

/// A property as it was written out.
pub struct Subject<'a> {
    pub name: Name<'a>,
    /// Its formula in the expansion.
    pub root: FormulaId,
    /// For each of its formulas in the expansion, the one in the spec's DAG.
    pub lowered: HashMap<FormulaId, FormulaId>,
}

/// A spec, with the places in the text that its formulas came from.
pub struct Expanded<'a> {
    pub spec: Spec,
    pub nodes: Expansion,
    pub properties: Vec<Subject<'a>>,
}

/// Runs every lint on a spec without errors, for the skew or the clocks of `options`.
pub fn run(
    tree: &Tree<'_>,
    names: &Names,
    Expanded { spec, nodes, properties }: &Expanded<'_>,
    levels: &Levels,
    options: &Options,
) -> Vec<Diagnostic> {
    let unused = unused::check(tree, names, levels);
    let mut diagnostics: Vec<_> = unused.into_iter().filter_map(|found| levels.apply(found, None)).collect();
    let (facts, values) = (Facts::new(nodes), Values::new(&spec.dag));
    let mut reported = HashSet::new();
    let errors = options.clocks_in_force().iter().flatten().map(|clock| clock.error());
    let is_exact = options.skew.or(errors.max()).is_some_and(|largest| largest.is_zero());
    for property in properties {
        let mut findings = constant::check(nodes, property, &values);
        findings.extend(foregone::check(nodes, property, &values));
        if values.of(property.lowered[&property.root]).is_none() {
            findings.extend(time::first_instant_only(nodes, property));
        }
        findings.extend(predicates::real_equality(&facts, property));
        // With no skew there is one retiming, and one combination of rows at each instant.
        if !is_exact {
            findings.extend(copyless::check(&facts, property, spec));
            findings.extend(predicates::costly(&facts, property, spec));
        }
        findings.extend(time::window_below_skew(&facts, property, spec, options));
        // A def says its piece once, however many properties use it.
        let findings = findings.into_iter().filter_map(|found| levels.apply(found, Some(property.name.span)));
        diagnostics.extend(
            findings.filter(|found| reported.insert((found.span(), found.message.clone(), found.is_error()))),
        );
    }
    diagnostics
}
