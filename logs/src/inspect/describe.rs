//! What one file holds, and the settings that its layout needs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use skewmon_compiler::analyse::analyse;
use skewmon_runtime::Time;

use super::entries::Entry;
use crate::batch::source::ResolvedSources;
use crate::cell::kind::{CellSummary, ColumnKind};
use crate::cell::time::ParsedTime;
use crate::format::description::TopicDescription;
use crate::input::progress::ProgressMeter;
use crate::layout::ColumnId;
use crate::layout::names::{is_value_column, may_hold_time, signal_and_value_columns};
use crate::message::phrases::{quote, quote_all};
use crate::message::{Error, ErrorKind, Warning, WarningKind};
use crate::options::ReadOptions;
use crate::options::context::{Context, Reading};
use crate::rows::census::{Census, Extent, MOST_COUNTED, Series};
use crate::rows::inferred::InferredFormat;
use crate::rows::mixture::Mixture;
use crate::rows::reader::RowReader;
use crate::rows::tables::Tables;

/// A spec whose one agent takes no column.
const BLANK_SPEC: &str = "agent inspected { #[present] here: bool } property p = inspected.here;";
/// In so many columns the times are looked for, if no name gives them away.
const MOST_TIME_COLUMNS: usize = 16;

/// One file, pipe or set of columns.
#[derive(Clone, Debug, Default)]
pub struct FileDescription {
    /// What messages call it.
    pub file: String,
    /// `table`, `JSON Lines`, `Parquet`, `MCAP` or `ULog`.
    pub format: &'static str,
    /// All its rows or messages.
    pub extent: Extent,
    /// The columns of a table.
    pub columns: Vec<Column>,
    /// The cells of its agent column, in order.
    pub ids: Vec<Labelled>,
    /// The cells of its signal column, in order.
    pub signals: Vec<Labelled>,
    /// The topics of a recording.
    pub topics: Vec<Topic>,
    /// The names of all columns, as they are written.
    pub(super) names: Vec<String>,
    /// The options under which it was read.
    pub(super) options: ReadOptions,
    /// For each id, or for none, the values under each header.
    pub(super) values: BTreeMap<Option<String>, Vec<(String, CellSummary)>>,
}

/// A column of a table, or a field of a topic.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name, or its position if it has none.
    pub name: String,
    /// What it holds.
    pub kind: ColumnKind,
    /// `time`, `date`, `agent`, `signal` or `value`, if the reader takes it for that.
    pub role: Option<&'static str>,
    /// Its first cell, or the first few that are no values.
    pub examples: Vec<String>,
}

/// The rows with one id, or with one name of a signal.
#[derive(Clone, Debug)]
pub struct Labelled {
    /// The id or the name.
    pub label: String,
    /// How many there are, and when.
    pub extent: Extent,
    /// What a signal's values are.
    pub kind: Option<ColumnKind>,
}

/// A topic of a recording.
#[derive(Clone, Debug)]
pub struct Topic {
    /// Its name, as in `TOPIC.FIELD`.
    pub name: String,
    /// The type of its messages.
    pub message_type: Option<String>,
    /// Where its times come from.
    pub time: Option<String>,
    /// Its messages.
    pub extent: Extent,
    /// Their fields.
    pub fields: Vec<Column>,
    /// Why they cannot be read, if they cannot.
    pub unreadable: Option<String>,
}

/// What came of describing one entry. With an error, the description is of the rows before it.
pub struct Described {
    pub file: Option<FileDescription>,
    pub error: Option<Error>,
    pub warnings: Vec<Warning>,
}

/// One reading of an entry.
struct Pass {
    format: &'static str,
    census: Census,
    topics: Option<Vec<TopicDescription>>,
    rows: RowReader,
    error: Option<Error>,
}

/// Reads an entry again with each setting that it turns out to need. An error is the fault of the options.
pub fn describe(entry: &Entry, given: &ReadOptions) -> Result<Described, Error> {
    let (mut options, mut has_time) = (given.clone(), true);
    let mut pass = Pass::settled(entry, &options)?;
    if pass.lacks_time() && given.time_columns.is_empty() {
        for place in 1..=MOST_TIME_COLUMNS {
            let placed = given.clone().time_column(format!("#{place}"));
            let other = Pass::settled(entry, &placed)?;
            if other.error.is_none() && other.census.first.is_some() {
                let name = other.only_time();
                has_time = name.is_some();
                options = name.map_or(placed, |name| given.clone().time_column(name));
                pass = if has_time { Pass::settled(entry, &options)? } else { other };
                break;
            }
        }
    }
    while let Some(more) = pass.further_options(&options) {
        (pass, options) = (Pass::settled(entry, &more)?, more);
    }
    if !has_time {
        options.time_columns.clear();
    }
    let Pass { format, census, topics, rows, mut error } = pass;
    let mut warnings = if topics.is_some() { rows.warnings.single } else { Vec::new() };
    if census.is_full {
        let cause =
            format!("only the first {MOST_COUNTED} columns, and as many ids and signals, are counted");
        warnings.push(Warning::new(WarningKind::UnreadInput, cause).in_file(&entry.name));
    }
    let file = match topics {
        Some(topics) => Some(recording(topics)),
        None => table(&census, has_time),
    };
    let mut values = file.iter().flat_map(|file| file.values.values().flatten());
    if let Some((header, cells)) = values.find(|(_, cells)| cells.has_stray_words()) {
        let cause = format!(
            "{} has numbers, but also {}, and so is no signal",
            quote(header),
            quote_all(cells.examples())
        );
        warnings.push(Warning::new(WarningKind::UnreadInput, cause).in_file(&entry.name));
    }
    if file.is_none() {
        error.get_or_insert_with(|| Error::new(ErrorKind::MissingLog, "the log has no rows"));
    }
    Ok(Described {
        file: file.map(|file| FileDescription { file: entry.name.clone(), format, options, ..file }),
        error: error.map(|error| error.in_file(&entry.name)),
        warnings,
    })
}

impl Pass {
    /// Reads without the columns that cannot be decoded, and with what late cells say of early ones.
    fn settled(entry: &Entry, options: &ReadOptions) -> Result<Self, Error> {
        let (mut skipped, mut inferred) = (BTreeSet::new(), None);
        loop {
            let pass = Self::new(entry, options, &skipped, inferred.clone())?;
            // No cell is refused in a census, so only a format's own errors name a column.
            let undecoded = pass.error.as_ref().filter(|error| error.kind() == ErrorKind::UnsupportedFormat);
            if undecoded
                .and_then(|error| error.place().column())
                .is_some_and(|name| skipped.insert(name.into()))
            {
                continue;
            }
            if inferred.is_some() || !pass.rows.inferred.is_unsettled() {
                return Ok(pass);
            }
            inferred.insert(pass.rows.inferred).decimals.forget_assumptions();
        }
    }

    fn new(
        entry: &Entry,
        options: &ReadOptions,
        skipped: &BTreeSet<String>,
        inferred: Option<InferredFormat>,
    ) -> Result<Self, Error> {
        let spec = Arc::new(analyse(BLANK_SPEC).spec.expect("the blank spec is valid"));
        let context = Arc::new(Context::new(&spec, [], options, Reading::Finished)?);
        let sources = [entry.source.clone().for_agent("inspected")];
        let source = ResolvedSources::new(&context, &sources)?.all.remove(0);
        let mut rows = RowReader::new(&context, &entry.name, source.owner, Arc::default());
        rows.inferred = inferred.unwrap_or(rows.inferred);
        rows.census = Some(Census::new(skipped.clone()).into());
        let (mut name, mut topics, unseen) = ("", None, ProgressMeter::new(None, 0));
        let read = source.open(&unseen).and_then(|mut format| {
            name = format.name();
            match format.has_topics() {
                true => format.describe(&mut rows).map(|all| topics = Some(all)),
                false => format.read(&mut rows, &mut Tables::default()),
            }
        });
        let format = if rows.columns.is_sparse { "JSON Lines" } else { name };
        let census = *rows.census.take().unwrap_or_default();
        Ok(Self { format, census, topics, rows, error: read.err() })
    }

    fn lacks_time(&self) -> bool {
        let is_of_header =
            |error: &Error| matches!(error.kind(), ErrorKind::MissingColumn | ErrorKind::Ambiguous);
        self.census.first.is_none() && self.error.as_ref().is_some_and(is_of_header)
    }

    /// The column that holds the times by its cells or by its name, if only one can.
    fn only_time(&self) -> Option<&str> {
        let names = self.census.names.iter().enumerate();
        let mut likely =
            names.filter(|&(place, name)| match summary(self.census.series.values(), place).kind() {
                ColumnKind::Time => true,
                ColumnKind::Integer | ColumnKind::Real => may_hold_time(name),
                _ => false,
            });
        likely.next().filter(|_| likely.next().is_none()).map(|(_, name)| name.as_str())
    }

    /// The options with a column of signals or of agents, if the rows have shown one that went unread.
    fn further_options(&self, options: &ReadOptions) -> Option<ReadOptions> {
        let (Census { names, series, first, .. }, more) = (&self.census, options.clone());
        let telling = series.values().find_map(|series| series.mixture.telling_column());
        let has_words = |name: &str| {
            let place = names.iter().position(|own| own == name);
            place.is_some_and(|place| summary(series.values(), place).kind() == ColumnKind::Text)
        };
        let by_name = signal_and_value_columns(names).filter(|(signal, _)| has_words(signal));
        let value = names.iter().map(String::as_str).find(|name| is_value_column(name));
        let by_signal = by_name.or(telling.filter(|name| Mixture::names_signals(name)).zip(value));
        match by_signal.filter(|_| options.signal_column.is_none()) {
            Some((signal, value)) => Some(more.signal_column(signal).value_column(value)),
            None if options.agent_column.is_some() || first.as_ref()?.agent.is_some() => None,
            None => Some(more.agent_column(telling?)),
        }
    }
}

fn summary<'a>(series: impl IntoIterator<Item = &'a Series>, place: usize) -> CellSummary {
    let mut all = CellSummary::default();
    series.into_iter().filter_map(|series| series.cells.get(&place)).for_each(|cells| all.merge(cells));
    all
}

fn table(census: &Census, has_time: bool) -> Option<FileDescription> {
    let (layout, names) = (census.first.as_ref()?, &census.names);
    let roles = [
        (Some(layout.time).filter(|_| has_time), "time"),
        (layout.date, "date"),
        (layout.agent, "agent"),
        (layout.by_signal.map(|columns| columns.name), "signal"),
        (layout.by_signal.map(|columns| columns.value), "value"),
    ];
    let header = |place: usize| {
        let is_twice = names.iter().filter(|name| **name == names[place]).count() > 1;
        if layout.is_positional || is_twice || names[place].is_empty() {
            format!("#{}", place + 1)
        } else {
            names[place].clone()
        }
    };
    let mut file = FileDescription { names: names.clone(), ..FileDescription::default() };
    let (mut plain, mut in_order) = (Vec::new(), Vec::from_iter(census.series.values()));
    in_order.sort_by_key(|series| series.order);
    for (place, name) in names.iter().enumerate() {
        let cells = summary(in_order.iter().copied(), place);
        let role = roles.iter().find(|(column, _)| *column == Some(ColumnId(place))).map(|&(_, role)| role);
        // The keys of a nested object are columns of their own.
        if layout.sparse && cells.examples().first().is_some_and(|cell| cell.starts_with('{')) {
            continue;
        }
        let kind = match cells.kind() {
            _ if census.skipped.contains(name) => ColumnKind::Text,
            ColumnKind::Bool if role.is_some_and(|role| role != "value") => ColumnKind::Integer,
            kind => kind,
        };
        // pandas and R number the rows in a first column without a name.
        let is_index = place == 0 && name.is_empty();
        plain.extend((role.is_none() && !is_index).then(|| (place, header(place))));
        file.columns.push(Column { name: header(place), kind, role, examples: cells.examples().into() });
    }
    let (mut ids, mut signals) = (BTreeMap::<_, Extent>::new(), BTreeMap::<_, (Extent, CellSummary)>::new());
    for ([id, signal], series) in &census.series {
        let span = series.extent.span.filter(|_| has_time && !census.has_bad_time);
        let (extent, values) = (Extent { span, ..series.extent }, file.values.entry(id.clone()).or_default());
        file.extent = file.extent.and(extent);
        if let Some(id) = id {
            ids.entry(id).and_modify(|all| *all = all.and(extent)).or_insert(extent);
        }
        match signal.as_ref().zip(layout.by_signal) {
            Some((signal, columns)) => {
                let (cells, all) = (summary([series], columns.value.0), signals.entry(signal).or_default());
                all.0 = all.0.and(extent);
                all.1.merge(&cells);
                values.push((signal.clone(), cells));
            }
            None => {
                values.extend(plain.iter().map(|(place, header)| (header.clone(), summary([series], *place))))
            }
        }
    }
    let labelled = |label: &String, extent, kind| Labelled { label: label.clone(), extent, kind };
    file.ids = ids.into_iter().map(|(id, extent)| labelled(id, extent, None)).collect();
    file.ids.sort_by_cached_key(|id| super::naming::natural_order(&id.label));
    file.signals = signals
        .into_iter()
        .map(|(name, (extent, cells))| labelled(name, extent, Some(cells.kind())))
        .collect();
    Some(file)
}

fn recording(topics: Vec<TopicDescription>) -> FileDescription {
    let topic = |TopicDescription { name, message_type, fields, rows, time, span, unreadable }| {
        let span = span.map(|span| {
            let (first, last) = span.into_inner();
            (Time::from_nanos(first), Time::from_nanos(last), ParsedTime::number(first).axis)
        });
        let fields = fields.into_iter().map(|field| Column {
            name: field.name,
            kind: field.kind,
            role: None,
            examples: Vec::new(),
        });
        Topic {
            name,
            message_type,
            time,
            extent: Extent { rows, span },
            fields: fields.collect(),
            unreadable,
        }
    };
    let topics: Vec<_> = topics.into_iter().map(topic).collect();
    let extent = topics.iter().map(|topic| topic.extent).fold(Extent::default(), Extent::and);
    FileDescription { extent, topics, ..FileDescription::default() }
}
