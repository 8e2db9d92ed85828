//! The strategy for a pattern whose every match ends at the end of the text.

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
use crate::syntax::{Ast, Node, Repeat};

pub(crate) struct FromEnd {
    automata: Automata,
    caches: Pool<EndScratch>,
}

struct EndScratch {
    failures: LateFailures,
    tiers: Tiers,
}

impl FromEnd {
    /// Whether the pattern is anchored at the end, and that says where a match could start. After
    /// `.*$` it says nothing: reading backwards would go through the whole text.
    pub fn suits(ast: &Ast) -> bool {
        if !ast.shape(ast.root).anchored_end {
            return false;
        }
        let mut last = ast.ungrouped(ast.root);
        while let Node::Concat(pieces) = ast[last] {
            let piece = ast[pieces].iter().rfind(|&&piece| ast.shape(piece).max_bytes > 0);
            let Some(&piece) = piece else { return true };
            last = ast.ungrouped(piece);
        }
        let Node::Repeat(Repeat { body, max: None, .. }) = ast[last] else { return true };
        // In some dialects, `.` leaves out NUL.
        !matches!(ast[ast.ungrouped(body)], Node::Set(set) if ast[set].ascii_bits() | 1 == u128::MAX)
    }

    pub fn new(pattern: Prepared) -> Self {
        let automata = Automata::new(pattern);
        debug_assert!(automata.shape().anchored_end);
        Self { automata, caches: Pool::new() }
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut EndScratch) -> R) -> Result<R, Error> {
        let automata = &self.automata;
        let create =
            || EndScratch { failures: LateFailures::new(automata), tiers: Tiers::new(automata) };
        Ok(self.caches.with(create, work))
    }

    /// Where the match starts, or with `any_start` where some match does.
    #[inline(always)]
    fn find_start(
        &self,
        EndScratch { failures, tiers }: &mut EndScratch,
        search: &Search<'_>,
        any_start: bool,
    ) -> Option<usize> {
        if tiers.is_warming_up(search) {
            Some(tiers.run_nfa(&self.automata, search, any_start)?.whole().start)
        } else if search.anchored {
            tiers.run_dfa(&self.automata, search, true).0.map(|_| search.start)
        } else if failures.rule_out(search) {
            None
        } else {
            let (start, bytes_read) = tiers.find_start(&self.automata, search, any_start);
            failures.note(start.is_some(), bytes_read);
            start
        }
    }
}

impl Strategy for FromEnd {
    fn describe(&self) -> String {
        format!(
            "Strategy: from the end. A lazy DFA reads backwards from the end of the text, only as \
             far as a match could reach. Where it keeps failing late, the prefilter first checks \
             that the text could match.\n{}\n{}",
            self.automata.describe_prefilter(),
            self.automata.describe_groups(),
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        self.with_cache(|cache| self.find_start(cache, search, true).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.is_match(search)?.then_some(search.end))
    }

    fn find(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        self.with_cache(|cache| Some(self.find_start(cache, search, false)?..search.end))
    }

    fn captures(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        self.with_cache(|cache| {
            if cache.tiers.is_warming_up(search) {
                return cache.tiers.run_nfa(&self.automata, search, false).map(report).is_some();
            }
            let span = self.find_start(cache, search, false).map(|start| start..search.end);
            span.map(|span| cache.tiers.report_span(&self.automata, search, span, report)).is_some()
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
