//! What the automata that read from left to right have in common.

use crate::engine::support::Search;
use crate::engine::support::states::GaveUp;
use crate::program::Pc;

/// An automaton in the middle of a search.
pub(crate) trait Scanner {
    /// Drops all threads, and starts afresh at an offset.
    fn begin(&mut self, search: &Search<'_>, at: usize, anchored: bool);

    /// Reads on to `until`, which is the start of a character or lies past the end of the search.
    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp>;

    /// How far it has read.
    fn at(&self) -> usize;

    /// The best match since `begin`.
    fn found(&self) -> Option<Found>;

    /// Adds threads that lead to no match, and absorb any that joins them.
    fn add_dead_ends(&mut self, states: &[Pc]) -> Result<(), GaveUp>;

    /// The offset one character past the match.
    fn past_match(&self) -> usize;

    /// The threads that were alive there.
    fn survivors(&mut self) -> &[Pc];

    /// All the work that the automaton has ever done.
    fn steps(&self) -> u64;

    /// The whole search, with no prefilter and no dead ends.
    #[inline(always)]
    fn run_alone(&mut self, search: &Search<'_>) -> Result<Option<Found>, GaveUp> {
        self.begin(search, search.start, search.anchored);
        self.run(search, usize::MAX, false)?;
        Ok(self.found())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The search is decided.
    Over,
    /// It has reached `until`.
    Paused,
    /// No thread is alive, though one may still start.
    Idle,
}

#[derive(Clone, Copy)]
pub(crate) struct Found {
    /// `None` if the automaton could not keep track of it.
    pub start: Option<usize>,
    pub end: usize,
}
