//! How a pattern is written and compiled.

mod builder;
mod escape;
mod summary;

pub use builder::RegexBuilder;

/// What the crate's root takes from here.
pub mod exports {
    pub use super::escape::escape;
    #[doc(hidden)]
    pub use super::summary::Summary;
    pub use crate::syntax::{Dialect, Locale, Syntax};
}
