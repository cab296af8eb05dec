//! Who has which columns that could be signals.

use std::collections::{BTreeMap, BTreeSet};

use super::describe::{FileDescription, Topic};
use super::entries::Entry;
use super::naming::{base_and_number, natural_order};
use crate::cell::kind::{CellSummary, ColumnKind};
use crate::layout::names::{IdKind, id_kind, may_hold_time, time_rank};
use crate::layout::scope::stems;
use crate::rows::census::Extent;
use crate::rows::timing::tells_time_of_day;

/// Topics in which the messages of many senders take turns, so that a field is no one signal.
const SHARED_TOPICS: [&str; 5] = ["tf", "tf_static", "rosout", "diagnostics", "parameter_events"];
/// Topics that most specs are about.
const USUAL_TOPICS: [&str; 7] =
    ["odom", "pose", "fix", "battery_state", "vehicle_local_position", "vehicle_attitude", "battery_status"];

/// A column or a field that could be a signal.
#[derive(Clone, Debug)]
pub struct Offer {
    /// The header that names it, with `{agent}` for its holder's id.
    pub header: String,
    /// What its cells are. A field has a cell that stands for its type.
    pub cells: CellSummary,
    /// The lowest are declared if not all are.
    pub rank: usize,
}

/// What seems to be one agent.
#[derive(Clone, Debug, Default)]
pub struct Holder {
    /// What the logs call it.
    pub id: String,
    /// The column with that id, unless it is from the name of a file or a header.
    pub id_column: Option<String>,
    /// The places of its entries.
    pub entries: BTreeSet<usize>,
    /// Whether it shares a file whose headers tell the agents apart.
    pub is_prefix: bool,
    /// Its rows.
    pub extent: Extent,
    /// What it has.
    pub offers: Vec<Offer>,
}

/// The holders of all files, in order of id. `is_sample` says that no topics were chosen.
pub fn holders(files: &[(Entry, FileDescription)], is_sample: bool) -> Vec<Holder> {
    let mut by_id = BTreeMap::<_, Vec<_>>::new();
    for (place, (entry, file)) in files.iter().enumerate() {
        for part in parts(entry, file, is_sample).into_iter().filter(|part| !part.offers.is_empty()) {
            by_id.entry(natural_order(&part.id)).or_default().push((place, part));
        }
    }
    by_id.into_values().map(|parts| join(files, parts)).collect()
}

/// The holders of one file.
fn parts(entry: &Entry, file: &FileDescription, is_sample: bool) -> Vec<Holder> {
    let own = Holder { id: entry.id.clone(), extent: file.extent, ..Holder::default() };
    if !file.topics.is_empty() {
        let topics = file.topics.iter().filter(|topic| !(is_sample && is_among(topic, &SHARED_TOPICS)));
        // A number in the name of a topic tells the parts of one machine apart.
        return split_by_prefix(Holder { offers: topics.flat_map(fields).collect(), ..own }, &['/']);
    }
    let id_column =
        file.columns.iter().find(|column| column.role == Some("agent")).map(|column| &column.name);
    let extents: BTreeMap<_, _> = file.ids.iter().map(|id| (&id.label, id.extent)).collect();
    let of_id = |(id, values): (&Option<String>, &Vec<(String, CellSummary)>)| {
        let values = values.iter().filter(|(header, cells)| could_be_signal(header, cells)).cloned();
        let offers = values.map(|(header, cells)| Offer { header, cells, rank: 0 }).collect();
        match id {
            Some(id) if id.is_empty() => Vec::new(),
            Some(id) => vec![Holder {
                id: id.clone(),
                id_column: id_column.cloned(),
                extent: extents[id],
                offers,
                ..Holder::default()
            }],
            None => split_by_prefix(Holder { offers, ..own.clone() }, &['/', '.']),
        }
    };
    file.values.iter().flat_map(of_id).collect()
}

/// Times and ids are left out, since the reader warns of those only while they go unread.
fn could_be_signal(header: &str, cells: &CellSummary) -> bool {
    let is_time = time_rank(header).is_some()
        || may_hold_time(header) && cells.examples().iter().any(|cell| tells_time_of_day(cell));
    matches!(cells.kind(), ColumnKind::Bool | ColumnKind::Integer | ColumnKind::Real)
        && !is_time
        && id_kind(header) != Some(IdKind::Sure)
        && !header.is_empty()
        && !header.contains(char::is_control)
}

fn is_among(topic: &Topic, names: &[&str]) -> bool {
    topic.name.rsplit('/').next().is_some_and(|name| names.contains(&name))
}

/// The fields of a topic, less the stamps that nearly all messages have.
fn fields(topic: &Topic) -> Vec<Offer> {
    let is_stamp = |name: &str| {
        name.split('.').any(|part| ["header", "stamp"].contains(&part) || part.contains("timestamp"))
    };
    let is_read = topic.unreadable.is_none() && topic.extent.rows > 0;
    let offer = |name: &str, kind| {
        let mut cells = CellSummary::default();
        cells.see(match kind {
            ColumnKind::Bool => "true",
            ColumnKind::Integer | ColumnKind::Real => "2",
            _ => return None,
        });
        let header = format!("{}.{name}", topic.name);
        (is_read && !is_stamp(name) && !header.contains(char::is_control)).then_some((header, cells))
    };
    // Three fields of each topic come before any fourth, as x, y and z belong together. Busier topics come first.
    let quietness =
        if is_among(topic, &USUAL_TOPICS) { 0 } else { topic.extent.rows.leading_zeros() as usize };
    let offers = topic.fields.iter().filter_map(|field| offer(&field.name, field.kind)).enumerate();
    offers.map(|(place, (header, cells))| Offer { header, cells, rank: place / 3 * 64 + quietness }).collect()
}

/// The first part of a header, as `turtle1` is of `/turtle1/pose.x`, and the header with `{agent}` for it.
fn prefix<'a>(header: &'a str, ends: &[char]) -> Option<(&'a str, String)> {
    let bare = header.trim_start_matches('/');
    let (id, rest) = bare.split_at(bare.find(ends)?);
    Some((id, format!("{}{{agent}}{rest}", &header[..header.len() - bare.len()])))
}

/// Makes holders of the prefixes that differ only in their numbers, and that have a header in common.
fn split_by_prefix(mut whole: Holder, ends: &[char]) -> Vec<Holder> {
    let mut alike = BTreeMap::<_, BTreeSet<_>>::new();
    for (id, template) in whole.offers.iter().filter_map(|offer| prefix(&offer.header, ends)) {
        let (base, number) = base_and_number(id);
        if !number.is_empty() && !base.is_empty() {
            alike.entry((base, template)).or_default().insert(id.to_owned());
        }
    }
    let ids: BTreeSet<_> = alike.into_values().filter(|ids| ids.len() > 1).flatten().collect();
    let mut parts = BTreeMap::new();
    for offer in std::mem::take(&mut whole.offers) {
        match prefix(&offer.header, ends) {
            Some((id, header)) if ids.contains(id) => {
                let new =
                    || Holder { id: id.into(), is_prefix: true, extent: whole.extent, ..Holder::default() };
                parts.entry(id.to_owned()).or_insert_with(new).offers.push(Offer { header, ..offer });
            }
            Some((id, header)) if id == whole.id => whole.offers.push(Offer { header, ..offer }),
            _ => whole.offers.push(offer),
        }
    }
    parts.into_values().chain([whole]).collect()
}

/// One holder of the parts with one id. A header that tables of different kinds have gets the stem of its file.
fn join(files: &[(Entry, FileDescription)], parts: Vec<(usize, Holder)>) -> Holder {
    let names = |place: usize| BTreeSet::from_iter(files[place].1.columns.iter().map(|column| &column.name));
    let mut kinds = BTreeMap::<_, BTreeSet<_>>::new();
    for (place, part) in &parts {
        for offer in &part.offers {
            kinds.entry(offer.header.clone()).or_default().insert(names(*place));
        }
    }
    let (mut whole, mut places) = (Holder::default(), BTreeMap::new());
    for (place, part) in parts {
        for mut offer in part.offers {
            if kinds[&offer.header].len() > 1
                && let Some(stem) = stems(&files[place].0.name).first()
            {
                offer.header = format!("{stem}.{}", offer.header);
            }
            let own = *places.entry(offer.header.clone()).or_insert(whole.offers.len());
            match whole.offers.get_mut(own) {
                Some(known) => known.cells.merge(&offer.cells),
                None => whole.offers.push(offer),
            }
        }
        whole.entries.insert(place);
        whole.is_prefix |= part.is_prefix;
        (whole.id, whole.id_column, whole.extent) =
            (part.id, whole.id_column.or(part.id_column), whole.extent.and(part.extent));
    }
    whole
}
