//! What the names in a header mean.

use crate::cell::unit::StatedUnit;
use crate::cell::zone::Zone;
use crate::notation::TimeUnit;

/// The usual names of a time column. If a file has several, an earlier group wins.
const TIME_NAMES: [&[&str]; 4] = [
    &["time"],
    &["timestamp", "datetime"],
    &[
        "t",
        "times",
        "timestamps",
        "ts",
        "stamp",
        "elapsed",
        "elapsedtime",
        "epoch",
        "epochtime",
        "unixtime",
        "unixtimestamp",
        "utc",
        "utctime",
        "zeit",
        "temps",
        "tiempo",
    ],
    &["date"],
];

/// The group of [`TIME_NAMES`] whose names may also mean other things.
const SHORT_NAMES: usize = 2;

/// A name without what people vary freely: letter case, spaces, brackets and joining marks.
pub fn folded(name: &str) -> String {
    let kept = name.chars().filter(|&letter| !letter.is_whitespace() && !"_-./@()[]（）".contains(letter));
    kept.flat_map(char::to_lowercase).collect()
}

/// `level (m)`, `level [m]` or `level / m` as the name and the unit.
pub fn without_unit(name: &str) -> (&str, &str) {
    let bracket = name.rfind(['(', '[', '（']).filter(|_| name.ends_with([')', ']', '）']));
    name.split_at(bracket.or_else(|| name.find(" / ")).unwrap_or(name.len()))
}

/// The ways to cut a name into a stem and what may be a unit, from the longest stem.
fn stems(name: &str) -> impl Iterator<Item = (&str, &str)> {
    let letters = name.char_indices().rev().zip(name.chars().rev().skip(1));
    let cuts = letters.filter(|&((_, letter), before)| {
        !letter.is_alphanumeric() || letter.is_uppercase() && before.is_lowercase()
    });
    [(name, "")].into_iter().chain(cuts.take(8).map(|((place, _), _)| name.split_at(place)))
}

/// The unit in a name such as `TIMEMS`, where nothing marks its start.
fn run_on_unit(name: &str) -> Option<TimeUnit> {
    let name = folded(name);
    let label = name.strip_prefix("timestamp").or(name.strip_prefix("time"))?;
    TimeUnit::named(label).filter(|_| label.len() > 1)
}

/// If `name` is one that a time column has: its rank, of which the lowest wins.
pub fn time_rank(name: &str) -> Option<usize> {
    // `t_est` may as well be an estimate, so a name that needs a zone taken off yields to one that does not.
    let zoned = || {
        let (_, rest) = Zone::within(name)?;
        // `Local time (UTC+2)` names its zone twice.
        let rank = plain_rank(&rest).or_else(|| plain_rank(&Zone::within(&rest)?.1))?;
        Some(2 * rank.max(SHORT_NAMES) + 1)
    };
    plain_rank(name).map(|rank| 2 * rank).or_else(zoned)
}

/// Whether `name` is that of a time column and could hardly mean anything else, as `t` or `date` could.
pub fn is_surely_time(name: &str) -> bool {
    plain_rank(name).is_some_and(|rank| rank < SHORT_NAMES)
}

/// Whether `name` may be that of a second column of times, such as `gps_time`.
pub fn may_hold_time(name: &str) -> bool {
    let folded = folded(name);
    time_rank(name).is_some()
        || ["time", "date", "utc", "stamp", "clock", "epoch", "unix"].iter().any(|word| folded.contains(word))
}

/// The zone that the name of a column of times or dates gives, or may give.
pub fn time_zone(name: &str) -> Option<Zone> {
    let upper = name.to_ascii_uppercase();
    let odd_offset = || Zone::guessed(&name[upper.find("UTC").or(upper.find("GMT"))?..]);
    let guessed = || Zone::guessed(without_unit(name).1).or_else(odd_offset);
    match Zone::within(name) {
        Some((zone, _)) if zone.name == "local" => guessed().or(Some(zone)),
        found => found.map(|(zone, _)| zone).or_else(guessed),
    }
}

/// Whether `name` is that of a column of dates.
pub fn is_date(name: &str) -> bool {
    let is_plain = |name: &str| folded(without_unit(name).0) == "date";
    is_plain(name) || Zone::within(name).is_some_and(|(_, rest)| is_plain(&rest))
}

/// Whether `name` is that of a column of zones.
pub fn is_zone(name: &str) -> bool {
    ["tz", "zone", "timezone", "utcoffset", "gmtoffset", "tzoffset", "timezoneoffset", "tzname"]
        .contains(&&*folded(without_unit(name).0))
}

fn plain_rank(name: &str) -> Option<usize> {
    let rank_of = |stem: &str| {
        let stem = folded(stem);
        TIME_NAMES.iter().position(|names| names.contains(&stem.as_str()))
    };
    let with_unit = stems(name).filter(|(_, label)| !matches!(StatedUnit::by(label), StatedUnit::Unclear(_)));
    // `t_min` and `T (C)` are temperatures more often than times, so short names need a known unit.
    let ranks = with_unit.filter(|&(stem, label)| folded(stem) != "t" || label != "_min");
    let (stem, _) = without_unit(name);
    let is_unit = |unit: TimeUnit| unit.nanos() <= TimeUnit::Seconds.nanos() && stem.trim().len() > 1;
    (ranks.filter_map(|(stem, _)| rank_of(stem)).min())
        .or_else(|| rank_of(stem).filter(|&rank| rank != SHORT_NAMES))
        .or_else(|| run_on_unit(stem).map(|_| 1))
        .or_else(|| TimeUnit::named(stem.trim()).is_some_and(is_unit).then_some(SHORT_NAMES))
        .or_else(|| (StatedUnit::by(name) == StatedUnit::Unit(TimeUnit::Hhmmss)).then_some(SHORT_NAMES))
}

/// What the name of the time column says about its unit.
pub fn time_unit(name: &str) -> StatedUnit {
    match (plain_unit(name), Zone::within(name)) {
        (StatedUnit::Nothing, Some((_, rest))) => plain_unit(&rest),
        (stated, _) => stated,
    }
}

fn plain_unit(name: &str) -> StatedUnit {
    let (stem, label) = without_unit(name);
    let suffixes = stems(stem).map(|(_, suffix)| suffix).chain([stem]);
    let suffix = suffixes.map(StatedUnit::by).find(|stated| matches!(stated, StatedUnit::Unit(_)));
    match (StatedUnit::by(label), suffix) {
        (StatedUnit::Nothing, Some(suffix)) => suffix,
        // A spreadsheet stores a date as a number of days.
        (StatedUnit::Nothing, None) if folded(stem).starts_with("date") => StatedUnit::Unclear(name.into()),
        (StatedUnit::Nothing, None) => run_on_unit(stem).map_or(StatedUnit::Nothing, StatedUnit::Unit),
        (stated, _) => stated,
    }
}

/// How sure it is that a column with this name tells agents apart, if it may.
pub fn id_kind(name: &str) -> Option<IdKind> {
    const REGISTERS: [&str; 9] =
        ["mmsi", "imo", "icao", "icao24", "callsign", "vin", "deveui", "hostname", "tailnumber"];
    const MACHINES: [&str; 20] = [
        "agent",
        "aircraft",
        "asset",
        "boat",
        "bus",
        "car",
        "device",
        "drone",
        "host",
        "machine",
        "mote",
        "pedestrian",
        "robot",
        "ship",
        "taxi",
        "truck",
        "turbine",
        "uav",
        "vehicle",
        "vessel",
    ];
    // One robot may pass many stations, and a `track` is also a heading.
    const OTHERS: [&str; 10] =
        ["dev", "meter", "node", "object", "ped", "sensor", "serial", "station", "track", "train"];
    let name = folded(name);
    let thing = ["id", "name", "number", "no"].into_iter().find_map(|ending| name.strip_suffix(ending));
    if REGISTERS.contains(&&*name) || thing.is_some_and(|thing| MACHINES.contains(&thing)) {
        return Some(IdKind::Sure);
    }
    let thing = thing.unwrap_or(&name);
    (name == "id" || MACHINES.contains(&thing) || OTHERS.contains(&thing)).then_some(IdKind::Possible)
}

/// How much the name of a column says for its holding ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IdKind {
    /// It has no other use, as `MMSI` or `vehicle_id`.
    Sure,
    /// It may also number the rows or hold a reading, as `id` or `sensor`.
    Possible,
}

/// The one of `names` that is most likely to tell agents apart.
pub fn id_column(names: &[String]) -> Option<&str> {
    let kinds = names.iter().filter_map(|name| Some((id_kind(name)?, name.as_str())));
    kinds.min_by_key(|&(kind, _)| kind).map(|(_, name)| name)
}

/// If `name` is that of a column which names each row's signal: its rank, of which the lowest wins.
pub fn signal_column_rank(name: &str) -> Option<usize> {
    const WORDS: [&str; 16] = [
        "field",
        "signal",
        "tag",
        "variable",
        "metric",
        "parameter",
        "param",
        "channel",
        "key",
        "point",
        "item",
        "entity",
        "measurement",
        "topic",
        "sensor",
        "",
    ];
    let name = folded(name);
    let word = name.strip_suffix("name").or(name.strip_suffix("id").filter(|word| !word.is_empty()));
    WORDS.iter().position(|&known| known == word.unwrap_or(&name)).filter(|_| !name.is_empty())
}

/// Whether `name` is that of a column with the values of many signals.
pub fn is_value_column(name: &str) -> bool {
    ["value", "val", "reading", "tagvalue", "wert"].contains(&&*folded(without_unit(name).0))
}

/// The two of `names` that a table with a row for each signal would have.
pub fn signal_and_value_columns(names: &[String]) -> Option<(&str, &str)> {
    let (_, signal) = names.iter().filter_map(|name| Some((signal_column_rank(name)?, name))).min()?;
    Some((signal, names.iter().find(|name| is_value_column(name))?))
}
