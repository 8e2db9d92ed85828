//! The options of one search.

use std::ops::{Bound, RangeBounds};

use super::Text;
use crate::encoding::Encoding;
use crate::engine::{Decision, Search};

/// A text with the options of one search.
///
/// ```
/// use orbit_regex::{Input, Regex};
///
/// let word = Regex::new(r"\<[a-z]+")?;
/// // The search starts inside "one", but still sees that no word starts there.
/// let found = word.search(Input::new("one two").range(1..)).unwrap();
/// assert_eq!(found.as_str(), "two");
/// # Ok::<(), orbit_regex::Error>(())
/// ```
#[derive(Debug)]
pub struct Input<'t, T: Text + ?Sized = str> {
    pub(super) text: &'t T,
    start: usize,
    end: usize,
    pub(super) anchored: bool,
    not_bol: bool,
    not_eol: bool,
}

impl<T: Text + ?Sized> Clone for Input<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Input<'_, T> {}

impl<'t, T: Text + ?Sized> Input<'t, T> {
    /// A search of all of `text`.
    #[inline]
    pub fn new(text: &'t T) -> Self {
        let end = text.as_ref().len();
        Self { text, start: 0, end, anchored: false, not_bol: false, not_eol: false }
    }

    /// Keeps the match within these bytes. Anchors and word boundaries still see the whole text.
    ///
    /// The range shrinks to fit the text and, in UTF-8, to whole characters. One that ends before
    /// it starts matches nothing.
    #[inline]
    #[must_use]
    pub fn range(mut self, range: impl RangeBounds<usize>) -> Self {
        self.start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        self.end = self.text.as_ref().len().min(match range.end_bound() {
            Bound::Included(&end) => end.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        });
        self
    }

    /// The match must start at the start of the range.
    #[inline]
    #[must_use]
    pub fn anchored(self, anchored: bool) -> Self {
        Self { anchored, ..self }
    }

    /// `REG_NOTBOL`: `^` does not match at the start of the text.
    #[inline]
    #[must_use]
    pub fn not_bol(self, not_bol: bool) -> Self {
        Self { not_bol, ..self }
    }

    /// `REG_NOTEOL`: `$` does not match at the end of the text.
    #[inline]
    #[must_use]
    pub fn not_eol(self, not_eol: bool) -> Self {
        Self { not_eol, ..self }
    }

    /// The search of the whole characters before the range's end, where the text may go on. Fails
    /// with the answer if the range starts after them.
    #[inline]
    pub(super) fn unfinished_search(self, encoding: Encoding) -> Result<Search<'t>, Decision> {
        let Self { anchored, not_bol, not_eol, .. } = self;
        let text = &self.text.as_ref()[..self.end];
        let text = &text[..text.len() - encoding.unfinished_len(text)];
        let start = encoding.boundaries_around(text, self.start).1;
        if start > text.len() {
            Err(Decision::OpenFrom(start))
        } else if anchored && start != self.start {
            Err(Decision::Final(None))
        } else {
            Ok(Search { text, start, end: text.len(), anchored, not_bol, not_eol })
        }
    }

    /// `None` when no match is possible.
    #[inline(always)]
    pub(crate) fn search(self, encoding: Encoding) -> Option<Search<'t>> {
        let Self { anchored, not_bol, not_eol, .. } = self;
        let text = self.text.as_ref();
        let start = encoding.boundaries_around(text, self.start).1;
        let end = encoding.boundaries_around(text, self.end).0;
        let is_possible = start <= end && (!anchored || start == self.start);
        is_possible.then_some(Search { text, start, end, anchored, not_bol, not_eol })
    }
}
