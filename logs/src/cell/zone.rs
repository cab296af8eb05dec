//! Time zones, as options and headers name them.

use jiff::tz::{Offset, TimeZone};

use super::axis::Axis;
use super::calendar;
use super::unit::StatedUnit;
use crate::message::phrases::quote;
use crate::message::{Error, ErrorKind, SettingRef, Warning, WarningKind, text};

const SHORT_NAMES: &str = "ACDT ACST ADT AEDT AEST AKDT AKST AST AWST BRT BST CAT CDT CEST CET CST EAT EDT \
    EEST EET EST HKT HST ICT IDT IST JST KST MDT MESZ MEZ MSK MST NDT NST NZDT NZST PDT PKT PST SAST SGT WAT \
    WEST WET WIB";

/// The way out when a header's zone cannot be resolved.
pub const WRITE_THE_OFFSET: &str = "write the offset in the header, as in `Time (UTC+2)`";

/// The zone that a header gives its times.
#[derive(Clone, Debug)]
pub struct Zone {
    /// Its name, which is the same for all spellings of one offset.
    pub name: String,
    /// How much the name says.
    pub kind: ZoneKind,
}

/// How much the name of a zone says.
#[derive(Clone, Debug)]
pub enum ZoneKind {
    /// All: `UTC+2`, `Europe/Berlin`.
    Known(TimeZone),
    /// It can stand for several zones: `CST`.
    Short,
    /// It is whatever the writer's clock showed.
    Local,
    /// It may be no zone at all: `Pacific`, `PLC`.
    Vague,
}

/// The zone of an offset such as `+02:00`, or of a name in the system's database.
pub fn resolve(text: &str) -> Option<TimeZone> {
    fixed(text).map(TimeZone::fixed).or_else(|| TimeZone::get(text).ok())
}

fn fixed(text: &str) -> Option<Offset> {
    Offset::from_seconds(calendar::offset(text)?.try_into().ok()?).ok()
}

impl Zone {
    /// The zone that all of `text` names, if it clearly names one.
    pub fn named(text: &str) -> Option<Self> {
        let upper = text.to_ascii_uppercase().replace(' ', "").replace('−', "-");
        let offset = fixed(if upper == "ZULU" { "Z" } else { &upper }).filter(|_| !upper.contains('['));
        let (name, kind) = if let Some(offset) = offset {
            let name = if offset == Offset::UTC { "UTC".into() } else { format!("UTC{offset}") };
            (name, ZoneKind::Known(TimeZone::fixed(offset)))
        } else if SHORT_NAMES.split(' ').any(|name| name == upper) {
            (upper, ZoneKind::Short)
        } else if upper == "LOCAL" {
            ("local".into(), ZoneKind::Local)
        } else {
            let place = text.contains('/').then(|| TimeZone::get(text).ok())??;
            (place.iana_name()?.into(), ZoneKind::Known(place))
        };
        Some(Self { name, kind })
    }

    /// The zone in a column's name, and the name without it.
    pub fn within(name: &str) -> Option<(Self, String)> {
        const LONGEST: usize = 100;
        if name.len() > LONGEST {
            return None;
        }
        let pairs = name.char_indices().skip(1).zip(name.chars());
        let joints = pairs.filter(|&((_, letter), before)| {
            !letter.is_alphanumeric()
                || !before.is_alphanumeric()
                || letter.is_uppercase() && before.is_lowercase()
        });
        let cuts: Vec<_> =
            [0].into_iter().chain(joints.map(|((place, _), _)| place)).chain([name.len()]).collect();
        let spans = cuts.iter().flat_map(|&from| cuts.iter().map(move |&to| from..to));
        let found = spans.filter(|span| !span.is_empty()).filter_map(|span| {
            let (before, text, after) = (&name[..span.start], &name[span.clone()], &name[span.end..]);
            // `UTC` is not the zone of `UTC+5.5`, nor `-1` that of `time-1`, nor `z` that of `pos_z`.
            let goes_on = after.trim_start().trim_start_matches(['+', '-', '−', '±', '.', ':', '_', ' ']);
            let is_part = goes_on.starts_with(|letter: char| letter.is_ascii_digit())
                || ["plus", "minus"].iter().any(|sign| goes_on.to_ascii_lowercase().starts_with(sign));
            let is_bare = !text.contains(char::is_alphabetic) || text.trim().len() == 1;
            let is_set_off = before.ends_with(['(', '[']) || text.contains(':');
            let zone = (!is_part && (!is_bare || is_set_off)).then(|| Self::named(text))??;
            Some((zone, before, text, after))
        });
        // In `Local time (UTC+2)`, the part that says most is the zone.
        let (zone, before, _, after) = found.max_by_key(|(zone, _, text, _)| {
            (matches!(zone.kind, ZoneKind::Known(_)), matches!(zone.kind, ZoneKind::Short), text.len())
        })?;
        let rest = format!("{before}{after}").replace("()", "").replace("[]", "");
        Some((zone, rest.trim_matches([' ', ',', '_', '-']).into()))
    }

    /// What may be a zone, in a label that is neither a unit nor the pattern of a date.
    pub fn guessed(label: &str) -> Option<Self> {
        let name = label.trim_matches([' ', '/', '(', ')', '[', ']', '（', '）']).to_lowercase();
        let is_pattern = ["h:m", "24h", "12h", "am/pm"].iter().any(|form| name.starts_with(form))
            || ["yy", "hh", "mm", "iso", "rfc", "%"].iter().any(|part| {
                name.split(|letter: char| !letter.is_alphabetic() && letter != '%')
                    .any(|word| word.starts_with(part))
            });
        (!is_pattern && matches!(StatedUnit::by(&name), StatedUnit::Unclear(_)))
            .then_some(Self { name, kind: ZoneKind::Vague })
    }
}

/// Checks that two sets of times that were taken at face value are on one clock, and may give a warning.
///
/// Each comes with the words for where it is from, and with the zone that its header names.
pub fn compare(sides: [(&str, Option<&Zone>); 2], axis: Axis) -> Result<Option<Warning>, Error> {
    let goes_without_saying =
        |zone: &Zone| matches!(zone.kind, ZoneKind::Local) || axis.is_numeric() && zone.name == "UTC";
    match sides {
        [(here, Some(one)), (there, Some(other))] if one.name != other.name => {
            let cause = format!(
                "{here} has times in {}, but {there} has them in {}",
                quote(&one.name),
                quote(&other.name)
            );
            let are_known = [one, other].iter().all(|zone| matches!(zone.kind, ZoneKind::Known(_)));
            Err(Error::new(ErrorKind::AxisMismatch, cause).with_help(if are_known {
                text![
                    "the times need dates; for clock times, give the day, as in ",
                    SettingRef::time_origin("2026-03-14")
                ]
            } else {
                WRITE_THE_OFFSET.into()
            }))
        }
        [(here, Some(zone)), (there, None)] | [(there, None), (here, Some(zone))]
            if !goes_without_saying(zone) =>
        {
            let cause =
                format!("{here} has times in {}, and {there} was taken to have the same", quote(&zone.name));
            Ok(Some(
                Warning::new(WarningKind::DoubtfulZone, cause).with_help("name the zone in both headers"),
            ))
        }
        _ => Ok(None),
    }
}
