//! Where a search for successive matches stands.

use super::carried::Carried;
use super::compiled::Compiled;
use super::strategy::Answer;
use crate::encoding::Encoding;
use crate::engine::support::{Search, Span};

/// It is given its text at each step, since a stream may own that text.
pub(crate) struct Iteration {
    /// The next search but for its text, unless `is_over`.
    pub rest: Search<'static>,
    pub is_over: bool,
    carried: Carried,
    /// `usize::MAX` before the first match.
    pub previous_end: usize,
    encoding: Encoding,
}

impl Iteration {
    /// With no search, there are no matches.
    #[inline(always)]
    pub fn new(search: Option<Search<'_>>, encoding: Encoding) -> Self {
        Self {
            rest: Search { text: &[], ..search.unwrap_or_default() },
            is_over: search.is_none(),
            carried: Carried::default(),
            previous_end: usize::MAX,
            encoding,
        }
    }

    /// Moves past a match. Returns whether it counts: as in sed, an empty match where the previous
    /// one ended does not.
    #[inline(always)]
    fn pass(&mut self, text: &[u8], span: &Span) -> bool {
        self.rest.start = span.end;
        if span.is_empty() {
            if span.end < self.rest.end && !self.rest.anchored {
                self.rest.start += self.encoding.decode(text, span.end).1;
            } else {
                self.is_over = true;
            }
        }
        std::mem::replace(&mut self.previous_end, span.end) != span.end
    }

    /// The next match of a pattern. Those that lie close together are found in batches.
    #[inline(always)]
    pub fn next_span(&mut self, text: &[u8], compiled: &Compiled) -> Answer<Span> {
        self.next(text, |mut search, carried| {
            if let Some(batch) = &mut *carried.batch {
                match batch.next() {
                    None if batch.resume <= search.end => {
                        search.start = search.start.max(batch.resume);
                    }
                    batched => return Ok(batched),
                }
            }
            carried.takes_batches = !search.anchored;
            compiled.find(&search, Some(carried))
        })
    }

    /// The next span that `find` gives and that counts. The iteration ends with the first error.
    #[inline(always)]
    pub fn next<E>(
        &mut self,
        text: &[u8],
        mut find: impl FnMut(Search<'_>, &mut Carried) -> Result<Option<Span>, E>,
    ) -> Result<Option<Span>, E> {
        while !self.is_over {
            match find(Search { text, ..self.rest }, &mut self.carried) {
                Ok(Some(span)) if self.pass(text, &span) => return Ok(Some(span)),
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
