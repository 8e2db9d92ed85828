//! One thread's automata for one pattern, and how a DFA that gives up hands over to the NFA.

use std::ops::Range;
use std::sync::Arc;

use super::automata::Automata;
use super::dfa::{Dfa, DfaScanner};
use super::groups::Groups;
use super::nfa::{Nfa, NfaScanner};
use super::prefilter::Candidate;
use super::scan::{Found, Scan, Scanner};
use super::states::GaveUp;
use super::tdfa::{Tdfa, TdfaScanner};
use super::usage::Usage;
use super::{Engine, Iteration, Search};
use crate::program::{Program, Slots};

/// Under `Engine::Auto`, the bytes of text after which DFAs are worth building.
const WARM_UP: usize = 512;

/// Each is made when it is first needed.
#[derive(Default)]
pub(super) struct Tiers {
    /// The bytes of text still to come before the warm-up is over.
    warm_up: usize,
    earliest: Option<Box<Dfa>>,
    longest: Option<Box<Dfa>>,
    backward: Option<Box<Dfa>>,
    tagged: Option<Box<Tdfa>>,
    tagged_nfa: Option<Box<Nfa>>,
    untagged_nfa: Option<Box<Nfa>>,
}

impl Tiers {
    pub fn new(automata: &Automata) -> Self {
        let warm_up = if automata.pattern.config.engine == Engine::Auto { WARM_UP } else { 0 };
        Self { warm_up, ..Self::default() }
    }

    /// Whether the pattern has seen so little text that the NFA alone is cheapest.
    #[inline(always)]
    pub fn is_warming_up(&mut self, search: &Search<'_>) -> bool {
        self.warm_up > 0 && {
            self.warm_up = self.warm_up.saturating_sub(search.len() + 1);
            self.warm_up > 0
        }
    }

    #[inline(always)]
    fn dfa(&mut self, automata: &Automata, is_earliest: bool) -> DfaScanner<'_> {
        let slot = if is_earliest { &mut self.earliest } else { &mut self.longest };
        DfaScanner::new(
            slot.get_or_insert_with(|| new_dfa(automata, automata.untagged(), is_earliest)),
        )
    }

    #[inline(always)]
    pub fn tagged_dfa(&mut self, automata: &Automata) -> TdfaScanner<'_> {
        let tdfa = self.tagged.get_or_insert_with(|| new_tdfa(automata));
        let nfa = self.tagged_nfa.get_or_insert_with(|| new_nfa(automata, automata.tagged()));
        TdfaScanner::new(tdfa, &mut nfa.machine)
    }

    pub fn tagged_nfa<'a>(
        &'a mut self,
        automata: &'a Automata,
        is_earliest: bool,
    ) -> NfaScanner<'a> {
        let program = automata.tagged();
        let nfa = self.tagged_nfa.get_or_insert_with(|| new_nfa(automata, program));
        NfaScanner::new(nfa, program, is_earliest)
    }

    /// The search on the tagged NFA, with nothing to speed it up.
    #[inline(never)]
    pub fn run_nfa<'a>(
        &'a mut self,
        automata: &'a Automata,
        search: &Search<'_>,
        is_earliest: bool,
    ) -> Option<Groups<'a>> {
        let mut nfa = self.tagged_nfa(automata, is_earliest);
        nfa.run_alone(search).ok()??;
        Some(Groups::Slots(&automata.tagged().groups, nfa.into_slots()?))
    }

    /// Scans with an untagged DFA, from the prefilter's first candidate on.
    #[inline(always)]
    pub fn scan(
        &mut self,
        automata: &Automata,
        scan: &mut Scan<'_>,
        search: &Search<'_>,
        candidate: &mut Candidate,
        is_earliest: bool,
    ) -> Option<Found> {
        let found = scan.run(&mut self.dfa(automata, is_earliest), search, candidate);
        found.unwrap_or_else(|GaveUp| {
            self.fall_back(automata, candidate.start, is_earliest, |nfa| {
                scan.run(nfa, search, candidate)
            })
        })
    }

    /// `Strategy::find_nearby`, on the DFA that earlier searches have built.
    pub fn find_nearby(&mut self, iteration: &mut Iteration<'_>, spans: &mut Vec<Range<usize>>) {
        if let Some(dfa) = &mut self.longest {
            dfa.find_nearby(iteration, spans);
        }
    }

    /// The search on an untagged DFA with no prefilter, and how many bytes that read.
    #[inline(always)]
    pub fn run_dfa(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        is_earliest: bool,
    ) -> (Option<Found>, usize) {
        let mut dfa = self.dfa(automata, is_earliest);
        match dfa.run_alone(search) {
            Ok(found) => (found, dfa.at() - search.start),
            Err(GaveUp) => (
                self.fall_back(automata, search.start, is_earliest, |nfa| nfa.run_alone(search)),
                search.len(),
            ),
        }
    }

    /// The leftmost start of a match that ends at `search.end`, or with `any_start` any such start.
    #[inline]
    pub fn find_start(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        any_start: bool,
    ) -> Option<usize> {
        let dfa =
            self.backward.get_or_insert_with(|| new_dfa(automata, automata.reversed(), false));
        dfa.find_start(search, any_start).unwrap_or_else(|GaveUp| {
            self.fall_back(automata, search.start, false, |nfa| nfa.run_alone(search))?.start
        })
    }

    /// The search on the tagged DFA with no prefilter, and how many bytes that read.
    #[inline(always)]
    pub fn run_tagged<'a>(
        &'a mut self,
        automata: &'a Automata,
        search: &Search<'_>,
    ) -> (Option<Groups<'a>>, usize) {
        let mut tdfa = self.tagged_dfa(automata);
        match tdfa.run_alone(search) {
            Ok(found) => {
                let bytes_read = tdfa.at() - search.start;
                (found.and_then(|_| self.tagged_groups(automata)), bytes_read)
            }
            Err(GaveUp) => (self.fall_back_tagged(automata, search), search.len()),
        }
    }

    /// The groups of the match that the tagged DFA has just found.
    #[inline(always)]
    pub fn tagged_groups<'a>(&'a self, automata: &'a Automata) -> Option<Groups<'a>> {
        Some(Groups::Slots(&automata.tagged().groups, self.tagged.as_ref()?.slots()))
    }

    /// Finds the groups of a match whose span is known.
    #[inline(always)]
    pub fn report_span(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        span: Range<usize>,
        report: &mut dyn FnMut(Groups<'_>),
    ) {
        let Range { start, end } = span;
        if !automata.shape().has_group {
            return report(Groups::Whole(start, end));
        }
        if !automata.needs_tagging() {
            let ends = [start, end].map(|offset| Slots::encode(offset as u64));
            return report(Groups::Slots(&automata.tagged().groups, &ends));
        }
        let (groups, _) =
            self.run_tagged(automata, &Search { start, end, anchored: true, ..*search });
        report(groups.expect("the tagged automata match wherever the untagged ones do"));
    }

    #[cold]
    fn fall_back(
        &mut self,
        automata: &Automata,
        from: usize,
        is_earliest: bool,
        run: impl FnOnce(&mut NfaScanner<'_>) -> Result<Option<Found>, GaveUp>,
    ) -> Option<Found> {
        let program = automata.untagged();
        let nfa = self.untagged_nfa.get_or_insert_with(|| new_nfa(automata, program));
        let mut nfa = NfaScanner::new(nfa, program, is_earliest);
        let found = run(&mut nfa).expect("the NFA never gives up");
        let bytes_read = nfa.at() - from;
        self.note_fallback(automata, bytes_read);
        found
    }

    #[cold]
    fn fall_back_tagged<'a>(
        &'a mut self,
        automata: &'a Automata,
        search: &Search<'_>,
    ) -> Option<Groups<'a>> {
        let mut nfa = self.tagged_nfa(automata, false);
        nfa.run_alone(search).expect("the NFA never gives up");
        let bytes_read = nfa.at() - search.start;
        self.note_fallback(automata, bytes_read);
        let program = automata.tagged();
        Some(Groups::Slots(
            &program.groups,
            self.tagged_nfa.as_ref()?.threads().best_slots(program)?,
        ))
    }

    /// What the NFA reads pays off the DFAs' debts too, so they get another chance.
    fn note_fallback(&mut self, automata: &Automata, bytes_read: usize) {
        automata.count_fallback();
        for dfa in [&mut self.earliest, &mut self.longest, &mut self.backward].into_iter().flatten()
        {
            dfa.states.forgive(bytes_read);
        }
        self.tagged.iter_mut().for_each(|tdfa| tdfa.states.forgive(bytes_read));
    }

    pub fn usage(&self) -> Usage {
        let dfas = [&self.earliest, &self.longest, &self.backward].into_iter().flatten();
        let nfas = [&self.tagged_nfa, &self.untagged_nfa].into_iter().flatten();
        dfas.map(|dfa| (dfa.heap_size(), dfa.states.steps()))
            .chain(self.tagged.iter().map(|tdfa| (tdfa.heap_size(), tdfa.states.steps())))
            .chain(nfas.map(|nfa| (nfa.heap_size(), nfa.steps)))
            .fold(Usage::default(), |sum, (memory, steps)| sum + Usage::of(memory, steps))
    }
}

#[cold]
fn new_dfa(automata: &Automata, program: &Arc<Program>, is_earliest: bool) -> Box<Dfa> {
    Box::new(Dfa::new(Arc::clone(program), automata.pattern.config.limits.cache, is_earliest))
}

#[cold]
fn new_tdfa(automata: &Automata) -> Box<Tdfa> {
    Box::new(Tdfa::new(Arc::clone(automata.tagged()), automata.pattern.config.limits.cache))
}

#[cold]
fn new_nfa(automata: &Automata, program: &Program) -> Box<Nfa> {
    Box::new(Nfa::new(program, automata.pattern.config.compress_every))
}
