//! How a forward scan gets the groups: in the pass that finds the match, or in one of their own.

use std::ops::{ControlFlow, Range};

use super::{Forward, ForwardScratch, first_verdict};
use crate::engine::matcher::flat::{FlatMatcher, FlatVerdict};
use crate::engine::matcher::groups::Groups;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::scan::Scan;
use crate::engine::plan::scratch::Scratch;
use crate::engine::skip::prefilter::{Candidate, Glance, Verdict};
use crate::engine::support::states::GaveUp;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Goal, Search, cost};
use crate::instrument::{FastPath, takes, threshold};

pub(super) struct GroupChoices {
    /// A single tagged pass reads a match once. Finding the match first reads it twice, but spares
    /// the tagged DFA the states that mix threads from several starts, and there can be many.
    single_pass: Throttle,
    /// Where that is paused, the match may still start at the first candidate, as in most logs.
    first_start: Throttle,
    /// For attempts at the prefilter's candidates, which pay less often than those on a known span.
    pub flat: FlatMatcher,
}

impl Default for GroupChoices {
    fn default() -> Self {
        // Two passes need an automaton of their own, so one pass may lose what that would cost.
        let allowance = threshold(2 * cost::DFA_SETUP, 0);
        Self {
            single_pass: Throttle::new(allowance),
            first_start: Throttle::new(64 * cost::DFA_START),
            flat: FlatMatcher::default(),
        }
    }
}

fn cost_of_second_pass(span: &Range<usize>) -> usize {
    cost::DFA_START + span.len() * cost::DFA_BYTE
}

impl Forward {
    #[inline(never)]
    pub(super) fn groups(
        &self,
        Scratch { prefilter, tiers, tagger, own }: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        mut carried: Option<&mut Carried>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Option<()> {
        let (automata, own) = (&self.automata, &mut own.groups);
        if tiers.is_warming_up(search) {
            return tagger.run_nfa(automata, search, Goal::Best).0.map(report);
        }
        let span = match first_verdict(prefilter, search, glance) {
            Verdict::NoMatch => return None,
            Verdict::Match(span) => span,
            Verdict::Candidate(Candidate { start, resume, is_only_start }) => {
                // Moving the whole candidate would copy its padding in words that overlap, and stall.
                let mut first = Candidate { start, resume, is_only_start };
                if let ControlFlow::Break(groups) = self.try_flat(&mut own.flat, search, &mut first)
                {
                    prefilter.elapse(groups?.whole().end - search.start);
                    return groups.map(report);
                }
                let mut scan = Scan::new(prefilter, first, automata.encoding(), true);
                if own.single_pass.is_open()
                    && automata.needs_tagging()
                    && takes(FastPath::SingleTaggedPass)
                {
                    let mut tdfa = tagger.tdfa(automata);
                    match scan.run(&mut tdfa, search) {
                        Ok(found) => {
                            let span = found.and_then(|found| Some(found.start?..found.end));
                            let in_vain = scan.bytes_read - span.as_ref().map_or(0, Range::len);
                            own.single_pass.record(
                                span.as_ref().map_or(0, cost_of_second_pass),
                                in_vain * cost::DFA_BYTE / 8 + tdfa.take_cost_of_mixed_states(),
                            );
                            if let Some(carried) = carried {
                                let outcome = scan.outcome(found.map(|found| found.end));
                                carried.dead_ends.review(tiers, automata, search, outcome);
                            }
                            return span.and_then(|_| tagger.tdfa_groups()).map(report);
                        }
                        Err(GaveUp) => own.single_pass.record(0, 4 * cost::DFA_SETUP),
                    }
                } else if own.first_start.is_open()
                    && carried.is_none()
                    && automata.needs_tagging()
                    && takes(FastPath::TaggedAttempt)
                {
                    let attempt = &Search { start: first.start, anchored: true, ..*search };
                    let (groups, bytes_read) = tagger.run_tdfa(automata, attempt);
                    if let Some(groups) = groups {
                        own.first_start.record(cost_of_second_pass(&groups.whole()), 0);
                        prefilter.elapse(bytes_read);
                        report(groups);
                        return Some(());
                    }
                    own.first_start.record(0, cost::DFA_START + bytes_read * cost::DFA_BYTE);
                }
                let span = self.scan_for_span(tiers, &mut scan, search, carried.take())?;
                own.single_pass.elapse(cost_of_second_pass(&span));
                own.first_start.elapse(cost_of_second_pass(&span));
                span
            }
        };
        tagger.report_span(automata, search, span, report);
        Some(())
    }

    #[cold]
    pub(super) fn groups_of_span(
        &self,
        search: &Search<'_>,
        span: Range<usize>,
        report: &mut dyn FnMut(Groups<'_>),
    ) {
        self.with_cache(|Scratch { tagger, .. }| {
            tagger.report_span(&self.automata, search, span, report);
        });
    }

    /// Breaks with the answer, if the pattern is flat and the first start that the candidate allows
    /// decides the search.
    #[inline(always)]
    pub(super) fn try_flat<'a>(
        &'a self,
        matcher: &'a mut FlatMatcher,
        search: &Search<'_>,
        candidate: &mut Candidate,
    ) -> ControlFlow<Option<Groups<'a>>> {
        let program = self.automata.flat().filter(|_| !search.anchored && matcher.is_due());
        let Some(program) = program else { return ControlFlow::Continue(()) };
        let alphabet = &self.automata.pattern.source.alphabet;
        match matcher.attempt(program, alphabet, search, candidate.start) {
            FlatVerdict::Match => return ControlFlow::Break(Some(matcher.groups(program))),
            FlatVerdict::NoMatch { is_final: true, .. } => return ControlFlow::Break(None),
            _ => {}
        }
        if !candidate.is_only_start {
            candidate.start = matcher.start();
            candidate.resume = candidate.resume.max(candidate.start + 1);
        }
        ControlFlow::Continue(())
    }
}
