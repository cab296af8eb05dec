//! What the approximation knows about a formula: a sorted list of claims that it holds.
//!
//! Only "holds" is ever claimed. Where a formula fails is found by running its dual.

pub(crate) mod join;
pub(crate) mod rise;
mod shift;
pub(crate) mod slide;
pub(crate) mod union;

use alloc::vec::Vec;

use crate::clock::{Position, Stop, View};

/// Under every retiming the formula holds on some non-empty stretch that begins no later than
/// `from` and ends no earlier than `to`.
///
/// With `from < to` the formula holds all the way between the two. Otherwise the claim is a
/// *pulse*: it holds at some instant between `to` and `from`. The same rules serve both kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub from: Position,
    pub to: Position,
}

impl Claim {
    #[inline]
    pub fn is_pulse(self) -> bool {
        self.from >= self.to
    }
}

/// The claims about one formula so far, with both ends increasing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Claims {
    pub list: Vec<Claim>,
    /// Everything before this position is final. What lies past it may be past the end of the trace,
    /// so readers stop there.
    pub frontier: Position,
}

impl Claims {
    /// Adds a claim, unless the last one implies it. Claims that touch become one.
    #[inline(always)]
    pub fn push(&mut self, from: Position, to: Position) {
        match self.list.last_mut() {
            Some(last) if from <= last.to || to <= last.to => last.to = last.to.max(to),
            _ => self.list.push(Claim { from, to }),
        }
    }

    /// The claims from `cursor` on that begin before `limit`.
    #[inline(always)]
    pub fn before(&self, limit: Position, cursor: usize) -> &[Claim] {
        let rest = &self.list[cursor..];
        match rest {
            [.., last] if last.from < limit => rest,
            _ => &rest[..rest.partition_point(|claim| claim.from < limit)],
        }
    }

    /// Moves the frontier to `position`, and on to the end of a claim that covers it, since whatever
    /// is learnt later can only lengthen that claim.
    #[inline]
    pub fn settle_future(&mut self, position: Position) {
        self.frontier = self.frontier.max(position.as_end());
        if let Some(last) = self.list.last().filter(|last| last.from <= self.frontier) {
            self.frontier = self.frontier.max(last.to);
        }
    }

    /// Fits the claims that a leaf has just made to the ends of the trace. Where rows may cross those,
    /// a stretch that may lie wholly outside is not claimed.
    #[inline(always)]
    pub fn fit_trace(&mut self, view: &View, stop: Stop) {
        if view.has_overhang() {
            if self.list.first().is_some_and(|claim| claim.to <= Position::START) {
                self.list.retain(|claim| claim.to > Position::START);
            }
            while self.list.pop_if(|claim| stop.is_end && claim.from >= stop.position).is_some() {}
        } else if stop.is_end {
            self.begin_before(stop.position);
        }
    }

    /// Makes claims begin before `end`, once that is known: no event crosses it.
    pub fn begin_before(&mut self, end: Position) {
        for claim in self.list.iter_mut().rev().take_while(|claim| claim.from >= end) {
            claim.from = end - 1;
        }
    }
}
