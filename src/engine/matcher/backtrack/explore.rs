//! Tries starts from the left, and all the paths from each.

use std::ops::Range;

use super::advance::PathEnd;
use super::attempt::{Attempt, Backtracker, Frame, Halt};
use super::memo::Point;
use crate::program::backtracking::{BacktrackOp, WHOLE_MATCH};
use crate::program::{ENTRY, Slots};

/// What it counts for to find a start and set out from it.
const STEPS_PER_START: u64 = 2;

/// How a range of starts turned out.
pub(crate) enum Tried {
    MatchedAt(usize),
    /// No match starts before this offset, which is at the end of the range or after it.
    FailedUpTo(usize),
}

impl Attempt<'_> {
    /// Looks for a match that starts in `starts`. Unless the looser pattern `has_approved` them, a
    /// costly start stops the search, which can then be taken up again.
    #[inline(always)]
    pub fn try_starts(&mut self, starts: Range<usize>, has_approved: bool) -> Result<Tried, Halt> {
        self.is_approved = has_approved;
        let mut from = starts.start;
        while let Some(start) = self.tables.next_start(self.search, from..starts.end) {
            if let Some(end) = self.explore(start)? {
                self.state.slots[0] = Slots::encode(start as u64);
                self.state.slots[1] = Slots::encode(end as u64);
                return Ok(Tried::MatchedAt(start));
            }
            let covering_run = self.tables.program.opening.covering_run;
            from = covering_run.map_or(start, |run| self.last_end(run as usize, start)) + 1;
        }
        Ok(Tried::FailedUpTo(from.max(starts.end)))
    }

    /// The end of the best match from `start`, whose groups are left in the slots.
    #[inline(always)]
    fn explore(&mut self, start: usize) -> Result<Option<usize>, Halt> {
        debug_assert!(self.state.stack.is_empty());
        (self.start, self.steps_before_start) = (start, self.steps);
        self.steps += STEPS_PER_START;
        let Backtracker { slots, notes, .. } = self.state;
        if !self.tables.program.sets_every_group {
            self.steps += slots.len() as u64 / 8;
            slots.fill(0);
        }
        if !notes.memo.is_empty() {
            notes.memo.review(start);
        }
        let mut point = Point { pc: ENTRY, at: start, empty_loops: 0, cost: 0 };
        loop {
            self.check_limits()?;
            let mut outcome = match self.advance(point)? {
                PathEnd::Failed if self.state.stack.is_empty() => return Ok(None),
                PathEnd::Failed => None,
                PathEnd::Accepted(end) if self.any_match || self.is_best(end) => {
                    return Ok(Some(end));
                }
                PathEnd::Accepted(end) => Some(self.state.notes.completions.ending_at(end)),
                PathEnd::Recalled(completion) => Some(completion),
            };
            let Some(resumed) = self.unwind(&mut outcome) else {
                let Backtracker { slots, notes, .. } = self.state;
                return Ok(outcome.map(|best| notes.completions.apply(best, slots)));
            };
            point = resumed;
        }
    }

    /// Whether the current path, which has matched up to `end`, is sure to beat those on the stack.
    #[inline(always)]
    fn is_best(&self, end: usize) -> bool {
        let program = &self.tables.program;
        let Some(Frame::Fork(first)) = self.state.stack.first() else { return true };
        let only_shorter_ends_remain = match program.insts[first.point.pc as usize].op {
            BacktrackOp::Run(number) => program.sequels[number as usize].ends_match,
            _ => false,
        };
        let ahead = self.tables.lookahead_at(self.search, end);
        let could_be_longer = program.parts[WHOLE_MATCH as usize].consumes.meets(ahead);
        (only_shorter_ends_remain && !program.is_weighted)
            || (program.finds_best_first && !could_be_longer)
    }
}
