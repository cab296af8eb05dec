//! Random logs.

use super::Draw;
use crate::Row;

impl Draw<'_> {
    /// Each agent's log, and the end of the trace.
    pub(super) fn logs(&mut self, start: i64) -> (Vec<Vec<Row>>, i64) {
        let mut logs: Vec<Vec<Row>> = (0..self.agents).map(|_| self.opening(start)).collect();
        let mut now = start + self.pick(&[1, 1, 2, 3]) * self.unit;
        let mut last_events = vec![start; self.agents];
        for _ in 0..self.rng.usize(self.shape.events.clone()) {
            let agent = self.agent();
            if last_events[agent] == now {
                now += self.unit;
            }
            last_events[agent] = now;
            let time = now + self.jitter();
            self.append(&mut logs[agent], time);
            now += self.pick(&[0, 0, 1, 1, 1, 2, 2, 3, 4]) * self.unit;
        }
        let end = last_events.into_iter().fold(start, i64::max) + self.pick(&[1, 1, 2, 3, 5]) * self.unit;
        for log in &mut logs {
            if self.shape.staggered && self.chance(0.1) {
                let time = end + self.rng.i64(0..=1) * self.unit;
                self.append(log, time);
            }
        }
        (logs, end)
    }

    /// The rows at or before the start.
    fn opening(&mut self, start: i64) -> Vec<Row> {
        let leads: &[i64] =
            if self.shape.staggered { self.pick(&[&[0][..], &[0], &[1], &[2, 0], &[4, 1]]) } else { &[0] };
        let row = |lead: &i64| Row {
            time: start - lead * self.unit,
            x: self.value(),
            y: self.second_value(),
            p: self.rng.bool(),
            q: self.rng.bool(),
        };
        leads.iter().map(row).collect()
    }

    /// Adds a row in which most signals change, and now and then none.
    fn append(&mut self, log: &mut Vec<Row>, time: i64) {
        let previous = log[log.len() - 1];
        log.push(Row {
            time,
            x: if self.chance(0.8) { self.value() } else { previous.x },
            y: if self.chance(0.5) { self.second_value() } else { previous.y },
            p: previous.p ^ self.chance(0.8),
            q: previous.q ^ self.chance(0.5),
        });
    }

    fn second_value(&mut self) -> f64 {
        if self.shape.states { self.rng.u8(0..4).into() } else { self.value() }
    }

    fn value(&mut self) -> f64 {
        if self.shape.non_finite && self.chance(0.2) {
            self.pick(&[f64::NAN, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -0.0])
        } else {
            self.number()
        }
    }

    /// One of few values, so that equalities occur. Tenths bring in rounding.
    pub(super) fn number(&mut self) -> f64 {
        if self.chance(0.15) { self.pick(&[-0.5, 0.1, 0.2, 0.3, 1.5]) } else { self.rng.i32(-2..=3).into() }
    }
}
