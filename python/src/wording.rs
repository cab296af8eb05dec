//! What messages mention, as it is written in Python.

use skewmon::load::{Mention, Setting, SettingRef, Warning};

/// A keyword or a method, for something that the command line has a flag for.
pub fn wording(mention: Mention) -> String {
    match mention {
        Mention::Reading(setting) => as_keyword(setting),
        Mention::Property => "properties=".into(),
        Mention::Param => "params=".into(),
        Mention::Clock => "clocks=".into(),
        Mention::Budget => "budget=".into(),
        Mention::OpenEnd => "open_end=True".into(),
        Mention::Predicates => "predicates=".into(),
        Mention::Check => "`Spec.check`".into(),
        Mention::Json => "`Results.to_dict`".into(),
        Mention::Witnesses => "witness=".into(),
        other => other.to_string(),
    }
}

/// The text of a warning about the logs.
pub fn worded(warning: &Warning) -> String {
    warning.worded(as_keyword)
}

fn as_keyword(mention: &SettingRef) -> String {
    let keyword = match mention.setting() {
        Setting::ForAgent => {
            return mention
                .agent()
                .map_or("logs={AGENT: …}".into(), |agent| format!("logs={{{agent:?}: …}}"));
        }
        Setting::Sort => return "sort=True".into(),
        Setting::Column => "columns",
        Setting::Agent => "agents",
        Setting::Offset => "offsets",
        other => other.name(),
    };
    match (mention.agent(), mention.signal(), mention.value()) {
        (Some(agent), Some(signal), header) => {
            format!("{keyword}={{\"{agent}.{signal}\": {:?}}}", header.unwrap_or("HEADER"))
        }
        (Some(agent), None, Some(value)) => format!("{keyword}={{{agent:?}: {value:?}}}"),
        (.., Some(value)) => format!("{keyword}={value:?}"),
        (.., None) => format!("{keyword}="),
    }
}
