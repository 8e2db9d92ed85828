//! What one search of an iteration hands to the next, so that neither repeats the other's work.

use std::ops::Range;

use super::attempt::{Backtracker, Notes};
use super::budget::Budget;
use crate::engine::support::Search;
use crate::limits::Limits;

#[derive(Debug)]
pub(crate) struct Handover {
    /// The latest match of the looser pattern.
    pub loose_match: Range<usize>,
    notes: Notes,
    /// The notes hold only for searches that end here.
    search_end: usize,
    /// An iteration in which every search reads far ahead can be quadratic though each search is
    /// within its limit. So all of them together have a budget too.
    budget: Budget,
    steps: u64,
}

impl Handover {
    /// A limit below the default is meant for single searches, and does not shorten an iteration.
    pub fn new(search: &Search<'_>, limits: &Limits) -> Self {
        let limit = limits.backref_work.max(Limits::default().backref_work);
        let budget = Budget::new(limit, search.start);
        Self {
            loose_match: 0..0,
            notes: Notes::default(),
            search_end: search.end,
            budget,
            steps: 0,
        }
    }

    /// Gives the notes to the backtracker, and returns whether the iteration may go on.
    pub fn lend(&mut self, to: &mut Backtracker, search: &Search<'_>, newline: u8) -> bool {
        if std::mem::replace(&mut self.search_end, search.end) != search.end {
            self.notes.clear();
            self.loose_match = 0..0;
        }
        let is_allowed = self.budget.allows(self.steps, search.start, search, newline);
        if is_allowed {
            std::mem::swap(&mut self.notes, &mut to.notes);
        }
        is_allowed
    }

    /// Takes the notes back after a search that took `steps`.
    pub fn take_back(&mut self, from: &mut Backtracker, steps: u64) {
        std::mem::swap(&mut self.notes, &mut from.notes);
        if self.notes.memo.is_empty() {
            self.notes.completions.clear();
        }
        self.steps = self.steps.saturating_add(steps);
    }
}
