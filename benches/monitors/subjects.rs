//! The specs under test, each as a generated monitor and as a plan.

use std::hint::black_box;
use std::time::Duration;

use skewmon::{Clock, Mode, Options, Outcome, Verdict, stl};
use skewmon_compiler::runner::Runner;
use skewmon_compiler::spec::Spec;
use skewmon_runtime::Table;
use skewmon_testkit::workloads::Workload;

use crate::contest::Job;

/// A spec with one property, which is true on the workloads that it is given.
#[derive(Clone, Copy)]
pub struct Subject {
    pub text: &'static str,
    /// Loads a workload for the generated monitor.
    pub generated: fn(&Workload, Setting) -> Job<'static>,
}

/// What differs from an approximate check of the spec as it stands, which is true.
#[derive(Clone, Copy, Default)]
pub struct Setting {
    pub skew_millis: Option<u64>,
    /// Whether clocks replace the skew, each with half of it as its error, and a drift of 100 ppm.
    pub clocks: bool,
    /// The value of the spec's one param.
    pub limit: Option<f64>,
    pub caveats: bool,
    pub margin: bool,
    /// The verdict, if it is to be an exact one.
    pub exactly: Option<Verdict>,
}

impl Setting {
    fn apply(self, options: &mut Options, agents: usize) {
        options.mode = if self.exactly.is_some() { Mode::Exact } else { Mode::Approximate };
        options.skew = self.skew_millis.map(Duration::from_millis).or(options.skew);
        (options.caveats, options.margin) = (self.caveats, self.margin);
        if let Some(skew) = options.skew.take_if(|_| self.clocks) {
            options.clocks = vec![Some(Clock::new(skew / 2).unwrap().with_drift(100.0).unwrap()); agents];
        }
    }

    fn confirm(self, outcome: &Outcome) {
        assert_eq!(outcome.verdict(), self.exactly.unwrap_or(Verdict::True));
        // Only an approximate margin may be loose.
        assert!(outcome.margin().is_none_or(|margin| margin.is_exact() || self.exactly.is_none()));
        assert!(outcome.witness().is_none_or(|witness| !witness.race().is_empty()));
    }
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
    ($name:ident, $file:tt, $property:ident $(($param:ident))?, $($group:tt: $row:ident $signals:tt in $columns:ident),+) => {
        pub mod $name {
            use super::*;

            stl! { pub mod spec = $file; }

            pub const SUBJECT: Subject = Subject {
                text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $file)),
                generated,
            };

            fn generated(workload: &Workload, setting: Setting) -> Job<'static> {
                let (mut trace, mut logs) = (spec::Trace::new(), workload.logs.iter());
                $(for (to, log) in subject!(@agents trace $group).zip(&mut logs) {
                    use spec::$row;
                    load!(to, log, $row $signals in $columns);
                })+
                let mut monitor = spec::Monitor::default();
                setting.apply(&mut monitor.options, workload.logs.len());
                $(monitor.params.$param = setting.limit.unwrap_or(monitor.params.$param);)?
                Box::new(move || setting.confirm(&monitor.$property(black_box(&trace)).unwrap()))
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
subject!(voting, "benches/specs/voting.stl", agree(limit), [gyro]: Gyro { rate } in reals);
subject!(grid, "benches/specs/grid.stl", balance(limit), [feeder]: Feeder { volts, amps } in reals);
subject!(orbit, "benches/specs/orbit.stl", apart(limit), [drone]: Drone { x, y } in reals);
subject!(voting_5, "benches/specs/voting-5.stl", agree, [gyro]: Gyro { rate } in reals);
subject!(grid_6, "benches/specs/grid-6.stl", balance, [feeder]: Feeder { volts, amps } in reals);
subject!(orbit_3, "benches/specs/orbit-3.stl", apart, [drone]: Drone { x, y } in reals);
subject!(relief, "benches/specs/relief.stl", relieved, boiler: Boiler { pressure } in reals, valve: Valve { opening } in reals);
subject!(relay, "benches/specs/relay.stl", fast_and_told, relay: Relay { trip, open } in flags, scada: Scada { alarm } in flags);
subject!(switching, "benches/specs/switching.stl", agreed, [node]: Node { on } in flags);
subject!(to_rise, "benches/specs/response-to-rise.stl", answered, a: A { p } in flags, b: B { p } in flags);
subject!(long_window, "benches/specs/response-long-window.stl", answered, a: A { p } in flags, b: B { p } in flags);

/// Loads a workload for the command line's plan runner.
pub fn planned<'a>(spec: &'a Spec, workload: &Workload) -> Job<'a> {
    let runner = Runner::new(spec, &spec.properties[0]);
    let tables = crate::tables::tables(workload);
    let mut options = spec.options();
    Setting::default().apply(&mut options, tables.len());
    let params: Vec<f64> = spec.params.iter().map(|param| param.default).collect();
    Box::new(move || {
        let tables: Vec<&Table> = black_box(&tables).iter().collect();
        assert_eq!(runner.check(&tables, &params, &options).unwrap().verdict(), Verdict::True);
    })
}
