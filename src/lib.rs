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
//! # Searching
//!
//! [`Regex`] is an alias, as one type serves both `&str` and `&[u8]`. **Its methods are on
//! [`generic::Regex`]**, with examples.
//!
//! | To | Call |
//! |---|---|
//! | ask whether there is a match | [`is_match`](generic::Regex::is_match) |
//! | find the first match, or all | [`find`](generic::Regex::find), [`find_iter`](generic::Regex::find_iter) |
//! | get their groups | [`captures`](generic::Regex::captures), [`captures_iter`](generic::Regex::captures_iter), or [`captures_read`](generic::Regex::captures_read) to reuse the storage |
//! | get every iteration of a repeated group | [`iterations`](generic::Regex::iterations) |
//! | replace or split | [`replace_all`](generic::Regex::replace_all), [`split`](generic::Regex::split) |
//! | search part of a text, anchored, or with `REG_NOTBOL` | [`find_at`](generic::Regex::find_at), or [`search`](generic::Regex::search) with an [`Input`] |
//! | search a text that arrives in chunks | [`stream_matches`](generic::Regex::stream_matches), or for the first match [`find_in_reader`](generic::Regex::find_in_reader) and [`stream`](generic::Regex::stream) |
//! | ask whether more text could still match | [`search_partial`](generic::Regex::search_partial) |
//! | search backwards | [`rfind`](generic::Regex::rfind), [`rsearch`](generic::Regex::rsearch) |
//! | see why a pattern is slow | [`plan`](generic::Regex::plan) |
//!
//! ```
//! let pair = orbit_regex::Regex::new("([a-z]+)=([0-9]+)")?;
//! let (_, [key, value]) = pair.captures("width=80 height=24").unwrap().extract();
//! assert_eq!((key, value), ("width", "80"));
//! // Templates are sed's: `&` is the match, and `\1` a group.
//! assert_eq!(pair.replace_all("width=80 height=24", r"\2 \1"), "80 width 24 height");
//! # Ok::<(), orbit_regex::Error>(())
//! ```
//!
//! # Other types
//!
//! | To | Use |
//! |---|---|
//! | search a `&[u8]`, as UTF-8 or in the C locale | the [`bytes`] module |
//! | use back-references, or patterns that users give | [`FallibleRegex`](generic::FallibleRegex) |
//! | search for many patterns at once, or write a lexer | [`RegexList`](generic::RegexList) |
//! | pick out the matching lines of a buffer | [`LineSearcher`](generic::LineSearcher) |
//! | compile a BRE, ignore case, set limits | [`RegexBuilder`](generic::RegexBuilder) |
//! | read a pattern as grep, sed, awk or find does | [`Dialect`] |
//! | see the tag histories behind a match | the `trace` module, with the feature of that name |
//!
//! The [`guide`] has the lines that a sed, a grep, an awk, an expr and a lexer need, and the traps
//! for someone who comes from the `regex` crate.

#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

mod api;
mod encoding;
mod engine;
mod error;
#[cfg(feature = "instrument")]
#[doc(hidden)]
pub mod instrument;
#[cfg(not(feature = "instrument"))]
mod instrument;
mod limits;
mod program;
mod sort;
mod syntax;
#[cfg(feature = "trace")]
pub mod trace;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/building.md")]
pub mod guide {}

/// Runs the manual's example of iterations as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/iterations.md")]
struct IterationsPage;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/lists.md")]
struct ListsPage;

pub use api::options::exports::*;
pub use api::{
    CaptureLocations, CaptureMatches, Captures, Input, Iteration, Iterations, ListCaptureMatches,
    ListMatches, Match, MatchStream, Matches, MatchingLines, NoExpand, Partial, Piece, PieceMatch,
    PieceReader, Pieces, Replacer, Split, SplitN, Stream, StreamError, StreamMatch, Template,
    TryCaptureMatches, TryMatches, TrySplit, TrySplitN,
};
pub use engine::Engine;
#[doc(hidden)]
pub use engine::MEMORY_IS_SHORT;
#[cfg(all(feature = "instrument", target_family = "wasm"))]
#[doc(hidden)]
pub use engine::VECTOR_TESTS;
#[doc(hidden)]
pub use engine::force_vectors;
pub use engine::list::ListError;
pub use error::{Error, ErrorCode, ErrorKind};

/// A pattern for searching `&str`. **Its methods are on [`generic::Regex`].**
///
/// The most used are [`new`](generic::Regex::new), [`is_match`](generic::Regex::is_match),
/// [`find`](generic::Regex::find), [`find_iter`](generic::Regex::find_iter),
/// [`captures`](generic::Regex::captures), [`captures_iter`](generic::Regex::captures_iter),
/// [`replace_all`](generic::Regex::replace_all) and [`split`](generic::Regex::split).
///
/// ```
/// let date = orbit_regex::Regex::new("([0-9]{4})-([0-9]{2})")?;
/// let text = "from 2024-06 to 2025-01";
/// assert!(date.is_match(text));
/// assert_eq!(date.find(text).unwrap().range(), 5..12);
/// assert_eq!(&date.captures(text).unwrap()[2], "06");
/// assert_eq!(date.find_iter(text).count(), 2);
/// assert_eq!(date.replace_all(text, r"\2/\1"), "from 06/2024 to 01/2025");
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub type Regex = generic::Regex<str>;

/// A pattern for searching `&str` that may have back-references. **Its methods are on
/// [`generic::FallibleRegex`].**
///
/// ```
/// let doubled = orbit_regex::FallibleRegex::new(r"([a-z])\1")?;
/// assert_eq!(doubled.find("letter")?.unwrap().as_str(), "tt");
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub type FallibleRegex = generic::FallibleRegex<str>;

/// The options of a pattern for `&str`. **Its methods are on [`generic::RegexBuilder`].**
///
/// ```
/// let greeting = orbit_regex::RegexBuilder::new("hello").case_insensitive(true).build()?;
/// assert!(greeting.is_match("HELLO"));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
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
    /// Its methods are on [`generic::Regex`](crate::generic::Regex).
    pub type Regex = crate::generic::Regex<[u8]>;
    /// A pattern for searching `&[u8]` that may have back-references.
    /// Its methods are on [`generic::FallibleRegex`](crate::generic::FallibleRegex).
    pub type FallibleRegex = crate::generic::FallibleRegex<[u8]>;
    /// The options of a pattern for `&[u8]`.
    /// Its methods are on [`generic::RegexBuilder`](crate::generic::RegexBuilder).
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
    /// What is known of a search of bytes that may go on.
    pub type Partial<'t> = crate::Partial<'t, [u8]>;
    /// A span of bytes.
    pub type Match<'t> = crate::Match<'t, [u8]>;
    /// A match in bytes, with its groups.
    pub type Captures<'t> = crate::Captures<'t, [u8]>;
    /// A match in bytes, with every iteration of its groups.
    pub type Iterations<'t> = crate::Iterations<'t, [u8]>;
    /// One span of bytes that a group matched.
    pub type Iteration<'a, 't> = crate::Iteration<'a, 't, [u8]>;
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
    /// A compiled template of bytes.
    pub type Template = crate::Template<[u8]>;
    /// A replacement of bytes that is not a template.
    pub type NoExpand<'s> = crate::NoExpand<'s, [u8]>;

    /// Makes a [`NoExpand`](type@NoExpand), as an alias has no constructor of its own.
    #[expect(non_snake_case, reason = "it stands in for a tuple struct's constructor")]
    pub fn NoExpand(replacement: &[u8]) -> NoExpand<'_> {
        crate::NoExpand(replacement)
    }
}
