//! Tries starts from the left, and all the paths from each.

use std::ops::Range;

use super::advance::PathEnd;
use super::attempt::{Attempt, Backtracker, Halt};
use super::memo::Point;
use crate::instrument::count;
use crate::program::{ENTRY, Slots};

/// What it counts for to find a start and set out from it.
const STEPS_PER_START: u64 = 2;

impl Attempt<'_> {
    /// The first of `starts` at which there is a match. Unless the looser pattern `has_approved`
    /// them, a costly start stops the search, which can then be taken up again.
    #[inline(always)]
    pub fn try_starts(
        &mut self,
        mut starts: Range<usize>,
        has_approved: bool,
    ) -> Result<Option<usize>, Halt> {
        self.is_approved = has_approved;
        while let Some(start) = self.next_start(starts.clone()) {
            count(start - starts.start);
            if let Some(end) = self.explore(start)? {
                self.state.slots[0] = Slots::encode(start as u64);
                self.state.slots[1] = Slots::encode(end as u64);
                return Ok(Some(start));
            }
            starts.start = start + 1;
        }
        count(starts.len());
        Ok(None)
    }

    /// The first character boundary at which the first instructions would not fail. Passing over
    /// long stretches is left to the looser pattern and its prefilter.
    #[inline(always)]
    fn next_start(&self, Range { start: mut at, end }: Range<usize>) -> Option<usize> {
        let (tables, search) = (self.tables, self.search);
        while at < end {
            if let Some((distances, likeness)) = tables.twins {
                at = likeness.find_twins(&search.text[..search.end], at..end, distances)?;
            }
            let looks = tables.program.opening.looks;
            if tables.is_boundary(search.text, at) && tables.may_go_on(ENTRY, looks, search, at) {
                return Some(at);
            }
            at += 1;
        }
        None
    }

    /// The end of the best match from `start`, whose groups are left in the slots.
    #[inline(always)]
    fn explore(&mut self, start: usize) -> Result<Option<usize>, Halt> {
        debug_assert!(self.state.stack.is_empty());
        (self.start, self.steps_before_start) = (start, self.steps);
        self.steps += STEPS_PER_START;
        let Backtracker { slots, notes, .. } = self.state;
        self.steps += slots.len() as u64 / 8;
        slots.fill(0);
        if !notes.memo.is_empty() {
            notes.memo.review(start);
        }
        let mut point = Point { pc: ENTRY, at: start, empty_loops: 0, cost: 0 };
        loop {
            self.check_limits()?;
            let mut outcome = match self.advance(point)? {
                PathEnd::Failed if self.state.stack.is_empty() => return Ok(None),
                PathEnd::Failed => None,
                PathEnd::Accepted(end) if self.any_match || self.state.stack.is_empty() => {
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
}
