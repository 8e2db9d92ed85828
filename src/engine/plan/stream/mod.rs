//! Searches of a text that arrives in chunks.
//!
//! `Splitter` runs the ordinary search on each chunk, and holds the text that partial matching says
//! is undecided. `Streamer` wants only the first match. It uses a splitter while little is held,
//! and otherwise the tagged automata, which hold no text at all.

mod first;
mod pass;
mod splitter;
mod tagged;

pub(crate) use first::Streamer;
pub(crate) use pass::{Failure, Patterns};
pub(crate) use splitter::{Halt, Part, Splitter};
