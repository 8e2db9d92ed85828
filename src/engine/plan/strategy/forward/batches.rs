//! Chooses between a search for each match of an iteration, and the DFA that finds them in batches.
//!
//! That DFA can skip only its loops. Separate searches have the prefilter too, but pay for each
//! match. So they are the shortcut here, and batches serve while it is paused.

use std::ops::Range;

use super::{Forward, ForwardScratch};
use crate::engine::plan::carried::Carried;
use crate::engine::skip::prefilter::Glance;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Search, cost};
use crate::instrument::{FastPath, takes, threshold};

/// The most bytes read for one batch, since its caller may not want the matches in them.
const LONGEST_BATCH: usize = 4096;

/// The cost of batches is kept for so many bytes.
const STRETCH: usize = 16;

pub(super) struct BatchChoice {
    /// Open while matches are better found one by one.
    one_by_one: Throttle,
    /// A running average of the cycles that batches took to get through a stretch.
    stretch_cost: usize,
}

impl Default for BatchChoice {
    fn default() -> Self {
        let one_by_one = Throttle::new(threshold(100 * cost::SEARCH_CALL, 0));
        // Only a batch can show whether it has loops to skip, so the first guess is a hopeful one.
        Self { one_by_one, stretch_cost: STRETCH * cost::DFA_BYTE / 3 }
    }
}

impl BatchChoice {
    #[inline(always)]
    fn cost_of(&self, bytes: usize) -> usize {
        bytes.min(LONGEST_BATCH << 4) * self.stretch_cost / STRETCH
    }

    fn note_batch(&mut self, cycles: usize, bytes_decided: usize) {
        // With no ceiling, one text that was too hard would keep batches away from any later one.
        let latest = (cycles * STRETCH / bytes_decided.max(1)).min(2 * STRETCH * cost::DFA_BYTE);
        self.stretch_cost = (3 * self.stretch_cost + latest) / 4;
        self.one_by_one.elapse(cost::BATCH_CALL + cycles);
    }
}

impl Forward {
    #[inline(never)]
    pub(super) fn span(
        &self,
        scratch: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        mut carried: Option<&mut Carried>,
    ) -> Option<Range<usize>> {
        let batching = carried.as_mut().filter(|it| it.takes_batches);
        let is_weighed = batching.is_some() && scratch.own.batches.one_by_one.is_open();
        if let Some(carried) = batching.filter(|_| !is_weighed && self.automata.kmp.is_none()) {
            if takes(FastPath::Batches) {
                return self.first_of_batch(scratch, search, carried);
            }
        }
        let cycles = |scratch: &ForwardScratch| {
            scratch.prefilter.cycles.wrapping_add(scratch.tiers.cycles())
        };
        let before = cycles(scratch);
        let span = self.single_span(scratch, search, glance, carried);
        if is_weighed {
            let progress = span.as_ref().map_or(search.end, |span| span.end) - search.start;
            // A DFA that gave up has counted what it skipped but not what it read.
            let taken = usize::try_from(cycles(scratch).wrapping_sub(before) as i64).unwrap_or(0);
            // What the search read past its match, a batch would have had to read as well.
            let taken = taken.min(progress.saturating_mul(2 * cost::DFA_BYTE));
            let choice = &mut scratch.own.batches;
            // One batch would serve a whole short text, of which later searches may see only a part.
            let of_batch = match (search.end <= LONGEST_BATCH, search.start) {
                (true, 0) => cost::BATCH_CALL + search.end * cost::DFA_BYTE,
                (true, _) => 0,
                (false, _) => choice.cost_of(progress),
            };
            choice.one_by_one.record(of_batch, cost::SEARCH_CALL.saturating_add(taken));
        }
        span
    }

    #[inline(never)]
    fn first_of_batch(
        &self,
        scratch: &mut ForwardScratch,
        search: &Search<'_>,
        carried: &mut Carried,
    ) -> Option<Range<usize>> {
        let until = search.end.min(search.start + threshold(LONGEST_BATCH, 24));
        let until = self.automata.encoding().boundaries_around(search.text, until).0;
        let batch = carried.batch.get_or_insert_default();
        let (bytes_read, cycles) =
            scratch.tiers.batch_dfa(&self.automata).fill(search, until, batch);
        scratch.prefilter.elapse(bytes_read);
        scratch.own.batches.note_batch(cycles, batch.resume - search.start);
        let (first, start) = (batch.next(), batch.resume);
        if first.is_some() || start > search.end {
            return first;
        }
        let rest = &Search { start, ..*search };
        let glance = scratch.prefilter.glance(rest, start)?;
        carried.takes_batches = false;
        let span = self.span(scratch, rest, Some(glance), Some(carried));
        carried.takes_batches = true;
        span
    }
}
