//! Runs a flat program for one thread, and pauses where the DFA would do better.

use super::{DFA_BYTE_COST, FlatProgram, PIECE_COST, Work};
use crate::engine::matcher::groups::Groups;
use crate::engine::support::Search;
use crate::engine::vector::{self, Finder, FinderJob};
use crate::program::Alphabet;

/// In processor cycles.
const DFA_START_COST: usize = 50;
const FULL_CREDIT: usize = 4000;

pub(crate) enum FlatVerdict {
    Match,
    NoMatch {
        bytes_read: usize,
        /// No later start matches either.
        is_final: bool,
    },
    /// The text needs decoding, or the pieces gave back too often.
    Undecided,
}

pub(crate) struct FlatMatcher {
    /// Where each piece starts, and last where the match ends.
    borders: Vec<usize>,
    credit: usize,
    /// Attempts to be turned down before the next real one.
    pause: usize,
    next_pause: usize,
    cycles: u64,
}

impl Default for FlatMatcher {
    fn default() -> Self {
        Self { borders: Vec::new(), credit: FULL_CREDIT, pause: 0, next_pause: 1024, cycles: 0 }
    }
}

impl FlatMatcher {
    pub fn steps(&self) -> u64 {
        self.cycles / DFA_BYTE_COST as u64
    }

    /// Whether an attempt is worth making. Saying no brings the end of a pause nearer.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        let is_due = self.pause == 0;
        self.pause = self.pause.saturating_sub(1);
        is_due
    }

    /// Matches at `from`, or if the search is not anchored, at the first byte from there on with
    /// which a match can start.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        program: &FlatProgram,
        alphabet: &Alphabet,
        search: &Search<'_>,
        from: usize,
    ) -> FlatVerdict {
        if self.borders.is_empty() {
            self.borders = vec![0; program.pieces.len() + 1];
        }
        vector::with_finder(
            search.text,
            from,
            Job { matcher: self, program, alphabet, search, from },
        )
    }

    /// Where the last attempt started.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.borders[0]
    }

    /// Those of the last attempt, which matched.
    #[inline(always)]
    pub fn groups<'a>(&'a self, program: &'a FlatProgram) -> Groups<'a> {
        Groups::Borders(&program.groups, &self.borders)
    }

    /// `gain` is what the DFA would have spent on the attempt's answer.
    #[inline(always)]
    fn settle(&mut self, gain: usize, cost: usize) {
        self.cycles += cost as u64;
        match (self.credit + gain).checked_sub(cost + PIECE_COST) {
            Some(credit) => self.credit = credit.min(FULL_CREDIT),
            None => {
                self.pause = self.next_pause.max(cost);
                (self.credit, self.next_pause) = (FULL_CREDIT, self.pause.saturating_mul(2));
            }
        }
    }
}

struct Job<'a> {
    matcher: &'a mut FlatMatcher,
    program: &'a FlatProgram,
    alphabet: &'a Alphabet,
    search: &'a Search<'a>,
    from: usize,
}

impl FinderJob for Job<'_> {
    type Output = FlatVerdict;

    #[inline(always)]
    fn run(self, finder: &mut impl Finder) -> FlatVerdict {
        let Self { matcher, program, alphabet, search, from } = self;
        let start = if search.anchored {
            from
        } else {
            finder.find(&program.first_bytes, from, search.end)
        };
        matcher.borders[0] = start;
        let mut work = Work { cost: 0, reached: start, covers_later_starts: false };
        let has_matched = program.run(finder, alphabet, search, &mut matcher.borders, &mut work);
        let dfa_cost = |end| DFA_START_COST + DFA_BYTE_COST * (end - start);
        let is_final = search.anchored || work.covers_later_starts;
        let gain = match has_matched {
            Some(true) => dfa_cost(matcher.borders[program.pieces.len()]),
            // After any other failure, the DFA still has to try the later starts.
            Some(false) if is_final => dfa_cost(work.reached),
            _ => 0,
        };
        matcher.settle(gain, work.cost);
        match has_matched {
            Some(true) => FlatVerdict::Match,
            Some(false) => FlatVerdict::NoMatch { bytes_read: work.reached - start, is_final },
            None => FlatVerdict::Undecided,
        }
    }
}
