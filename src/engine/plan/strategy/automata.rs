//! The strategy for most patterns: each thread has a `Searcher`.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Answer, Carry, Goal, Report, Search, Span, Strategy, Usage};
use crate::engine::plan::carried::Carried;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::searcher::{Automata, Searcher};
use crate::engine::skip::prefilter::Glance;
use crate::engine::support::pool::Pool;

pub(crate) struct ByAutomata {
    pub shared: Arc<Automata>,
    pub searchers: Pool<Searcher>,
}

impl ByAutomata {
    pub fn new(pattern: Prepared) -> Self {
        Self { shared: Arc::new(Automata::new(pattern)), searchers: Pool::new() }
    }

    /// Runs `work` unless a glance at the text rules a match out. Most short texts end there, so
    /// `work` should be a call to a function that is not inlined.
    #[inline(always)]
    fn unless_ruled_out<R>(
        &self,
        search: &Search<'_>,
        work: impl FnOnce(&mut Searcher, Glance) -> Option<R>,
    ) -> Answer<R> {
        let work =
            |searcher: &mut Searcher| searcher.glance(search).and_then(|g| work(searcher, g));
        Ok(self.searchers.with(|| Searcher::new(&self.shared), work))
    }

    #[cold]
    fn find_past_dead_ends(&self, search: &Search<'_>, carried: &mut Carried) -> Answer<Span> {
        let work =
            |searcher: &mut Searcher| carried.find_past_dead_ends(&mut searcher.tiers, search);
        match self.searchers.with(|| Searcher::new(&self.shared), work) {
            ControlFlow::Break(span) => Ok(span),
            ControlFlow::Continue(start) => self.find(&Search { start, ..*search }, Some(carried)),
        }
    }
}

impl Strategy for ByAutomata {
    fn describe(&self) -> String {
        self.shared.describe()
    }

    fn first_end(&self, search: &Search<'_>, goal: Goal) -> Answer<usize> {
        self.unless_ruled_out(search, |searcher, glance| searcher.first_end(search, glance, goal))
    }

    fn find(&self, search: &Search<'_>, carried: Carry<'_>) -> Answer<Span> {
        match carried {
            Some(carried) if carried.has_dead_ends() => self.find_past_dead_ends(search, carried),
            _ => self.unless_ruled_out(search, |it, glance| it.span(search, glance, carried)),
        }
    }

    fn groups(&self, search: &Search<'_>, carried: Carry<'_>, report: Report<'_>) -> Answer<()> {
        // Only the untagged automata carry dead ends, so they narrow such a search to its match.
        if carried.as_ref().is_some_and(|carried| carried.has_dead_ends()) {
            let Some(span) = self.find(search, carried)? else { return Ok(None) };
            return self.groups(&search.within(span), None, report);
        }
        self.unless_ruled_out(search, |it, glance| it.groups(search, glance, carried, report))
    }

    fn usage(&self) -> Usage {
        let own = self.searchers.peek(Searcher::usage).unwrap_or_default();
        self.shared.usage() + own + Usage::of(self.searchers.heap_size(|_| 0), 0)
    }

    fn automata(&self) -> Option<&ByAutomata> {
        Some(self)
    }
}
