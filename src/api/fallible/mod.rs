//! The regex type that takes every pattern.

mod edit;
mod inspect;
mod within;

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;

#[cfg(doc)]
use super::Regex;
use super::{
    CaptureLocations, Captures, Input, Match, MatchStream, RegexBuilder, Text, TryCaptureMatches,
    TryMatches,
};
use crate::engine::Compiled;
use crate::engine::stream::Patterns;
use crate::error::Error;

/// A compiled pattern that may have back-references.
///
/// Matching those can take exponential time, so a search has a budget, and fails with
/// [`ErrorCode::Space`](crate::ErrorCode::Space) when that runs out. Each search is its namesake
/// on [`Regex`], with a `Result` around it. A pattern without back-references runs just as it does
/// there, and never fails: a program that takes patterns from its users needs only this type.
///
/// ```
/// let doubled = orbit_regex::FallibleRegex::new(r"\<([a-z]+) \1\>")?;
/// let found = doubled.find("in the the middle")?;
/// assert_eq!(found.unwrap().as_str(), "the the");
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct FallibleRegex<T: Text + ?Sized> {
    pub(crate) compiled: Arc<Compiled>,
    pub(crate) text: PhantomData<fn(&T)>,
}

/// # Compiling and searching
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// Compiles an ERE for UTF-8 text. [`RegexBuilder`] has the other options.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid or passes a limit.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build_fallible()
    }

    /// See [`Regex::is_match`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn is_match(&self, text: &T) -> Result<bool, Error> {
        self.search_is_match(Input::new(text))
    }

    /// See [`Regex::find`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn find<'t>(&self, text: &'t T) -> Result<Option<Match<'t, T>>, Error> {
        self.search(Input::new(text))
    }

    /// See [`Regex::find_iter`].
    #[inline]
    pub fn find_iter<'r, 't>(&'r self, text: &'t T) -> TryMatches<'r, 't, T> {
        self.search_iter(Input::new(text))
    }

    /// See [`Regex::captures`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn captures<'t>(&self, text: &'t T) -> Result<Option<Captures<'t, T>>, Error> {
        self.search_captures(Input::new(text))
    }

    /// See [`Regex::captures_iter`].
    #[inline]
    pub fn captures_iter<'r, 't>(&'r self, text: &'t T) -> TryCaptureMatches<'r, 't, T> {
        self.search_captures_iter(Input::new(text))
    }

    /// See [`Regex::stream_matches`]. A back-reference is taken to match whatever its group could,
    /// so more may be held, and at worst the whole text.
    pub fn stream_matches(&self) -> MatchStream {
        MatchStream::new(Patterns::One(Arc::clone(&self.compiled)))
    }

    /// See [`Regex::capture_locations`].
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations(vec![None; self.captures_len()])
    }

    /// See [`Regex::captures_read`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn captures_read<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
    ) -> Result<Option<Match<'t, T>>, Error> {
        self.captures_read_at(locations, text, 0)
    }

    /// See [`Regex::shortest_match`]. With a back-reference, this may be the end of a later match.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn shortest_match(&self, text: &T) -> Result<Option<usize>, Error> {
        let search = Input::new(text).search(self.compiled.encoding());
        search.map_or(Ok(None), |search| self.compiled.earliest_end(&search))
    }
}

impl<T: Text + ?Sized> FromStr for FallibleRegex<T> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}

impl<T: Text + ?Sized> Clone for FallibleRegex<T> {
    fn clone(&self) -> Self {
        Self { compiled: Arc::clone(&self.compiled), text: PhantomData }
    }
}

/// Shows the pattern.
impl<T: Text + ?Sized> fmt::Display for FallibleRegex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.compiled.pattern))
    }
}

impl<T: Text + ?Sized> fmt::Debug for FallibleRegex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FallibleRegex").field(&self.to_string()).finish()
    }
}
