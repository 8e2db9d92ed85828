//! The matching tiers, and the planner that picks among them.

mod automata;
mod backtrack;
mod compiled;
mod dfa;
pub(crate) mod nfa;
mod pool;
mod prefilter;
mod search;
mod states;
mod stream;
mod tdfa;

pub(crate) use compiled::{Compiled, Config};
pub(crate) use search::{DeadEnds, Search};
pub(crate) use stream::Streamer;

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
