//! The spans of successive matches. Where they lie close together, they are found in batches.

use std::ops::Range;

use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::iteration::Iteration;
use crate::engine::support::rare::Rare;
use crate::error::Error;

/// So many matches are found one by one first, so that a short line never pays for a batch.
const FIRST_WAIT: u32 = 12;
const LONGEST_WAIT: u32 = 4096;

/// A batch with fewer matches than this was not worth looking for.
const SMALLEST_USEFUL: usize = 4;

pub(crate) struct Spans<'t> {
    iteration: Iteration<'t>,
    /// Matches to be found one by one before a batch is tried.
    wait: u32,
    batch: Rare<Batch>,
}

struct Batch {
    spans: Vec<Range<usize>>,
    given: usize,
    /// The wait after the next batch that disappoints.
    next_wait: u32,
}

impl<'t> Spans<'t> {
    #[inline(always)]
    pub fn new(iteration: Iteration<'t>) -> Self {
        Self { iteration, wait: FIRST_WAIT, batch: Rare::default() }
    }

    #[inline(always)]
    pub fn next(&mut self, compiled: &Compiled) -> Result<Option<Range<usize>>, Error> {
        loop {
            if let Some(batch) = &mut *self.batch {
                if let Some(span) = batch.spans.get(batch.given) {
                    batch.given += 1;
                    return Ok(Some(span.clone()));
                }
            }
            if self.wait > 0 {
                self.wait -= 1;
                return self.iteration.next(|search, ends| compiled.find(search, Some(ends)));
            }
            self.refill(compiled);
        }
    }

    /// Gives no more matches.
    pub fn end(&mut self) {
        (self.iteration.is_over, *self.batch) = (true, None);
    }

    #[inline(never)]
    fn refill(&mut self, compiled: &Compiled) {
        let new = || Box::new(Batch { spans: Vec::new(), given: 0, next_wait: FIRST_WAIT });
        let batch = self.batch.get_or_insert_with(new);
        batch.spans.clear();
        batch.given = 0;
        if !self.iteration.is_over && !self.iteration.dead_ends.are_carried() {
            compiled.strategy.find_nearby(&mut self.iteration, &mut batch.spans);
        }
        if batch.spans.len() < SMALLEST_USEFUL {
            (self.wait, batch.next_wait) = (batch.next_wait, LONGEST_WAIT.min(2 * batch.next_wait));
        } else {
            batch.next_wait = 1;
        }
    }
}
