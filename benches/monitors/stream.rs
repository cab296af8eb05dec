//! A generated stream, pushed row by row, beside the offline monitor on the same rows.

use std::hint::black_box;

use skewmon::{Error, Monitoring, Streaming, Time, Verdict};
use skewmon_testkit::workloads::{self, Log, Workload};

use crate::Request;
use crate::contest::best_times;
use crate::subjects::{Setting, Subject, handover, response, tanks};

/// A row of an agent that has one signal.
#[derive(Clone, Copy)]
struct Arrival<V> {
    time: Time,
    agent: u8,
    value: V,
}

/// Gives the nanoseconds a row of the stream and of the offline monitor, given the rows per agent.
type Comparison = fn(usize) -> [f64; 2];

/// The comparison for a spec of two agents `a` and `b` with a flag each.
macro_rules! pair_of_flags {
    ($name:ident) => {
        |rows| {
            use $name::spec::{A, B, Monitor};
            let workload = workloads::$name(rows, 2, 1);
            let arrivals = merged(&workload, |log| &log.flags[0].1);
            compare::<Monitor, _>($name::SUBJECT, &workload, &arrivals, |stream, row| match row.agent {
                0 => stream.a().push(row.time, A { p: row.value }),
                _ => stream.b().push(row.time, B { p: row.value }),
            })
        }
    };
}

pub fn run(request: &Request) {
    let lines: Vec<(&str, Comparison)> = vec![
        ("handover", pair_of_flags!(handover)),
        ("response", pair_of_flags!(response)),
        ("tanks", |rows| {
            use tanks::spec::{Monitor, Tank};
            let workload = workloads::tanks(rows, 4, 1);
            let arrivals = merged(&workload, |log| &log.reals[0].1);
            compare::<Monitor, _>(tanks::SUBJECT, &workload, &arrivals, |stream, row| {
                stream.tank(row.agent.into()).push(row.time, Tank { level: row.value })
            })
        }),
    ];
    let heading = format!("{:<20}{:>10}{:>10}{:>18}", "ns a row", "stream", "offline", "stream/offline");
    for (name, comparison) in request.select("stream", &heading, lines) {
        let [stream, offline] = comparison(request.rows);
        println!("{name:<20}{stream:>10.2}{offline:>10.2}{:>18.2}", stream / offline);
    }
}

/// All agents' rows in order of time.
fn merged<V: Copy>(workload: &Workload, column: fn(&Log) -> &[V]) -> Vec<Arrival<V>> {
    let rows = (0..).zip(&workload.logs).flat_map(|(agent, log)| {
        let rows = log.times.iter().zip(column(log));
        rows.map(move |(&time, &value)| Arrival { time: Time::from_nanos(time), agent, value })
    });
    let mut rows: Vec<Arrival<V>> = rows.collect();
    rows.sort_by_key(|row| row.time);
    rows
}

/// The stream's time includes taking in the rows, while the offline monitor finds them loaded.
fn compare<M: Monitoring + Default, V: Copy>(
    subject: Subject,
    workload: &Workload,
    arrivals: &[Arrival<V>],
    push: impl Fn(&mut M::Stream, Arrival<V>) -> Result<(), Error>,
) -> [f64; 2] {
    let streamed = || {
        let mut stream = M::default().stream().unwrap();
        for &row in black_box(arrivals) {
            push(&mut stream, row).unwrap();
            assert!(stream.next_report().is_none());
        }
        assert_eq!(stream.finish().unwrap()[0].1.verdict(), Verdict::True);
    };
    let times = best_times([&streamed, &(subject.generated)(workload, Setting::default())]);
    times.map(|seconds| seconds * 1e9 / arrivals.len() as f64)
}
