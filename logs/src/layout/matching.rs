//! How well a name fits a signal, whether it is a column's, a field's or stands in a signal column.

use skewmon_compiler::spec::{Signal, SignalId, SignalSource};

use super::names::{folded, without_unit};
use crate::options::context::Context;

/// How closely a name matches, from 0 for exactly. Of several names, the lowest rank wins.
pub type Rank = usize;

/// More than any rank that [`likeness`] gives.
const LOOSEST: Rank = 3;

/// How closely the header `name` matches `wanted`.
pub fn likeness(name: &str, wanted: &str) -> Option<Rank> {
    let loose = folded(wanted);
    let alike = |name| !loose.is_empty() && folded(name) == loose;
    [name == wanted, alike(name), alike(without_unit(name).0)].iter().position(|&matches| matches)
}

/// The place, from 0, of the column that a header such as `#3` stands for.
pub fn position(header: &str) -> Option<usize> {
    let digits =
        header.strip_prefix('#').filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    digits.parse::<usize>().ok()?.checked_sub(1)
}

/// What stands before a signal's name in a header that wins over its `#[column]` or `#[present]`.
const DECLARED: &str = "spec:";

/// The header under which a log that skewmon writes has a signal, so that it is read back as it was written.
pub fn written_header(signal: &Signal) -> String {
    let mark = if signal.source == SignalSource::OwnName { "" } else { DECLARED };
    format!("{mark}{}", signal.name)
}

/// Whether `name` is the [`written_header`] of a signal with an attribute.
pub fn is_written_header(name: &str, signal: &Signal) -> bool {
    signal.source != SignalSource::OwnName && name.strip_prefix(DECLARED) == Some(&signal.name)
}

/// A name that may be a signal's.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    /// The name.
    pub name: &'a str,
    /// Its place among the columns, if those have a fixed order.
    pub place: Option<usize>,
    /// What may stand before it, with a dot: its topic, or the stems of its file.
    pub stems: &'a [String],
}

impl Candidate<'_> {
    /// How well it fits a `header` that the user gave.
    pub fn rank_for(self, header: &str) -> Option<Rank> {
        let alone = |header: &str| match position(header) {
            Some(_) if self.name == header => Some(0),
            Some(place) => (self.place == Some(place)).then_some(1),
            None => likeness(self.name, header),
        };
        let cuts = header.match_indices('.').map(|(dot, _)| (&header[..dot], &header[dot + 1..]));
        let after_stem = cuts.filter_map(|(stem, rest)| {
            let own = self.stems.iter().filter_map(|own| likeness(own, stem));
            // `accel[1]` is another topic than `accel`, and not the same with a unit.
            Some(LOOSEST + own.filter(|&rank| rank < 2).min()? * LOOSEST + alone(rest)?)
        });
        alone(header).or_else(|| after_stem.min())
    }

    /// How well it fits a signal.
    pub fn rank(self, context: &Context, id: SignalId) -> Option<Rank> {
        let (spec, name) = (&context.spec, self.name);
        let own = &spec.signal(id).name;
        match context.headers.get(&id) {
            Some(header) => self.rank_for(header),
            None if context.supplied.contains(&id) => None,
            None if name != own && spec.group_of(id.agent).signals.iter().any(|other| other.name == name) => {
                None
            }
            None => likeness(name, own).or_else(|| Some(LOOSEST + likeness(name, &spec.signal_name(id))?)),
        }
    }

    /// The same in a source that does not say whose it is, so that the name must tell the agent too.
    pub fn rank_among_agents(self, context: &Context, id: SignalId) -> Option<Rank> {
        let Some(header) = context.headers.get(&id) else {
            let own = format!("{}.{}", context.ids.of(id.agent), context.spec.signal(id).name);
            return self.rank_for(&own).filter(|_| !context.supplied.contains(&id));
        };
        let is_shared =
            || context.headers.iter().any(|(other, own)| other.agent != id.agent && own == header);
        self.rank_for(header).filter(|_| !is_shared())
    }
}
