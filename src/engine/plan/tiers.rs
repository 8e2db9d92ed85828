//! One thread's automata for one pattern, and how a DFA that gives up hands over to the NFA.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::matcher::dfa::{Dfa, DfaScanner};
use crate::engine::matcher::flat::{FlatMatcher, FlatVerdict};
use crate::engine::matcher::groups::Groups;
use crate::engine::matcher::nfa::{Nfa, NfaScanner};
use crate::engine::matcher::scanner::{Found, Scanner};
use crate::engine::matcher::tdfa::{Tdfa, TdfaScanner};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::iteration::Iteration;
use crate::engine::plan::scan::Scan;
use crate::engine::skip::prefilter::Candidate;
use crate::engine::support::states::GaveUp;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Engine, Search};
use crate::program::{Program, Slots};

/// Under `Engine::Auto`, the bytes of text after which DFAs are worth building.
const WARM_UP: usize = 512;

/// In nodes.
const LARGE_PATTERN: usize = 200;

/// Each is made when it is first needed.
#[derive(Default)]
pub(crate) struct Tiers {
    /// The bytes of text still to come before the warm-up is over.
    warm_up: usize,
    earliest: Option<Box<Dfa>>,
    longest: Option<Box<Dfa>>,
    backward: Option<Box<Dfa>>,
    tagged: Option<Box<Tdfa>>,
    tagged_nfa: Option<Box<Nfa>>,
    untagged_nfa: Option<Box<Nfa>>,
    flat: FlatMatcher,
    /// The bytes that the NFA is still to find groups in, before the tagged DFA is worth building.
    tagged_warm_up: usize,
}

impl Tiers {
    pub fn new(automata: &Automata) -> Self {
        let warm_up = if automata.pattern.config.engine == Engine::Auto { WARM_UP } else { 0 };
        // The states of a large pattern are dear, and a few matches would never pay for them.
        let size = automata.shape().size as usize;
        let tagged_warm_up = if warm_up > 0 && size > LARGE_PATTERN { 2 * size } else { 0 };
        Self { warm_up, tagged_warm_up, ..Self::default() }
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

    pub fn find_nearby(
        &mut self,
        automata: &Automata,
        iteration: &mut Iteration<'_>,
        spans: &mut Vec<Range<usize>>,
    ) {
        if self.warm_up == 0 {
            let new = || new_dfa(automata, automata.untagged(), false);
            self.longest.get_or_insert_with(new).find_nearby(iteration, spans);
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

    /// The leftmost start of a match that ends at `search.end`, or with `any_start` any such start,
    /// and how many bytes were read.
    #[inline]
    pub fn find_start(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        any_start: bool,
    ) -> (Option<usize>, usize) {
        let dfa =
            self.backward.get_or_insert_with(|| new_dfa(automata, automata.reversed(), false));
        dfa.find_start(search, any_start).unwrap_or_else(|GaveUp| {
            let found = self.fall_back(automata, search.start, false, |nfa| nfa.run_alone(search));
            (found.and_then(|found| found.start), search.len())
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
        if let Some(flat) = automata.flat().filter(|_| self.flat.is_due()) {
            match self.flat.attempt(flat, &automata.pattern.source.alphabet, search, search.start) {
                FlatVerdict::Match => {
                    report(self.flat.groups(flat));
                    return (true, 0);
                }
                FlatVerdict::NoMatch { bytes_read, .. } => return (false, bytes_read),
                FlatVerdict::Undecided => {}
            }
        }
        if self.tagged_warm_up > 0 {
            return self.report_while_warming_up(automata, search, report);
        }
        let (groups, bytes_read) = self.run_tagged(automata, search);
        (groups.map(report).is_some(), bytes_read)
    }

    #[cold]
    fn report_while_warming_up(
        &mut self,
        automata: &Automata,
        search: &Search<'_>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> (bool, usize) {
        let (found, bytes_read) = self.run_dfa(automata, search, false);
        let Some(Found { end, .. }) = found else { return (false, bytes_read) };
        let search = &Search { end, ..*search };
        self.tagged_warm_up = self.tagged_warm_up.saturating_sub(search.len() + 1);
        let groups = match self.tagged_warm_up {
            0 => self.run_tagged(automata, search).0,
            _ => self.run_nfa(automata, search, false),
        };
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
            .fold(Usage::of(0, self.flat.steps()), |sum, (memory, steps)| {
                sum + Usage::of(memory, steps)
            })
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
