//! Many literals at once, in time that does not depend on how many there are.

mod build;
mod search;
mod trie;

pub(crate) use build::DictionaryBuilder;
pub(crate) use search::Dictionary;
