//! Successive matches of a list.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use crate::api::{CaptureLocations, Captures, Input, Match, Text};
use crate::engine::Search;
use crate::engine::list::{List, ListError, ListProgress};

/// The iterator of [`RegexList::find_iter`](crate::generic::RegexList::find_iter). It ends after
/// an error.
pub struct ListMatches<'r, 't, T: Text + ?Sized = str> {
    list: &'r List,
    text: &'t T,
    rest: Option<Search<'t>>,
    previous_end: Option<usize>,
    progress: ListProgress,
}

impl<'r, 't, T: Text + ?Sized> ListMatches<'r, 't, T> {
    #[inline]
    pub(super) fn new(list: &'r List, input: Input<'t, T>) -> Self {
        let (text, rest) = (input.text, input.search(list.config.flags.encoding));
        Self { list, text, rest, previous_end: None, progress: ListProgress::default() }
    }

    /// Gives the next match to `finish`, with the search that found it.
    #[inline(always)]
    fn advance<R>(
        &mut self,
        finish: impl FnOnce(&Search<'t>, usize, Range<usize>) -> Result<R, ListError>,
    ) -> Result<Option<R>, ListError> {
        while let Some(search) = self.rest.take() {
            let Some((pattern, span)) = self.list.find(&search, &mut self.progress)? else { break };
            let next_start = if !span.is_empty() {
                Some(span.end)
            } else {
                let next_char = || self.list.config.flags.encoding.decode(search.text, span.end).1;
                (span.end < search.end && !search.anchored).then(|| span.end + next_char())
            };
            let rest = next_start.map(|start| Search { start, ..search });
            if self.previous_end.replace(span.end) != Some(span.end) {
                let item = finish(&search, pattern, span)?;
                self.rest = rest;
                return Ok(Some(item));
            }
            self.rest = rest;
        }
        Ok(None)
    }
}

impl<'t, T: Text + ?Sized> Iterator for ListMatches<'_, 't, T> {
    type Item = Result<(usize, Match<'t, T>), ListError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let text = self.text;
        self.advance(|_, pattern, span| Ok((pattern, Match::new(text, span)))).transpose()
    }
}

/// The iterator of [`RegexList::captures_iter`](crate::generic::RegexList::captures_iter). It ends
/// after an error.
#[derive(Debug)]
pub struct ListCaptureMatches<'r, 't, T: Text + ?Sized = str>(pub(super) ListMatches<'r, 't, T>);

impl<'t, T: Text + ?Sized> Iterator for ListCaptureMatches<'_, 't, T> {
    type Item = Result<(usize, Captures<'t, T>), ListError>;

    fn next(&mut self) -> Option<Self::Item> {
        let ListMatches { list, text, .. } = self.0;
        let with_groups = |search: &Search<'_>, pattern, span| {
            let mut locations = CaptureLocations::default();
            list.groups(
                search,
                (pattern, span),
                locations.room_for(list.reported_groups(pattern)),
            )?;
            Ok((pattern, Captures { text, locations }))
        };
        self.0.advance(with_groups).transpose()
    }
}

impl<T: Text + ?Sized> FusedIterator for ListMatches<'_, '_, T> {}
impl<T: Text + ?Sized> FusedIterator for ListCaptureMatches<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for ListMatches<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ListMatches").finish_non_exhaustive()
    }
}
