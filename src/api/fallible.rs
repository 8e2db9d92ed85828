//! The regex type that takes every pattern.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use super::{
    CaptureLocations, Captures, Input, Match, Regex, RegexBuilder, Replacer, Text,
    TryCaptureMatches, TryMatches, TrySplit,
};
use crate::engine::{Compiled, Engine};
use crate::error::{Error, ErrorCode};

/// A compiled pattern that may have back-references.
///
/// Matching those can take exponential time, so a search has a budget, and fails with
/// [`ErrorCode::Space`] when that runs out. Each method is its namesake on [`Regex`], with a
/// `Result` around it. A pattern without back-references runs just as it does there, and never
/// fails: a program that takes patterns from its users needs only this type.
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

impl<T: Text + ?Sized> FallibleRegex<T> {
    /// Compiles an ERE for UTF-8 text. [`RegexBuilder`] has the other options.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build_fallible()
    }

    /// The number of groups that a match reports, with group 0.
    pub fn captures_len(&self) -> usize {
        self.compiled.reported_groups()
    }

    /// The number of parenthesised groups, even if they are not reported: POSIX's `re_nsub`.
    pub fn group_count(&self) -> usize {
        self.compiled.written_groups
    }

    /// See [`Regex::nfa_fallbacks`].
    pub fn nfa_fallbacks(&self) -> u64 {
        self.compiled.nfa_fallbacks()
    }

    /// See [`Regex::is_match`].
    #[inline]
    pub fn is_match(&self, text: &T) -> Result<bool, Error> {
        self.search_is_match(Input::new(text))
    }

    /// See [`Regex::find`].
    #[inline]
    pub fn find<'t>(&self, text: &'t T) -> Result<Option<Match<'t, T>>, Error> {
        self.search(Input::new(text))
    }

    /// See [`Regex::find_iter`].
    pub fn find_iter<'r, 't>(&'r self, text: &'t T) -> TryMatches<'r, 't, T> {
        TryMatches::new(&self.compiled, text)
    }

    /// See [`Regex::captures`].
    pub fn captures<'t>(&self, text: &'t T) -> Result<Option<Captures<'t, T>>, Error> {
        self.search_captures(Input::new(text))
    }

    /// See [`Regex::captures_iter`].
    pub fn captures_iter<'r, 't>(&'r self, text: &'t T) -> TryCaptureMatches<'r, 't, T> {
        TryCaptureMatches::new(&self.compiled, text)
    }

    /// See [`Regex::capture_locations`].
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations(vec![None; self.captures_len()])
    }

    /// See [`Regex::captures_read`].
    #[inline]
    pub fn captures_read<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
    ) -> Result<Option<Match<'t, T>>, Error> {
        self.captures_read_at(locations, text, 0)
    }

    /// See [`Regex::captures_read_at`].
    #[inline]
    pub fn captures_read_at<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
        start: usize,
    ) -> Result<Option<Match<'t, T>>, Error> {
        let input = Input::new(text).range(start..);
        let found = self.search_groups(input, locations.recorder(self.captures_len()));
        if !matches!(found, Ok(true)) {
            locations.0.fill(None);
        }
        found.map(|_| locations.get(0).map(|(start, end)| Match::new(text, start..end)))
    }

    /// See [`Regex::search_is_match`].
    #[inline(always)]
    pub fn search_is_match(&self, input: Input<'_, T>) -> Result<bool, Error> {
        input
            .search(self.compiled.encoding())
            .map_or(Ok(false), |search| self.compiled.is_match(&search))
    }

    /// See [`Regex::search`].
    #[inline(always)]
    pub fn search<'t>(&self, input: Input<'t, T>) -> Result<Option<Match<'t, T>>, Error> {
        let Some(search) = input.search(self.compiled.encoding()) else { return Ok(None) };
        Ok(self.compiled.find(&search, None)?.map(|span| Match::new(input.text, span)))
    }

    /// See [`Regex::search_captures`].
    pub fn search_captures<'t>(
        &self,
        input: Input<'t, T>,
    ) -> Result<Option<Captures<'t, T>>, Error> {
        let mut spans = Vec::new();
        let found = self.search_groups(input, |group, span| {
            spans.reserve_exact(self.captures_len() - group);
            spans.push(span.map(|span| (span.start, span.end)));
        })?;
        Ok(found.then_some(Captures { text: input.text, locations: CaptureLocations(spans) }))
    }

    /// See [`Regex::search_groups`].
    #[inline(always)]
    pub fn search_groups(
        &self,
        input: Input<'_, T>,
        report: impl FnMut(usize, Option<Range<usize>>),
    ) -> Result<bool, Error> {
        let Some(search) = input.search(self.compiled.encoding()) else { return Ok(false) };
        self.compiled.captures(&search, None, report)
    }

    /// See [`Regex::replace`].
    pub fn replace<'t>(&self, text: &'t T, with: impl Replacer<T>) -> Result<Cow<'t, T>, Error> {
        self.replacen(text, 1, with)
    }

    /// See [`Regex::replace_all`].
    pub fn replace_all<'t>(
        &self,
        text: &'t T,
        with: impl Replacer<T>,
    ) -> Result<Cow<'t, T>, Error> {
        self.replacen(text, 0, with)
    }

    /// See [`Regex::replacen`].
    pub fn replacen<'t>(
        &self,
        text: &'t T,
        limit: usize,
        mut with: impl Replacer<T>,
    ) -> Result<Cow<'t, T>, Error> {
        let mut matches = self.captures_iter(text);
        let mut groups = Captures { text, locations: CaptureLocations::default() };
        let (mut out, mut copied, mut count) = (T::new_buffer(), 0, 0);
        while (limit == 0 || count < limit) && matches.next_into(&mut groups.locations)? {
            let found = groups.get_match();
            text[copied..found.start()].append_to(&mut out);
            with.replace_append(&groups, &mut out);
            (copied, count) = (found.end(), count + 1);
        }
        if count == 0 {
            return Ok(Cow::Borrowed(text));
        }
        text[copied..text.as_ref().len()].append_to(&mut out);
        Ok(Cow::Owned(out))
    }

    /// See [`Regex::split`].
    pub fn split<'r, 't>(&'r self, text: &'t T) -> TrySplit<'r, 't, T> {
        TrySplit::new(&self.compiled, text)
    }
}

/// Succeeds unless the pattern needs the backtracker. This opens streaming to it.
impl<T: Text + ?Sized> TryFrom<FallibleRegex<T>> for Regex<T> {
    type Error = Error;

    fn try_from(regex: FallibleRegex<T>) -> Result<Self, Error> {
        if let Some(span) = regex.compiled.first_backref.clone() {
            let message =
                "a search with a back-reference can run out of budget, so it needs a FallibleRegex";
            return Err(Error::new(ErrorCode::BackReference, span, message));
        }
        if regex.compiled.config().engine == Engine::Backtrack {
            let message = "Engine::Backtrack can run out of budget, so it needs a FallibleRegex";
            return Err(Error::new(ErrorCode::BadPattern, 0..0, message));
        }
        Ok(Self(regex))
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
