//! Many patterns compiled as one, and the search for the lines that they match.

mod error;
mod label_dfa;
mod lines;
mod members;
mod merged;
mod parts;
mod search;

pub use error::ListError;
pub(crate) use lines::LineScan;
pub(crate) use search::{List, ListProgress};
