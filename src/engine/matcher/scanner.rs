//! What the automata that read from left to right have in common.

use crate::engine::support::Search;
use crate::program::Pc;

/// A look past the match no longer than this is cheaper to repeat than to remember.
pub(crate) const SHORT_OVERRUN: usize = 32;

/// A DFA would be slower than the NFA here.
#[derive(Debug)]
pub(crate) struct GaveUp;

/// An automaton in the middle of a search.
pub(crate) trait Scanner {
    /// Drops all threads, and starts afresh at the start of `search`.
    fn begin(&mut self, search: &Search<'_>);

    /// Reads on to `until`, which is the start of a character or lies past the end of the search.
    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp>;

    /// How far it has read.
    fn at(&self) -> usize;

    /// The best match since `begin`.
    fn found(&self) -> Option<Found>;

    /// The whole search, with no prefilter.
    #[inline(always)]
    fn run_alone(&mut self, search: &Search<'_>) -> Result<Reading, GaveUp> {
        self.begin(search);
        self.run(search, usize::MAX, false)?;
        Ok((self.found(), self.at()))
    }
}

/// A scanner that can take over the failed threads of an earlier search.
pub(crate) trait Inherits: Scanner {
    /// Adds threads that lead to no match, and absorb any that joins them. They are in order.
    fn add_dead_ends(&mut self, states: &[Pc]);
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

/// The match that a search found, and how far it read.
pub(crate) type Reading = (Option<Found>, usize);
