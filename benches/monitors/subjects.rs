//! The specs under test, each as a generated monitor and as a plan.

use std::hint::black_box;
use std::time::Duration;

use skewmon::{Mode, Options, Verdict, stl};
use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::Spec;
use skewmon_runtime::Table;
use skewmon_testkit::workloads::Workload;

use crate::contest::Job;

/// A spec with one property, which is true on the workloads that it is given.
#[derive(Clone, Copy)]
pub struct Subject {
    pub text: &'static str,
    /// Loads a workload for the generated monitor. The function may change its options.
    pub generated: fn(&Workload, &dyn Fn(&mut Options)) -> Job<'static>,
}

/// Pushes the rows of a workload's log to a generated trace's log, as values of the row type.
macro_rules! load {
    ($to:expr, $log:expr, $row:ident { $($signal:ident),+ } in $columns:ident) => {
        for (at, &time) in $log.times.iter().enumerate() {
            let mut values = $log.$columns.iter().map(|(_, column)| column[at]);
            let row = $row { $($signal: values.next().unwrap()),+ };
            $to.push(skewmon::Time::from_nanos(time), row).unwrap();
        }
    };
}
pub(crate) use load;

/// Defines a module with the monitor generated from a file, and its `SUBJECT`.
macro_rules! subject {
    ($name:ident, $file:tt, $property:ident, $($group:tt: $row:ident $signals:tt in $columns:ident),+) => {
        pub mod $name {
            use super::*;

            stl! { pub mod spec = $file; }

            pub const SUBJECT: Subject = Subject {
                text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $file)),
                generated,
            };

            fn generated(workload: &Workload, adjust: &dyn Fn(&mut Options)) -> Job<'static> {
                let (mut trace, mut logs) = (spec::Trace::new(), workload.logs.iter());
                $(for (to, log) in subject!(@agents trace $group).zip(&mut logs) {
                    use spec::$row;
                    load!(to, log, $row $signals in $columns);
                })+
                let mut monitor = spec::Monitor::default();
                monitor.options.mode = Mode::Approximate;
                adjust(&mut monitor.options);
                Box::new(move || {
                    assert_eq!(monitor.$property(black_box(&trace)).unwrap().verdict(), Verdict::True);
                })
            }
        }
    };
    (@agents $trace:ident [$array:ident]) => { $trace.$array.iter_mut() };
    (@agents $trace:ident $agent:ident) => { std::iter::once(&mut $trace.$agent) };
}

subject!(handover, "benches/specs/handover.stl", covered, a: A { p } in flags, b: B { p } in flags);
subject!(response, "benches/specs/response.stl", answered, a: A { p } in flags, b: B { p } in flags);
subject!(tanks, "benches/specs/tanks.stl", supply, [tank]: Tank { level } in reals);
subject!(drones, "benches/specs/drones.stl", separation, [drone]: Drone { x, y, z } in reals);
subject!(handover_4, "benches/specs/handover-4.stl", covered, [node]: Node { p } in flags);
subject!(response_4, "benches/specs/response-4.stl", answered, [node]: Node { p } in flags);
subject!(tanks_7, "benches/specs/tanks-7.stl", supply, [tank]: Tank { level } in reals);
subject!(drones_3, "benches/specs/drones-3.stl", separation, [drone]: Drone { x, y, z } in reals);
subject!(to_rise, "benches/specs/response-to-rise.stl", answered, a: A { p } in flags, b: B { p } in flags);
subject!(long_window, "benches/specs/response-long-window.stl", answered, a: A { p } in flags, b: B { p } in flags);

/// Loads a workload for the command line's plan runner.
pub fn planned<'a>(spec: &'a Spec, workload: &Workload) -> Job<'a> {
    let runner = Runner::new(spec, &spec.properties[0]);
    let tables = crate::tables::tables(workload);
    let mut options = Options::default();
    options.mode = Mode::Approximate;
    options.skew = spec.skew.map(|nanos| Duration::from_nanos(nanos.unsigned_abs()));
    Box::new(move || {
        let tables: Vec<&Table> = black_box(&tables).iter().collect();
        assert_eq!(runner.check(&tables, &[], &options).unwrap().verdict(), Verdict::True);
    })
}
