//! POSIX regular expressions with the submatches that the standard prescribes.
//!
//! A match is the leftmost one, and of those the longest. Each part of the pattern, from left to
//! right, is then as long as it can be. Without back-references, a search takes time linear in
//! the text and memory that does not depend on it.
//!
//! ```
//! use orbit_regex::Regex;
//!
//! // A leftmost-first matcher stops at "10.0.0.1".
//! let octet = "([0-9]|[1-9][0-9]|1[0-9][0-9]|2[0-4][0-9]|25[0-5])";
//! let address = Regex::new(&[octet; 4].join(r"\."))?;
//! let groups = address.captures("from 10.0.0.154").unwrap();
//! assert_eq!(&groups[0], "10.0.0.154");
//! assert_eq!(&groups[4], "154");
//! # Ok::<(), orbit_regex::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | search a `&str` | [`Regex`] |
//! | search a `&[u8]`, as UTF-8 or in the C locale | [`bytes::Regex`] |
//! | use back-references, or patterns that users give | [`FallibleRegex`] |
//! | compile a BRE, ignore case, set limits | [`RegexBuilder`] |
//! | search part of a text, or with `REG_NOTBOL` | [`Input`] |
//! | search a text that arrives in chunks | [`Stream`] |
//! | see the tag histories behind a match | the `trace` module, with the feature of that name |

#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

mod api;
mod encoding;
mod engine;
mod error;
mod hash;
mod limits;
mod program;
mod syntax;
#[cfg(feature = "trace")]
pub mod trace;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

pub use api::options::exports::*;
pub use api::{
    CaptureLocations, CaptureMatches, Captures, Input, ListCaptureMatches, ListMatches, Match,
    Matches, MatchingLines, NoExpand, Replacer, Split, SplitN, Stream, StreamMatch,
    TryCaptureMatches, TryMatches, TrySplit, TrySplitN,
};
pub use engine::Engine;
pub use engine::list::ListError;
pub use error::{Error, ErrorCode};

/// A pattern for searching `&str`. [`generic::Regex`] lists its methods.
pub type Regex = generic::Regex<str>;

/// A pattern for searching `&str` that may have back-references. [`generic::FallibleRegex`] lists
/// its methods.
pub type FallibleRegex = generic::FallibleRegex<str>;

/// The options of a pattern for `&str`. [`generic::RegexBuilder`] lists them.
pub type RegexBuilder = generic::RegexBuilder<str>;

/// Many patterns for searching `&str`. [`generic::RegexList`] lists its methods.
pub type RegexList = generic::RegexList<str>;

/// Patterns for picking out the lines of a `&str`. [`generic::LineSearcher`] lists its methods.
pub type LineSearcher = generic::LineSearcher<str>;

/// The types behind both the `&str` and the `&[u8]` API.
pub mod generic {
    pub use crate::api::{FallibleRegex, LineSearcher, Regex, RegexBuilder, RegexList, Text};
}

/// The same API for `&[u8]`.
///
/// ```
/// use orbit_regex::bytes::{Regex, RegexBuilder};
///
/// // As UTF-8, the stray byte is no character.
/// assert_eq!(Regex::new(".+")?.find(b"caf\xe9").unwrap().as_bytes(), b"caf");
/// let any_bytes = RegexBuilder::new(".+").utf8(false).build()?;
/// assert_eq!(any_bytes.find(b"caf\xe9").unwrap().len(), 4);
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub mod bytes {
    #[doc(no_inline)]
    pub use crate::{CaptureLocations, Replacer};

    /// A pattern for searching `&[u8]`.
    pub type Regex = crate::generic::Regex<[u8]>;
    /// A pattern for searching `&[u8]` that may have back-references.
    pub type FallibleRegex = crate::generic::FallibleRegex<[u8]>;
    /// The options of a pattern for `&[u8]`.
    pub type RegexBuilder = crate::generic::RegexBuilder<[u8]>;
    /// Many patterns for searching `&[u8]`.
    pub type RegexList = crate::generic::RegexList<[u8]>;
    /// Patterns for picking out the lines of a `&[u8]`.
    pub type LineSearcher = crate::generic::LineSearcher<[u8]>;
    /// The matches of a list in bytes.
    pub type ListMatches<'r, 't> = crate::ListMatches<'r, 't, [u8]>;
    /// The matches of a list in bytes, with their groups.
    pub type ListCaptureMatches<'r, 't> = crate::ListCaptureMatches<'r, 't, [u8]>;
    /// The matching lines of a buffer of bytes.
    pub type MatchingLines<'r, 't> = crate::MatchingLines<'r, 't, [u8]>;
    /// Bytes with the options of one search.
    pub type Input<'t> = crate::Input<'t, [u8]>;
    /// A span of bytes.
    pub type Match<'t> = crate::Match<'t, [u8]>;
    /// A match in bytes, with its groups.
    pub type Captures<'t> = crate::Captures<'t, [u8]>;
    /// The iterator of [`find_iter`](crate::generic::Regex::find_iter) on bytes.
    pub type Matches<'r, 't> = crate::Matches<'r, 't, [u8]>;
    /// The iterator of [`captures_iter`](crate::generic::Regex::captures_iter) on bytes.
    pub type CaptureMatches<'r, 't> = crate::CaptureMatches<'r, 't, [u8]>;
    /// The iterator of [`split`](crate::generic::Regex::split) on bytes.
    pub type Split<'r, 't> = crate::Split<'r, 't, [u8]>;
    /// The iterator of [`splitn`](crate::generic::Regex::splitn) on bytes.
    pub type SplitN<'r, 't> = crate::SplitN<'r, 't, [u8]>;
    /// The iterator of [`find_iter`](crate::generic::FallibleRegex::find_iter) on bytes.
    pub type TryMatches<'r, 't> = crate::TryMatches<'r, 't, [u8]>;
    /// The iterator of [`captures_iter`](crate::generic::FallibleRegex::captures_iter) on bytes.
    pub type TryCaptureMatches<'r, 't> = crate::TryCaptureMatches<'r, 't, [u8]>;
    /// The iterator of [`split`](crate::generic::FallibleRegex::split) on bytes.
    pub type TrySplit<'r, 't> = crate::TrySplit<'r, 't, [u8]>;
    /// The iterator of [`splitn`](crate::generic::FallibleRegex::splitn) on bytes.
    pub type TrySplitN<'r, 't> = crate::TrySplitN<'r, 't, [u8]>;
    /// A replacement of bytes that is not a template.
    pub type NoExpand<'s> = crate::NoExpand<'s, [u8]>;

    /// Makes a [`NoExpand`](type@NoExpand), as an alias has no constructor of its own.
    #[expect(non_snake_case, reason = "it stands in for a tuple struct's constructor")]
    pub fn NoExpand(replacement: &[u8]) -> NoExpand<'_> {
        crate::NoExpand(replacement)
    }
}
