//! Under separate clocks, from the true times of some rows to a retiming of the whole trace.

use alloc::vec::Vec;

use super::chain::{self, Link};
use crate::{CheckInput, Move, Time};

/// Every row that must move for the `anchors` to keep their times, unless the clocks do not allow those.
///
/// A row that crosses others takes them along, and with a drift an error takes long to come and to go.
pub(super) fn spread(input: &CheckInput<'_>, mut anchors: Vec<Move>) -> Option<Vec<Move>> {
    anchors.sort_by_key(|anchor| anchor.agent_index);
    let mut moves = Vec::new();
    for own in anchors.chunk_by(|a, b| a.agent_index == b.agent_index) {
        let Some(first) = own.iter().find(|anchor| anchor.retimed != anchor.logged) else { continue };
        let agent = first.agent_index;
        let reach = input.clocks.error(agent) - 1;
        let link = |time: &Time| Link { logged: time.0, low: -reach, high: reach, moved: 0 };
        let mut links: Vec<Link> = input.tables[agent].times().iter().map(link).collect();
        for anchor in own {
            let (link, moved) = (&mut links[anchor.row], anchor.retimed.0 - anchor.logged.0);
            (link.low, link.high) = (link.low.max(moved), link.high.min(moved));
        }
        chain::place(&mut links, input.clocks.drift(agent), 1, first.row)?;
        for (row, link) in links.into_iter().enumerate().filter(|(_, link)| link.moved != 0) {
            let (logged, retimed) = (Time(link.logged), Time(link.logged.checked_add(link.moved)?));
            moves.push(Move { row, logged, retimed, ..first.clone() });
        }
    }
    Some(moves)
}
