//! The threads that earlier searches of an iteration followed in vain, which keep it linear.
//!
//! To prove a match the longest, a search reads on until its other threads die. If that takes long,
//! those threads are remembered, and a later search drops any thread of its own that joins one.
//! This is Reps's memo of failed states, kept for one offset at a time. `docs/algorithm.md` argues
//! the bound.

use std::ops::ControlFlow;

use super::tiers::Tiers;
use crate::engine::matcher::reading::{Reading, SHORT_OVERRUN};
use crate::engine::plan::carried::Carried;
use crate::engine::support::symbol::Starts;
use crate::engine::support::{Goal, Search, Span};
use crate::instrument::{FastPath, takes, threshold};
use crate::program::{ENTRY, Pc};

const FREE_OVERRUN_PER_BYTE: usize = 4;

/// States of the untagged program from which no match can be reached, at one offset.
#[derive(Debug)]
pub(crate) struct DeadEnds {
    states: Vec<Pc>,
    at: usize,
    /// They are dead only for searches that end here.
    search_end: usize,
}

/// A search that is over.
pub(super) struct Outcome {
    /// It started threads from here on.
    pub origin: usize,
    pub match_end: Option<usize>,
    /// How far it read.
    pub reach: usize,
}

impl DeadEnds {
    #[inline(never)]
    fn move_to(&mut self, at: usize, tiers: &mut Tiers, search: &Search<'_>) {
        if self.search_end != search.end {
            self.states.clear();
        }
        if self.at < at && !self.states.is_empty() {
            let between = &search.within(self.at..at);
            tiers.dfa(Goal::Best).advance(&mut self.states, Starts::Nowhere, between);
        }
        (self.at, self.search_end) = (self.at.max(at), search.end);
    }
}

impl Carried {
    #[inline(always)]
    pub fn has_dead_ends(&self) -> bool {
        self.findings.as_ref().is_some_and(|findings| findings.dead_ends.is_some())
    }

    fn dead_ends(&mut self) -> &mut Option<DeadEnds> {
        &mut self.findings.get_or_insert_default().dead_ends
    }

    /// Searches while dead ends are carried, and breaks with the answer. If they all die out first,
    /// it continues with the offset from which an ordinary search must go on.
    #[cold]
    pub fn find_past_dead_ends(
        &mut self,
        tiers: &mut Tiers,
        search: &Search<'_>,
    ) -> ControlFlow<Option<Span>, usize> {
        let Some(mut memo) = self.dead_ends().take() else {
            return ControlFlow::Continue(search.start);
        };
        memo.move_to(search.start, tiers, search);
        if memo.states.is_empty() {
            return ControlFlow::Continue(search.start);
        }
        let Reading { found, reach, is_idle } =
            tiers.dfa(Goal::Best).read(search, memo.at, &memo.states);
        if is_idle {
            return ControlFlow::Continue(reach);
        }
        *self.dead_ends() = Some(memo);
        let match_end = found.map(|found| found.end);
        self.review(tiers, search, Outcome { origin: search.start, match_end, reach });
        ControlFlow::Break(found.and_then(|found| tiers.span_of(search, found)))
    }

    /// Remembers the threads that a search followed in vain, if it followed them far.
    #[inline(always)]
    pub(super) fn review(&mut self, tiers: &mut Tiers, search: &Search<'_>, outcome: Outcome) {
        // After a search that is not anchored has failed, there is none to come.
        let next_start = outcome.match_end.or(search.anchored.then_some(search.start));
        // Reading in vain costs a constant factor, as long as it is in proportion to the progress.
        let paid_up_to = |next: usize| {
            next.saturating_add((next - search.start).saturating_mul(FREE_OVERRUN_PER_BYTE))
        };
        let overrun = next_start.map_or(0, |next| outcome.reach.saturating_sub(paid_up_to(next)));
        if overrun > threshold(SHORT_OVERRUN, 4) {
            self.remember(tiers, search, outcome, overrun);
        }
    }

    #[cold]
    fn remember(&mut self, tiers: &mut Tiers, search: &Search<'_>, last: Outcome, overrun: usize) {
        // For `a|.{2000}b` the threads are many, absorb nothing, and die by themselves.
        if overrun <= tiers.automata.longest_without_loops() || !takes(FastPath::DeadEnds) {
            return;
        }
        let mut new = DeadEnds { states: vec![ENTRY], at: search.start, search_end: search.end };
        if let Some(end) = last.match_end {
            // Threads that lose to the match may not be dead, and one more step drops them.
            new.at = end + tiers.automata.encoding().decode(search.text, end).1;
            new.states.clear();
            let (starts, read) = (Starts::at_first(search.anchored), last.origin..new.at);
            tiers.dfa(Goal::Best).advance(&mut new.states, starts, &search.within(read));
        }
        if let Some(mut old) = self.dead_ends().take() {
            old.move_to(new.at, tiers, search);
            new.move_to(old.at, tiers, search);
            new.states.append(&mut old.states);
        }
        new.states.sort_unstable();
        new.states.dedup();
        *self.dead_ends() = Some(new);
    }
}
