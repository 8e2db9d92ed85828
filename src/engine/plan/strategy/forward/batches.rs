//! Chooses between a search for each match of an iteration, and the DFA that finds them in batches.
//!
//! That DFA takes the same time for any byte. Separate searches can skip text but pay for each
//! match, so they are the shortcut here, and batches serve while it is paused.

use std::ops::Range;

use super::{Forward, ForwardScratch};
use crate::engine::plan::carried::Carried;
use crate::engine::skip::prefilter::Glance;
use crate::engine::support::{Search, cost};
use crate::instrument::{FastPath, takes, threshold};

/// The most bytes read for one batch, since its caller may not want the matches in them.
const LONGEST_BATCH: usize = 4096;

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
        let is_weighed = batching.is_some() && scratch.tiers.one_by_one.is_open();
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
            // One batch would serve a whole short text, of which later searches may see only a part.
            let of_batch = match (search.end <= LONGEST_BATCH, search.start) {
                (true, 0) => cost::BATCH_CALL + search.end * cost::DFA_BYTE,
                (true, _) => 0,
                (false, start) => {
                    let end = span.as_ref().map_or(search.end, |span| span.end);
                    (end - start).saturating_mul(cost::DFA_BYTE)
                }
            };
            // A DFA that gave up has counted what it skipped but not what it read.
            let taken = usize::try_from(cycles(scratch).wrapping_sub(before) as i64).unwrap_or(0);
            let spent = cost::SEARCH_CALL.saturating_add(taken);
            scratch.tiers.one_by_one.record(of_batch, spent);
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
        let bytes_read = scratch.tiers.batch_dfa(&self.automata).fill(search, until, batch);
        scratch.prefilter.elapse(bytes_read);
        scratch.tiers.one_by_one.elapse(cost::BATCH_CALL + bytes_read * cost::DFA_BYTE);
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
