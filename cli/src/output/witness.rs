//! `--witness`: both retimings of each inconclusive property, as logs that can be checked again.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use skewmon_compiler::spec::{AgentId, Property, SignalId, SignalKind, Spec};
use skewmon_logs::file_stem;
use skewmon_runtime::{Retiming, Table};

use super::Results;
use crate::failure::Message;

const BETWEEN_NANOSECONDS: &str = "This outcome needs a row between two nanoseconds, so it has no log files. It was replayed all the same.\n";

/// Writes a file's contents.
type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Writes the files under `folder`, and says on standard error how to replay them.
pub fn write(folder: &Path, spec_path: &Path, params: &[f64], results: &Results) -> Result<(), Message> {
    for (property, outcome) in &results.outcomes {
        let folder = folder.join(&property.name);
        let Some(witness) = outcome.witness() else {
            if folder.join("fails").is_dir() {
                let cause =
                    format!("left from an earlier run: `{}` is now {}", property.name, outcome.verdict());
                super::warning(&Message::new(cause).at(folder.display()));
            }
            continue;
        };
        let mut remark = format!("witnesses of `{}`:\n", property.name);
        for (side, retiming) in [("holds", witness.holds()), ("fails", witness.fails())] {
            let folder = folder.join(side);
            fs::create_dir_all(&folder).map_err(|error| Message::io(folder.display(), &error))?;
            write_side(&folder, retiming, results)?;
            remark += &match retiming {
                Some(_) => format!("  {}\n", replay_command(&folder, spec_path, property, params, results)),
                None => format!(
                    "  it {side} only between two nanoseconds: see {}\n",
                    folder.join("NOTE").display()
                ),
            };
        }
        super::remark(&remark);
    }
    Ok(())
}

/// Writes the logs or the note, and removes whichever an earlier run left in their place.
fn write_side(folder: &Path, retiming: Option<&Retiming>, results: &Results) -> Result<(), Message> {
    let replace = |name: String, write: Option<Contents>| {
        let path = folder.join(name);
        let written = match write {
            Some(write) => File::create(&path).map(BufWriter::new).and_then(|mut out| {
                write(&mut out)?;
                out.flush()
            }),
            None if path.exists() => fs::remove_file(&path),
            None => Ok(()),
        };
        written.map_err(|error| Message::io(path.display(), &error))
    };
    for (agent, log) in results.trace.logs.agents.iter().enumerate() {
        let name = format!("{}.csv", file_stem(results.spec, AgentId(agent)));
        match retiming.filter(|_| log.file.is_some()) {
            Some(retiming) => {
                let table = log.table.retimed(AgentId(agent), retiming).map_err(Message::new)?;
                replace(
                    name,
                    Some(&|out| write_log(out, results.spec, AgentId(agent), &table, &log.absent)),
                )?;
            }
            None => replace(name, None)?,
        }
    }
    let note = |out: &mut dyn Write| out.write_all(BETWEEN_NANOSECONDS.as_bytes());
    replace("NOTE".into(), if retiming.is_none() { Some(&note) } else { None })
}

fn write_log(
    out: &mut dyn Write,
    spec: &Spec,
    agent: AgentId,
    table: &Table,
    absent: &[SignalId],
) -> io::Result<()> {
    let signals = &spec.group_of(agent).signals;
    let names: Vec<_> =
        ["time"].into_iter().chain(signals.iter().map(|signal| signal.name.as_str())).collect();
    writeln!(out, "{}", names.join(","))?;
    for (row, time) in table.times().iter().enumerate() {
        write!(out, "{time}")?;
        for (place, signal) in signals.iter().enumerate() {
            match signal.kind {
                _ if absent.contains(&SignalId { agent, signal: place }) => write!(out, ",")?,
                SignalKind::Bool => write!(out, ",{}", table.flags(signal.slot)[row])?,
                SignalKind::Real => write!(out, ",{:?}", table.reals(signal.slot)[row])?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

fn replay_command(
    folder: &Path,
    spec_path: &Path,
    property: &Property,
    params: &[f64],
    results: &Results,
) -> String {
    let (extent, [spec, logs]) = (&results.trace.extent, [spec_path, folder].map(shell_word));
    let changed = results
        .spec
        .params
        .iter()
        .zip(params)
        .filter(|(param, value)| param.default.to_bits() != value.to_bits());
    let params: String = changed.map(|(param, value)| format!(" --param {}={value:?}", param.name)).collect();
    // The unit keeps very large times from being taken for milliseconds that lack one.
    format!(
        "skewmon check {spec} {logs} --skew 0 --start {} --end {} --time-unit s --property {}{params}",
        extent.start, extent.end, property.name
    )
}

fn shell_word(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-+:".contains(letter));
    if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
