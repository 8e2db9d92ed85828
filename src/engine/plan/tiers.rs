//! One thread's automata for finding where a match is, and how a DFA hands over to the NFA.

use std::ops::{Add, Range};
use std::sync::Arc;

use super::automata::Automata;
use super::scan::Scan;
use crate::engine::matcher::dfa::{BatchDfa, Dfa};
use crate::engine::matcher::nfa::{Nfa, NfaScanner};
use crate::engine::matcher::scanner::{Found, Scanner};
use crate::engine::support::states::GaveUp;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Engine, Goal, Search, cost};
use crate::instrument::{FastPath, takes, threshold};
use crate::program::Program;

/// Each is made when it is first needed.
pub(crate) struct Tiers {
    /// The bytes of text still to come before DFAs are worth building.
    warm_up: usize,
    first_end: Option<Box<Dfa>>,
    longest: Option<Box<Dfa>>,
    backward: Option<Box<Dfa>>,
    batches: Option<Box<BatchDfa>>,
    nfa: Option<Box<Nfa>>,
}

impl Tiers {
    pub fn new(automata: &Automata) -> Self {
        let waits = automata.pattern.config.engine == Engine::Auto && takes(FastPath::WarmUp);
        let warm_up = if waits { threshold(cost::DFA_SETUP / cost::NFA_BYTE, 8) } else { 0 };
        let (first_end, longest, backward, batches, nfa) = Default::default();
        Self { warm_up, first_end, longest, backward, batches, nfa }
    }

    /// Whether the pattern has seen so little text that the NFA alone is cheapest.
    #[inline(always)]
    pub fn is_warming_up(&mut self, search: &Search<'_>) -> bool {
        self.warm_up > 0 && {
            self.warm_up = self.warm_up.saturating_sub(search.len() + 1);
            self.warm_up > 0
        }
    }

    pub fn batch_dfa(&mut self, automata: &Automata) -> &mut BatchDfa {
        let capacity = automata.pattern.config.limits.cache;
        let new = || Box::new(BatchDfa::new(Arc::clone(automata.untagged()), capacity));
        self.batches.get_or_insert_with(new)
    }

    /// The cycles that the DFA for the best match has taken so far.
    #[inline(always)]
    pub fn cycles(&self) -> u64 {
        self.longest.as_ref().map_or(0, |dfa| dfa.cycles())
    }

    #[inline(always)]
    pub fn dfa(&mut self, automata: &Automata, goal: Goal) -> &mut Dfa {
        let slot = if goal == Goal::Best { &mut self.longest } else { &mut self.first_end };
        slot.get_or_insert_with(|| new_dfa(automata, automata.untagged(), goal))
    }

    /// Scans from the prefilter's first candidate on.
    #[inline(always)]
    pub fn scan(
        &mut self,
        automata: &Automata,
        scan: &mut Scan<'_>,
        search: &Search<'_>,
        goal: Goal,
    ) -> Option<Found> {
        if automata.kmp.is_some() {
            return scan_for_long_literal(automata, scan, search);
        }
        scan.run(&mut self.dfa(automata, goal).scanner(), search).unwrap_or_else(|GaveUp| {
            self.fall_back(automata, scan.candidate.start, goal, |nfa| scan.run_any(nfa, search))
        })
    }

    /// The search with no prefilter, and how many bytes that read.
    #[inline(always)]
    pub fn run_dfa(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        goal: Goal,
    ) -> (Option<Found>, usize) {
        let mut dfa = self.dfa(automata, goal).scanner();
        match dfa.run_alone(search) {
            Ok(found) => (found, dfa.at() - search.start),
            Err(GaveUp) => self.run_nfa(automata, search, goal),
        }
    }

    /// The start of a match that ends at `search.end`, and how many bytes were read.
    #[inline]
    pub fn find_start(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        goal: Goal,
    ) -> (Option<usize>, usize) {
        let new = || new_dfa(automata, automata.reversed(), Goal::Best);
        self.backward.get_or_insert_with(new).find_start(search, goal).unwrap_or_else(|GaveUp| {
            let (found, bytes_read) = self.run_nfa(automata, search, Goal::Best);
            (found.and_then(|found| found.start), bytes_read)
        })
    }

    /// Reads backwards for the start of a match, unless that is known.
    #[inline(always)]
    pub fn span_of(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        Found { start, end }: Found,
    ) -> Option<Range<usize>> {
        let start = start
            .or(search.anchored.then_some(search.start))
            .or_else(|| automata.shape().fixed_bytes().map(|len| end - len as usize))
            .or_else(|| self.find_start(automata, &Search { end, ..*search }, Goal::Best).0);
        debug_assert!(start.is_some(), "the reversed pattern matches what the pattern did");
        Some(start?..end)
    }

    #[cold]
    fn run_nfa(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        goal: Goal,
    ) -> (Option<Found>, usize) {
        self.fall_back(automata, search.start, goal, |nfa| {
            Ok((nfa.run_alone(search)?, nfa.at() - search.start))
        })
    }

    /// Gives the NFA a search that a DFA gave up. What it reads brings the DFAs' next chance nearer.
    #[cold]
    pub fn fall_back<R>(
        &mut self,
        automata: &Automata,
        from: usize,
        goal: Goal,
        run: impl FnOnce(&mut NfaScanner<'_>) -> Result<R, GaveUp>,
    ) -> R {
        let (program, config) = (automata.untagged(), &automata.pattern.config);
        let nfa = self.nfa.get_or_insert_with(|| Nfa::new(program, config.compress_every).into());
        let mut nfa = NfaScanner::new(nfa, program, goal);
        let result = run(&mut nfa).expect("the NFA never gives up");
        automata.count_fallback();
        let dfas = [&mut self.first_end, &mut self.longest, &mut self.backward];
        dfas.into_iter().flatten().for_each(|dfa| dfa.states.forgive(nfa.at() - from));
        self.batches.iter_mut().for_each(|dfa| dfa.states.forgive(nfa.at() - from));
        result
    }

    #[inline(never)]
    pub fn usage(&self) -> Usage {
        let dfas = [&self.first_end, &self.longest, &self.backward].into_iter().flatten();
        dfas.map(|dfa| Usage::of(dfa.heap_size(), dfa.states.steps()))
            .chain(self.batches.iter().map(|dfa| Usage::of(dfa.heap_size(), dfa.states.steps())))
            .chain(self.nfa.iter().map(|nfa| Usage::of(nfa.heap_size(), nfa.steps)))
            .fold(Usage::default(), Usage::add)
    }
}

#[cold]
fn scan_for_long_literal(
    automata: &Automata,
    scan: &mut Scan<'_>,
    search: &Search<'_>,
) -> Option<Found> {
    scan.run_any(&mut automata.kmp.as_ref()?.scanner(), search).ok()?
}

#[cold]
fn new_dfa(automata: &Automata, program: &Arc<Program>, goal: Goal) -> Box<Dfa> {
    Box::new(Dfa::new(Arc::clone(program), automata.pattern.config.limits.cache, goal))
}
