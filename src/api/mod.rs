//! The public types. Each is written once, for both `str` and `[u8]`.

mod captures;
mod fallible;
mod input;
mod iter;
mod iterations;
mod list;
#[cfg(feature = "rust-syntax")]
mod names;
pub(crate) mod options;
mod partial;
mod regex;
mod replace;
mod stream;
mod template;
mod text;

pub use captures::{CaptureLocations, Captures, Match};
pub use fallible::FallibleRegex;
pub use input::Input;
pub use iter::{
    CaptureMatches, Matches, Split, SplitN, TryCaptureMatches, TryMatches, TrySplit, TrySplitN,
};
pub use iterations::{Iteration, Iterations};
pub use list::{LineSearcher, ListCaptureMatches, ListMatches, MatchingLines, RegexList};
pub use options::RegexBuilder;
pub use partial::Partial;
pub use regex::Regex;
pub use replace::{NoExpand, Replacer};
pub use stream::{
    MatchStream, Piece, PieceMatch, PieceReader, Pieces, Stream, StreamError, StreamMatch,
};
pub use template::Template;
pub use text::Text;

/// The result of a [`FallibleRegex`]'s search on behalf of a [`Regex`].
#[inline]
fn infallible<R>(result: Result<R, crate::Error>) -> R {
    result.unwrap_or_else(|_| unreachable!("only the backtracker fails, and no Regex uses it"))
}
