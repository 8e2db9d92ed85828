//! Successive matches of a list.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use crate::api::{CaptureLocations, Captures, Input, Match, Text};
use crate::engine::list::{List, ListError, ListProgress};
use crate::engine::{Iteration, Search};

/// The iterator of [`RegexList::find_iter`](crate::generic::RegexList::find_iter). It ends after
/// an error.
pub struct ListMatches<'r, 't, T: Text + ?Sized = str> {
    list: &'r List,
    text: &'t T,
    iteration: Iteration,
    progress: ListProgress,
}

impl<'r, 't, T: Text + ?Sized> ListMatches<'r, 't, T> {
    #[inline]
    pub(super) fn new(list: &'r List, input: Input<'t, T>) -> Self {
        let encoding = list.config.flags.encoding;
        let iteration = Iteration::new(input.search(encoding), encoding);
        Self { list, text: input.text, iteration, progress: ListProgress::default() }
    }

    /// Gives the next match to `finish`, with a search that has the text and its options.
    #[inline(always)]
    fn advance<R>(
        &mut self,
        finish: impl FnOnce(&Search<'t>, usize, Range<usize>) -> Result<R, ListError>,
    ) -> Result<Option<R>, ListError> {
        let Self { list, iteration, progress, .. } = self;
        let text = self.text.as_ref();
        let hit = list.next_match(iteration, text, progress)?;
        let search = &Search { text, ..iteration.rest };
        let item = hit.map(|(pattern, span)| finish(search, pattern, span)).transpose();
        iteration.is_over |= item.is_err();
        item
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
            Ok((pattern, Captures { text, locations, names: list.group_names(pattern).clone() }))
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
