//! The hour that comes twice when the clocks are put back: which round a row belongs to.
//!
//! The rows settle it where the wall clock is seen to go back, or where they run on without a break
//! from before the hour or to after it, but not both. Anything else is refused, and never guessed.

use skewmon_compiler::spec::AgentId;

use crate::cell::time::{ParsedTime, Readings, TimeParser, comes_twice};
use crate::message::{Error, Position, Warning, WarningKind};
use crate::notation::TimeUnit;

/// A step up to this long is no break, whatever the steps before it.
const SHORT_STEP: i64 = TimeUnit::Minutes.nanos();

/// What one agent's rows have shown of their pace, and of a repeated hour that they are in.
#[derive(Clone, Copy, Debug, Default)]
pub struct RepeatedHour {
    /// The latest step forward.
    step: i64,
    /// Whether two rows have had one time.
    has_repeats: bool,
    /// Rows that have been taken for the first round, though the clock has not been seen to go back.
    run: Option<Run>,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    /// The first round's reading of its first row, and where that is.
    first: i64,
    position: Position,
    /// How far the clocks are put back.
    length: i64,
    /// Whether it goes on from the row before without a break.
    is_joined: bool,
}

/// The row whose round is to be found.
pub struct Arrival {
    pub agent: AgentId,
    pub position: Position,
    /// The time of the agent's row before.
    pub previous: Option<i64>,
    /// Whether rows may be out of order.
    pub is_unsorted: bool,
}

impl RepeatedHour {
    /// Chooses among the `readings` of a row's time.
    pub fn choose(
        &mut self,
        readings: Readings,
        row: &Arrival,
        parser: &mut TimeParser,
    ) -> Result<ParsedTime, Error> {
        let time = match readings.second {
            Some(second) => self.within([readings.first, second], row, parser)?,
            None => self.leave(readings.first.nanos, row, parser).map(|()| readings.first)?,
        };
        match row.previous.map(|previous| time.nanos.saturating_sub(previous)) {
            Some(0) => self.has_repeats = true,
            Some(step @ 1..) => self.step = step,
            _ => {}
        }
        Ok(time)
    }

    /// The warning for a log that has ended in a round that nothing shows.
    pub fn warning(self) -> Option<Warning> {
        let cause = "the log ends in an hour that came twice, and was taken to be in the first round of it";
        let warning = Warning::new(WarningKind::DoubtfulZone, cause)
            .with_help("write the offset after the times from here on, as in `02:30:00+01:00`");
        self.run.filter(|run| !run.is_joined).map(|run| warning.at(run.position))
    }

    fn is_short(self, step: i64, length: i64) -> bool {
        step.abs() <= SHORT_STEP.max(self.step.saturating_mul(2).min(length / 4))
    }

    fn within(
        &mut self,
        [first, second]: [ParsedTime; 2],
        row: &Arrival,
        parser: &TimeParser,
    ) -> Result<ParsedTime, Error> {
        let length = second.nanos - first.nanos;
        // How far each reading is from the row before. With none before, both are far ahead.
        let [to_first, to_second] = [first, second]
            .map(|time| row.previous.map_or(i64::MAX, |previous| time.nanos.saturating_sub(previous)));
        // The clock has gone back if the step that this implies is the smaller, or is in the log's own pace.
        let is_in_pace = to_second <= self.step.saturating_mul(2) && (to_first < 0 || !self.has_repeats);
        let is_second = if parser.second_rounds.contains(&(row.agent, first.nanos)) {
            true
        } else if row.is_unsorted && row.previous.is_some() {
            let is_near = [to_first, to_second].map(|step| step.saturating_abs() <= length / 4);
            if is_near == [false; 2] {
                return Err(comes_twice());
            }
            is_near[1]
        } else if to_first <= 0
            && (to_second <= to_first.saturating_neg() || is_in_pace || self.run.is_none() && to_first < 0)
        {
            true
        } else if to_first < 0 {
            return Err(comes_twice());
        } else {
            false
        };
        if is_second {
            self.run = None;
            return Ok(second);
        }
        let is_joined = self.is_short(to_first, length);
        self.run.get_or_insert(Run { first: first.nanos, position: row.position, length, is_joined });
        Ok(first)
    }

    /// Checks the run that a row outside the hour ends, if there is one.
    fn leave(&mut self, time: i64, row: &Arrival, parser: &mut TimeParser) -> Result<(), Error> {
        let (Some(run), Some(previous)) = (self.run.take(), row.previous) else { return Ok(()) };
        let runs_on = self.is_short(time.saturating_sub(previous).saturating_sub(run.length), run.length);
        if run.is_joined && !runs_on {
            return Ok(());
        }
        if runs_on && !run.is_joined {
            // Reading the source again will put them right.
            parser.second_rounds.insert((row.agent, run.first));
            parser.unsettled = true;
        }
        Err(comes_twice().at(run.position))
    }
}
