//! Tells which threads are alive at an offset. Unlike a search, this never gives up.

use std::ops::Range;

use super::determinize::{add_threads_of, key_with_threads};
use super::{Dfa, FINISHED, ID_MASK};
use crate::engine::support::Search;
use crate::engine::support::states::Header;
use crate::engine::support::symbol::Starts;
use crate::program::Pc;

impl Dfa {
    /// The threads, in order, of a search that starts at one end of `span` and has read to the other.
    pub fn replay(&mut self, search: &Search<'_>, span: Range<usize>) -> Vec<Pc> {
        let starts = if search.anchored { Starts::OnlyHere } else { Starts::HereOrLater };
        let mut threads = Vec::new();
        self.carry(&mut threads, starts, search, span);
        threads
    }

    /// Moves threads over `span`, and starts no others.
    pub fn advance(&mut self, threads: &mut Vec<Pc>, search: &Search<'_>, span: Range<usize>) {
        self.carry(threads, Starts::Nowhere, search, span);
    }

    fn carry(
        &mut self,
        threads: &mut Vec<Pc>,
        starts: Starts,
        search: &Search<'_>,
        mut span: Range<usize>,
    ) {
        let before = search.side_before(&self.program.source.alphabet, span.start);
        key_with_threads(&mut self.determinizer.key, Header::new(before, starts), threads);
        let mut is_finished = self.carry_by_edges(search, &mut span);
        while !is_finished && !span.is_empty() {
            let (symbol, len) = search.symbol_at(&self.program.source.alphabet, span.start);
            threads.clone_from(&self.determinizer.key);
            is_finished = self.determinizer.step(&self.program, threads, symbol).is_finished;
            span.start += len;
        }
        threads.clear();
        add_threads_of(&self.determinizer.key, threads);
        threads.sort_unstable();
    }

    /// Moves the determinizer's key on as far as the cache allows. Returns whether its threads died.
    fn carry_by_edges(&mut self, search: &Search<'_>, span: &mut Range<usize>) -> bool {
        let Ok((mut state, _)) = self.admit(0) else { return false };
        let (from, mut is_finished) = (span.start, false);
        while !is_finished && span.start < span.end {
            let (symbol, len) = search.symbol_at(&self.program.source.alphabet, span.start);
            let Ok(edge) = self.edge(state, symbol, span.start - from) else { break };
            (state, is_finished) = (edge & ID_MASK, edge & FINISHED != 0);
            span.start += len;
        }
        self.states.earn(span.start - from);
        self.states.key(state).clone_into(&mut self.determinizer.key);
        is_finished
    }
}
