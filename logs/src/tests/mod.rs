//! The reader from sources and options to tables, warnings and refusals.
//!
//! For short, the cases write sources and settings as a command line would.

mod agents;
mod binary;
mod fast;
mod forms;
mod hhmmss;
mod inspect;
mod layouts;
mod live;
mod memory;
mod messages;
mod misreads;
mod mixtures;
mod parts;
mod refusals;
mod same_in_each_layout;
mod states;
mod times;
mod typos;
mod values;
mod warnings;
mod zones;

use std::sync::Arc;

use skewmon_compiler::analyse::analyse;
use skewmon_compiler::spec::Spec;
use skewmon_runtime::Options;

use crate::{DateOrder, DecimalSeparator, Error, LogReader, Logs, ReadOptions, Setting, SettingRef, Source};

/// One agent with a signal of each type.
const PUMP: &str = "agent pump { level: real, running: bool } property p = pump.running and pump.level > 0;";
/// One agent with one real signal.
const ONE: &str = "agent a { x: real } property p = a.x > 0;";
/// Two agents with one real signal each.
const TWO: &str = "agent t[2] { x: real } property p = t[0].x > t[1].x;";

/// The help where a time goes back.
const SORT_OR_SPLIT: &str = "if the rows are only out of order, pass --sort; \
    if the clock was reset, that would mix its runs, so split the file there, and check each run by itself";

/// Each agent's rows as `time:value,value`, with ` | ` between agents, and the warnings.
#[derive(Debug, PartialEq)]
struct Read {
    rows: String,
    warnings: Vec<String>,
}

fn compile(text: &str) -> Arc<Spec> {
    analyse(text).spec.expect("the spec is valid").into()
}

/// The sources and the options that `words` stand for.
fn parse(mut words: impl Iterator<Item = String>) -> Result<(Vec<Source>, ReadOptions), Error> {
    let (mut sources, mut options) = (Vec::new(), ReadOptions::new());
    while let Some(word) = words.next() {
        options = match word.strip_prefix("--") {
            None => {
                sources.push(Source::from_word(word));
                options
            }
            Some("sort") => options.sort(true),
            Some("no-fast-path") => {
                options.shuns_fast_path = true;
                options
            }
            Some(name) => set(options, name, &words.next().unwrap())?,
        };
    }
    Ok((sources, options))
}

fn set(options: ReadOptions, name: &str, value: &str) -> Result<ReadOptions, Error> {
    Ok(match (name, value, value.split_once('=')) {
        ("time-column", ..) => options.time_column(value),
        ("time-unit", _, None) => options.time_unit(value.parse()?),
        ("time-unit", _, Some((agent, unit))) => options.agent_time_unit(agent, unit.parse()?),
        ("column", _, Some((signal, header))) => {
            let (agent, signal) = signal.split_once('.').unwrap();
            options.column(agent, signal, header)
        }
        ("decimal", "point", _) => options.decimal(DecimalSeparator::Point),
        ("decimal", "comma", _) => options.decimal(DecimalSeparator::Comma),
        ("date-order", "dmy", _) => options.date_order(DateOrder::Dmy),
        ("date-order", "mdy", _) => options.date_order(DateOrder::Mdy),
        ("date-order", "ymd", _) => options.date_order(DateOrder::Ymd),
        ("time-zone", ..) => options.time_zone(value),
        ("stamp", "header", _) => options.stamp(crate::Stamp::Header),
        ("stamp", "publish", _) => options.stamp(crate::Stamp::Publish),
        ("stamp", "log", _) => options.stamp(crate::Stamp::Log),
        ("time-origin", _, None) => options.time_origin(value),
        ("time-origin", _, Some((agent, time))) => options.agent_time_origin(agent, time),
        ("offset", _, Some((agent, duration))) => options.offset(agent, duration),
        ("agent", _, Some((agent, id))) => options.agent(agent, id),
        ("agent-column", ..) => options.agent_column(value),
        ("signal-column", ..) => options.signal_column(value),
        ("value-column", ..) => options.value_column(value),
        _ => panic!("no such setting: {name} {value}"),
    })
}

fn wording(mention: &SettingRef) -> String {
    let name = format!("--{}", mention.setting().name().replace('_', "-"));
    match (mention.setting(), mention.agent(), mention.signal(), mention.value()) {
        (Setting::ForAgent, agent, ..) => agent.map_or("AGENT=".into(), |agent| format!("{agent}=FILE")),
        (_, Some(agent), Some(signal), header) => {
            format!("{name} {agent}.{signal}={}", header.unwrap_or("HEADER"))
        }
        (_, Some(agent), None, Some(value)) => format!("{name} {agent}={value}"),
        (.., Some(value)) => format!("{name} {value}"),
        (.., None) => name,
    }
}

/// A folder with `files`, and what their paths begin with.
fn written(files: &[(&str, &[u8])]) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    (folder, prefix)
}

/// Writes `files` into a folder and reads `arguments`, in which `@` stands for that folder.
fn read(spec: &str, files: &[(&str, &[u8])], arguments: &str) -> Result<Read, String> {
    let (_folder, prefix) = written(files);
    let words = arguments.split_whitespace().map(|word| word.replace('@', &prefix));
    let shorten = |message: String| message.replace(&prefix, "");
    let read = parse(words).and_then(|(sources, options)| read_sources(spec, &sources, &options));
    let Read { rows, warnings } = read.map_err(|error| shorten(error.worded(wording)))?;
    Ok(Read { rows, warnings: warnings.into_iter().map(shorten).collect() })
}

fn read_sources(spec: &str, sources: &[Source], options: &ReadOptions) -> Result<Read, Error> {
    let spec = compile(spec);
    let logs = LogReader::new(&spec, &spec.properties, options)?.read(sources, None)?;
    let extent = logs.resolve_extent(&mut Options::default());
    let coverage = extent.map(|extent| logs.coverage(&extent)).unwrap_or_default();
    let warnings = logs.warnings.iter().chain(&coverage).map(|warning| warning.worded(wording));
    Ok(Read { rows: rows(&spec, &logs), warnings: warnings.collect() })
}

fn rows(spec: &Spec, logs: &Logs) -> String {
    use skewmon_compiler::spec::SignalKind::{Bool, Real};
    let agents = spec.agents.iter().zip(logs.tables()).map(|(agent, table)| {
        let rows = table.times().iter().enumerate().map(|(row, time)| {
            let values = spec.groups[agent.group].signals.iter().map(|signal| match signal.kind {
                Real => table.reals(signal.slot)[row].to_string(),
                Bool => table.flags(signal.slot)[row].to_string(),
            });
            format!("{time}:{}", values.collect::<Vec<_>>().join(","))
        });
        rows.collect::<Vec<_>>().join(" ")
    });
    agents.collect::<Vec<_>>().join(" | ")
}

/// The same for files of text.
fn texts(spec: &str, files: &[(&str, &str)], arguments: &str) -> Result<Read, String> {
    read(spec, &files.iter().map(|&(name, text)| (name, text.as_bytes())).collect::<Vec<_>>(), arguments)
}

/// Reads one file, `log.csv`.
fn one(spec: &str, text: impl AsRef<[u8]>, flags: &str) -> Result<Read, String> {
    read(spec, &[("log.csv", text.as_ref())], &format!("@log.csv {flags}"))
}

/// Reads the logs of [`TWO`].
fn two(first: &str, second: &str, flags: &str) -> Result<Read, String> {
    read(TWO, &[("t0.csv", first.as_bytes()), ("t1.csv", second.as_bytes())], &format!("@ {flags}"))
}

/// These rows and no warning.
fn clean(rows: &str) -> Result<Read, String> {
    Ok(Read { rows: rows.into(), warnings: Vec::new() })
}

/// These rows and one warning.
fn warned(rows: &str, warning: &str) -> Result<Read, String> {
    Ok(Read { rows: rows.into(), warnings: vec![warning.into()] })
}

/// This cause and this help.
fn refused(cause: &str, help: &str) -> Result<Read, String> {
    Err(if help.is_empty() { cause.into() } else { format!("{cause}\n  help: {help}") })
}
