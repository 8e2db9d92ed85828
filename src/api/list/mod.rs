//! What a grep or a lexer needs: lists of patterns, whole words, and the lines of a buffer.

mod inspect;
mod iter;
mod lines;
mod options;
mod regex_list;

pub use iter::{ListCaptureMatches, ListMatches};
pub use lines::{LineSearcher, MatchingLines};
pub use regex_list::RegexList;
