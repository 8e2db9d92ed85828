//! Where a search for successive matches stands.

use std::ops::Range;

use super::compiled::Compiled;
use crate::encoding::Encoding;
use crate::engine::plan::carried::Carried;
use crate::engine::support::Search;
use crate::error::Error;

pub(crate) struct Iteration<'t> {
    /// The next search, unless `is_over`.
    pub rest: Search<'t>,
    pub is_over: bool,
    pub carried: Carried,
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
            carried: Carried::default(),
            previous_end: usize::MAX,
            encoding,
        }
    }

    /// The same iteration, where `text` is now the place of its text. An empty one lets it rest.
    pub fn on(self, text: &[u8]) -> Iteration<'_> {
        let Self { rest, is_over, carried, previous_end, encoding } = self;
        Iteration { rest: Search { text, ..rest }, is_over, carried, previous_end, encoding }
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

    /// The next match of a pattern. Those that lie close together are found in batches.
    #[inline(always)]
    pub fn next_span(&mut self, compiled: &Compiled) -> Result<Option<Range<usize>>, Error> {
        self.carried.takes_batches = !self.rest.anchored;
        while !self.is_over {
            let mut batched = None;
            if let Some(batch) = &mut *self.carried.batch {
                batched = batch.next();
                if batched.is_none() {
                    self.rest.start = self.rest.start.max(batch.resume);
                }
            }
            let found = match batched {
                None if self.rest.start <= self.rest.end => {
                    compiled.find(&self.rest, Some(&mut self.carried))
                }
                _ => Ok(batched),
            };
            match found {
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

    /// The next span that `find` gives and that counts. The iteration ends with the first error.
    #[inline(always)]
    pub fn next<E>(
        &mut self,
        mut find: impl FnMut(&Search<'t>, &mut Carried) -> Result<Option<Range<usize>>, E>,
    ) -> Result<Option<Range<usize>>, E> {
        while !self.is_over {
            match find(&self.rest, &mut self.carried) {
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
