//! Under separate clocks, places the rows of one agent. Each is tied only to its two neighbours.

use crate::clock::Drift;

/// One row. All but its timestamp are distances from that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub logged: i64,
    pub low: i64,
    pub high: i64,
    /// Where it is wanted, and afterwards where it is.
    pub moved: i64,
}

/// Moves each row as near to where it is wanted as its limits, the order and the drift allow, with `room`
/// between neighbours. Where wishes conflict, those nearer to the row `pivot` win.
///
/// It fails only if there is no way in whole nanoseconds.
pub(super) fn place(links: &mut [Link], drift: Option<Drift>, room: i64, pivot: usize) -> Option<()> {
    // The limits of one row, given those of a neighbour.
    let beside = |link: Link, other: Link, (low, high): (i64, i64)| {
        let distance = link.logged.saturating_sub(other.logged).saturating_abs();
        let apart = drift.map_or(i64::MAX, |drift| drift.change(distance.into()) as i64);
        let together = apart.min(distance - room);
        let (down, up) = if other.logged < link.logged { (together, apart) } else { (apart, together) };
        (link.low.max(low.saturating_sub(down)), link.high.min(high.saturating_add(up)))
    };
    let (count, pivot) = (links.len(), pivot.min(links.len().saturating_sub(1)));
    let outwards =
        (pivot + 1..count).map(|row| (row, row - 1)).chain((0..pivot).rev().map(|row| (row, row + 1)));
    // Inwards, each row is limited to what leaves a way for those beyond it. Outwards, none can then be stuck.
    for (outer, inner) in outwards.clone().rev() {
        let other @ Link { low, high, .. } = links[outer];
        (low <= high).then_some(())?;
        (links[inner].low, links[inner].high) = beside(links[inner], other, (low, high));
    }
    if let Some(first) = links.get_mut(pivot) {
        first.moved = (first.low <= first.high).then(|| first.moved.clamp(first.low, first.high))?;
    }
    for (outer, inner) in outwards {
        let (low, high) = beside(links[outer], links[inner], (links[inner].moved, links[inner].moved));
        links[outer].moved = (low <= high).then(|| links[outer].moved.clamp(low, high))?;
    }
    Some(())
}
