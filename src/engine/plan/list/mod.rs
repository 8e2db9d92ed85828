//! Many patterns, here called rules, searched for together.
//!
//! A rule that is a literal can be in the dictionary, and one that must contain a literal can be
//! behind the filter. The rest are in bundles, each of which shares a small DFA.

mod blocks;
mod bundle;
mod contest;
mod describe;
mod error;
mod filter;
mod layout;
mod lines;
mod members;
mod rule;
mod search;

pub(crate) use contest::ListProgress;
pub use error::ListError;
pub(crate) use lines::LineScan;
pub(super) use rule::Load;
pub(crate) use search::List;

/// The index of a rule, and a match of it.
pub(crate) type Hit = (usize, crate::engine::support::Span);

/// An offset past every text.
const NEVER: usize = usize::MAX;

fn heap_size_of<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}
