//! Long, regularly sampled logs near a predicate's margin, where tiles do most of the work.

use std::time::Duration;

use fastrand::Rng;
use skewmon::{Mode, Options, Predicates, Time, Verdict};
use skewmon_compiler::runner::Runner;
use skewmon_runtime::Table;

use crate::support::{seeds, spec};

/// A spec, and its left-hand side on the `x` and `y` of both agents.
struct Subject {
    text: &'static str,
    measure: fn([f64; 2], [f64; 2]) -> f64,
}

const SUM: Subject = Subject {
    text: "param limit = 0; agent a[2] { x: real, y: real } property f = always (a[0].x + a[1].y < limit);",
    measure: |[x, _], [_, y]| x + y,
};

/// Interval arithmetic is loose here, as the signals of one agent move together.
const DIAGONAL: Subject = Subject {
    text: "param limit = 0; agent a[2] { x: real, y: real }
           property f = always ((a[0].x - a[1].x) * (a[0].y + a[1].y) < limit);",
    measure: |[x0, y0], [x1, y1]| (x0 - x1) * (y0 + y1),
};

/// Its sum is collected, and then each agent comes in once.
const MEAN: Subject = Subject {
    text: "param limit = 0; agent a[2] { x: real, y: real }
           property f = always (abs(a[0].x * a[0].y - (a[0].x * a[0].y + a[1].x - a[1].y) / 3) < limit);",
    measure: |[x0, y0], [x1, y1]| (x0 * y0 - (x0 * y0 + x1 - y1) / 3.0).abs(),
};

/// Its sums are collected, but each agent comes in twice.
const SPREAD: Subject = Subject {
    text: "param limit = 0; agent a[2] { x: real, y: real } def mean = (a[0].x + a[1].x) * 0.5;
           property f = always ((a[0].x - mean)^2 + (a[1].x - mean)^2 < limit);",
    measure: |[x0, _], [x1, _]| [x0, x1].map(|x| (x - (x0 + x1) * 0.5).powi(2)).into_iter().sum(),
};

/// Slow waves with noise and a few spikes. The clock is even, jitters, or drops a row now and then.
fn log(rng: &mut Rng, start: i64, period: i64, length: i64) -> Table {
    let (jitter, drops) = (rng.choice([0, 0, period / 10, period / 2]).unwrap(), rng.u8(0..4) == 0);
    let (phase, speed, noise) = (rng.f64() * 6.0, rng.f64() / 50.0, rng.choice([0.0, 0.01, 0.3]).unwrap());
    let (offset, has_nan) = (rng.choice([0, 1, period / 2]).unwrap(), rng.u8(0..10) == 0);
    let mut table = Table::new(2, 0);
    for row in 0..length / period {
        if drops && rng.u16(0..700) == 0 && row > 0 {
            continue;
        }
        let (x, y) = (phase + row as f64 * speed).sin_cos();
        let values = [x, y].map(|value| match rng.u16(0..1500) {
            0 if has_nan => f64::NAN,
            1 | 2 => value + rng.f64(),
            _ => value + noise * rng.f64(),
        });
        let time = start + (row * period + if row > 0 { offset + rng.i64(0..=jitter) } else { 0 });
        table.push(Time::from_nanos(time), &values, &[]).unwrap();
    }
    table
}

/// For each row, the largest measure with a row of the other agent that it can meet on arriving.
fn worst(subject: &Subject, logs: &[Table; 2], skew: i64) -> Vec<(f64, i64)> {
    let mut worst = Vec::new();
    for time in logs.iter().flat_map(Table::times).map(|time| time.as_nanos()) {
        let [first, second] = logs.each_ref().map(|log| {
            let row_at = |time: i64| log.times()[1..].partition_point(|logged| logged.as_nanos() <= time);
            let rows = row_at(time.saturating_sub(skew))..=row_at(time);
            rows.map(|row| [log.reals(0)[row], log.reals(1)[row]]).collect::<Vec<_>>()
        });
        let measures = first.iter().flat_map(|&a| second.iter().map(move |&b| (subject.measure)(a, b)));
        let largest = measures.map(|measure| if measure.is_nan() { f64::INFINITY } else { measure });
        worst.push((largest.fold(f64::NEG_INFINITY, f64::max), time));
    }
    worst
}

#[test]
fn tiles_miss_no_failure_and_change_no_violation() {
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let subject = [&SUM, &DIAGONAL, &MEAN, &SPREAD][rng.usize(..4)];
        let (period, rows) = (rng.choice([10, 1000, 50_000_000]).unwrap(), rng.i64(500..5000));
        let skew = rng.choice([1, 2, 3, 5, 8, 20]).unwrap() * period
            + rng.choice([0, 0, -1, 1, -period / 2]).unwrap();
        let start = rng.choice([0, -77, i64::MIN, i64::MAX - (rows + 2) * period]).unwrap();
        let other_period = rng.choice([period, period, period, 2 * period, period * 13 / 10]).unwrap();
        let logs = [period, other_period].map(|own| log(rng, start, own, rows * period));

        let mut worst = worst(subject, &logs, skew);
        worst.sort_by(|a, b| b.0.total_cmp(&a.0));
        let largest = worst.iter().find(|(measure, _)| measure.is_finite()).unwrap().0;
        let spec = spec(subject.text);
        let runner = Runner::new(&spec, &spec.properties[0]);
        for limit in
            [largest.next_up(), largest, worst[worst.len() / if rng.bool() { 50 } else { 2 }].0.min(largest)]
        {
            let [chosen, fine, product, coarse] =
                [Predicates::Auto, Predicates::Fine, Predicates::Product, Predicates::Coarse].map(|method| {
                    let mut options = Options::default();
                    (options.mode, options.predicates) = (Mode::Approximate, method);
                    options.skew = Some(Duration::from_nanos(skew as u64));
                    let outcome = runner.check(&logs.each_ref(), &[limit], &options).unwrap();
                    let stretches: Vec<_> = outcome.violations().iter().map(|v| v.from..=v.to).collect();
                    assert_eq!(outcome.verdict() == Verdict::True, stretches.is_empty(), "seed {seed}");
                    stretches
                });
            // Product sweeps every segment, and uses no tiles.
            assert_eq!(fine, product, "seed {seed}");
            assert_eq!(&chosen, if subject.text == SUM.text { &coarse } else { &fine }, "seed {seed}");
            assert_eq!(fine.is_empty(), worst[0].0 < limit, "seed {seed}");
            for &(_, time) in worst.iter().take_while(|(measure, _)| *measure >= limit) {
                for stretches in [&fine, &coarse] {
                    let is_reported =
                        stretches.iter().any(|stretch| stretch.contains(&Time::from_nanos(time)));
                    assert!(is_reported, "seed {seed}: {time}");
                }
            }
        }
    }
}
