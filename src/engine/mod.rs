//! The matching tiers, the strategies that combine them, and the plan that picks a strategy.

mod automata;
mod backtrack;
mod compiled;
mod config;
mod dfa;
pub(crate) mod list;
pub(crate) mod nfa;
mod plan;
mod pool;
mod prefilter;
mod prepare;
mod search;
mod states;
mod strategy;
mod stream;
mod tdfa;

pub(crate) use compiled::Compiled;
pub(crate) use config::Config;
pub use config::Engine;
pub(crate) use search::{DeadEnds, Search};
pub(crate) use stream::Streamer;
