//! How long after the slowest clock an alarm comes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use skewmon::{Mode, Predicates, Report, Time};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::{AgentId, Stream};
use skewmon_testkit::{Case, Formula, Infix, Prefix, Shape, Window};

use crate::support::{cases, clocked_cases, options, spec};

/// The unit of the cases' times, bounds and skews, in nanoseconds.
const UNIT: i64 = 20;
/// What open bounds and the last row, which may yet be replaced, add to a delay.
const SLACK: i64 = 4;

/// How far a formula looks ahead, and how deeply its bounded operators nest.
fn reach(formula: &Formula) -> (i64, i64) {
    let larger = |(a, b): (i64, i64), (c, d): (i64, i64)| (a.max(c), b.max(d));
    let through = |is_future: bool, window: &Window, (ahead, depth): (i64, i64)| {
        (ahead + window.high.filter(|_| is_future).unwrap_or(0), depth + i64::from(*window != Window::ALL))
    };
    match formula {
        Formula::Constant(_) | Formula::Signal(..) | Formula::Compare(..) => (0, 0),
        Formula::Previous(_) | Formula::Variant(..) | Formula::Event(_) | Formula::Changed(..) => (0, 0),
        Formula::Not(operand) | Formula::Edge(_, operand) => reach(operand),
        Formula::Connect(_, left, right) => larger(reach(left), reach(right)),
        Formula::Prefix(operator, window, operand) => {
            through(matches!(operator, Prefix::Always | Prefix::Eventually), window, reach(operand))
        }
        Formula::Infix(operator, window, left, right) => {
            through(*operator != Infix::Since, window, larger(reach(left), reach(right)))
        }
    }
}

/// Moves all clocks on together, a nanosecond at a time. Gives each violation's beginning and end,
/// each with the clock at which it was first reported.
fn delays(case: &Case) -> Vec<(i64, i64)> {
    let spec = spec(&case.spec());
    let runner = Runner::new(&spec, &spec.properties[0]);
    let mut options = options(case, Mode::Approximate);
    options.end = None;
    // With a row every nanosecond, three agents have too many combinations of rows for a quick test.
    options.predicates = if case.logs.len() > 2 { Predicates::Coarse } else { Predicates::Auto };
    let tables = vec![spec.groups[0].empty_table(); case.logs.len()];
    let mut stream =
        Stream::new([Cow::Owned(runner.plan.property.clone())], runner.agents(), tables, &[], &options)
            .unwrap();
    let mut heard = BTreeMap::new();
    for clock in case.start..case.end + 20 * UNIT {
        for (agent, log) in case.logs.iter().enumerate() {
            let row = log[log.partition_point(|row| row.time <= clock) - 1];
            stream
                .push(
                    AgentId(agent),
                    Time::from_nanos(clock),
                    &[row.x, row.y],
                    &[row.p, row.q && (row.time == clock || !case.has_states)],
                )
                .unwrap();
        }
        while let Some(report) = stream.next_report(&["f"]) {
            if let Report::Violation { from, to, .. } = report {
                [from]
                    .into_iter()
                    .chain(to)
                    .for_each(|time| _ = heard.entry(time.as_nanos()).or_insert(clock));
            }
        }
    }
    heard.into_iter().collect()
}

#[test]
fn an_alarm_comes_within_the_look_ahead_and_two_skews_plus_one_for_each_nested_bound() {
    let (mut alarms, mut latest) = (0, BTreeMap::new());
    let shape = Shape { always: true, skew: 0..=3, events: 5..=20, units: &[UNIT], ..Shape::long() };
    let under_a_skew = cases(300, shape.clone()).chain(cases(150, Shape { states: true, ..shape.clone() }));
    for case in under_a_skew.chain(clocked_cases(50, &shape)) {
        let (ahead, depth) = reach(&case.formula);
        let skew = case.clocks.iter().map(|clock| 2 * clock.error).max().unwrap_or(case.skew);
        for (time, clock) in delays(&case) {
            let excess = clock - time - ahead - (2 + depth) * skew;
            assert!(excess <= SLACK, "{time} was reported at {clock}: {case}");
            latest.entry(depth).and_modify(|most: &mut i64| *most = excess.max(*most)).or_insert(excess);
            alarms += 1;
        }
    }
    println!("{alarms} reports; most nanoseconds past the bound, by nesting: {latest:?}");
    assert!(alarms > 200, "{alarms}");
}
