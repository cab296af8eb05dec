//! The reader from arguments and files to tables, warnings and refusals.

mod agents;
mod fast;
mod forms;
mod hhmmss;
mod refusals;
mod slips;
mod times;
mod values;
mod warnings;
mod zones;

use std::collections::BTreeSet;
use std::ffi::OsString;

use clap::Parser;
use skewmon_compiler::analyse::analyse;
use skewmon_compiler::spec::{SignalId, Spec};
use skewmon_runtime::Options;

use super::settings::{ReadFlags, Settings};
use super::{Logs, review};

/// One agent with a signal of each type.
const PUMP: &str = "agent pump { level: real, running: bool } property p = pump.running and pump.level > 0;";
/// One agent with one real signal.
const ONE: &str = "agent a { x: real } property p = a.x > 0;";
/// Two agents with one real signal each.
const TWO: &str = "agent t[2] { x: real } property p = t[0].x > t[1].x;";

#[derive(Parser)]
struct Arguments {
    logs: Vec<String>,
    #[arg(long)]
    sort: bool,
    #[command(flatten)]
    flags: ReadFlags,
}

/// Each agent's rows as `time:value,value`, with ` | ` between agents, and the warnings.
#[derive(Debug, PartialEq)]
struct Read {
    rows: String,
    warnings: Vec<String>,
}

fn compile(text: &str) -> (Spec, BTreeSet<SignalId>) {
    let spec = analyse(text).spec.expect("the spec is valid");
    let used = spec.properties.iter().flat_map(|property| spec.dag.signals(property.root)).collect();
    (spec, used)
}

/// Writes `files` into a folder and reads `arguments`, in which `@` stands for that folder.
fn read(spec: &str, files: &[(&str, &[u8])], arguments: &str) -> Result<Read, String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let prefix = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    let words = arguments.split_whitespace().map(|word| word.replace('@', &prefix));
    let Arguments { logs, sort, flags } =
        Arguments::try_parse_from(["test".into()].into_iter().chain(words)).unwrap();
    let logs: Vec<_> = logs.into_iter().map(OsString::from).collect();

    let (spec, used) = compile(spec);
    let shorten = |message: crate::failure::Message| message.to_string().replace(&prefix, "");
    let settings = Settings::new(&spec, &used, &flags).map_err(shorten)?;
    let logs = super::read(&settings, &logs, sort).map_err(shorten)?;
    let names: Vec<_> = spec.agents.iter().map(|agent| agent.name.as_str()).collect();
    let extent = skewmon_runtime::extent(&logs.tables(), &names, &Options::default());
    let coverage = extent.map(|extent| review::coverage(&spec, &logs, &extent)).unwrap_or_default();
    Ok(Read {
        rows: rows(&spec, &logs),
        warnings: logs.warnings.into_iter().chain(coverage).map(shorten).collect(),
    })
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
