//! The agents to declare, and how to read them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::describe::FileDescription;
use super::entries::Entry;
use super::holders::{Holder, Offer, holders};
use super::naming::{base_and_number, is_agent_name, signal_name, snake_case, unique};
use crate::batch::source::Source;
use crate::cell::kind::ColumnKind;
use crate::layout::likeness;
use crate::layout::names::{folded, may_hold_time, without_unit};
use crate::message::phrases::{printable, quote, shell_word};
use crate::options::ReadOptions;

/// How many agents are declared that each need a setting for their id.
const MOST_IDS: usize = 12;
/// So many agents whose numbers do not count from 0 keep their names. More make an array.
const MOST_SINGLES: usize = 3;
/// How many signals an agent is given, and how many if they are from topics that nobody has chosen.
const MOST_SIGNALS: usize = 200;
const MOST_FIELDS: usize = 15;

/// Agents that fit some logs, and what reads the logs for them.
#[derive(Clone, Debug, Default)]
pub struct Proposal {
    /// The `agent` items of a spec.
    pub declaration: String,
    /// The logs.
    pub sources: Vec<Source>,
    /// The same, as the words of a command line.
    pub words: Vec<String>,
    /// The options.
    pub options: ReadOptions,
    /// Properties that put each signal to use.
    pub(crate) properties: String,
}

/// One `agent` item.
struct Group {
    name: String,
    is_array: bool,
    members: Vec<Holder>,
    /// How many members it would have had without a limit.
    found: usize,
}

impl Proposal {
    /// For `files` that were read with the `given` options. `is_sample` says that no topics were chosen, and
    /// `has_strays` that a folder has files that are no logs.
    pub(super) fn new(
        files: &[(Entry, FileDescription)],
        given: ReadOptions,
        is_sample: bool,
        has_strays: bool,
    ) -> Option<Self> {
        let options = files.iter().fold(given, |options, (_, file)| with_layout(options, &file.options));
        let mut proposal = Self { options, ..Self::default() };
        let groups = groups(holders(files, is_sample));
        let mut agents = Vec::new();
        if let Some(folder) = folder_of_unlike_tables(files, &groups) {
            let pair = shell_word(&format!("NAME={}", folder.display()));
            proposal.declaration =
                format!("// Each file is taken for an agent. If all are one agent's, inspect {pair}.\n");
        }
        for group in &groups {
            let own = || group.members[0].entries.iter().map(|&place| &files[place].1);
            let is_sample = is_sample && own().any(|file| !file.topics.is_empty());
            let names = own()
                .flat_map(|file| file.names.iter().chain(file.signals.iter().map(|signal| &signal.label)));
            proposal.declare(group, &names.collect(), if is_sample { MOST_FIELDS } else { MOST_SIGNALS });
            agents.extend(group.agents());
        }
        for (name, holder) in &agents {
            let has_template = holder.offers.iter().any(|offer| offer.header.contains("{agent}"));
            if has_template && *name != holder.id || holder.id_column.is_some() && !goes_by(&holder.id, name)
            {
                proposal.options = proposal.options.agent(name, &holder.id);
            }
        }
        proposal.give_sources(files, &agents, has_strays);
        (!groups.is_empty()).then_some(proposal)
    }

    /// Declares a group whose files have these `headers`, with at most so many signals.
    fn declare(&mut self, group: &Group, headers: &BTreeSet<&String>, most: usize) {
        let (mut offers, name, count) = (group.offers(), &group.name, group.members.len());
        let (all, mut lines) = (offers.len(), Vec::new());
        if all > most {
            offers.sort_by_key(|(place, offer)| (offer.rank, *place));
            offers.truncate(most);
            offers.sort_by_key(|&(place, _)| place);
            lines.push(format!("// These are {most} of {all} that could be signals."));
        }
        if group.found > count {
            lines.push(format!("// These are the {count} of {} ids that have the most rows.", group.found));
        }
        for (index, (own, holder)) in group.agents().enumerate().take(MOST_IDS) {
            if group.is_array && !goes_by(&holder.id, &own) {
                lines.push(format!("// {name}[{index}] is {}.", quote(&holder.id)));
            }
        }
        let (size, quantifier, agent) = match group.is_array {
            true => (format!("[{count}]"), format!("forall i in 0..{count}: "), format!("{name}[i]")),
            false => (String::new(), String::new(), name.clone()),
        };
        lines.push(format!("agent {name}{size} {{"));
        let mut names = BTreeSet::new();
        for (_, Offer { header, cells, .. }) in &offers {
            // A signal that is named as the time or the agent would take that column.
            let is_role = |name: &str| {
                name == "agent"
                    || may_hold_time(name) && likeness(header, name).is_none() && !name.contains('_')
            };
            let signal = unique(signal_name(header), |name| names.contains(&folded(name)) || is_role(name));
            let mut fitting = headers.iter().filter(|other| likeness(other, &signal).is_some());
            let attribute = match fitting.next() == Some(&header)
                && fitting.next().is_none()
                && !without_unit(header).0.contains(['.', '/'])
            {
                true => String::new(),
                false => format!("#[column(\"{}\")] ", header.replace('\\', r"\\").replace('"', "\\\"")),
            };
            let unit =
                Some(without_unit(header).1.trim()).filter(|unit| !unit.is_empty() && attribute.is_empty());
            let comment = unit.map(|unit| format!(" // {}", printable(unit))).unwrap_or_default();
            let (kind, test) = if cells.kind() == ColumnKind::Bool { ("bool", "") } else { ("real", " > 0") };
            lines.push(format!("    {attribute}{signal}: {kind},{comment}"));
            let property = self.properties.len();
            self.properties += &format!("property reads_{property} = {quantifier}{agent}.{signal}{test};\n");
            names.insert(folded(&signal));
        }
        if group.comes_and_goes() {
            lines.push(format!(
                "    #[present] {}: bool,",
                unique("here".into(), |name| names.contains(&folded(name)))
            ));
        }
        self.declaration += &(lines.join("\n") + "\n}\n");
    }

    /// Gives each entry to its agents, by the folder that was given where the reader would find it there.
    fn give_sources(
        &mut self,
        files: &[(Entry, FileDescription)],
        agents: &[(String, &Holder)],
        has_strays: bool,
    ) {
        let is_named = |(name, holder): &(String, &Holder)| {
            goes_by(&holder.id, name) && !holder.is_prefix && holder.id_column.is_none()
        };
        let folders: BTreeSet<_> = files.iter().map(|(entry, _)| entry.shared_folder.as_deref()).collect();
        if let [Some(folder)] = Vec::from_iter(folders)[..]
            && agents.iter().all(is_named)
            && !has_strays
        {
            return self.give(None, Source::folder(folder), &folder.display().to_string());
        }
        for (name, holder) in agents {
            let agent = holder.id_column.is_none().then_some(name.as_str());
            for (entry, _) in holder.entries.iter().map(|&place| &files[place]) {
                match entry.own_folder.as_deref().filter(|_| agent.is_some() && !holder.is_prefix) {
                    Some(folder) => self.give(agent, Source::folder(folder), &folder.display().to_string()),
                    None => self.give(agent, entry.source.clone(), &entry.word),
                }
            }
        }
    }

    fn give(&mut self, agent: Option<&str>, source: Source, path: &str) {
        let word = agent.map_or(path.into(), |agent| format!("{agent}={path}"));
        if !self.words.contains(&word) {
            self.sources.push(agent.into_iter().fold(source, Source::for_agent));
            self.words.push(word);
        }
    }
}

impl Group {
    /// Each member with its name, as a file would have it.
    fn agents(&self) -> impl Iterator<Item = (String, &Holder)> {
        let name = |index| if self.is_array { format!("{}{index}", self.name) } else { self.name.clone() };
        self.members.iter().enumerate().map(move |(index, holder)| (name(index), holder))
    }

    /// What all members have, with the cells of all, and its place.
    fn offers(&self) -> Vec<(usize, Offer)> {
        let mut all = self.members[0].offers.clone();
        let places: BTreeMap<_, _> =
            self.members[0].offers.iter().map(|offer| &offer.header).zip(0..).collect();
        for offer in self.members[1..].iter().flat_map(|member| &member.offers) {
            all[places[&offer.header]].cells.merge(&offer.cells);
        }
        all.into_iter().filter(|offer| offer.cells.kind() != ColumnKind::Text).enumerate().collect()
    }

    /// Whether one member of a table has left before another has come.
    fn comes_and_goes(&self) -> bool {
        let spans = || {
            self.members
                .iter()
                .filter(|member| member.id_column.is_some())
                .filter_map(|member| member.extent.span)
        };
        spans().map(|span| span.1).min() < spans().map(|span| span.0).max()
    }
}

/// The folder, if its files have made several kinds of agents.
fn folder_of_unlike_tables<'a>(files: &'a [(Entry, FileDescription)], groups: &[Group]) -> Option<&'a Path> {
    let headers =
        |group: &Group| Vec::from_iter(group.members[0].offers.iter().map(|offer| offer.header.clone()));
    let is_plain = |(entry, file): &(Entry, FileDescription)| {
        entry.own_folder.is_none() && file.ids.is_empty() && file.topics.is_empty()
    };
    let are_unlike = groups.iter().any(|group| headers(group) != headers(&groups[0]));
    files
        .first()?
        .0
        .shared_folder
        .as_deref()
        .filter(|_| files.len() > 1 && are_unlike && files.iter().all(is_plain))
}

/// The options, with the columns that one file's layout needs.
fn with_layout(mut options: ReadOptions, own: &ReadOptions) -> ReadOptions {
    for header in &own.time_columns {
        if !options.time_columns.contains(header) {
            options.time_columns.push(header.clone());
        }
    }
    options.agent_column = options.agent_column.or(own.agent_column.clone());
    options.signal_column = options.signal_column.or(own.signal_column.clone());
    options.value_column = options.value_column.or(own.value_column.clone());
    options
}

/// Whether the reader takes `id` for the agent with this name.
fn goes_by(id: &str, name: &str) -> bool {
    let (base, number) = base_and_number(name);
    id == name || !number.is_empty() && name == format!("{base}{number}") && id == format!("{base}_{number}")
}

/// Makes an array of the holders that have the same headers, and ids that differ only in their numbers.
fn groups(holders: Vec<Holder>) -> Vec<Group> {
    let mut alike = BTreeMap::<_, Vec<_>>::new();
    for holder in holders {
        let base = match base_and_number(&holder.id).0 {
            base if is_agent_name(base) => base.into(),
            base => {
                let column = snake_case(holder.id_column.as_deref().unwrap_or(base));
                let noun = column.strip_suffix("_id").or(column.strip_suffix("_name")).unwrap_or(&column);
                if is_agent_name(noun) && noun != "id" { noun.to_owned() } else { "unit".into() }
            }
        };
        let headers: BTreeSet<_> = holder.offers.iter().map(|offer| offer.header.clone()).collect();
        alike.entry((base, headers)).or_default().push(holder);
    }
    let mut groups = Vec::<Group>::new();
    let mut taken = BTreeSet::new();
    let mut add = |name: String, is_array, members: Vec<Holder>, found| {
        let mut group = Group { name: String::new(), is_array, members, found };
        // `tank0` is a name of `tank[0]` too.
        let clashes = |name: &str| {
            taken.contains(&folded(name))
                || is_array && (0..found).any(|index| taken.contains(&format!("{}{index}", folded(name))))
        };
        group.name = if clashes(&name) { unique(format!("{name}_b"), clashes) } else { name };
        taken.extend(
            group.agents().map(|(name, _)| name).chain([group.name.clone()]).map(|name| folded(&name)),
        );
        groups.push(group);
    };
    for ((base, _), mut members) in alike {
        let found = members.len();
        let counts_from_zero =
            members.iter().zip(0..).all(|(member, index)| goes_by(&member.id, &format!("{base}{index}")));
        if counts_from_zero && found > 1 {
            add(base, true, members, found);
        } else if found <= MOST_SINGLES && members.iter().all(|member| is_agent_name(&member.id)) {
            members.into_iter().for_each(|member| add(member.id.clone(), false, vec![member], 1));
        } else {
            if found > MOST_IDS && members[0].id_column.is_some() {
                let mut busiest: Vec<_> = members.into_iter().enumerate().collect();
                busiest.sort_by_key(|(_, member)| std::cmp::Reverse(member.extent.rows));
                busiest.truncate(MOST_IDS);
                busiest.sort_by_key(|&(place, _)| place);
                members = busiest.into_iter().map(|(_, member)| member).collect();
            }
            add(base, found > 1, members, found);
        }
    }
    groups
}
