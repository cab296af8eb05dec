//! The paper's monitor as it is written: canonical segments, and a set of words on each.
//!
//! `skewmon explain` shows this for short logs. It keeps the whole trace in memory, so verdicts
//! come from the claims instead, which say the same about order in linear time.

use alloc::vec::Vec;
use core::ops::Range;

use crate::atoms::RowRange;
use crate::atoms::combinations::Combinations;
use crate::atoms::product::{Grid, Passage};
use crate::bands::bands;
use crate::predicate::Registers;
use crate::words::WordSet;
use crate::{Atom, Method, Property, Scene, Step, Time};

/// The canonical segmentation of a trace, with the words of each step of a property.
#[derive(Clone, Debug)]
pub struct Segmentation {
    /// The segments, in order.
    pub segments: Vec<Range<Time>>,
    /// For each step, its words on each segment.
    pub words: Vec<Vec<WordSet>>,
}

/// An event at which an atom may change: its row, and the ends of its region.
type Region = (usize, Range<Time>);

impl Segmentation {
    /// The segmentation by the paper's full-width regions, or `None` past `limit` segments.
    pub fn new(property: &Property, scene: &Scene<'_>, limit: usize) -> Option<Self> {
        let mut work = (Grid::default(), Combinations::default(), Registers::default());
        let mut ends = alloc::vec![scene.start, scene.end];
        let mut regions = Vec::new();
        for atom in property.atoms.iter() {
            let of_agents = atom.agents.iter().map(|&agent| regions_of(atom, agent, scene, limit, &mut work));
            let of_agents: Vec<Vec<Region>> = of_agents.collect::<Option<_>>()?;
            ends.extend(of_agents.iter().flatten().flat_map(|(_, region)| [region.start, region.end]));
            regions.push(of_agents);
        }
        ends.sort_unstable();
        ends.dedup();
        let segments: Vec<_> = ends.windows(2).map(|pair| pair[0]..pair[1]).collect();
        if segments.len() > limit {
            return None;
        }

        let known = bands(property, scene, &(0..property.first_goal()).collect::<Vec<_>>());
        let mut words: Vec<Vec<WordSet>> = Vec::new();
        for (place, &step) in property.steps.iter().enumerate() {
            let row = match step {
                Step::Atom(atom, value) | Step::Local(atom, value) => {
                    let gamma =
                        |segment| gamma(&property.atoms[atom], &regions[atom], segment, scene, &mut work);
                    segments.iter().map(gamma).map(|words| if value { words } else { !words }).collect()
                }
                // Words know nothing of distances, so a bounded operator is read off its claims.
                _ if step.is_timed() => {
                    let value = |part: &Range<Time>| {
                        known[place].throughout(scene.mark(part.start), scene.mark(part.end))
                    };
                    segments
                        .iter()
                        .map(|segment| value(segment).map_or(WordSet::ANY, WordSet::letter))
                        .collect()
                }
                _ => untimed(step.as_operator(), &words, segments.len()),
            };
            words.push(row);
        }
        Some(Self { segments, words })
    }
}

type Work = (Grid, Combinations, Registers);

/// The regions of one agent's events. For a local atom, only those at which it changes.
fn regions_of(
    atom: &Atom,
    agent: usize,
    scene: &Scene<'_>,
    limit: usize,
    work: &mut Work,
) -> Option<Vec<Region>> {
    let skew = if scene.reference == Some(agent) { 0 } else { scene.skew };
    let mut holds = |row| work.1.holds_on(atom, true, scene, [RowRange::only(row)], &mut work.2);
    let events = scene.tables[agent].times().iter().enumerate().skip(scene.initial_row(agent) + 1);
    let regions: Vec<Region> = events
        .take_while(|&(_, &time)| time < scene.end)
        .filter(|&(row, _)| atom.method != Method::Local || holds(row - 1) != holds(row))
        .map(|(row, time)| {
            let (from, to) = (Time(time.0.saturating_sub(skew)), Time(time.0.saturating_add(skew)));
            (row, from.max(scene.start)..to.min(scene.end))
        })
        .take(limit + 1)
        .collect();
    (regions.len() <= limit).then_some(regions)
}

fn gamma(
    atom: &Atom,
    regions: &[Vec<Region>],
    segment: &Range<Time>,
    scene: &Scene<'_>,
    work: &mut Work,
) -> WordSet {
    let passages = atom.agents.iter().zip(regions).map(|(&agent, regions)| {
        let last = |happened: &dyn Fn(&Range<Time>) -> bool| {
            let event = regions.iter().rfind(|(_, region)| happened(region));
            event.map_or(scene.initial_row(agent), |&(row, _)| row)
        };
        let low = last(&|region| region.end <= segment.start);
        Passage {
            rows: RowRange { low, high: last(&|region| region.start < segment.end) },
            last_entry: last(&|region| region.start < segment.start).max(low),
            first_exit: last(&|region| region.start < segment.end && region.end <= segment.end),
        }
    });
    work.0.words(atom, scene, passages, &mut work.1, &mut work.2).unwrap_or(WordSet::ANY)
}

/// The words of an untimed operator, from those of its operands.
fn untimed(step: Step, words: &[Vec<WordSet>], count: usize) -> Vec<WordSet> {
    if let Step::Constant(value) = step {
        return alloc::vec![WordSet::letter(value); count];
    }
    let mut operands = step.operands();
    let (first, second) = (operands.next(), operands.next());
    let operand =
        |place: Option<usize>, segment: usize| place.map_or(WordSet::letter(false), |a| words[a][segment]);
    let looks_ahead = step.ahead().is_some();
    let turned = |words: WordSet| if looks_ahead { words.reversed() } else { words };
    let mut memory = [!step.beyond(), step.beyond()];
    let mut result = alloc::vec![WordSet::EMPTY; count];
    for place in 0..count {
        let segment = if looks_ahead { count - 1 - place } else { place };
        let (left, right) = (turned(operand(first, segment)), turned(operand(second, segment)));
        result[segment] = turned(left.product(right, &mut memory, |x, y, memory| step.unfold(x, y, memory)));
    }
    result
}
