//! One thread's automata for a pattern, and how a DFA hands a search over to the NFA.

use std::ops::Add;
use std::sync::Arc;

use super::automata::Automata;
use super::scan::Scan;
use crate::engine::matcher::dfa::{BatchEdge, Dfa};
use crate::engine::matcher::groups::Groups;
use crate::engine::matcher::nfa::{Nfa, NfaScanner};
use crate::engine::matcher::scanner::{Found, GaveUp, Reading, Scanner};
use crate::engine::matcher::tdfa::Tdfa;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Goal, Search, Span};
use crate::program::Program;

/// Each is made when it is first needed.
pub(crate) struct Tiers {
    pub automata: Arc<Automata>,
    /// For the best match, for the first end, and for reading backwards.
    dfas: [Option<Box<Dfa>>; 3],
    batches: Option<Box<Dfa<BatchEdge>>>,
    tdfa: Option<Box<Tdfa>>,
    /// For the untagged program, and for the tagged one.
    nfas: [Option<Box<Nfa>>; 2],
}

/// The groups of a search's match, and how far it read.
pub(super) type Tagged<'a> = (Option<Groups<'a>>, usize);

#[cold]
fn new_nfa(automata: &Automata, program: &Program) -> Box<Nfa> {
    Box::new(Nfa::new(program, automata.pattern.config.compress_every))
}

impl Tiers {
    pub fn new(automata: Arc<Automata>) -> Self {
        let (dfas, batches, tdfa, nfas) = Default::default();
        Self { automata, dfas, batches, tdfa, nfas }
    }

    #[inline(always)]
    pub(super) fn dfa(&mut self, goal: Goal) -> &mut Dfa {
        let new = || Dfa::new(self.automata.untagged(), self.automata.cache_limit(), goal);
        self.dfas[usize::from(goal != Goal::Best)].get_or_insert_with(new)
    }

    pub(super) fn batch_dfa(&mut self) -> &mut Dfa<BatchEdge> {
        let capacity = self.automata.cache_limit();
        self.batches.get_or_insert_with(|| Dfa::new(self.automata.untagged(), capacity, Goal::Best))
    }

    /// The tagged DFA, and the NFA on which its edges are worked out.
    #[inline(always)]
    pub fn tagged(&mut self) -> (&mut Tdfa, &mut Nfa) {
        let automata = &*self.automata;
        let new = || Tdfa::new(automata.tagged(), automata.cache_limit());
        let nfa = self.nfas[1].get_or_insert_with(|| new_nfa(automata, automata.tagged()));
        (self.tdfa.get_or_insert_with(new), nfa)
    }

    /// The cycles that the DFA for the best match has taken so far.
    #[inline(always)]
    pub(super) fn cycles(&self) -> u64 {
        self.dfas[0].as_ref().map_or(0, |dfa| dfa.states.cycles())
    }

    /// Whether a DFA that looks for matches has outgrown its cache.
    pub fn has_overflowed(&self) -> bool {
        self.dfas.iter().flatten().any(|dfa| dfa.states.clearings > 0)
            || self.batches.as_ref().is_some_and(|dfa| dfa.states.clearings > 0)
    }

    /// Scans from the prefilter's first candidate on.
    #[inline(always)]
    pub(super) fn scan(&mut self, scan: &mut Scan<'_>, search: &Search<'_>, goal: Goal) -> Reading {
        scan.run(&mut self.dfa(goal).scanner(), search).unwrap_or_else(|GaveUp| {
            self.fall_back(scan.candidate.start, goal, |nfa| Ok(scan.run_any(nfa, search)))
        })
    }

    /// The search with no prefilter.
    #[inline(always)]
    pub(super) fn run_dfa(&mut self, search: &Search<'_>, goal: Goal) -> Reading {
        let reading = self.dfa(goal).scanner().run_alone(search);
        reading.unwrap_or_else(|GaveUp| self.run_untagged_nfa(search, goal))
    }

    /// The start of a match that ends at `search.end`, and how many bytes were read.
    #[inline]
    pub(super) fn find_start(&mut self, search: &Search<'_>, goal: Goal) -> (Option<usize>, usize) {
        let (automata, mut first) = (&*self.automata, None);
        let new = || Dfa::new(automata.reversed(), automata.cache_limit(), Goal::Best);
        let after = search.side_after(&automata.pattern.source.alphabet, search.end);
        let read = self.dfas[2].get_or_insert_with(new).for_each_start(search, after, |start| {
            first = Some(start);
            goal == Goal::Best
        });
        read.map(|bytes_read| (first, bytes_read)).unwrap_or_else(|GaveUp| {
            let (found, reach) = self.run_untagged_nfa(search, Goal::Best);
            (found.and_then(|found| found.start), reach - search.start)
        })
    }

    /// Reads backwards for the start of a match, unless that is known.
    #[inline(always)]
    pub(super) fn span_of(&mut self, search: &Search<'_>, found: Found) -> Option<Span> {
        let Found { start, end } = found;
        let start = start
            .or(search.anchored.then_some(search.start))
            .or_else(|| self.find_start(&Search { end, ..*search }, Goal::Best).0);
        debug_assert!(start.is_some(), "the reversed pattern matches what the pattern did");
        Some(start?..end)
    }

    #[cold]
    fn run_untagged_nfa(&mut self, search: &Search<'_>, goal: Goal) -> Reading {
        self.fall_back(search.start, goal, |nfa| nfa.run_alone(search))
    }

    /// Gives the NFA a search that a DFA gave up. What it reads brings the DFAs' next chance nearer.
    #[cold]
    pub(super) fn fall_back<R>(
        &mut self,
        from: usize,
        goal: Goal,
        run: impl FnOnce(&mut NfaScanner<'_>) -> Result<R, GaveUp>,
    ) -> R {
        let (automata, program) = (&*self.automata, self.automata.untagged());
        let nfa = self.nfas[0].get_or_insert_with(|| new_nfa(automata, program));
        let mut nfa = NfaScanner::new(nfa, program, goal);
        let result = run(&mut nfa).expect("only a DFA gives up");
        automata.count_fallback();
        self.dfas.iter_mut().flatten().for_each(|dfa| dfa.states.forgive(nfa.at() - from));
        self.batches.iter_mut().for_each(|dfa| dfa.states.forgive(nfa.at() - from));
        result
    }

    #[inline(always)]
    pub(super) fn run_tdfa(&mut self, search: &Search<'_>) -> Tagged<'_> {
        let (tdfa, nfa) = self.tagged();
        match tdfa.search(&mut nfa.machine, search) {
            (Some(has_matched), reach) => {
                (self.tdfa.as_deref().filter(|_| has_matched).map(Tdfa::groups), reach)
            }
            (None, _) => {
                self.automata.count_fallback();
                self.run_tagged_nfa(search, Goal::Best)
            }
        }
    }

    #[inline(never)]
    pub(super) fn run_tagged_nfa(&mut self, search: &Search<'_>, goal: Goal) -> Tagged<'_> {
        let (automata, program) = (&*self.automata, self.automata.tagged());
        let nfa = self.nfas[1].get_or_insert_with(|| new_nfa(automata, program));
        let mut nfa = NfaScanner::new(nfa, program, goal);
        let (_, reach) = nfa.run_alone(search).expect("only a DFA gives up");
        self.tdfa.iter_mut().for_each(|tdfa| tdfa.states.forgive(reach - search.start));
        (nfa.into_slots().map(|slots| Groups::Slots(&program.groups, slots)), reach)
    }

    pub fn usage(&self) -> Usage {
        (self.dfas.iter().flatten().map(|dfa| dfa.usage()))
            .chain(self.batches.iter().map(|dfa| dfa.usage()))
            .chain(self.tdfa.iter().map(|tdfa| tdfa.usage()))
            .chain(self.nfas.iter().flatten().map(|nfa| nfa.usage()))
            .fold(Usage::default(), Usage::add)
    }
}
