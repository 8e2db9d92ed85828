//! Chooses between a search for each match of an iteration, and the DFA that finds them in batches.
//!
//! That DFA can skip only its loops. Separate searches have the prefilter too, but pay for each
//! match. So they are the shortcut here, and batches serve while it is paused.

use super::automata::Route;
use super::{Carry, Searcher};
use crate::engine::plan::carried::Carried;
use crate::engine::skip::prefilter::Glance;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Goal, Search, Span, cost};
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

impl Searcher {
    /// The best match.
    #[inline(never)]
    pub fn span(
        &mut self,
        search: &Search<'_>,
        glance: Glance,
        mut carried: Carry<'_>,
    ) -> Option<Span> {
        let batching =
            carried.as_mut().filter(|it| it.takes_batches && self.route == Route::Forward);
        let is_weighed = batching.is_some() && self.batches.one_by_one.is_open();
        if let Some(carried) = batching.filter(|_| !is_weighed && takes(FastPath::Batches)) {
            return self.first_of_batch(search, carried);
        }
        let cycles = |this: &Self| this.prefilter.cycles.wrapping_add(this.tiers.cycles());
        let before = if is_weighed { cycles(self) } else { 0 };
        let span = self.locate(search, glance, Goal::Best, carried);
        if is_weighed {
            let progress = span.as_ref().map_or(search.end, |span| span.end) - search.start;
            let taken = cycles(self).wrapping_sub(before) as usize;
            // What the search read past its match, a batch would have had to read as well.
            let taken = taken.min(progress.saturating_mul(2 * cost::DFA_BYTE));
            // One batch would serve a whole short text, of which later searches may see only a part.
            let of_batch = match (search.end <= LONGEST_BATCH, search.start) {
                (true, 0) => cost::BATCH_CALL + search.end * cost::DFA_BYTE,
                (true, _) => 0,
                (false, _) => self.batches.cost_of(progress),
            };
            self.batches.one_by_one.record(of_batch, cost::SEARCH_CALL.saturating_add(taken));
        }
        span
    }

    #[inline(never)]
    fn first_of_batch(&mut self, search: &Search<'_>, carried: &mut Carried) -> Option<Span> {
        let until = search.end.min(search.start + threshold(LONGEST_BATCH, 24));
        let until = self.tiers.automata.encoding().boundaries_around(search.text, until).0;
        let (batch, dfa) = (carried.batch.get_or_insert_default(), self.tiers.batch_dfa());
        let before = dfa.states.cycles();
        self.prefilter.elapse(dfa.fill(search, until, batch));
        let cycles = dfa.states.cycles().wrapping_sub(before) as usize;
        self.batches.note_batch(cycles, batch.resume - search.start);
        let (first, start) = (batch.next(), batch.resume);
        if first.is_some() || start > search.end {
            return first;
        }
        let rest = &Search { start, ..*search };
        let glance = self.prefilter.glance(rest, start)?;
        carried.takes_batches = false;
        self.span(rest, glance, Some(carried))
    }
}
