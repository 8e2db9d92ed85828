//! Syntax tree to programs: a tagged one for the automata, and one for the backtracker.

mod alphabet;
mod assembler;
pub(crate) mod backtrack;
mod compile;
mod program;
mod slots;
mod tags;

pub(crate) use alphabet::{Alphabet, Class, Lookahead};
pub(crate) use assembler::{ENTRY, Inst, Pc};
pub(crate) use compile::Purpose;
pub(crate) use program::{Op, Program, Source};
pub(crate) use slots::{END_SLOT, GroupMap, START_SLOT};
pub(crate) use tags::{Role, START_TAG, Tag, WEIGHT_TAG};
