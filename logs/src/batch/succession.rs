//! Checks that the parts of one agent's log fit together.

use skewmon_compiler::spec::SignalId;

use super::common_axis::way_to_agree;
use super::part::Part;
use crate::cell::zone;
use crate::layout::missing::{column_setting, two_columns};
use crate::message::{Error, ErrorKind, SettingRef, Warning, WarningKind, text};
use crate::notation::{Stamp, TimeUnit};
use crate::options::context::Context;
use crate::rows::warnings::{Anomaly, AnomalyCounts};

/// Checks that the times of `parts`, which are in order of their first rows, can be compared.
pub fn check_axes(parts: &[Part], warnings: &mut Vec<Warning>) -> Result<(), Error> {
    let (first, mut zone_warning) = (&parts[0], None);
    for (before, part) in parts.iter().zip(&parts[1..]) {
        let axes = [before, part].map(|part| part.timeline.axis());
        if !axes[0].agrees_with(axes[1]) {
            let [one, other] = axes.map(|axis| axis.name());
            let cause = format!("{} has {one}, but {} has {other}", before.name(), part.name());
            return Err(Error::new(ErrorKind::AxisMismatch, cause).with_help(way_to_agree(axes)));
        }
        let lead = part.span().0.as_nanos().saturating_sub(first.span().0.as_nanos());
        if (first.timeline.is_clock() || part.timeline.is_clock()) && lead > TimeUnit::Days.nanos() / 2 {
            // Within one file, a step back by that much is taken to pass midnight.
            let latest =
                parts.iter().filter(|other| other.span().0 < part.span().0).map(|other| other.span().1).max();
            let pause = part.span().0.as_nanos().saturating_sub(latest.unwrap_or(first.span().1).as_nanos());
            let last = parts[parts.len() - 1].span().1.as_nanos();
            let pause_at_midnight =
                first.span().0.as_nanos().saturating_add(TimeUnit::Days.nanos()).saturating_sub(last);
            if pause >= pause_at_midnight {
                let cause = format!("{} may begin before {}, or on the day after", first.name(), part.name());
                return Err(Error::new(ErrorKind::Ambiguous, cause)
                    .with_help("the times need dates, or the files must be joined in order"));
            }
        }
        let zones = [before, part].map(|part| (&*part.origin.file, part.origin.zone.as_ref()));
        zone_warning = zone_warning.or(zone::compare(zones, axes[0])?);
    }
    warnings.extend(zone_warning);
    Ok(())
}

/// Checks that the parts with values of a signal follow each other, as rotated files do.
pub fn check_signal(
    context: &Context,
    id: SignalId,
    parts: &[Part],
    counts: &mut AnomalyCounts,
) -> Result<(), Error> {
    let holders: Vec<_> = parts.iter().filter(|part| part.first_value(id.signal).is_some()).collect();
    for pair in holders.windows(2) {
        let (one, other) = (pair[0], pair[1]);
        let overlaps = other.span().0 < one.span().1 || one.span() == other.span();
        let headers = [(one, other), (other, one)].map(|(part, rival)| full_header(part, rival, id));
        match likeness(one, other, id) {
            Likeness::Same if overlaps => return Err(overlap(context, id, [one, other], &headers)),
            Likeness::Same => {}
            Likeness::Compatible if !overlaps => {}
            Likeness::OneLacksHeader => {
                let (bare, headed) =
                    if one.origin.columns.is_positional { (one, other) } else { (other, one) };
                let cause = format!(
                    "{} has no header, and the columns of {} are not as declared",
                    bare.name(),
                    headed.name()
                );
                return Err(Error::new(ErrorKind::Ambiguous, cause).with_help("join the files end to end"));
            }
            Likeness::Compatible | Likeness::Different => {
                let choice = Some(&*headers[0]).filter(|_| headers[0] != headers[1]);
                let names = if choice.is_some() { headers.clone() } else { [one.name(), other.name()] };
                return Err(two_columns(context, id, [&names[0], &names[1]], choice));
            }
        }
        let signal = context.spec.signal(id);
        if other.first_value(id.signal) == Some(one.span().1)
            && one.bits(signal, one.times().len() - 1) != other.bits(signal, 0)
        {
            counts.add(Anomaly::Replaced, 1, &other.origin.file, other.rows.position);
        }
    }
    Ok(())
}

/// How alike the columns of two parts are.
enum Likeness {
    Same,
    /// One has all that the other has, or they need not have all of theirs.
    Compatible,
    /// Only one has a header, and it is not what was assumed for the other.
    OneLacksHeader,
    Different,
}

fn likeness(one: &Part, other: &Part, id: SignalId) -> Likeness {
    let (ours, theirs) = (&one.origin.columns, &other.origin.columns);
    let found = [one, other].map(|part| part.found[id.signal].as_ref());
    if one.label.is_some() || other.label.is_some() {
        let headers = found.map(|found| found.map(|found| &found.header));
        return if headers[0] == headers[1] { Likeness::Same } else { Likeness::Different };
    }
    if ours.is_positional != theirs.is_positional {
        let columns = found.map(|found| found.map(|found| found.column));
        // Only the header could have given the times a unit.
        let has_plain_time = [ours, theirs].iter().all(|own| own.names[0].eq_ignore_ascii_case("time"));
        return if columns[0] == columns[1] && has_plain_time {
            Likeness::Same
        } else {
            Likeness::OneLacksHeader
        };
    }
    match (ours.folded(), theirs.folded()) {
        (ours, theirs) if ours == theirs => Likeness::Same,
        (ours, theirs) if ours.is_subset(&theirs) || theirs.is_subset(&ours) => Likeness::Compatible,
        _ if ours.is_sparse && theirs.is_sparse => Likeness::Compatible,
        _ => Likeness::Different,
    }
}

/// The header that chooses a signal's column in `part`, and not that in `rival` if any does.
fn full_header(part: &Part, rival: &Part, id: SignalId) -> String {
    let header = part.found[id.signal].as_ref().map_or("", |found| &found.header);
    let stem = part.origin.stems.iter().find(|stem| !rival.origin.stems.contains(stem));
    match stem.filter(|_| part.origin.columns.topics.is_none() && !part.origin.columns.is_positional) {
        Some(stem) => format!("{stem}.{header}"),
        None => header.into(),
    }
}

fn overlap(context: &Context, id: SignalId, [one, other]: [&Part; 2], headers: &[String; 2]) -> Error {
    let (axis, agent) = (one.timeline.axis(), context.name_of(id.agent));
    let (ends, begins) = (axis.show(one.span().1), axis.show(other.span().0));
    let (one, other) = (one.name(), other.name());
    let cause =
        format!("two logs of `{agent}` overlap: {one} ends at {ends}, and {other} begins at {begins}");
    let help = text!["files with the same columns must follow each other in time"];
    Error::new(ErrorKind::DuplicateLog, cause).with_help(if headers[0] == headers[1] {
        help
    } else {
        text![
            help,
            "; if they measure different things, choose one, as in ",
            column_setting(context, id, Some(&headers[0]))
        ]
    })
}

/// Warns if two signals in use are logged at times so far apart that they seem to be on different axes.
pub fn mixed_axes(context: &Context, signals: &[(SignalId, Vec<&Part>)]) -> Option<Warning> {
    let ends = || signals.iter().filter_map(|(id, parts)| Some((*id, *parts.first()?, *parts.last()?)));
    let (_, late, _) = ends().max_by_key(|(_, first, _)| first.span().0)?;
    // One row is a constant, which holds for any span.
    let lasts = |first: &Part, last: &Part| {
        first.span().0 < last.span().1 || first.timeline.axis() != late.timeline.axis()
    };
    let ending = ends().filter(|(_, first, last)| lasts(first, last)).min_by_key(|(.., last)| last.span().1);
    let (id, _, early) = ending.filter(|(.., early)| early.span().1 < late.span().0)?;
    let (ends, begins) =
        (early.timeline.axis().show(early.span().1), late.timeline.axis().show(late.span().0));
    let (agent, early, late) = (context.name_of(id.agent), early.name(), late.name());
    let cause = format!(
        "the times of `{agent}` may be on different axes: {early} ends at {ends}, and {late} begins at {begins}"
    );
    let is_recording =
        signals.iter().flat_map(|(_, parts)| parts).any(|part| part.origin.columns.topics.is_some());
    Some(Warning::new(WarningKind::MixedAxes, cause).with_help(match is_recording {
        true => text![
            "the messages of an MCAP file are all on the recorder's clock with ",
            SettingRef::stamp(Stamp::Log)
        ],
        false => text!["check that they have the same unit, zone and origin"],
    }))
}
