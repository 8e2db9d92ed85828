//! Chooses how a pattern is searched for, and combines the matchers and the skips to do so.

mod carried;
pub(crate) mod compiled;
pub(crate) mod group_iterations;
pub(crate) mod iteration;
pub(crate) mod list;
pub(crate) mod partial;
mod prepare;
mod searcher;
mod strategy;
pub(crate) mod stream;
