//! Finds a table's header and separator among the lines above its rows.

use std::collections::BTreeSet;

use super::split::{Cells, SEPARATORS, Separator, join_time, split, wide_words, words};
use crate::cell::numeral::Numeral;
use crate::cell::time::{is_time, not_a_time};
use crate::cell::unit::StatedUnit;
use crate::cell::value::{self, is_missing, is_value};
use crate::cell::zone::{Zone, ZoneKind};
use crate::layout::names::{folded, time_rank};
use crate::layout::{ColumnId, Layout, Owner, likeness, placed_time, placed_values};
use crate::message::phrases::{counted, quote, quote_all};
use crate::message::{Error, ErrorKind, Position, Warning, WarningKind};
use crate::notation::TimeUnit;
use crate::rows::reader::RowReader;

/// Where a table's layout comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeaderOrigin {
    /// A header.
    Line,
    /// A header in a comment.
    Comment,
    /// The order of the declarations.
    Declarations,
}

/// Whether each row begins with a name that the header has no cell for, as R writes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowNames {
    /// No.
    Absent,
    /// The header is written as R would, so the first row decides.
    Possible,
    /// Yes.
    Present,
}

/// How a table's lines are cut, and what the cells mean.
#[derive(Clone, Debug)]
pub struct Header {
    /// What the cells mean.
    pub layout: Layout,
    /// What stands between them.
    pub separator: Separator,
    /// Where that was learnt.
    pub origin: HeaderOrigin,
    /// Whether the rows have names.
    pub row_names: RowNames,
    /// Other ways to read the same line, of which the first row may call for one.
    alternatives: Vec<Header>,
}

impl Header {
    /// Whether a line that can be read as this header is one, where `current` is in force.
    ///
    /// Little is asked of a header in one file among several, or where columns are named by position.
    pub fn can_replace(&self, current: &Self, has_rows: bool) -> bool {
        let (own, other) = (&self.layout, &current.layout);
        let loses_signals = own.agent.is_none() && !self.has_signal() && current.has_signal();
        own.names == other.names || !(loses_signals || own.time_is_placed && has_rows)
    }

    fn has_signal(&self) -> bool {
        self.layout.signal_columns().next().is_some()
    }

    /// Becomes the reading of its line that `fits`, if there is one.
    pub fn settle(&mut self, mut fits: impl FnMut(&Self) -> bool) -> bool {
        if fits(self) {
            return true;
        }
        let Some(place) = self.alternatives.iter().position(fits) else { return false };
        let mut other = self.alternatives.swap_remove(place);
        // What the lines around it have said holds for either reading.
        if other.layout.unit == StatedUnit::Nothing {
            other.layout.unit = std::mem::take(&mut self.layout.unit);
        }
        other.layout.zone = other.layout.zone.or(self.layout.zone.take());
        other.layout.mentioned_zone = self.layout.mentioned_zone.take();
        *self = other;
        true
    }
}

/// A line above the rows.
#[derive(Clone, Debug)]
pub struct PreambleLine {
    /// Its text, without the mark if it is a comment.
    pub text: Vec<u8>,
    /// Its number.
    pub number: u64,
    /// Whether it is a comment.
    pub comment: bool,
}

impl PreambleLine {
    /// Where it is.
    pub fn position(&self) -> Position {
        Position::Line(self.number)
    }

    /// LabVIEW calls its first column `X_Value` whatever it holds, and says in one of the `titles` what that is.
    pub fn name_labview_time(&mut self, titles: &[Self]) {
        let says_time = |title: &Self| matches!(title.text.strip_prefix(b"X_Dimension"), Some([_, rest @ ..]) if rest.starts_with(b"Time"));
        if let Some(rest) = self.text.strip_prefix(b"X_Value").filter(|_| titles.iter().any(says_time)) {
            self.text = [b"Time", rest].concat();
        }
    }

    /// The header that this line is, if it names the time and all else that is needed.
    pub fn as_header(&self, rows: &RowReader) -> Option<Header> {
        let mut readings = self.readings(rows);
        // A label, as in `Fields: time x y`.
        if let Some((label, names)) = str::from_utf8(&self.text).ok().and_then(|text| text.split_once(": "))
            && label.chars().all(|letter| letter.is_alphabetic() || letter == ' ')
            && self.comment
        {
            readings.extend(Self { text: names.into(), ..*self }.readings(rows));
        }
        let first = (!readings.is_empty()).then(|| readings.remove(0))?;
        Some(Header { alternatives: readings, ..first })
    }

    /// The line as a header by its separator, and with spaces within its names.
    fn readings(&self, rows: &RowReader) -> Vec<Header> {
        let plain = SEPARATORS.into_iter().filter_map(|separator| self.read_header(rows, separator).ok());
        // One file among several need have no signal, but the right separator may show one.
        let plain = plain.min_by_key(|header| {
            (rows.scope.is_partial && !header.has_signal(), header.layout.names.len() < 2)
        });
        let has_spaces = plain.as_ref().is_none_or(|header| b" \t".contains(&header.separator));
        let wide = has_spaces.then(|| self.with_names(rows, b' ', wide_words(&self.text)).ok()).flatten();
        plain.into_iter().chain(wide).collect()
    }

    fn read_header(&self, rows: &RowReader, separator: Separator) -> Result<Header, Error> {
        self.with_names(rows, separator, words(&self.text, separator).unwrap_or_default())
    }

    fn with_names(
        &self,
        rows: &RowReader,
        separator: Separator,
        mut names: Vec<String>,
    ) -> Result<Header, Error> {
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        let mut layout = rows.layout(names)?;
        match rows.owner {
            Owner::ByColumn(_) if layout.agent.is_some() => {}
            owner => owner.agent().into_iter().try_for_each(|agent| layout.bind(&rows.context, agent))?,
        }
        let mut read = layout.signal_columns().chain([layout.time]).map(|column| layout.name(column));
        if layout.time_is_placed && read.any(|name| Numeral::parse(name).is_some() || is_time(name)) {
            return Err(not_a_time(layout.name(layout.time)));
        }
        drop(read);
        // With no signal to go by, a title such as `Time,12:00:59` would pass for a header.
        let is_moment = |name: &String| is_time(name) && Numeral::parse(name).is_none();
        if layout.signal_columns().next().is_none() && layout.names.iter().any(is_moment) {
            return Err(not_a_time(layout.name(layout.time)));
        }
        // A comma or a semicolon too many is more likely a typo than a row's name.
        let is_quoted = memchr::memchr_iter(b'"', &self.text).count() == 2 * layout.names.len();
        let is_like_r = is_quoted && !self.comment && b" \t".contains(&separator);
        let row_names = if is_like_r { RowNames::Possible } else { RowNames::Absent };
        let origin = if self.comment { HeaderOrigin::Comment } else { HeaderOrigin::Line };
        Ok(Header { layout, separator, origin, row_names, alternatives: Vec::new() })
    }

    /// How many cells name the time or a signal, and how many there are.
    fn score(&self, rows: &RowReader, separator: Separator) -> (usize, usize) {
        let names = words(&self.text, separator).unwrap_or_default();
        let signals = || rows.context.spec.groups.iter().flat_map(|group| &group.signals);
        let is_known = |name: &&String| {
            time_rank(name).is_some() || signals().any(|signal| likeness(name, &signal.name).is_some())
        };
        (names.iter().filter(is_known).count(), names.len())
    }

    /// The first of `signals` that this line names, in one word or in several.
    fn names_one_of<'a>(&self, signals: &'a [String]) -> Option<&'a String> {
        const MOST_WORDS: usize = 5;
        let text = value::text(&self.text).to_lowercase();
        let words: Vec<_> =
            text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let phrases: BTreeSet<_> =
            (1..=MOST_WORDS).flat_map(|count| words.windows(count)).map(<[_]>::concat).collect();
        signals.iter().find(|signal| phrases.contains(&folded(signal)))
    }

    /// What this line says about the unit of the time, if it may be a row of units.
    pub fn unit_for(&self, header: &Header) -> Option<StatedUnit> {
        let mut ranges = Vec::new();
        split(&self.text, header.separator, &mut ranges).ok()?;
        let cells = Cells { line: &self.text, ranges: &ranges };
        let label = cells.text(header.layout.time);
        let lines_up = ranges.len() >= header.layout.names.len();
        let stated = StatedUnit::by(&label);
        let StatedUnit::Unit(unit) = stated else { return lines_up.then_some(stated) };
        // Titles such as `Day 3`, `US site` and `min max` begin with the name of a unit too.
        let is_symbol = unit.nanos() <= TimeUnit::Seconds.nanos() && !label.contains(char::is_uppercase);
        if is_symbol || label.starts_with(['(', '[']) {
            Some(stated)
        } else if !lines_up || cells.texts().any(|text| Numeral::parse(&text).is_some()) {
            None
        } else if header.separator == b' ' {
            Some(StatedUnit::Unclear(label.into()))
        } else {
            Some(stated)
        }
    }

    /// Gives `header` the zone that this line has in the place of the time's unit, if it has none of its own.
    pub fn lend_zone(&self, header: &mut Header) {
        let layout = &mut header.layout;
        let labels = words(&self.text, header.separator).unwrap_or_default();
        if layout.zone.is_none() && labels.len() >= layout.names.len() {
            let label = &labels[layout.time.0];
            // A title may begin with `West`.
            let is_meant = |zone: &Zone| !matches!(zone.kind, ZoneKind::Short) || label.contains(&zone.name);
            let whole = Zone::within(label).filter(|(zone, rest)| rest.is_empty() && is_meant(zone));
            layout.zone = whole.map(|(zone, _)| zone);
        }
    }

    /// Gives `header` the unit or zone that this comment or title names, if it has none of its own.
    pub fn lend_unit(&self, header: &mut Header) {
        self.lend_zone(header);
        let names_unit = |stated: &StatedUnit| match stated {
            StatedUnit::Unclear(label) => TimeUnit::named(label).is_some(),
            _ => true,
        };
        if header.layout.unit == StatedUnit::Nothing {
            header.layout.unit = self.unit_for(header).filter(names_unit).unwrap_or_default();
        }
    }

    /// The name of a zone that this line mentions along with the time.
    pub fn mentioned_zone(&self) -> Option<String> {
        let text = value::text(&self.text);
        ["time", "zone", "tz"].into_iter().find(|word| text.to_lowercase().contains(word))?;
        let mut zones = [&*text].into_iter().chain(text.split(' ').take(40)).filter_map(Zone::within);
        let is_meant = |zone: &Zone| match zone.kind {
            ZoneKind::Known(_) => true,
            _ => matches!(zone.kind, ZoneKind::Short) && text.contains(&zone.name),
        };
        zones.find(|(zone, _)| is_meant(zone)).map(|(zone, _)| zone.name)
    }

    /// A unit other than seconds that this line mentions along with the time.
    pub fn mentioned_unit(&self) -> Option<TimeUnit> {
        let text = value::text(&self.text).to_lowercase();
        let words: Vec<_> =
            text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        // `10 ms` is a length of time, such as the sampling period, and not a unit.
        let mut units =
            words.windows(2).filter(|pair| !is_value(pair[0])).filter_map(|pair| TimeUnit::named(pair[1]));
        units
            .find(|unit| unit.nanos() < TimeUnit::Seconds.nanos())
            .filter(|_| text.contains("time") || text.contains("unit"))
    }
}

/// The separator and the width of `line`, if it is a time and then values.
pub fn bare_row(line: &[u8], rows: &RowReader) -> Option<(Separator, usize)> {
    let signals = rows
        .owner
        .agent()
        .map(|agent| rows.context.signals(agent).filter(|id| !rows.context.supplied.contains(id)).count());
    let (time, placed) =
        (placed_time(&rows.context).unwrap_or(ColumnId(0)), placed_values(&rows.context, rows.owner));
    let fits = SEPARATORS.into_iter().filter_map(|separator| {
        let mut ranges = Vec::new();
        split(line, separator, &mut ranges).ok()?;
        if separator == b' ' {
            join_time(line, &mut ranges, time);
        }
        let cells = Cells { line, ranges: &ranges };
        if let Some(placed) = &placed {
            let mut values = placed.iter().map(|&column| cells.text(column));
            let is_row =
                is_time(&cells.text(time)) && values.all(|text| is_value(&text) || is_missing(&text));
            return (is_row && ranges.len() > 1).then_some((separator, ranges.len()));
        }
        let mut values = cells.texts().skip(1).take(signals.unwrap_or(usize::MAX).max(1));
        let is_row =
            is_time(&cells.text(ColumnId(0))) && values.all(|text| is_value(&text) || is_missing(&text));
        let filled = cells.texts().enumerate().filter(|(_, text)| !text.is_empty()).last()?.0 + 1;
        let width = filled.max(ranges.len().min(signals.unwrap_or(0) + 1));
        (is_row && filled > 1).then_some((separator, width))
    });
    fits.min_by_key(|&(_, width)| placed.is_none() && Some(width - 1) != signals)
}

/// The layout for rows with this separator and width, below lines of which none is a whole header.
///
/// A line that was meant as a header must not pass for a title, or the columns would be read in
/// the wrong order. Such a line is an error.
pub fn without_header(
    preamble: &[PreambleLine],
    (separator, width): (Separator, usize),
    rows: &mut RowReader,
    number: u64,
) -> Result<Header, Error> {
    let is_suspect = |line: &&PreambleLine| {
        let (known, cells) = line.score(rows, separator);
        if line.comment {
            return cells == width && known > 0;
        }
        [separator, likeliest_separator(line, rows)].into_iter().any(|own| {
            let (known, cells) = line.score(rows, own);
            // Any title has words, so spaces alone do not make a header.
            cells > 1 && own != b' ' || known > 1 || own == separator && (cells == width || known > 0)
        })
    };
    // A row may name a signal too, but it is the header that lacks something.
    let merit = |line: &&PreambleLine| {
        (line.score(rows, separator).0, !line.text.first().is_some_and(u8::is_ascii_digit))
    };
    if let Some(line) = preamble.iter().filter(is_suspect).max_by_key(merit) {
        return Err(fault(line, rows));
    }
    let layout = rows.positional_layout(width).map_err(|error| error.at_line(number))?;
    let signals: Vec<_> = layout.signal_columns().map(|column| layout.name(column).to_owned()).collect();
    if let Some((line, signal)) =
        preamble.iter().rev().find_map(|line| Some((line, line.names_one_of(&signals)?)))
    {
        let cause = format!(
            "this line names {}, but is no header, so the columns were taken to be the time, {}",
            quote(signal),
            quote_all(&signals)
        );
        let help =
            "if they are others, put their names on one line above the rows, separated as the cells are";
        rows.warnings.warn(Warning::new(WarningKind::UnreadInput, cause).with_help(help).at(line.position()));
    }
    let unread = (width - 1).saturating_sub(layout.signal_columns().count());
    if unread > 0 && placed_values(&rows.context, rows.owner).is_none() {
        let cause = format!(
            "there is no header, and {} after the declared signals went unread",
            counted(unread, "column")
        );
        rows.warnings.warn(Warning::new(WarningKind::UnreadInput, cause).at_line(number));
    }
    Ok(Header {
        layout,
        separator,
        origin: HeaderOrigin::Declarations,
        row_names: RowNames::Absent,
        alternatives: Vec::new(),
    })
}

/// Why the line most like a header is not one.
pub fn no_header(preamble: &[PreambleLine], rows: &mut RowReader) -> Option<Error> {
    let lines = preamble.iter().rev().filter(|line| !line.comment);
    let line = lines.max_by_key(|line| line.score(rows, likeliest_separator(line, rows)).0)?;
    Some(fault(line, rows))
}

fn likeliest_separator(line: &PreambleLine, rows: &RowReader) -> Separator {
    let merit = |&separator: &Separator| {
        let (known, cells) = line.score(rows, separator);
        (cells > 1 && separator != b' ', known, cells)
    };
    SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(b',')
}

/// What is wrong with a line: as a row if it begins with a time, and otherwise as a header.
fn fault(line: &PreambleLine, rows: &mut RowReader) -> Error {
    let separator = likeliest_separator(line, rows);
    let mut ranges = Vec::new();
    let is_split = split(&line.text, separator, &mut ranges).is_ok();
    let cells = Cells { line: &line.text, ranges: &ranges };
    let error = if is_split && is_time(&cells.text(ColumnId(0))) {
        let layout = rows.positional_layout(ranges.len());
        layout.and_then(|mut layout| rows.read(&mut layout, &cells, line.position())).err()
    } else {
        line.read_header(rows, separator).err()
    };
    let cause = "the line is neither a header nor a time followed by values";
    error.unwrap_or_else(|| Error::new(ErrorKind::Malformed, cause)).at(line.position())
}
