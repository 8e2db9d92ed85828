//! The depth-first search for patterns with back-references.
//!
//! The first match found is not always the POSIX one. So at each fork the search takes the best
//! completion of the match down either way, and keeps the one in which the parts of the pattern
//! that are open there end better. It skips the second way when no part could end any later.

mod advance;
mod attempt;
mod budget;
mod completions;
mod explore;
mod handover;
mod memo;
mod read;
mod run_ends;
mod swar;
mod tables;
mod unwind;

pub(crate) use attempt::{Attempt, Backtracker, Halt};
pub(crate) use handover::Handover;
pub(crate) use tables::Tables;
