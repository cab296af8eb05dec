//! The paper's monitor as it is written: canonical segments, and a set of words on each.
//!
//! `skewmon explain` shows this for short logs. It keeps the whole trace in memory, so verdicts
//! come from the claims instead, which say the same about order in linear time.

use alloc::vec::Vec;
use core::ops::Range;

use crate::approximate::atoms::RowRange;
use crate::approximate::atoms::combinations::Combinations;
use crate::approximate::atoms::product::{Grid, Passage};
use crate::approximate::bands::bands;
use crate::approximate::words::WordSet;
use crate::predicate::Registers;
use crate::{AgentId, Atom, CheckInput, Edge, Method, Property, Step, StepId, Time};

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
    pub fn new(property: &Property, input: &CheckInput<'_>, limit: usize) -> Option<Self> {
        let mut work = (Grid::default(), Combinations::default(), Registers::default());
        let mut ends = alloc::vec![input.start, input.end];
        let mut regions = Vec::new();
        for atom in property.atoms.iter() {
            let of_agents = atom.agents.iter().map(|&agent| regions_of(atom, agent, input, limit, &mut work));
            let of_agents: Vec<Vec<Region>> = of_agents.collect::<Option<_>>()?;
            ends.extend(of_agents.iter().flatten().flat_map(|(_, region)| [region.start, region.end]));
            regions.push(of_agents);
        }
        ends.retain(|&end| input.start <= end && end <= input.end);
        ends.sort_unstable();
        ends.dedup();
        let segments: Vec<_> = ends.windows(2).map(|pair| pair[0]..pair[1]).collect();
        if segments.len() > limit {
            return None;
        }

        let known = bands(property, input, &Vec::from_iter(StepId::all(property.formulas().len()))).ok()?;
        let (mut words, mut has_edge): (Vec<Vec<WordSet>>, Vec<bool>) = Default::default();
        for (place, &step) in StepId::each(property.steps.iter()) {
            has_edge.push(property.is_edge(step) || step.operands().any(|operand| has_edge[operand]));
            let row = match step.atom().filter(|_| !has_edge[place]) {
                Some((atom, value)) => {
                    let gamma =
                        |segment| gamma(&property.atoms[atom], &regions[atom], segment, input, &mut work);
                    segments.iter().map(gamma).map(|words| if value { words } else { !words }).collect()
                }
                // Words know nothing of distances or single instants, so those are read off the claims.
                None if step.is_timed() || has_edge[place] && place.0 < known.len() => {
                    let value = |part: &Range<Time>| {
                        known[place].throughout(input.position(part.start), input.position(part.end))
                    };
                    segments
                        .iter()
                        .map(|segment| value(segment).map_or(WordSet::ANY, WordSet::letter))
                        .collect()
                }
                None => untimed(step.as_operator(), &words, segments.len()),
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
    agent: AgentId,
    input: &CheckInput<'_>,
    limit: usize,
    work: &mut Work,
) -> Option<Vec<Region>> {
    let error = input.clocks.error(agent);
    let mut holds = |row| work.1.holds_on(atom, true, input, [RowRange::only(row)], &mut work.2);
    let (times, overhang) = (input.tables[agent].times(), input.clocks.overhang(agent));
    let regions: Vec<Region> = input
        .rows(agent, overhang)
        .skip(1)
        .map(|row| (row, times[row]))
        .filter(|&(row, _)| match atom.edge {
            None => atom.method != Method::Local || holds(row - 1) != holds(row),
            Some(edge) => holds(row) && (edge != Edge::Rise || !holds(row - 1)),
        })
        .map(|(row, time)| {
            let (from, to) = (Time(time.0.saturating_sub(error)), Time(time.0.saturating_add(error)));
            (row, if overhang > 0 { from..to } else { from.max(input.start)..to.min(input.end) })
        })
        .take(limit + 1)
        .collect();
    (regions.len() <= limit).then_some(regions)
}

fn gamma(
    atom: &Atom,
    regions: &[Vec<Region>],
    segment: &Range<Time>,
    input: &CheckInput<'_>,
    work: &mut Work,
) -> WordSet {
    let passages = atom.agents.iter().zip(regions).map(|(&agent, regions)| {
        let last = |happened: &dyn Fn(&Range<Time>) -> bool| {
            let event = regions.iter().rfind(|(_, region)| happened(region));
            event.map_or(input.initial_row(agent, input.clocks.overhang(agent)), |&(row, _)| row)
        };
        let low = last(&|region| region.end <= segment.start);
        Passage {
            rows: RowRange { low, high: last(&|region| region.start < segment.end) },
            last_entry: last(&|region| region.start < segment.start).max(low),
            first_exit: last(&|region| region.start < segment.end && region.end <= segment.end),
        }
    });
    work.0.words(atom, input, passages, &mut work.1, &mut work.2).unwrap_or(WordSet::ANY)
}

/// The words of an untimed operator, from those of its operands.
fn untimed(step: Step, words: &[Vec<WordSet>], count: usize) -> Vec<WordSet> {
    if let Step::Constant(value) = step {
        return alloc::vec![WordSet::letter(value); count];
    }
    let mut operands = step.operands();
    let (first, second) = (operands.next(), operands.next());
    let operand =
        |place: Option<StepId>, segment: usize| place.map_or(WordSet::letter(false), |a| words[a][segment]);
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
