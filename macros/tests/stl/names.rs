//! Names that are Rust keywords, or that generated code might have used for itself.
#![deny(warnings)]

use std::time::Duration;

use skewmon::{Verdict, stl};

stl! { mod hostile = "tests/stl/names.stl"; }

#[test]
fn every_name_reaches_rust() {
    let mut trace = hostile::Trace::new();
    let row = hostile::Result { r#type: true, self_: false, ..Default::default() };
    trace.result.push(Duration::ZERO, row).unwrap();
    macro_rules! fill {
        ($($log:ident $([$index:literal])?)*) => {
            $(trace.$log $([$index])?.push(Duration::ZERO, Default::default()).unwrap();)*
        };
    }
    fill!(option runtime t default trace row[0] row[1] Self_ stream new clone AGENTS r#match CHECK _1);
    let monitor = hostile::Monitor::default();
    let outcomes = [monitor.r#type(&trace), monitor.self_(&trace), monitor.clone(&trace), monitor._2(&trace)];
    let verdicts = outcomes.map(|outcome| outcome.unwrap().verdict());
    assert_eq!(verdicts, [Verdict::True, Verdict::False, Verdict::False, Verdict::True]);
    assert_eq!(monitor.params.super_, 1.0);
}
