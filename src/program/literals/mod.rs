//! What every match of a pattern must contain: at best, that it is one literal and nothing else.

mod exact;
mod required;

pub(crate) use exact::{PlainText, only_literal, spell};
pub(crate) use required::{CASE_BIT, Required};
