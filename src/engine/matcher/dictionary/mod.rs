//! Many literal words at once, in time that does not depend on how many there are.

mod collect;
mod search;
mod trie;

pub(crate) use collect::{FEWEST_WORDS, WordCollector};
pub(crate) use search::Words;
