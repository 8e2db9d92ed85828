//! The strategy that `Engine::Nfa` and `Engine::TaggedDfa` force: one automaton, and no shortcut.

use std::ops::Range;

use super::{Groups, Strategy, Usage};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::plan::dead_ends::SHORT_OVERRUN;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::scan::Scan;
use crate::engine::plan::tiers::Tiers;
use crate::engine::skip::prefilter::{Adaptive, Candidate};
use crate::engine::support::pool::Pool;
use crate::engine::support::{Engine, Search};
use crate::error::Error;

pub(crate) struct OneTier {
    automata: Automata,
    /// The prefilter is disabled. A scan needs one, and only a scan carries dead ends.
    caches: Pool<(Tiers, Adaptive)>,
}

impl OneTier {
    pub fn new(pattern: Prepared) -> Self {
        Self { automata: Automata::new(pattern), caches: Pool::new() }
    }

    fn is_nfa(&self) -> bool {
        self.automata.pattern.config.engine == Engine::Nfa
    }

    fn with_cache<R>(&self, work: impl FnOnce(&mut (Tiers, Adaptive)) -> R) -> Result<R, Error> {
        Ok(self.caches.with(|| (Tiers::new(&self.automata), self.automata.prefilter()), work))
    }

    fn narrowed<'t>(&self, search: &Search<'t>) -> Search<'t> {
        Search { anchored: search.anchored || self.automata.shape().anchored_start, ..*search }
    }
}

impl Strategy for OneTier {
    fn describe(&self) -> String {
        let tier = if self.is_nfa() { "tagged NFA" } else { "tagged DFA" };
        format!("Strategy: {tier} alone, as the choice of engine demands.\nPrefilter: none")
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        if self.is_nfa() {
            return Ok(self.earliest_end(search)?.is_some());
        }
        self.captures(search, None, &mut |_| {})
    }

    /// The tagged DFA knows only of best matches, so this is always the NFA's work.
    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        self.with_cache(|(tiers, _)| {
            Some(tiers.run_nfa(&self.automata, &self.narrowed(search), true)?.whole().end)
        })
    }

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        let mut whole = None;
        self.captures(search, dead_ends, &mut |groups| whole = Some(groups.whole()))?;
        Ok(whole)
    }

    fn captures(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        let (automata, search) = (&self.automata, &self.narrowed(search));
        self.with_cache(|(tiers, prefilter)| {
            // Only the NFA can carry dead ends, so it takes over an iteration that needs them.
            if !self.is_nfa() && !dead_ends.as_ref().is_some_and(|ends| ends.are_carried()) {
                let (groups, bytes_read) = tiers.run_tagged(automata, search);
                let overrun = |groups: Groups<'_>| search.start + bytes_read - groups.whole().end;
                if dead_ends.is_none() || groups.is_none_or(|g| overrun(g) <= SHORT_OVERRUN) {
                    return groups.map(report).is_some();
                }
            }
            let encoding = automata.pattern.config.flags.encoding;
            let mut scan =
                Scan { prefilter, dead_ends, encoding, takes_shortcuts: false, bytes_read: 0 };
            let mut nfa = tiers.tagged_nfa(automata, false);
            let everywhere = &mut Candidate::anywhere(search.start, usize::MAX);
            scan.run(&mut nfa, search, everywhere).expect("the NFA never gives up");
            nfa.into_slots()
                .map(|slots| report(Groups::Slots(&automata.tagged().groups, slots)))
                .is_some()
        })
    }

    fn usage(&self) -> Usage {
        self.automata.usage() + self.caches.peek(|(tiers, _)| tiers.usage()).unwrap_or_default()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
