//! The strategy for a pattern whose every match ends at the end of the text.

use std::ops::Range;

use super::{Groups, Strategy, Usage};
use crate::engine::automata::Automata;
use crate::engine::pool::Pool;
use crate::engine::prepare::Prepared;
use crate::engine::tiers::Tiers;
use crate::engine::{DeadEnds, Search};
use crate::error::Error;

pub(in crate::engine) struct FromEnd {
    automata: Automata,
    caches: Pool<Tiers>,
}

impl FromEnd {
    pub fn new(pattern: Prepared) -> Self {
        let automata = Automata::new(pattern);
        debug_assert!(automata.shape().anchored_end);
        Self { automata, caches: Pool::new() }
    }

    #[inline(always)]
    fn with_tiers<R>(&self, work: impl FnOnce(&mut Tiers) -> R) -> Result<R, Error> {
        Ok(self.caches.with(|| Tiers::new(&self.automata), work))
    }

    /// Where the match starts, or with `any_start` where some match does.
    #[inline(always)]
    fn find_start(&self, tiers: &mut Tiers, search: &Search<'_>, any_start: bool) -> Option<usize> {
        if tiers.is_warming_up(search) {
            Some(tiers.run_nfa(&self.automata, search, any_start)?.whole().start)
        } else if search.anchored {
            tiers.run_dfa(&self.automata, search, true).0.map(|_| search.start)
        } else {
            tiers.find_start(&self.automata, search, any_start)
        }
    }
}

impl Strategy for FromEnd {
    fn describe(&self) -> String {
        format!(
            "Strategy: from the end. A lazy DFA reads backwards from the end of the text, only as \
             far as a match could reach.\nPrefilter: none, as there is nothing to skip\n{}",
            self.automata.describe_groups(),
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        self.with_tiers(|tiers| self.find_start(tiers, search, true).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.is_match(search)?.then_some(search.end))
    }

    fn find(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        self.with_tiers(|tiers| Some(self.find_start(tiers, search, false)?..search.end))
    }

    fn captures(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        self.with_tiers(|tiers| {
            if tiers.is_warming_up(search) {
                return tiers.run_nfa(&self.automata, search, false).map(report).is_some();
            }
            let span = self.find_start(tiers, search, false).map(|start| start..search.end);
            span.map(|span| tiers.report_span(&self.automata, search, span, report)).is_some()
        })
    }

    fn usage(&self) -> Usage {
        self.automata.usage() + self.caches.peek(Tiers::usage).unwrap_or_default()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
