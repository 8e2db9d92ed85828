//! The strategy that `Engine::Nfa` and `Engine::TaggedDfa` force: that automaton, with no prefilter.

use std::ops::{ControlFlow, Range};

use super::{Groups, Strategy, Usage};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::dead_ends::Outcome;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::scratch::Scratch;
use crate::engine::support::pool::Pool;
use crate::engine::support::{Engine, Goal, Search};
use crate::error::Error;

pub(crate) struct OneTier {
    automata: Automata,
    caches: Pool<Scratch<()>>,
}

impl OneTier {
    pub fn new(pattern: Prepared) -> Self {
        Self { automata: Automata::new(pattern), caches: Pool::new() }
    }

    fn is_nfa(&self) -> bool {
        self.automata.pattern.config.engine == Engine::Nfa
    }

    fn with_cache<R>(
        &self,
        search: &Search<'_>,
        work: impl FnOnce(&mut Scratch<()>, Search<'_>) -> R,
    ) -> Result<R, Error> {
        let anchored = search.anchored || self.automata.shape().anchored_start;
        let work = |scratch: &mut _| work(scratch, Search { anchored, ..*search });
        Ok(self.caches.with(|| Scratch::new(&self.automata), work))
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
        self.with_cache(search, |Scratch { tagger, .. }, search| {
            Some(tagger.run_nfa(&self.automata, &search, Goal::FirstEnd).0?.whole().end)
        })
    }

    fn find(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Result<Option<Range<usize>>, Error> {
        let mut whole = None;
        self.captures(search, carried, &mut |groups| whole = Some(groups.whole()))?;
        Ok(whole)
    }

    fn captures(
        &self,
        search: &Search<'_>,
        mut carried: Option<&mut Carried>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        let automata = &self.automata;
        self.with_cache(search, |Scratch { tiers, tagger, .. }, mut search| {
            // Only the untagged automata carry dead ends, so they narrow such a search to its match.
            match carried.as_mut().map(|carried| carried.dead_ends.find(tiers, automata, &search)) {
                None => {}
                Some(ControlFlow::Continue(start)) => search.start = start,
                Some(ControlFlow::Break(None)) => return false,
                Some(ControlFlow::Break(Some(Range { start, end }))) => {
                    (search, carried) = (Search { start, end, anchored: true, ..search }, None);
                }
            }
            let (groups, bytes_read) = match self.is_nfa() {
                true => tagger.run_nfa(automata, &search, Goal::Best),
                false => tagger.run_tdfa(automata, &search),
            };
            if let Some(carried) = carried {
                let (origin, match_end) = (search.start, groups.map(|groups| groups.whole().end));
                let outcome = Outcome { origin, match_end, reach: origin + bytes_read };
                carried.dead_ends.review(tiers, automata, &search, outcome);
            }
            groups.map(report).is_some()
        })
    }

    fn usage(&self) -> Usage {
        self.automata.usage() + Scratch::usage(&self.caches)
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
