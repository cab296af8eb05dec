//! Units of time, by the names that headers give them.

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    /// Its length.
    pub nanos: i64,
    /// Its short name.
    pub name: &'static str,
}

const UNITS: [(Unit, &[&str]); 7] = [
    (Unit { nanos: 1, name: "ns" }, &["nsec", "nano", "nanosec", "nanosecond"]),
    (Unit { nanos: 1_000, name: "us" }, &["µs", "μs", "usec", "µsec", "micro", "microsec", "microsecond"]),
    (Unit { nanos: 1_000_000, name: "ms" }, &["msec", "milli", "millisec", "millisecond"]),
    (Unit::SECOND, &["sec", "second"]),
    (Unit::MINUTE, &["minute"]),
    (Unit { nanos: 3_600_000_000_000, name: "h" }, &["hr", "hour"]),
    (Unit::DAY, &["day"]),
];

impl Unit {
    /// One second.
    pub const SECOND: Self = Self { nanos: 1_000_000_000, name: "s" };
    /// One minute.
    pub const MINUTE: Self = Self { nanos: 60_000_000_000, name: "min" };
    /// 24 hours.
    pub const DAY: Self = Self { nanos: 86_400_000_000_000, name: "d" };

    /// Not a length, but the form of clock times such as `120059`.
    pub const HHMMSS: Self = Self { nanos: 1_000_000_000, name: "hhmmss" };

    /// The unit that `word` names, in the singular or the plural.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.to_lowercase();
        let singular = word.strip_suffix('s').unwrap_or(&word);
        let fits = |(unit, names): &&(Self, &[&str])| {
            unit.name == word
                || singular == unit.name && singular.len() > 2
                || names.iter().any(|&name| name == word || name == singular)
        };
        UNITS.iter().find(fits).map(|&(unit, _)| unit)
    }
}

/// What a file says about the unit of its times.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Stated {
    /// Nothing.
    #[default]
    Nothing,
    /// A unit.
    Unit(Unit),
    /// Words that may name a unit, but none that is known.
    Unclear(String),
}

impl Stated {
    /// What a label such as `ms`, `[s]` or `(UTC)` says.
    pub fn by(label: &str) -> Self {
        const SILENT: [&str; 12] = [
            "in", "unit", "units", "utc", "unix", "epoch", "since", "start", "boot", "elapsed", "time",
            "local",
        ];
        let words = label.split(|letter: char| !letter.is_alphanumeric());
        let mut telling = words
            .filter(|word| !word.is_empty() && !SILENT.iter().any(|known| known.eq_ignore_ascii_case(word)));
        let (first, second) = (telling.next(), telling.next());
        let is_fraction = |word: &str| word.bytes().all(|letter| b"sSfF".contains(&letter));
        if first.is_some_and(|word| word.eq_ignore_ascii_case(Unit::HHMMSS.name))
            && second.is_none_or(is_fraction)
        {
            return Self::Unit(Unit::HHMMSS);
        }
        match (first.map(Unit::named), second) {
            (None, _) => Self::Nothing,
            (Some(Some(unit)), None) => Self::Unit(unit),
            _ => Self::Unclear(label.to_owned()),
        }
    }
}
