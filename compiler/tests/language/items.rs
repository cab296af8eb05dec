use skewmon_compiler::analyse::analyse;
use skewmon_compiler::diagnostic::Code;
use skewmon_compiler::spec::{AgentId, SignalKind};

use crate::{accepted, language_examples};

#[test]
fn items_come_in_any_order() {
    let spec = accepted(
        "property sum = always (armed or node[0].F > low); reference node[n - 1]; skew n * 125ms;
         agent base { armed: bool } agent node[n] { F: real, in: bool, always: real, } def n = 2;
         param low = -3 / 2;",
    );
    let names: Vec<_> = spec.agents.iter().map(|agent| agent.name.as_str()).collect();
    let signals: Vec<_> = spec.groups[1].signals.iter().map(|s| (s.name.as_str(), s.kind, s.slot)).collect();
    assert_eq!(names, ["base", "node[0]", "node[1]"]);
    assert_eq!(
        signals,
        [("F", SignalKind::Real, 0), ("in", SignalKind::Bool, 0), ("always", SignalKind::Real, 1)]
    );
    assert_eq!(
        (spec.skew, spec.reference, spec.params[0].default),
        (Some(250_000_000), Some(AgentId(2)), -1.5)
    );
}

#[test]
fn doc_comments_and_the_formula_are_kept() {
    let spec = accepted(
        "\u{feff}//! Not a doc.\r\n/// An agent.\r\nagent a {\r\n/** A signal. */ p: bool }
         /// One.
         ///
         #[allow(non_copyless)]
         /// Two.
         //// Not a doc.
         property f = always (p // Why.
            or  /* so */ not a.p);",
    );
    assert_eq!(spec.groups[0].doc, ["An agent."]);
    assert_eq!(spec.groups[0].signals[0].doc, ["A signal."]);
    assert_eq!(spec.properties[0].doc, ["One.", "", "Two."]);
    assert_eq!(spec.properties[0].text, "always (p or not a.p)");
}

#[test]
fn a_spec_without_a_property_or_an_agent_is_refused() {
    for text in ["", "agent a { p: bool }", "property f = true;"] {
        let analysis = analyse(text);
        assert!(analysis.spec.is_none());
        assert_eq!(
            analysis.diagnostics.iter().map(|error| error.code).collect::<Vec<_>>(),
            [Code::EmptySpec]
        );
    }
}

#[test]
fn the_language_pages_examples_have_no_diagnostics() {
    assert_eq!(
        language_examples().iter().map(|text| analyse(text).diagnostics).collect::<Vec<_>>(),
        [[], [], [], [], [], []]
    );
}
