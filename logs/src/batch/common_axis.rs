//! Checks that the times of all logs count from the same moment.

use skewmon_compiler::spec::Spec;

use super::log::Log;
use crate::cell::axis::Axis;
use crate::cell::zone;
use crate::message::{Error, ErrorKind, SettingRef, Text, Warning, text};
use crate::rows::agreement::check_first_day;

/// The axis that all logs share, or the setting that would give them one.
pub fn common_axis(spec: &Spec, logs: &[Log]) -> Result<Axis, Error> {
    let read = || {
        let named = logs.iter().zip(&spec.agents);
        named.filter_map(|(log, agent)| Some((log.beginning()?, &agent.name, log.file.as_deref()?)))
    };
    for (log, name, file) in read() {
        for (other, other_name, other_file) in read() {
            // Agents that share a file are told apart by name.
            let sides = || match file == other_file {
                true => (format!("{file}: `{name}`"), format!("`{other_name}`")),
                false => (file.into(), other_file.into()),
            };
            if !log.axis.agrees_with(other.axis) {
                let (one, two) = sides();
                let cause = format!("{one} has {}, but {two} has {}", log.axis.name(), other.axis.name());
                let mut help = way_to_agree([log.axis, other.axis]);
                // One origin for all would line up stopwatches that were started apart.
                if read().filter(|(log, ..)| log.axis == Axis::Offset).count() > 1 {
                    help = text![help, "; if each log of offsets has its own start, give one for each agent"];
                }
                return Err(Error::new(ErrorKind::AxisMismatch, cause).with_help(help));
            }
            check_first_day(log, other, || {
                let (one, two) = sides();
                format!("{one} passes midnight, and {two} may begin on the first day or the second")
            })?;
        }
    }
    let axes = || read().map(|(log, ..)| log.axis);
    Ok(axes().find(|axis| !axis.is_numeric()).or(axes().next()).unwrap_or(Axis::Offset))
}

/// Checks the zones of the logs whose times were taken at face value, and may give a warning.
pub fn common_zone(logs: &[Log]) -> Result<Option<Warning>, Error> {
    let read = || logs.iter().filter_map(|log| Some((log.file.as_deref()?, log.zone.as_ref(), log.axis)));
    let mut warning = None;
    for (file, zone, axis) in read().filter(|(_, zone, _)| zone.is_some()) {
        for (other_file, other_zone, _) in read() {
            warning = warning.or(zone::compare([(file, zone), (other_file, other_zone)], axis)?);
        }
    }
    Ok(warning)
}

/// The setting that would put times on two axes on one.
pub fn way_to_agree(axes: [Axis; 2]) -> Text {
    let (what, example) = match (axes.contains(&Axis::Offset), axes.contains(&Axis::Clock)) {
        (true, true) => ("the clock time from which the offsets count", SettingRef::time_origin("12:00:59")),
        (true, false) => {
            ("the moment from which the offsets count", SettingRef::time_origin("2026-03-14T12:00:59Z"))
        }
        (false, true) => ("the day of the clock times", SettingRef::time_origin("2026-03-14")),
        (false, false) => ("the zone of the dates that have none", SettingRef::time_zone("Europe/Berlin")),
    };
    text!["give ", what, ", as in ", example]
}
