//! What messages and outputs mention that each front end has its own name for.

use std::fmt;

use skewmon_logs::SettingRef;

/// Something that the user can set or ask for. It is displayed as Rust would name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mention<'a> {
    /// A setting of the log reader, perhaps with a value to give it.
    Reading(&'a SettingRef),
    /// The choice of properties.
    Property,
    /// The value of a param.
    Param,
    /// The clock of an agent.
    Clock,
    /// The time that a property may take.
    Budget,
    /// Excusing what is still pending at the end.
    OpenEnd,
    /// The method for predicates over several agents.
    Predicates,
    /// Checking finished logs.
    Check,
    /// The results as JSON.
    Json,
    /// Writing the witnesses.
    Witnesses,
    /// The choice of topics to inspect.
    Topic,
}

/// A front end's name for each [`Mention`], such as a flag or a keyword.
pub type Wording = fn(Mention<'_>) -> String;

impl fmt::Display for Mention<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Reading(setting) => return setting.fmt(f),
            Self::Property => "`Monitor::select`",
            Self::Param => "`Monitor::set_param`",
            Self::Clock => "`Monitor::set_clock`",
            Self::Budget => "`Options::budget`",
            Self::OpenEnd => "`Options::open_end`",
            Self::Predicates => "`Options::predicates`",
            Self::Check => "`Monitor::check`",
            Self::Json => "`Results::to_json`",
            Self::Witnesses => "`Results::write_witnesses`",
            Self::Topic => "`Inspection::of_topics`",
        })
    }
}
