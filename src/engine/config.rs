//! Everything that the builder decides about a pattern.

use crate::limits::Limits;
use crate::syntax::Flags;

/// Which matcher answers a search. Every one gives the same answer.
///
/// Anything but [`Auto`](Self::Auto) is for testing and measuring. A pattern with a back-reference
/// always runs on the backtracker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Like [`Dfa`](Self::Dfa), but nothing is built for a pattern that has seen little text.
    #[default]
    Auto,
    /// The tagged NFA alone.
    Nfa,
    /// A literal prefilter, lazy DFAs to find the match, then the tagged DFA for its groups.
    Dfa,
    /// The tagged DFA alone, in one pass.
    TaggedDfa,
    /// The depth-first search that back-references need. It can run out of budget, so only a
    /// [`FallibleRegex`](crate::FallibleRegex) may use it.
    Backtrack,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub flags: Flags,
    pub limits: Limits,
    pub engine: Engine,
    pub reports_groups: bool,
    pub compress_every: Option<usize>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            flags: Flags::default(),
            limits: Limits::default(),
            engine: Engine::Auto,
            reports_groups: true,
            compress_every: Some(16),
        }
    }
}
