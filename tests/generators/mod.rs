//! Seeded patterns, lists and texts, which the differential and the growth test share.

pub mod options;
pub mod patterns;
pub mod random;
pub mod run;
#[path = "../support/settings.rs"]
mod settings;
pub mod texts;
