//! `--witness`: writes the witnesses, and says how to replay them.

use std::ops::Range;
use std::path::Path;

use skewmon::load::{Monitor, Results, WitnessEntry};
use skewmon_logs::phrases::shell_word;

use crate::failure::{Failure, Message};
use crate::output;

/// Writes the files under `folder`, and says on standard error how to replay them.
pub fn write(folder: &Path, spec_path: &Path, monitor: &Monitor, results: &Results) -> Result<(), Failure> {
    for entry in results.write_witnesses(folder)? {
        let (property, holds, line) = match &entry {
            WitnessEntry::Logs { property, holds, path, .. } => {
                (property, *holds, replay_command(spec_path, path, property, monitor, results))
            }
            WitnessEntry::Note { property, holds, path, .. } => {
                let side = if *holds { "holds" } else { "fails" };
                (property, *holds, format!("it {side} only between two nanoseconds: see {}", path.display()))
            }
            WitnessEntry::Stale { property, path, .. } => {
                let verdict = results.outcome(property)?.verdict();
                let cause = format!("left from an earlier run: `{property}` is now {verdict}");
                output::warning(&Message::new(cause).at(path.display()));
                continue;
            }
            _ => continue,
        };
        let heading = if holds { format!("witnesses of `{property}`:\n") } else { String::new() };
        output::remark(&format!("{heading}  {line}\n"));
    }
    Ok(())
}

fn replay_command(spec: &Path, logs: &Path, property: &str, monitor: &Monitor, results: &Results) -> String {
    let (Range { start, end }, [spec, logs]) =
        (results.extent(), [spec, logs].map(|path| shell_word(&path.to_string_lossy())));
    let params = monitor.params().zip(monitor.spec().params());
    let changed = params.filter(|((_, value), (_, default))| value.to_bits() != default.to_bits());
    let params: String = changed.map(|((name, value), _)| format!(" --param {name}={value:?}")).collect();
    // The unit keeps very large times from being taken for milliseconds that lack one.
    format!(
        "skewmon check {spec} {logs} --skew 0 --start {start} --end {end} --time-unit s --property {property}{params}"
    )
}
