//! One thread's matchers for finding the groups of a match.

use std::ops::{Add, Range};
use std::sync::Arc;

use super::automata::Automata;
use crate::engine::matcher::flat::{FlatMatcher, FlatVerdict};
use crate::engine::matcher::groups::Groups;
use crate::engine::matcher::nfa::{Machine, Nfa, NfaScanner};
use crate::engine::matcher::scanner::Scanner;
use crate::engine::matcher::tdfa::{Tdfa, TdfaScanner};
use crate::engine::support::states::GaveUp;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Goal, Search};
use crate::program::Slots;

/// Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Tagger {
    tdfa: Option<Box<Tdfa>>,
    nfa: Option<Box<Nfa>>,
    flat: FlatMatcher,
}

impl Tagger {
    #[inline(always)]
    fn tdfa_and_machine(&mut self, automata: &Automata) -> (&mut Tdfa, &mut Machine<()>) {
        let tdfa = self.tdfa.get_or_insert_with(|| new_tdfa(automata));
        (tdfa, &mut self.nfa.get_or_insert_with(|| new_nfa(automata)).machine)
    }

    #[inline(always)]
    pub fn tdfa(&mut self, automata: &Automata) -> TdfaScanner<'_> {
        let (tdfa, machine) = self.tdfa_and_machine(automata);
        TdfaScanner::new(tdfa, machine)
    }

    /// The groups of the match that the tagged DFA has just found.
    #[inline(always)]
    pub fn tdfa_groups(&self) -> Option<Groups<'_>> {
        self.tdfa.as_deref().map(Tdfa::groups)
    }

    /// The search on the tagged NFA with nothing to speed it up, and how many bytes that read.
    #[inline(never)]
    pub fn run_nfa<'a>(
        &'a mut self,
        automata: &'a Automata,
        search: &Search<'_>,
        goal: Goal,
    ) -> (Option<Groups<'a>>, usize) {
        run_nfa(self.nfa.get_or_insert_with(|| new_nfa(automata)), automata, search, goal)
    }

    /// The search on the tagged DFA with no prefilter, and how many bytes that read.
    #[inline(always)]
    pub fn run_tdfa<'a>(
        &'a mut self,
        automata: &'a Automata,
        search: &Search<'_>,
    ) -> (Option<Groups<'a>>, usize) {
        let (tdfa, machine) = self.tdfa_and_machine(automata);
        match tdfa.search(machine, search) {
            Ok((has_matched, at)) => {
                (self.tdfa_groups().filter(|_| has_matched), at - search.start)
            }
            Err(GaveUp) => self.fall_back(automata, search),
        }
    }

    #[inline(always)]
    pub fn is_flat_due(&mut self, automata: &Automata) -> bool {
        automata.flat().is_some() && self.flat.is_due()
    }

    /// See `FlatMatcher::attempt`. A match is reported.
    #[inline(always)]
    pub fn attempt_flat(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        from: usize,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> FlatVerdict {
        let Some(flat) = automata.flat() else { return FlatVerdict::Undecided };
        let verdict = self.flat.attempt(flat, &automata.pattern.source.alphabet, search, from);
        if let FlatVerdict::Match = verdict {
            report(self.flat.groups(flat));
        }
        verdict
    }

    /// Finds the groups of an anchored search by the quickest means. Returns whether there was a
    /// match, and how many bytes a DFA read.
    #[inline(always)]
    pub fn report_anchored(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> (bool, usize) {
        debug_assert!(search.anchored);
        if self.is_flat_due(automata) {
            match self.attempt_flat(automata, search, search.start, report) {
                FlatVerdict::Match => return (true, 0),
                FlatVerdict::NoMatch { bytes_read, .. } => return (false, bytes_read),
                FlatVerdict::Undecided => {}
            }
        }
        let (groups, bytes_read) = self.run_tdfa(automata, search);
        (groups.map(report).is_some(), bytes_read)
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
        let Range { start, end } = span.clone();
        if !automata.shape().has_group {
            return report(Groups::only(span));
        }
        if !automata.needs_tagging() {
            let ends = [start, end].map(|offset| Slots::encode(offset as u64));
            return report(Groups::Slots(&automata.tagged().groups, &ends));
        }
        let span = &Search { start, end, anchored: true, ..*search };
        let (has_matched, _) = self.report_anchored(automata, span, report);
        assert!(has_matched, "every tier matches wherever another does");
    }

    /// What the NFA reads brings the tagged DFA's next chance nearer.
    #[cold]
    fn fall_back<'a>(
        &'a mut self,
        automata: &'a Automata,
        search: &Search<'_>,
    ) -> (Option<Groups<'a>>, usize) {
        automata.count_fallback();
        let nfa = self.nfa.get_or_insert_with(|| new_nfa(automata));
        let (groups, bytes_read) = run_nfa(nfa, automata, search, Goal::Best);
        self.tdfa.iter_mut().for_each(|tdfa| tdfa.states.forgive(bytes_read));
        (groups, bytes_read)
    }

    #[inline(never)]
    pub fn usage(&self) -> Usage {
        (self.tdfa.iter().map(|tdfa| Usage::of(tdfa.heap_size(), tdfa.states.steps())))
            .chain(self.nfa.iter().map(|nfa| Usage::of(nfa.heap_size(), nfa.steps)))
            .fold(Usage::of(0, self.flat.steps()), Usage::add)
    }
}

fn run_nfa<'a>(
    nfa: &'a mut Nfa,
    automata: &'a Automata,
    search: &Search<'_>,
    goal: Goal,
) -> (Option<Groups<'a>>, usize) {
    let program = automata.tagged();
    let mut nfa = NfaScanner::new(nfa, program, goal);
    nfa.run_alone(search).expect("the NFA never gives up");
    let bytes_read = nfa.at() - search.start;
    (nfa.into_slots().map(|slots| Groups::Slots(&program.groups, slots)), bytes_read)
}

#[cold]
fn new_tdfa(automata: &Automata) -> Box<Tdfa> {
    Box::new(Tdfa::new(Arc::clone(automata.tagged()), automata.pattern.config.limits.cache))
}

#[cold]
fn new_nfa(automata: &Automata) -> Box<Nfa> {
    Box::new(Nfa::new(automata.tagged(), automata.pattern.config.compress_every))
}
