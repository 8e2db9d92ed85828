//! The strategy for a pattern whose every match starts at the start of the text.

use std::ops::Range;

use super::late_failures::LateFailures;
use super::{Groups, Strategy, Usage};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::tiers::Tiers;
use crate::engine::support::Search;
use crate::engine::support::pool::Pool;
use crate::error::Error;

pub(crate) struct FromStart {
    automata: Automata,
    caches: Pool<StartScratch>,
}

struct StartScratch {
    failures: LateFailures,
    tiers: Tiers,
}

impl StartScratch {
    #[inline(always)]
    fn is_ruled_out(&mut self, search: &Search<'_>) -> bool {
        search.start > 0 || self.failures.rule_out(search)
    }
}

impl FromStart {
    pub fn new(pattern: Prepared) -> Self {
        let automata = Automata::new(pattern);
        debug_assert!(automata.shape().anchored_start);
        Self { automata, caches: Pool::new() }
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut StartScratch) -> R) -> Result<R, Error> {
        let automata = &self.automata;
        let create =
            || StartScratch { failures: LateFailures::new(automata), tiers: Tiers::new(automata) };
        Ok(self.caches.with(create, work))
    }

    #[inline(always)]
    fn find_end(&self, search: &Search<'_>, is_earliest: bool) -> Result<Option<usize>, Error> {
        self.with_cache(|cache| {
            let search = &Search { anchored: true, ..*search };
            if cache.is_ruled_out(search) {
                return None;
            } else if cache.tiers.is_warming_up(search) {
                return Some(cache.tiers.run_nfa(&self.automata, search, is_earliest)?.whole().end);
            }
            let (found, bytes_read) = cache.tiers.run_dfa(&self.automata, search, is_earliest);
            cache.failures.note(found.is_some(), bytes_read);
            found.map(|found| found.end)
        })
    }
}

impl Strategy for FromStart {
    fn describe(&self) -> String {
        format!(
            "Strategy: from the start. A lazy DFA runs once, at the start of the text. Where it \
             keeps failing late, the prefilter first checks that the text could match.\n{}\n{}",
            self.automata.describe_prefilter(),
            self.automata.describe_groups(),
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        Ok(self.find_end(search, true)?.is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        self.find_end(search, true)
    }

    fn find(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        Ok(self.find_end(search, false)?.map(|end| 0..end))
    }

    fn captures(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        self.with_cache(|cache| {
            let search = &Search { anchored: true, ..*search };
            if cache.is_ruled_out(search) {
                return false;
            } else if cache.tiers.is_warming_up(search) {
                return cache.tiers.run_nfa(&self.automata, search, false).map(report).is_some();
            }
            let (has_matched, bytes_read) =
                cache.tiers.report_anchored(&self.automata, search, report);
            cache.failures.note(has_matched, bytes_read);
            has_matched
        })
    }

    fn usage(&self) -> Usage {
        let own = self.caches.peek(|cache| cache.tiers.usage() + cache.failures.usage());
        self.automata.usage() + own.unwrap_or_default()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
