//! Searches of part of a text.

use std::ops::Range;

use super::FallibleRegex;
#[cfg(doc)]
use crate::api::Regex;
use crate::api::{CaptureLocations, Captures, Input, Match, Text, TryCaptureMatches, TryMatches};
use crate::error::Error;

/// # Searching part of a text
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::find_at`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn find_at<'t>(&self, text: &'t T, start: usize) -> Result<Option<Match<'t, T>>, Error> {
        self.search(Input::new(text).range(start..))
    }

    /// See [`Regex::captures_at`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn captures_at<'t>(
        &self,
        text: &'t T,
        start: usize,
    ) -> Result<Option<Captures<'t, T>>, Error> {
        self.search_captures(Input::new(text).range(start..))
    }

    /// See [`Regex::captures_read_at`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline(always)]
    pub fn captures_read_at<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
        start: usize,
    ) -> Result<Option<Match<'t, T>>, Error> {
        let spans = locations.room_for(self.captures_len());
        // In a closure, the search would be copied in wider words than it was written, which stalls.
        let found = match &Input::new(text).range(start..).search(self.compiled.encoding()) {
            Some(search) => self.compiled.store_captures(search, None, spans),
            None => Ok(false),
        };
        if let Ok(true) = found {
            return Ok(locations.get(0).map(|(start, end)| Match::new(text, start..end)));
        }
        // Group 0 is set whenever any group is, so most failed searches have nothing to unset.
        if locations.get(0).is_some() {
            locations.unset(locations.len());
        }
        found.map(|_| None)
    }

    /// See [`Regex::search_is_match`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline(always)]
    pub fn search_is_match(&self, input: Input<'_, T>) -> Result<bool, Error> {
        input
            .search(self.compiled.encoding())
            .map_or(Ok(false), |search| self.compiled.is_match(&search))
    }

    /// See [`Regex::search`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline(always)]
    pub fn search<'t>(&self, input: Input<'t, T>) -> Result<Option<Match<'t, T>>, Error> {
        let Some(search) = input.search(self.compiled.encoding()) else { return Ok(None) };
        Ok(self.compiled.find(&search, None)?.map(|span| Match::new(input.text, span)))
    }

    /// See [`Regex::search_captures`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn search_captures<'t>(
        &self,
        input: Input<'t, T>,
    ) -> Result<Option<Captures<'t, T>>, Error> {
        let mut spans = Vec::new();
        let found = self.search_groups(input, |group, span| {
            spans.reserve_exact(self.captures_len() - group);
            spans.push(span.map(|span| (span.start, span.end)));
        })?;
        Ok(found.then(|| Captures {
            text: input.text,
            locations: CaptureLocations(spans),
            names: self.compiled.names.clone(),
        }))
    }

    /// See [`Regex::search_groups`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline(always)]
    pub fn search_groups(
        &self,
        input: Input<'_, T>,
        report: impl FnMut(usize, Option<Range<usize>>),
    ) -> Result<bool, Error> {
        let Some(search) = input.search(self.compiled.encoding()) else { return Ok(false) };
        self.compiled.captures(&search, None, report)
    }

    /// See [`Regex::search_iter`].
    #[inline]
    pub fn search_iter<'r, 't>(&'r self, input: Input<'t, T>) -> TryMatches<'r, 't, T> {
        TryMatches::new(&self.compiled, input)
    }

    /// See [`Regex::search_captures_iter`].
    #[inline]
    pub fn search_captures_iter<'r, 't>(
        &'r self,
        input: Input<'t, T>,
    ) -> TryCaptureMatches<'r, 't, T> {
        TryCaptureMatches::new(&self.compiled, input)
    }
}
