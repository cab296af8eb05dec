//! What to say of a column that is not there.

use skewmon_compiler::spec::{AgentId, SignalId, SignalSource};

use super::names::{self, id_column, signal_and_value_columns};
use crate::message::phrases::{nearest, quote, quote_all};
use crate::message::{Error, ErrorKind, Setting, SettingRef, Text, text};
use crate::options::agent_names::file_stem;
use crate::options::context::{Context, Reading};

/// The names of the columns of one topic, or of one file among several.
#[derive(Clone, Debug)]
pub struct Heading {
    /// The topic, or the stem of the file.
    pub stem: String,
    /// The names.
    pub names: Vec<String>,
}

/// The setting that would give a signal the column `header`.
pub fn column_setting(context: &Context, id: SignalId, header: Option<&str>) -> SettingRef {
    SettingRef::column(file_stem(&context.spec, id.agent), &context.spec.signal(id).name, header)
}

/// The settings for a table with a row for each signal.
pub fn signal_settings(signal: &str, value: &str) -> Text {
    let signal = SettingRef::header(Setting::SignalColumn, signal);
    text![signal, " and ", SettingRef::header(Setting::ValueColumn, value)]
}

/// Says that none of `names` is the column of a signal.
pub fn missing_column(context: &Context, id: SignalId, names: &[String]) -> Error {
    let (wanted, signal) = (context.header_of(id), context.spec.signal_name(id));
    let cause = format!("no column {} for `{signal}`; the columns are {}", quote(wanted), quote_all(names));
    let help = match signal_and_value_columns(names) {
        Some((signal, value)) => {
            text!["if it has a row for each signal, pass ", signal_settings(signal, value)]
        }
        None if context.spec.signal(id).source == SignalSource::Presence
            && context.reading == Reading::Live =>
        {
            "a stream cannot know that a row is an agent's last, so its rows must give a `#[present]` signal"
                .into()
        }
        None => way_to_name(context, id, most_like(wanted, names)),
    };
    Error::new(ErrorKind::MissingColumn, cause).with_help(help)
}

/// Says that none of the `names` in a signal column is a signal's.
pub fn missing_rows(context: &Context, id: SignalId, names: &[String]) -> Error {
    let (wanted, signal) = (context.header_of(id), context.spec.signal_name(id));
    let cause = format!("no row names {} for `{signal}`; the rows name {}", quote(wanted), quote_all(names));
    Error::new(ErrorKind::MissingColumn, cause).with_help(way_to_name(context, id, most_like(wanted, names)))
}

/// Says that a signal is under none of the `headings`, each of which is a `holder` of things called `noun`.
pub fn missing_among(
    context: &Context,
    id: SignalId,
    headings: &[Heading],
    [holder, noun]: [&str; 2],
) -> Error {
    let (wanted, signal) = (context.header_of(id), context.spec.signal_name(id));
    let full = |heading: &Heading, name: &str| format!("{}.{name}", heading.stem);
    let named =
        headings.iter().filter_map(|own| Some((own, wanted.strip_prefix(&own.stem)?.strip_prefix('.')?)));
    let (cause, near) = match named.max_by_key(|(heading, _)| heading.stem.len()) {
        Some((heading, name)) => {
            let (stem, names) = (quote(&heading.stem), quote_all(&heading.names));
            let cause = format!("{stem} has no {noun} {} for `{signal}`; it has {names}", quote(name));
            (cause, most_like(name, &heading.names).map(|near| full(heading, near)))
        }
        None => {
            let mut stems: Vec<_> = headings.iter().map(|heading| heading.stem.as_str()).collect();
            stems.sort_unstable();
            stems.dedup();
            let all = headings.iter().flat_map(|own| own.names.iter().map(move |name| full(own, name)));
            let cause = match &stems[..] {
                [] => {
                    format!("there is no {holder} at all, and so none with {} for `{signal}`", quote(wanted))
                }
                _ => format!(
                    "no {holder} has {} for `{signal}`; there are {}",
                    quote(wanted),
                    quote_all(&stems)
                ),
            };
            (cause, most_like(wanted, &all.collect::<Vec<_>>()).map(String::from))
        }
    };
    Error::new(ErrorKind::MissingColumn, cause).with_help(way_to_name(context, id, near.as_deref()))
}

fn most_like<'a>(wanted: &str, names: &'a [String]) -> Option<&'a str> {
    let others: Vec<_> = names.iter().filter(|name| names::time_rank(name).is_none()).collect();
    // Exporters put a topic or a device in front of a name, as in `field.level`.
    let has_word = |name: &&&String| {
        name.split(|letter: char| !letter.is_alphanumeric()).any(|word| word.eq_ignore_ascii_case(wanted))
    };
    let near = others.iter().find(has_word).map(|name| name.as_str()).or_else(|| nearest(wanted, &others))?;
    names.iter().map(String::as_str).find(|&name| name == near)
}

fn way_to_name(context: &Context, id: SignalId, near: Option<&str>) -> Text {
    match near {
        Some(near) => text!["if it is ", quote(near), ", pass ", column_setting(context, id, Some(near))],
        None => text!["name its column with ", column_setting(context, id, None)],
    }
}

/// Says that two columns fit a signal equally well, and how to choose the `first`.
pub fn two_columns(
    context: &Context,
    id: SignalId,
    [first, second]: [&str; 2],
    choice: Option<&str>,
) -> Error {
    let signal = context.spec.signal_name(id);
    Error::new(
        ErrorKind::Ambiguous,
        format!("both {} and {} may hold `{signal}`", quote(first), quote(second)),
    )
    .with_help(match choice {
        Some(_) => text!["choose one, as in ", column_setting(context, id, choice)],
        None => text!["rename one, or choose with ", column_setting(context, id, None)],
    })
}

/// Says that none of `names` is the column of the time.
pub fn no_time(context: &Context, names: &[String]) -> Error {
    let wanted = context.options.time_columns.first().map_or("time", String::as_str);
    let error = Error::new(
        ErrorKind::MissingColumn,
        format!("no time column {}; the columns are {}", quote(wanted), quote_all(names)),
    );
    error.with_help(match nearest(wanted, names) {
        Some(near) => text!["if it is ", quote(near), ", name it with ", Setting::TimeColumn],
        None => text!["name it with ", Setting::TimeColumn],
    })
}

/// Says that none of `names` is the `header` that `setting` gives.
pub fn no_such_column(setting: Setting, header: &str, names: &[String]) -> Error {
    let cause = text![
        format!("no column {} for ", quote(header)),
        setting,
        format!("; the columns are {}", quote_all(names))
    ];
    let help = nearest(header, names).map(|near| format!("did you mean {}?", quote(near)));
    Error::new(ErrorKind::MissingColumn, cause).with_any_help(help)
}

/// Says that nothing tells whose the rows under `names` are.
pub fn no_agent_column(context: &Context, names: &[String]) -> Error {
    if let Some(header) = &context.options.agent_column {
        return no_such_column(Setting::AgentColumn, header, names);
    }
    let help = match id_column(names) {
        Some(name) => text![
            format!("if {} tells the agents apart, pass ", quote(name)),
            SettingRef::header(Setting::AgentColumn, name)
        ],
        // A stream cannot be given as one agent's, as a file can.
        None if context.reading == Reading::Live => "name each row's agent".into(),
        None => text![
            say_whose(context),
            "; if a column tells the agents apart, name it with ",
            Setting::AgentColumn
        ],
    };
    Error::new(
        ErrorKind::MissingAgentColumn,
        "the file has no `agent` column, and is not named after an agent",
    )
    .with_help(help)
}

/// The way out for a source that is one agent's.
pub fn say_whose(context: &Context) -> Text {
    let example =
        context.spec.agents.first().map_or("AGENT".into(), |_| file_stem(&context.spec, AgentId(0)));
    text!["if it is one agent's log, say whose, as in ", SettingRef::for_agent(example)]
}
