//! Runs a flat program for one thread, and pauses where the DFA would do better.

use super::{FlatProgram, Work};
use crate::engine::matcher::groups::Groups;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Search, cost};
use crate::instrument::{FastPath, takes};
use crate::program::Alphabet;

/// What attempts may lose before they are paused.
const ALLOWANCE: usize = 64 * cost::DFA_START;

pub(crate) enum FlatVerdict {
    /// With the end of the match.
    Match(usize),
    NoMatch {
        /// The furthest offset that a piece matched up to.
        reach: usize,
        /// No later start matches either.
        is_final: bool,
    },
    /// The text needs decoding, or the pieces gave back too often.
    Undecided,
}

pub(crate) struct FlatMatcher {
    /// Where each piece starts, and last where the match ends.
    borders: Vec<usize>,
    /// For each piece, the bytes that it must leave. Between attempts, that is its `rest_len`.
    margins: Vec<usize>,
    throttle: Throttle,
    cycles: u64,
}

impl Default for FlatMatcher {
    fn default() -> Self {
        let throttle = Throttle::new(ALLOWANCE);
        Self { borders: Vec::new(), margins: Vec::new(), throttle, cycles: 0 }
    }
}

impl FlatMatcher {
    pub fn steps(&self) -> u64 {
        self.cycles / cost::DFA_BYTE as u64
    }

    /// Whether an attempt is worth making. Saying no brings the end of a pause nearer.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        let is_due = self.throttle.is_open();
        if !is_due {
            self.throttle.elapse(cost::DFA_START);
        }
        is_due && takes(FastPath::Flat)
    }

    #[cold]
    fn make_room(&mut self, program: &FlatProgram) {
        self.borders = vec![0; program.pieces.len() + 1];
        self.margins = program.pieces.iter().map(|piece| piece.rest_len).collect();
    }

    /// Matches at `start`.
    #[inline(never)]
    pub fn attempt(
        &mut self,
        program: &FlatProgram,
        alphabet: &Alphabet,
        search: &Search<'_>,
        start: usize,
    ) -> FlatVerdict {
        if self.borders.is_empty() {
            self.make_room(program);
        }
        let (borders, margins) = (&mut self.borders, &mut self.margins);
        borders[0] = start;
        let mut work = Work { reached: start, ..Work::default() };
        let has_matched = program.run(alphabet, search, borders, margins, &mut work);
        if work.has_changed_margins {
            margins.iter_mut().zip(&program.pieces).for_each(|(own, piece)| *own = piece.rest_len);
        }

        let dfa_cost = |end| cost::dfa_pass(end - start);
        let (end, reach) = (borders[program.pieces.len()], work.reached);
        let is_final = search.anchored || work.covers_later_starts;
        let (verdict, gain) = match has_matched {
            Some(true) => (FlatVerdict::Match(end), dfa_cost(end)),
            Some(false) if is_final => (FlatVerdict::NoMatch { reach, is_final }, dfa_cost(reach)),
            // The DFA still has to try the later starts.
            Some(false) => (FlatVerdict::NoMatch { reach, is_final }, 0),
            None => (FlatVerdict::Undecided, 0),
        };
        self.cycles += work.cost as u64;
        // Setting up costs about what a DFA's start does, and an undecided attempt needs both.
        let start_cost = if has_matched.is_some() { cost::FLAT_PIECE } else { cost::DFA_START };
        self.throttle.record(gain, work.cost + start_cost);
        verdict
    }

    /// Those of the last attempt, which matched.
    #[inline(always)]
    pub fn groups<'a>(&'a self, program: &'a FlatProgram) -> Groups<'a> {
        Groups::Borders(&program.groups, &self.borders)
    }
}
