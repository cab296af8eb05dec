//! What `inspect` found, as text and as JSON.

use std::fmt::{self, Write};

use serde::Serialize;
use skewmon_logs::inspect::{Column, Extent, FileDescription, Inspection, Labelled, Topic, pace, roughly};
use skewmon_logs::phrases::{counted, printable, quote};
use skewmon_logs::{Axis, Message};
use skewmon_runtime::Time;

use crate::json::Seconds;
use crate::wording::{Mention, Wording};

/// How many ids or names of signals the text lists, and how many fields of a topic among several.
const MOST_LABELS: usize = 20;
const MOST_FIELDS: usize = 8;
/// With no more topics than this, all their fields are listed.
const FEW_TOPICS: usize = 3;
/// Where lists of fields are wrapped, and the most room that a cell gets in its column.
const WIDTH: usize = 110;
const WIDEST_CELL: usize = 60;

/// Each file, then the declaration.
pub fn text(out: &mut impl Write, inspection: &Inspection, wording: Wording) -> fmt::Result {
    let mut before: Option<&FileDescription> = None;
    for file in &inspection.files {
        let is_alike = before.replace(file).is_some_and(|before| has_same_columns(before, file));
        let noun = if file.columns.is_empty() { "message" } else { "row" };
        // The rate of several series together is that of none.
        let has_rate = file.ids.len() < 2 && file.signals.len() < 2 && file.topics.is_empty();
        // Topics may be on different axes.
        let span = if file.topics.is_empty() { span(file.extent) } else { String::new() };
        let parts = [file.format.into(), counted(file.extent.rows as usize, noun), span];
        let parts =
            parts.into_iter().chain(has_rate.then(|| rate(file.extent))).filter(|part| !part.is_empty());
        writeln!(out, "{}: {}", printable(&file.file), parts.collect::<Vec<_>>().join(", "))?;
        if is_alike {
            writeln!(out, "  the same columns")?;
        } else {
            aligned(file.columns.iter().map(column).collect())
                .iter()
                .try_for_each(|line| writeln!(out, "  {line}"))?;
        }
        labels(out, "id", &file.ids)?;
        labels(out, "signal", &file.signals)?;
        topics(out, &file.topics, wording)?;
        writeln!(out)?;
    }
    match &inspection.proposal {
        Some(proposal) => write!(out, "A declaration to start from:\n\n{}", proposal.declaration),
        None if inspection.files.is_empty() => Ok(()),
        None => writeln!(
            out,
            "No column holds only numbers or only Booleans. One of text is a signal if the spec has an `enum` for it."
        ),
    }
}

fn has_same_columns(one: &FileDescription, other: &FileDescription) -> bool {
    let [one, other] = [one, other]
        .map(|file| Vec::from_iter(file.columns.iter().map(|own| (&own.name, own.kind, own.role))));
    one == other && !one.is_empty()
}

fn column(column: &Column) -> Vec<String> {
    let examples = column.examples.iter().map(|cell| quote(cell)).collect::<Vec<_>>().join(", ");
    let role = column.role.map(|role| format!("(the {role})")).unwrap_or_default();
    vec![printable(&column.name), column.kind.name().into(), format!("{examples} {role}")]
}

fn labels(out: &mut impl Write, noun: &str, all: &[Labelled]) -> fmt::Result {
    if all.is_empty() {
        return Ok(());
    }
    writeln!(out, "  {}:", counted(all.len(), noun))?;
    let row = |own: &Labelled| {
        let kind = own.kind.map(|kind| kind.name().into());
        let rest = [counted(own.extent.rows as usize, "row"), span(own.extent), rate(own.extent)];
        [printable(&own.label)].into_iter().chain(kind).chain(rest).collect()
    };
    aligned(all.iter().take(MOST_LABELS).map(row).collect())
        .iter()
        .try_for_each(|line| writeln!(out, "    {line}"))?;
    match all.len().saturating_sub(MOST_LABELS) {
        0 => Ok(()),
        more => writeln!(out, "    and {more} more"),
    }
}

fn topics(out: &mut impl Write, all: &[Topic], wording: Wording) -> fmt::Result {
    let (spoken, silent): (Vec<_>, Vec<_>) = all.iter().partition(|topic| topic.extent.rows > 0);
    let most = if spoken.len() <= FEW_TOPICS { usize::MAX } else { MOST_FIELDS };
    for topic in &spoken {
        let kind = topic.message_type.as_ref().map(|kind| format!(" ({kind})")).unwrap_or_default();
        let by = topic.time.as_ref().map(|time| format!(" by {time}")).unwrap_or_default();
        let parts = [
            counted(topic.extent.rows as usize, "message"),
            span(topic.extent) + &by,
            rate(topic.extent).replace("rows ", "").replace("a row", "one"),
        ];
        let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        writeln!(out, "  {}", printable(&format!("{}{kind}: {}", topic.name, parts.join(", "))))?;
        let mut fields = fields(&topic.fields);
        if fields.len() > most {
            let more = fields.drain(most..).count();
            fields.push(format!("and {more} more"));
        }
        match &topic.unreadable {
            Some(cause) => writeln!(out, "      not read: {}", printable(cause))?,
            None => wrapped(out, "      ", &fields)?,
        }
    }
    if !silent.is_empty() {
        writeln!(out, "  {} without messages:", counted(silent.len(), "topic"))?;
        wrapped(out, "      ", &Vec::from_iter(silent.iter().map(|topic| printable(&topic.name))))?;
    }
    if spoken.len() > FEW_TOPICS {
        writeln!(
            out,
            "  To list and declare all fields of a topic, choose it with {}.",
            wording(Mention::Topic)
        )?;
    }
    Ok(())
}

/// Each field with its type, and the elements of a list as one: `q[0..4]: real`.
fn fields(all: &[Column]) -> Vec<String> {
    fn list(field: &Column) -> Option<&str> {
        Some(field.name.strip_suffix(']')?.rsplit_once('[')?.0)
    }
    let runs =
        all.chunk_by(|one, other| list(one).is_some() && list(one) == list(other) && one.kind == other.kind);
    let name = |run: &[Column]| match list(&run[0]).filter(|_| run.len() > 1) {
        Some(list) => format!("{list}[0..{}]", run.len()),
        None => run[0].name.clone(),
    };
    runs.map(|run| printable(&format!("{}: {}", name(run), run[0].kind.name()))).collect()
}

fn wrapped(out: &mut impl Write, indent: &str, items: &[String]) -> fmt::Result {
    let mut lines = Vec::<String>::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + item.len() + 3 <= WIDTH => *line += &format!(", {item}"),
            last => {
                last.into_iter().for_each(|line| line.push(','));
                lines.push(format!("{indent}{item}"));
            }
        }
    }
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn aligned(rows: Vec<Vec<String>>) -> Vec<String> {
    let width =
        |place: usize| rows.iter().map(|row| row[place].chars().count()).max().unwrap_or(0).min(WIDEST_CELL);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| -> String {
        row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect()
    };
    rows.iter().map(|row| line(row).trim_end().into()).collect()
}

fn span(extent: Extent) -> String {
    let Some((first, _, axis)) = extent.span else { return String::new() };
    // To the millisecond, and as a date if it is one.
    let first = Time::from_nanos(first.as_nanos() / 1_000_000 * 1_000_000);
    let from = if axis == Axis::Epoch { Axis::Zoned } else { axis }.show(first);
    let unit = if axis == Axis::Offset { " s" } else { "" };
    match extent.seconds().filter(|&seconds| seconds > 0.0) {
        Some(seconds) => format!("{} from {from}{unit}", roughly(seconds)),
        None => format!("at {from}{unit}"),
    }
}

fn rate(extent: Extent) -> String {
    extent.rate().map(|rate| pace(1.0 / rate)).unwrap_or_default()
}

/// One JSON object, on one line.
pub fn json(inspection: &Inspection, wording: Wording) -> String {
    fn messages<K: Copy>(all: &[Message<K>], wording: Wording) -> Vec<String> {
        all.iter().map(|message| message.worded(|setting| wording(Mention::Reading(setting)))).collect()
    }
    let (settings, proposal) = (inspection.settings(), inspection.proposal.as_ref());
    let settings = settings.iter().map(|own| JsonSetting {
        name: own.setting().name(),
        agent: own.agent(),
        value: own.value(),
    });
    let all = JsonInspection {
        files: inspection.files.iter().map(JsonFile::new).collect(),
        declaration: proposal.map(|proposal| &*proposal.declaration),
        logs: proposal.map_or(&[], |proposal| &proposal.words),
        settings: settings.collect(),
        warnings: messages(&inspection.warnings, wording),
        errors: messages(&inspection.errors, wording),
    };
    serde_json::to_string(&all).expect("all keys are strings")
}

#[derive(Serialize)]
struct JsonInspection<'a> {
    files: Vec<JsonFile<'a>>,
    declaration: Option<&'a str>,
    logs: &'a [String],
    settings: Vec<JsonSetting<'a>>,
    warnings: Vec<String>,
    errors: Vec<String>,
}

#[derive(Serialize)]
struct JsonSetting<'a> {
    name: &'a str,
    agent: Option<&'a str>,
    value: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonFile<'a> {
    file: &'a str,
    format: &'a str,
    #[serde(flatten)]
    extent: JsonExtent,
    columns: Vec<JsonColumn<'a>>,
    ids: Vec<JsonLabelled<'a>>,
    signals: Vec<JsonLabelled<'a>>,
    topics: Vec<JsonTopic<'a>>,
}

#[derive(Serialize)]
struct JsonExtent {
    rows: u64,
    first: Option<Seconds>,
    last: Option<Seconds>,
    rate: Option<f64>,
}

#[derive(Serialize)]
struct JsonColumn<'a> {
    name: &'a str,
    r#type: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    role: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    examples: &'a [String],
}

#[derive(Serialize)]
struct JsonLabelled<'a> {
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#type: Option<&'a str>,
    #[serde(flatten)]
    extent: JsonExtent,
}

#[derive(Serialize)]
struct JsonTopic<'a> {
    name: &'a str,
    r#type: Option<&'a str>,
    time: Option<&'a str>,
    #[serde(flatten)]
    extent: JsonExtent,
    fields: Vec<JsonColumn<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unreadable: Option<&'a str>,
}

impl<'a> JsonFile<'a> {
    fn new(file: &'a FileDescription) -> Self {
        let extent = |extent: Extent| JsonExtent {
            rows: extent.rows,
            first: extent.span.map(|span| Seconds(span.0)),
            last: extent.span.map(|span| Seconds(span.1)),
            rate: extent.rate(),
        };
        let column = |own: &'a Column| JsonColumn {
            name: &own.name,
            r#type: own.kind.name(),
            role: own.role,
            examples: &own.examples,
        };
        let labelled = |own: &'a Labelled| JsonLabelled {
            name: &own.label,
            r#type: own.kind.map(|kind| kind.name()),
            extent: extent(own.extent),
        };
        let topic = |own: &'a Topic| JsonTopic {
            name: &own.name,
            r#type: own.message_type.as_deref(),
            time: own.time.as_deref(),
            extent: extent(own.extent),
            fields: own.fields.iter().map(column).collect(),
            unreadable: own.unreadable.as_deref(),
        };
        Self {
            file: &file.file,
            format: file.format,
            extent: extent(file.extent),
            columns: file.columns.iter().map(column).collect(),
            ids: file.ids.iter().map(labelled).collect(),
            signals: file.signals.iter().map(labelled).collect(),
            topics: file.topics.iter().map(topic).collect(),
        }
    }
}
