//! The matching tiers, the strategies that combine them, and the plan that picks a strategy.

mod automata;
mod backtrack;
mod compiled;
mod config;
mod dead_ends;
mod dfa;
mod flat;
mod groups;
mod iteration;
pub(crate) mod list;
mod loops;
mod matches;
pub(crate) mod nfa;
mod plan;
mod pool;
mod prefilter;
mod prepare;
mod scan;
mod search;
mod states;
mod strategy;
mod stream;
mod stream_cache;
mod tdfa;
mod template;
mod tiers;
mod usage;
mod vector;

pub(crate) use compiled::Compiled;
pub(crate) use config::Config;
pub use config::Engine;
pub(crate) use dead_ends::DeadEnds;
pub(crate) use iteration::Iteration;
pub(crate) use matches::Spans;
pub(crate) use search::Search;
pub(crate) use stream::Streamer;
