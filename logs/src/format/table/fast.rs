//! The fast path: runs of plain rows go from the read buffer straight into a table.
//!
//! It never refuses or counts anything. At the first line that is not plain it stops, and the
//! general decoder takes that line.

use skewmon_compiler::spec::{AgentId, SignalKind};
use skewmon_runtime::{Table, Time};

use super::header::{Header, RowNames};
use crate::cell::decimal::NumberField;
use crate::cell::numeral::Numeral;
use crate::cell::unit::StatedUnit;
use crate::cell::value;
use crate::notation::{DecimalSeparator, TimeUnit};
use crate::rows::assembler::LatestValues;
use crate::rows::part::PartId;
use crate::rows::reader::RowReader;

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

/// What is known of a column's decimal separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct KnownSeparator {
    byte: Option<u8>,
    /// The general decoder must still see the first number that shows the separator.
    assumed: bool,
}

/// What is done with one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ColumnAction {
    Skip,
    Time { point: KnownSeparator },
    Real { slot: usize, point: KnownSeparator },
    Flag { slot: usize },
}

/// How to read the plain rows of one agent's table.
pub struct FastPath {
    /// The agent.
    pub agent: AgentId,
    actions: Vec<ColumnAction>,
    separator: u8,
    unit: i64,
    shift: i64,
    /// By number of decimals: the nanoseconds that the last digit is worth, or 0 if not whole.
    scales: [u64; MOST_DIGITS + 1],
}

impl FastPath {
    /// For the lines that follow a row under `header`, if they may be plain rows.
    pub fn new(header: &Header, rows: &RowReader) -> Option<Self> {
        let layout = &header.layout;
        let agent = rows.owner.agent().filter(|_| {
            layout.agent.is_none() && layout.by_signal.is_none() && header.row_names == RowNames::Absent
        })?;
        if rows.parts[PartId::of(agent).0].mixture.needs_each_row() {
            return None;
        }
        let timeline = Some(rows.timeline(agent)).filter(|timeline| timeline.is_numeric())?;
        let unit = match layout.time_unit(&rows.context, agent) {
            StatedUnit::Unit(unit) => unit.nanos(),
            StatedUnit::Nothing => TimeUnit::Seconds.nanos(),
            StatedUnit::Unclear(_) => return None,
        };
        let point = |field| {
            let (point, assumed) = rows.inferred.decimals.of(field);
            KnownSeparator {
                byte: point.map(DecimalSeparator::byte).filter(|&byte| byte != header.separator),
                assumed,
            }
        };
        let mut actions = vec![ColumnAction::Skip; layout.names.len()];
        actions[layout.time.0] = ColumnAction::Time { point: point(NumberField::TIME) };
        for (id, column) in rows.context.signals(agent).zip(layout.binding(agent)) {
            let Some(column) = *column else { continue };
            let signal = rows.context.spec.signal(id);
            let action = match signal.kind {
                SignalKind::Real => ColumnAction::Real { slot: signal.slot, point: point(rows.field_of(id)) },
                SignalKind::Bool => ColumnAction::Flag { slot: signal.slot },
            };
            if std::mem::replace(&mut actions[column.0], action) != ColumnAction::Skip {
                return None;
            }
        }
        let scales = POWERS
            .map(|power| if unit.unsigned_abs() % power == 0 { unit.unsigned_abs() / power } else { 0 });
        Some(Self { agent, actions, separator: header.separator, unit, shift: timeline.shift, scales })
    }

    /// Appends the plain rows that `bytes` begin with, and says how many bytes and lines they took.
    pub fn run(&self, bytes: &[u8], table: &mut Table, values: &mut LatestValues) -> (usize, u64) {
        let Some(&(mut latest)) = table.times().last() else { return (0, 0) };
        let (mut done, mut lines) = (0, 0);
        loop {
            let mut scan = Scan { bytes, place: done };
            match self.row(&mut scan, values) {
                Some(time) if time > latest && table.push(time, &values.reals, &values.flags).is_ok() => {
                    latest = time
                }
                _ => break,
            }
            (done, lines) = (scan.place, lines + 1);
        }
        (done, lines)
    }

    #[inline]
    fn row(&self, scan: &mut Scan, values: &mut LatestValues) -> Option<Time> {
        let mut nanos = 0;
        for (column, action) in self.actions.iter().enumerate() {
            if column > 0 && !scan.eat(self.separator) {
                return None;
            }
            while scan.eat(b' ') {}
            match *action {
                ColumnAction::Skip => scan
                    .word(self.separator)
                    .filter(|word| column > 0 || !may_begin_comment(word))
                    .map(drop)?,
                ColumnAction::Time { point } => nanos = self.time(scan, point)?.checked_add(self.shift)?,
                ColumnAction::Real { slot, point } => values.reals[slot] = real(scan, point)?,
                ColumnAction::Flag { slot } => {
                    values.flags[slot] = match scan.word(self.separator)? {
                        [digit @ (b'0' | b'1')] => *digit == b'1',
                        word => value::boolean(word)?,
                    };
                }
            }
        }
        scan.eat(b'\r');
        scan.eat(b'\n').then_some(Time::from_nanos(nanos))
    }

    #[inline]
    fn time(&self, scan: &mut Scan, point: KnownSeparator) -> Option<i64> {
        let start = scan.place;
        if let Some((negative, digits, decimals)) = scan.decimal(point)
            && self.scales[decimals] != 0
        {
            let size = i64::try_from(digits.checked_mul(self.scales[decimals])?).ok()?;
            return Some(if negative { -size } else { size });
        }
        Numeral::parse(scan.long_number(start, point)?)?.nanos(DecimalSeparator::Point, self.unit)
    }
}

#[inline]
fn real(scan: &mut Scan, point: KnownSeparator) -> Option<f64> {
    let start = scan.place;
    match scan.decimal(point) {
        // Both operands are exact, so the one rounding of the division is the right one.
        Some((negative, digits, decimals)) if digits < 1 << f64::MANTISSA_DIGITS => {
            let size = digits as i64 as f64 / POWERS[decimals] as f64;
            Some(if negative { -size } else { size })
        }
        _ => fast_float2::parse(scan.long_number(start, point)?).ok().filter(|value: &f64| value.is_finite()),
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
    fn decimal(&mut self, point: KnownSeparator) -> Option<(bool, u64, usize)> {
        let (negative, mut number) = (self.eat(b'-'), 0);
        let whole = self.digits(&mut number);
        let decimals = if point.byte.is_some_and(|byte| self.eat(byte)) {
            let ambiguous_so_far = (1..=3).contains(&whole) && number >= POWERS[whole - 1];
            Some(self.digits(&mut number))
                .filter(|&decimals| !point.assumed || ambiguous_so_far && decimals == 3)?
        } else {
            0
        };
        let is_short = whole > 0 && whole + decimals <= MOST_DIGITS && !matches!(self.peek(), b'e' | b'E');
        is_short.then_some((negative, number, decimals))
    }

    /// The text of a number from `start` on, in a column with a decimal point.
    fn long_number(&mut self, start: usize, point: KnownSeparator) -> Option<&'a str> {
        while matches!(self.peek(), b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-') {
            self.place += 1;
        }
        std::str::from_utf8(&self.bytes[start..self.place])
            .ok()
            .filter(|_| point == KnownSeparator { byte: Some(b'.'), assumed: false })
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
