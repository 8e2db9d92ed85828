//! One thread's automata for a pattern.

use std::ops::Add;
use std::sync::Arc;

use super::automata::Automata;
use crate::engine::matcher::dfa::{BatchEdge, Dfa};
use crate::engine::matcher::groups::Groups;
use crate::engine::matcher::nfa::Nfa;
use crate::engine::matcher::reading::Found;
use crate::engine::matcher::tdfa::Tdfa;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Goal, Search, Span};

/// Each is made when it is first needed.
pub(crate) struct Tiers {
    pub automata: Arc<Automata>,
    /// For the best match, for the first end, and for reading backwards.
    dfas: [Option<Box<Dfa>>; 3],
    batches: Option<Box<Dfa<BatchEdge>>>,
    tdfa: Option<Box<Tdfa>>,
    nfa: Option<Box<Nfa>>,
}

/// The groups of a search's match, and how far it read.
pub(super) type Tagged<'a> = (Option<Groups<'a>>, usize);

#[cold]
fn new_nfa(automata: &Automata) -> Box<Nfa> {
    Box::new(Nfa::new(automata.tagged(), automata.pattern.config.compress_every))
}

impl Tiers {
    pub fn new(automata: Arc<Automata>) -> Self {
        let (dfas, batches, tdfa, nfa) = Default::default();
        Self { automata, dfas, batches, tdfa, nfa }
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
        let nfa = self.nfa.get_or_insert_with(|| new_nfa(automata));
        (self.tdfa.get_or_insert_with(new), nfa)
    }

    /// The cycles that the DFA for the best match has taken so far.
    #[inline(always)]
    pub(super) fn cycles(&self) -> u64 {
        self.dfas[0].as_ref().map_or(0, |dfa| dfa.states.cycles())
    }

    /// Whether a DFA that looks for matches has outgrown its cache.
    pub fn has_overflowed(&self) -> bool {
        self.dfas.iter().flatten().any(|dfa| dfa.states.renumberings > 0)
            || self.batches.as_ref().is_some_and(|dfa| dfa.states.renumberings > 0)
    }

    /// The start of a match that ends at `search.end`, and how many bytes were read.
    #[inline(never)]
    pub(super) fn find_start(&mut self, search: &Search<'_>, goal: Goal) -> (Option<usize>, usize) {
        let (automata, mut first) = (&*self.automata, None);
        let new = || Dfa::new(automata.reversed(), automata.cache_limit(), Goal::Best);
        let after = search.side_after(&automata.pattern.source.alphabet, search.end);
        let read = self.dfas[2].get_or_insert_with(new).for_each_start(search, after, |start| {
            first = Some(start);
            goal == Goal::Best
        });
        (first, read)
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

    #[inline(always)]
    pub(super) fn run_tdfa(&mut self, search: &Search<'_>) -> Tagged<'_> {
        let (tdfa, nfa) = self.tagged();
        match tdfa.search(&mut nfa.machine, search) {
            (Some(has_matched), reach) => {
                (self.tdfa.as_deref().filter(|_| has_matched).map(Tdfa::groups), reach)
            }
            (None, _) => self.run_nfa(search, Goal::Best),
        }
    }

    /// What it reads brings the next chance of a tagged DFA that gave up nearer.
    #[inline(never)]
    pub(super) fn run_nfa(&mut self, search: &Search<'_>, goal: Goal) -> Tagged<'_> {
        let program = self.automata.tagged();
        let nfa = self.nfa.get_or_insert_with(|| new_nfa(&self.automata));
        let reach = nfa.search(program, search, goal);
        self.tdfa.iter_mut().for_each(|tdfa| tdfa.states.forgive(reach - search.start));
        (nfa.threads().best_slots(program).map(|it| Groups::Slots(&program.groups, it)), reach)
    }

    pub fn usage(&self) -> Usage {
        (self.dfas.iter().flatten().map(|dfa| dfa.usage()))
            .chain(self.batches.iter().map(|dfa| dfa.usage()))
            .chain(self.tdfa.iter().map(|tdfa| tdfa.usage()))
            .chain(self.nfa.iter().map(|nfa| nfa.usage()))
            .fold(Usage::default(), Usage::add)
    }
}
