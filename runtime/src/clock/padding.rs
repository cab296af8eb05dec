//! The distances in time that the engines keep, each with the reason why it suffices.
//!
//! All are in nanoseconds. ε is the skew, or the largest error.

use super::Clocks;
use crate::MAX_NANOS;

impl Clocks<'_> {
    /// Two instants that are each tied to an event, and are logged further apart than this, are in
    /// their logged order under every retiming: each moves by less than ε.
    pub(crate) fn region_width(self) -> i64 {
        2 * self.largest
    }

    /// How far beyond its windows a lane must run on either side of a gap, to say all about the gap
    /// that it would have said had it skipped nothing. `nesting` is how deeply bounded operators nest.
    ///
    /// Let `d = (nesting + 1) ε`. An end of a claim lies within `d` of where the windows put the
    /// event that it comes from: a region and the return to true time move it by at most ε together,
    /// and each bounded operator by ε more. The ends of a pulse have crossed, so they are at most `2d`
    /// apart. If one meets the gap, the event behind the other is thus within `3d`. A lane that
    /// resumes says nothing for a further ε, until the regions around that place have closed, which
    /// makes at most `4d`. Each of those moves may also round to the next nanosecond. On an agent's own
    /// clock, which separate clocks may use for any step, each is twice as long.
    ///
    /// Skipping only ever loses claims. What rests on this padding is `as_logged`, and that a stream
    /// and a check report the same violations though they skip at different places.
    pub(crate) fn lane_padding(self, nesting: i64) -> i64 {
        let moves = 4 * (nesting + 1);
        (self.largest + self.largest_overhang()).saturating_mul(moves).min(MAX_NANOS) + moves
    }

    /// How far a slice reaches beyond all that its formula reads.
    ///
    /// The events of a slice stay inside it, while in the trace they may cross its ends. But only
    /// those logged within ε of an end can cross it, and they then lie within ε of it. Press those in
    /// their order against the side of the end on which they were logged: that gives a retiming of the
    /// slice that differs from the trace's only within ε of the ends. So any padding over ε loses no
    /// outcome. Two more leave the events that can reach into the formula's stretch, logged up to ε
    /// outside it, their whole regions clear of that.
    ///
    /// Under separate clocks rows cross the ends of a slice as they do those of the trace. Any padding
    /// then serves, and this one keeps the times round.
    pub(crate) fn slice_padding(self) -> i64 {
        if self.are_separate() { self.largest } else { 3 * self.largest }
    }

    /// How far apart two slices must be, so that no retiming of one disturbs the order of the other's rows.
    ///
    /// The rows of a slice are logged less than the overhang outside it, and move by less than that.
    pub(crate) fn between_slices(self) -> i64 {
        4 * self.largest_overhang()
    }

    /// How long before the place where a lane stands a row may have been logged, and still be read.
    ///
    /// The lane's claims are final only up to ε before that place, where the region of a row yet to
    /// come may open. A row logged a further ε earlier may not have begun there. One nanosecond more
    /// covers the rounding of the place.
    pub(crate) fn rows_still_read(self) -> i64 {
        self.region_width() + 1
    }
}
