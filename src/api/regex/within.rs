//! Searches of part of a text.

use std::ops::Range;

use super::Regex;
use crate::api::{
    CaptureLocations, CaptureMatches, Captures, Input, Match, Matches, Text, infallible,
};

/// # Searching part of a text
///
/// Anchors and word boundaries still see the whole text, and offsets count from its start. A
/// `start` past the end finds nothing, and one inside a character moves on to the next.
impl<T: Text + ?Sized> Regex<T> {
    /// [`find`](Self::find) from the byte offset `start`.
    ///
    /// ```
    /// let word = orbit_regex::Regex::new(r"\<[a-z]+")?;
    /// assert_eq!(word.find_at("one two", 1).unwrap().range(), 4..7);
    /// // A slice loses what came before it.
    /// assert_eq!(word.find(&"one two"[1..]).unwrap().as_str(), "ne");
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn find_at<'t>(&self, text: &'t T, start: usize) -> Option<Match<'t, T>> {
        infallible(self.0.find_at(text, start))
    }

    /// [`captures`](Self::captures) from the byte offset `start`.
    #[inline]
    pub fn captures_at<'t>(&self, text: &'t T, start: usize) -> Option<Captures<'t, T>> {
        infallible(self.0.captures_at(text, start))
    }

    /// [`captures_read`](Self::captures_read) from the byte offset `start`.
    #[inline]
    pub fn captures_read_at<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
        start: usize,
    ) -> Option<Match<'t, T>> {
        infallible(self.0.captures_read_at(locations, text, start))
    }

    /// [`is_match`](Self::is_match) with the options of an [`Input`].
    #[inline]
    pub fn search_is_match(&self, input: Input<'_, T>) -> bool {
        infallible(self.0.search_is_match(input))
    }

    /// [`find`](Self::find) with the options of an [`Input`].
    #[inline]
    pub fn search<'t>(&self, input: Input<'t, T>) -> Option<Match<'t, T>> {
        infallible(self.0.search(input))
    }

    /// [`captures`](Self::captures) with the options of an [`Input`].
    pub fn search_captures<'t>(&self, input: Input<'t, T>) -> Option<Captures<'t, T>> {
        infallible(self.0.search_captures(input))
    }

    /// Returns whether there is a match. If so, gives `report` the number and span of each group
    /// in order, for the caller to store as it likes.
    ///
    /// ```
    /// use orbit_regex::{Input, Regex};
    ///
    /// let mut spans = [None, None, None];
    /// let regex = Regex::new("(a)|(b)")?;
    /// assert!(regex.search_groups(Input::new("b"), |group, span| spans[group] = span));
    /// assert_eq!(spans, [Some(0..1), None, Some(0..1)]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn search_groups(
        &self,
        input: Input<'_, T>,
        report: impl FnMut(usize, Option<Range<usize>>),
    ) -> bool {
        infallible(self.0.search_groups(input, report))
    }

    /// [`find_iter`](Self::find_iter) with the options of an [`Input`]. If that is anchored, each
    /// match must start where the last one ended, so the first gap ends the iteration.
    ///
    /// ```
    /// use orbit_regex::{Input, Regex};
    ///
    /// let (item, text) = (Regex::new("[0-9]+,?")?, "[1,22 333]");
    /// assert_eq!(item.search_iter(Input::new(text).range(1..)).count(), 3);
    /// assert_eq!(item.search_iter(Input::new(text).range(1..).anchored(true)).count(), 2);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn search_iter<'r, 't>(&'r self, input: Input<'t, T>) -> Matches<'r, 't, T> {
        Matches(self.0.search_iter(input))
    }

    /// The matches of [`search_iter`](Self::search_iter), with their groups.
    #[inline]
    pub fn search_captures_iter<'r, 't>(
        &'r self,
        input: Input<'t, T>,
    ) -> CaptureMatches<'r, 't, T> {
        CaptureMatches(self.0.search_captures_iter(input))
    }
}
