//! The public types. Each is written once, for both `str` and `[u8]`.

mod captures;
mod fallible;
mod input;
mod iter;
pub(crate) mod options;
mod regex;
mod replace;
mod stream;
mod text;

pub use captures::{CaptureLocations, Captures, Match};
pub use fallible::FallibleRegex;
pub use input::Input;
pub use iter::{CaptureMatches, Matches, Split, TryCaptureMatches, TryMatches, TrySplit};
pub use options::RegexBuilder;
pub use regex::Regex;
pub use replace::{NoExpand, Replacer};
pub use stream::{Stream, StreamMatch};
pub use text::Text;
