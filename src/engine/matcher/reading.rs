//! What an automaton without tags tells of the text that it has read from left to right.

/// A look past the match no longer than this is cheaper to repeat than to remember.
pub(crate) const SHORT_OVERRUN: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Reading {
    pub found: Option<Found>,
    /// How far it read.
    pub reach: usize,
    /// It stopped as no thread was alive, though one may still start. Otherwise the search is decided.
    pub is_idle: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Found {
    /// `None` if the automaton could not keep track of it.
    pub start: Option<usize>,
    pub end: usize,
}
