//! The fast path: runs of plain rows go from the read buffer straight into a table.
//!
//! It never refuses or counts anything. At the first line that is not plain it stops, and the
//! general decoder takes that line.

use skewmon_compiler::spec::{AgentId, SignalKind};
use skewmon_runtime::{Table, Time};

use super::header::RowNames;
use super::rows::TIME_MARK;
use super::{Decoder, final_decimals};
use crate::logs::cell::numeral::Numeral;
use crate::logs::cell::unit::{Stated, Unit};
use crate::logs::cell::{self, numeral::Mark};
use crate::logs::held::Held;

/// A `u64` holds any number of this many digits.
const MOST_DIGITS: usize = 19;

const POWERS: [u64; MOST_DIGITS + 1] = {
    let mut powers = [1; MOST_DIGITS + 1];
    let mut exponent = 1;
    while exponent <= MOST_DIGITS {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// What is known of a column's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Point {
    byte: Option<u8>,
    /// The general decoder must still see the first number that shows the mark.
    assumed: bool,
}

/// What is done with one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Skip,
    Time { mark: Point },
    Real { slot: usize, mark: Point },
    Flag { slot: usize },
}

/// How to read the plain rows of one agent's table.
pub struct Plan {
    /// The agent.
    pub agent: AgentId,
    steps: Vec<Step>,
    separator: u8,
    unit: i64,
    shift: i64,
    /// By number of decimals: the nanoseconds that the last digit is worth, or 0 if not whole.
    scales: [u64; MOST_DIGITS + 1],
}

impl Decoder<'_> {
    /// The plan for the lines that come next, if they may be plain rows.
    pub fn plan(&self) -> Option<Plan> {
        let header =
            self.table.header.as_ref().filter(|_| self.table.is_amid_rows() && self.open.is_none())?;
        let (layout, rows) = (&header.layout, &self.rows);
        let agent =
            rows.owner.agent().filter(|_| layout.agent.is_none() && header.row_names == RowNames::Absent)?;
        let track = Some(&rows.tracks[agent.0]).filter(|track| track.timeline.is_numeric())?;
        let unit = match rows.unit(layout, agent) {
            Stated::Unit(unit) => unit.nanos,
            Stated::Nothing => Unit::SECOND.nanos,
            Stated::Unclear(_) => return None,
        };
        let mark = |column| {
            let (mark, assumed) = rows.habits.marks.of(column);
            Point { byte: mark.map(Mark::byte).filter(|&byte| byte != header.separator), assumed }
        };
        let mut steps = vec![Step::Skip; layout.names.len()];
        steps[layout.time] = Step::Time { mark: mark(TIME_MARK) };
        let signals = &rows.settings.spec.group_of(agent).signals;
        for (place, (signal, column)) in signals.iter().zip(layout.binding(agent)).enumerate() {
            let Some(column) = *column else { continue };
            let step = match signal.kind {
                SignalKind::Real => Step::Real { slot: signal.slot, mark: mark(track.first_mark + place) },
                SignalKind::Bool => Step::Flag { slot: signal.slot },
            };
            if std::mem::replace(&mut steps[column], step) != Step::Skip {
                return None;
            }
        }
        let scales = POWERS
            .map(|power| if unit.unsigned_abs() % power == 0 { unit.unsigned_abs() / power } else { 0 });
        Some(Plan { agent, steps, separator: header.separator, unit, shift: track.timeline.shift, scales })
    }

    /// Takes note of lines that a plan has read.
    pub fn passed(&mut self, lines: &[u8]) {
        if !lines.is_empty() {
            self.decimals = final_decimals(lines.trim_ascii_end());
        }
    }
}

impl Plan {
    /// Appends the plain rows that `bytes` begin with, and says how many bytes and lines they took.
    pub fn run(&self, bytes: &[u8], table: &mut Table, held: &mut Held) -> (usize, u64) {
        let Some(&(mut latest)) = table.times().last() else { return (0, 0) };
        let (mut done, mut lines) = (0, 0);
        loop {
            let mut scan = Scan { bytes, place: done };
            match self.row(&mut scan, held) {
                Some(time) if time > latest && table.push(time, &held.reals, &held.flags).is_ok() => {
                    latest = time
                }
                _ => break,
            }
            (done, lines) = (scan.place, lines + 1);
        }
        held.restore(table);
        (done, lines)
    }

    #[inline]
    fn row(&self, scan: &mut Scan, held: &mut Held) -> Option<Time> {
        let mut nanos = 0;
        for (column, step) in self.steps.iter().enumerate() {
            if column > 0 && !scan.eat(self.separator) {
                return None;
            }
            while scan.eat(b' ') {}
            match *step {
                Step::Skip => scan
                    .word(self.separator)
                    .filter(|word| column > 0 || !may_begin_comment(word))
                    .map(drop)?,
                Step::Time { mark } => nanos = self.time(scan, mark)?.checked_add(self.shift)?,
                Step::Real { slot, mark } => held.reals[slot] = real(scan, mark)?,
                Step::Flag { slot } => {
                    held.flags[slot] = match scan.word(self.separator)? {
                        [digit @ (b'0' | b'1')] => *digit == b'1',
                        word => cell::boolean(word)?,
                    };
                }
            }
        }
        scan.eat(b'\r');
        scan.eat(b'\n').then_some(Time::from_nanos(nanos))
    }

    #[inline]
    fn time(&self, scan: &mut Scan, mark: Point) -> Option<i64> {
        let start = scan.place;
        if let Some((negative, digits, decimals)) = scan.decimal(mark)
            && self.scales[decimals] != 0
        {
            let size = i64::try_from(digits.checked_mul(self.scales[decimals])?).ok()?;
            return Some(if negative { -size } else { size });
        }
        Numeral::parse(scan.long_number(start, mark)?)?.nanos(Mark::Point, self.unit)
    }
}

#[inline]
fn real(scan: &mut Scan, mark: Point) -> Option<f64> {
    let start = scan.place;
    match scan.decimal(mark) {
        // Both operands are exact, so the one rounding of the division is the right one.
        Some((negative, digits, decimals)) if digits < 1 << f64::MANTISSA_DIGITS => {
            let size = digits as i64 as f64 / POWERS[decimals] as f64;
            Some(if negative { -size } else { size })
        }
        _ => fast_float2::parse(scan.long_number(start, mark)?).ok().filter(|value: &f64| value.is_finite()),
    }
}

/// Whether a line that begins so may be a comment, or the start of a file that was joined on.
fn may_begin_comment(word: &[u8]) -> bool {
    matches!(word.trim_ascii_start(), [b'#' | b'/' | b'%' | 0xEF, ..])
}

/// A place in the read buffer.
struct Scan<'a> {
    bytes: &'a [u8],
    place: usize,
}

impl<'a> Scan<'a> {
    /// The next byte. Past the end it is 0, which ends no line.
    #[inline]
    fn peek(&self) -> u8 {
        self.bytes.get(self.place).copied().unwrap_or(0)
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte;
        if found {
            self.place += 1;
        }
        found
    }

    /// Appends digits to `number`, and says how many there were.
    #[inline]
    fn digits(&mut self, number: &mut u64) -> usize {
        let start = self.place;
        while let digit @ b'0'..=b'9' = self.peek() {
            *number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            self.place += 1;
        }
        self.place - start
    }

    /// A short number without an exponent: its sign, its digits, and how many are decimals.
    #[inline]
    fn decimal(&mut self, mark: Point) -> Option<(bool, u64, usize)> {
        let (negative, mut number) = (self.eat(b'-'), 0);
        let whole = self.digits(&mut number);
        let decimals = if mark.byte.is_some_and(|byte| self.eat(byte)) {
            let ambiguous_so_far = (1..=3).contains(&whole) && number >= POWERS[whole - 1];
            Some(self.digits(&mut number))
                .filter(|&decimals| !mark.assumed || ambiguous_so_far && decimals == 3)?
        } else {
            0
        };
        let is_short = whole > 0 && whole + decimals <= MOST_DIGITS && !matches!(self.peek(), b'e' | b'E');
        is_short.then_some((negative, number, decimals))
    }

    /// The text of a number from `start` on, in a column with a decimal point.
    fn long_number(&mut self, start: usize, mark: Point) -> Option<&'a str> {
        while matches!(self.peek(), b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-') {
            self.place += 1;
        }
        std::str::from_utf8(&self.bytes[start..self.place])
            .ok()
            .filter(|_| mark == Point { byte: Some(b'.'), assumed: false })
    }

    /// A cell without quotes or tabs in it.
    #[inline]
    fn word(&mut self, separator: u8) -> Option<&'a [u8]> {
        let rest = &self.bytes[self.place..];
        let length = rest
            .iter()
            .position(|&byte| byte == separator || matches!(byte, b'\n' | b'\r' | b'"' | b'\t'))?;
        self.place += length;
        (length > 0 || separator != b' ').then(|| &rest[..length])
    }
}
