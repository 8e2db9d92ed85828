//! Syntax tree to programs: a tagged one for the automata, and one for the backtracker.

mod alphabet;
mod assembler;
pub(crate) mod backtracking;
#[cfg(feature = "rust-syntax")]
mod finer_sides;
mod literals;
mod positions;
mod sides;
mod source;
mod tagged;

pub(crate) use alphabet::*;
pub(crate) use assembler::{ENTRY, Inst, Pc};
pub(crate) use literals::{CASE_BIT, PlainText, Required, only_literal, spell};
pub(crate) use positions::Slots;
pub(crate) use sides::SidePairs;
pub(crate) use source::Source;
pub(crate) use tagged::*;
