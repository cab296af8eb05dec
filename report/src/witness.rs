//! Both retimings of each inconclusive property, as logs that can be checked again.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use skewmon_compiler::spec::{AgentId, SignalId, SignalKind, Spec};
use skewmon_logs::{NO_VARIANT, file_stem, written_header};
use skewmon_runtime::{Retiming, Table};

use crate::results::Check;

const BETWEEN_NANOSECONDS: &str = "This outcome needs a row between two nanoseconds, so it has no log files. It was replayed all the same.\n";

/// What the folder of witnesses has for a property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WitnessEntry {
    /// A log for each agent, under one retiming.
    #[non_exhaustive]
    Logs {
        /// The property's name.
        property: String,
        /// Whether it holds on these logs, at a skew of 0.
        holds: bool,
        /// The folder of the logs.
        path: PathBuf,
    },
    /// A note in place of logs, since the retiming needs a row between two nanoseconds.
    #[non_exhaustive]
    Note {
        /// The property's name.
        property: String,
        /// Whether it holds under that retiming.
        holds: bool,
        /// The note's file.
        path: PathBuf,
    },
    /// Witnesses that an earlier run left, of a property that is no longer inconclusive. They stay.
    #[non_exhaustive]
    Stale {
        /// The property's name.
        property: String,
        /// Their folder.
        path: PathBuf,
    },
}

/// A file or a folder that could not be written, and why.
pub type Unwritten = (PathBuf, io::Error);

/// Writes a file's contents.
type Contents<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Writes the files under `folder`. Each inconclusive property has two entries, first the one that holds.
pub fn write(folder: &Path, check: &Check) -> Result<Vec<WitnessEntry>, Unwritten> {
    let mut entries = Vec::new();
    for (property, outcome) in &check.outcomes {
        let folder = folder.join(&property.name);
        let Some(witness) = outcome.witness() else {
            if folder.join("fails").is_dir() {
                entries.push(WitnessEntry::Stale { property: property.name.clone(), path: folder });
            }
            continue;
        };
        for (holds, side, retiming) in [(true, "holds", witness.holds()), (false, "fails", witness.fails())] {
            let (property, path) = (property.name.clone(), folder.join(side));
            fs::create_dir_all(&path).map_err(|error| (path.clone(), error))?;
            write_side(&path, retiming, check)?;
            entries.push(match retiming {
                Some(_) => WitnessEntry::Logs { property, holds, path },
                None => WitnessEntry::Note { property, holds, path: path.join("NOTE") },
            });
        }
    }
    Ok(entries)
}

/// Writes the logs or the note, and removes whichever an earlier run left in their place.
fn write_side(folder: &Path, retiming: Option<&Retiming>, check: &Check) -> Result<(), Unwritten> {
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
        written.map_err(|error| (path, error))
    };
    for (agent, log) in AgentId::each(&check.logs.agents) {
        let name = format!("{}.csv", file_stem(check.spec, agent));
        match retiming.filter(|_| log.file.is_some()) {
            Some(retiming) => {
                let retimed = |out: &mut dyn Write| {
                    let table = log.table.retimed(agent, retiming).map_err(io::Error::other)?;
                    write_log(out, check.spec, agent, &table, &log.absent)
                };
                replace(name, Some(&retimed))?;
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
    let names: Vec<_> = ["time".into()].into_iter().chain(signals.iter().map(written_header)).collect();
    writeln!(out, "{}", names.join(","))?;
    for (row, time) in table.times().iter().enumerate() {
        write!(out, "{time}")?;
        for (place, signal) in signals.iter().enumerate() {
            match signal.kind {
                _ if absent.contains(&SignalId { agent, signal: place }) => write!(out, ",")?,
                _ if let Some(declared) = spec.enum_of(SignalId { agent, signal: place }) => {
                    let code = table.reals(signal.slot)[row];
                    let other = if code.is_nan() { "" } else { NO_VARIANT };
                    write!(out, ",{}", declared.variant(code).map_or(other, |variant| &variant.name))?;
                }
                SignalKind::Bool => write!(out, ",{}", table.flags(signal.slot)[row])?,
                SignalKind::Real => write!(out, ",{:?}", table.reals(signal.slot)[row])?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
