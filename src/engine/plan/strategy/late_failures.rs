//! Lets an anchored strategy ask the prefilter first, while its DFA keeps failing late.

use crate::engine::plan::automata::Automata;
use crate::engine::skip::prefilter::Adaptive;
use crate::engine::support::Search;
use crate::engine::support::usage::Usage;

/// A DFA that fails within this many bytes is quicker than any prefilter.
const QUICK_FAILURE: usize = 5;

/// How many bytes the prefilter reads in the time that a DFA takes for one.
const PREFILTER_SPEED: usize = 32;

/// About how many recent searches the average covers.
const SEARCHES: usize = 8;

pub(super) struct LateFailures {
    prefilter: Adaptive,
    /// A running average of the bytes that a DFA read before it failed, times `SEARCHES`. A search
    /// that matched counts as none.
    wasted: usize,
}

impl LateFailures {
    pub fn new(automata: &Automata) -> Self {
        Self { prefilter: automata.prefilter(), wasted: 0 }
    }

    #[inline(always)]
    pub fn rule_out(&mut self, search: &Search<'_>) -> bool {
        let worth = self.wasted / SEARCHES;
        worth > QUICK_FAILURE + search.len() / PREFILTER_SPEED
            && self.prefilter.rules_out(search, worth)
    }

    /// Called after a DFA has run.
    #[inline(always)]
    pub fn note(&mut self, has_matched: bool, bytes_read: usize) {
        self.wasted -= self.wasted / SEARCHES;
        self.wasted += if has_matched { 0 } else { bytes_read.min(1 << 20) };
    }

    pub fn usage(&self) -> Usage {
        self.prefilter.usage()
    }
}
