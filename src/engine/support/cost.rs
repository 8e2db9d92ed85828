//! The table of costs, in processor cycles. They only rank the ways to search and feed the
//! throttles, so a figure that is off costs time and never an answer.

/// A DFA reading one byte.
pub(crate) const DFA_BYTE: usize = 5;
/// Starting a DFA and taking its answer.
pub(crate) const DFA_START: usize = 60;
/// Making a DFA and its first few states.
pub(crate) const DFA_SETUP: usize = 512 * NFA_BYTE;
/// The NFA reading one byte, with few threads.
pub(crate) const NFA_BYTE: usize = 128;

/// The flat matcher matching one piece, and shortening one, which comes with a wrong guess or two.
pub(crate) const FLAT_PIECE: usize = 12;
pub(crate) const FLAT_GIVE_BACK: usize = 30;

/// Leaving a DFA's loop by a vector search.
pub(crate) const LOOP_SKIP: usize = 25;

/// Choosing and building the prefilter of a small pattern, and what each node adds.
pub(crate) const PREFILTER_SETUP: usize = 20_000;
pub(crate) const PREFILTER_SETUP_PER_NODE: usize = 200;
/// A start that passes the sieve, and turns out to hold no needle or to hold one.
pub(crate) const FALSE_CANDIDATE: usize = 30;
pub(crate) const PREFILTER_HIT: usize = 40;

/// What a match in a batch saves over a search of its own, and what asking for a batch costs.
pub(crate) const SEARCH_CALL: usize = 50;
pub(crate) const BATCH_CALL: usize = 200;

/// Running a sieve over a text.
#[inline(always)]
pub(crate) fn sift(bytes: usize) -> usize {
    25 + bytes / 6
}
