//! The spans of successive matches. Where they lie close together, they are found in batches.

use std::ops::Range;

use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::iteration::Iteration;
use crate::engine::support::cost;
use crate::engine::support::rare::Rare;
use crate::engine::support::throttle::Throttle;
use crate::error::Error;
use crate::instrument::{FastPath, takes, threshold};

pub(crate) struct Spans<'t> {
    iteration: Iteration<'t>,
    batching: Throttle,
    batch: Rare<Batch>,
}

#[derive(Default)]
struct Batch {
    spans: Vec<Range<usize>>,
    given: usize,
}

impl<'t> Spans<'t> {
    #[inline(always)]
    pub fn new(iteration: Iteration<'t>) -> Self {
        // The first matches are found one by one, so that a short line never pays for a batch.
        let wait = threshold(3 * cost::BATCH_CALL, cost::SEARCH_CALL);
        let batching = Throttle::after(wait, 2 * cost::BATCH_CALL);
        Self { iteration, batching, batch: Rare::default() }
    }

    #[inline(always)]
    pub fn next(&mut self, compiled: &Compiled) -> Result<Option<Range<usize>>, Error> {
        if let Some(span) = self.batch.as_mut().and_then(|batch| batch.next()) {
            return Ok(Some(span));
        }
        if self.batching.is_open() {
            if let Some(span) = self.next_of_new_batch(compiled) {
                return Ok(Some(span));
            }
        }
        self.batching.elapse(cost::SEARCH_CALL);
        self.iteration.next(|search, dead_ends| compiled.find(search, Some(dead_ends)))
    }

    /// Gives no more matches.
    pub fn end(&mut self) {
        (self.iteration.is_over, *self.batch) = (true, None);
    }

    #[inline(never)]
    fn next_of_new_batch(&mut self, compiled: &Compiled) -> Option<Range<usize>> {
        let Self { iteration, batching, batch } = self;
        let batch = batch.get_or_insert_default();
        batch.spans.clear();
        batch.given = 0;
        if !iteration.is_over && !iteration.dead_ends.are_carried() && takes(FastPath::Batches) {
            compiled.strategy.find_nearby(iteration, &mut batch.spans);
        }
        batching.record(batch.spans.len() * cost::SEARCH_CALL, cost::BATCH_CALL);
        batch.next()
    }
}

impl Batch {
    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        let span = self.spans.get(self.given)?.clone();
        self.given += 1;
        Some(span)
    }
}
