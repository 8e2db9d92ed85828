//! Where a search for successive matches stands.

use std::ops::Range;

use crate::encoding::Encoding;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::support::Search;
use crate::instrument::threshold;

/// The most bytes and matches in one batch, since its caller may not want them all.
pub(crate) const BATCH_BYTES: usize = 2048;
pub(crate) const BATCH_SPANS: usize = 256;

pub(crate) struct Iteration<'t> {
    /// The next search, unless `is_over`.
    pub rest: Search<'t>,
    pub is_over: bool,
    pub dead_ends: DeadEnds,
    /// `usize::MAX` before the first match.
    previous_end: usize,
    encoding: Encoding,
}

impl<'t> Iteration<'t> {
    /// With no search, there are no matches.
    #[inline(always)]
    pub fn new(search: Option<Search<'t>>, encoding: Encoding) -> Self {
        Self {
            rest: search.unwrap_or_default(),
            is_over: search.is_none(),
            dead_ends: DeadEnds::default(),
            previous_end: usize::MAX,
            encoding,
        }
    }

    /// Moves past a match. Returns whether it counts: as in sed, an empty match where the previous
    /// one ended does not.
    #[inline(always)]
    pub fn pass(&mut self, span: &Range<usize>) -> bool {
        self.rest.start = span.end;
        if span.is_empty() {
            if span.end < self.rest.end && !self.rest.anchored {
                self.rest.start += self.encoding.decode(self.rest.text, span.end).1;
            } else {
                self.is_over = true;
            }
        }
        std::mem::replace(&mut self.previous_end, span.end) != span.end
    }

    /// The part of the rest in which a batch is looked for.
    pub fn batch_window(&self) -> Search<'t> {
        let end = self.rest.end.min(self.rest.start + threshold(BATCH_BYTES, 24));
        Search { end: self.encoding.boundaries_around(self.rest.text, end).0, ..self.rest }
    }

    /// Moves past a match of a batch. Returns where the next may start, if there is room for it.
    #[inline(always)]
    pub fn add_to_batch(
        &mut self,
        span: Range<usize>,
        batch: &mut Vec<Range<usize>>,
    ) -> Option<usize> {
        if self.pass(&span) {
            batch.push(span);
        }
        (batch.len() < BATCH_SPANS && !self.is_over).then_some(self.rest.start)
    }

    /// The next span that `find` gives and that counts. The iteration ends with the first error.
    #[inline(always)]
    pub fn next<E>(
        &mut self,
        mut find: impl FnMut(&Search<'t>, &mut DeadEnds) -> Result<Option<Range<usize>>, E>,
    ) -> Result<Option<Range<usize>>, E> {
        while !self.is_over {
            match find(&self.rest, &mut self.dead_ends) {
                Ok(Some(span)) if self.pass(&span) => return Ok(Some(span)),
                Ok(Some(_)) => {}
                end => {
                    self.is_over = true;
                    return end;
                }
            }
        }
        Ok(None)
    }
}
