//! Chooses how a pattern is searched for, and combines the matchers and the skips to do so.

pub(crate) mod automata;
pub(crate) mod carried;
pub(crate) mod choose;
pub(crate) mod compiled;
pub(crate) mod dead_ends;
pub(crate) mod group_iterations;
pub(crate) mod iteration;
pub(crate) mod list;
pub(crate) mod partial;
pub(crate) mod prepare;
pub(crate) mod scan;
pub(crate) mod scratch;
pub(crate) mod strategy;
pub(crate) mod stream;
pub(crate) mod tagging;
pub(crate) mod tiers;
