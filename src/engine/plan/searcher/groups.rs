//! How a search gets the groups: in an attempt that also finds the match, or in a pass of their own.

use std::ops::ControlFlow;

use super::automata::Route;
use super::dead_ends::Outcome;
use super::{Carry, Searcher};
use crate::engine::matcher::flat::{FlatMatcher, FlatVerdict};
use crate::engine::matcher::groups::{Groups, Report};
use crate::engine::skip::prefilter::{Candidate, Glance, Verdict};
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Engine, Goal, Search, cost};
use crate::engine::vector::ByteSet;
use crate::instrument::{FastPath, takes};
use crate::program::Slots;

/// A match often starts at the first offset where one could, and is then read only once.
pub(super) struct Attempts {
    tagged: Throttle,
    /// For the prefilter's candidates, which pay less often than the starts of anchored searches.
    flat_at_candidate: FlatMatcher,
    flat_anchored: FlatMatcher,
}

impl Default for Attempts {
    fn default() -> Self {
        let (flat_at_candidate, flat_anchored) = Default::default();
        Self { tagged: Throttle::new(64 * cost::DFA_START), flat_at_candidate, flat_anchored }
    }
}

impl Attempts {
    pub fn steps(&self) -> u64 {
        self.flat_at_candidate.steps() + self.flat_anchored.steps()
    }
}

/// Moves the candidate on to the first of the bytes with which a match can start.
#[inline(always)]
fn narrow(first: &mut Candidate, bytes: &ByteSet, search: &Search<'_>) {
    let text = &search.text[..search.end];
    if !first.is_only_start && text.get(first.start).is_some_and(|&byte| !bytes.contains(byte)) {
        first.start = bytes.find(text, first.start);
        first.resume = first.resume.max(first.start + 1);
    }
}

impl Searcher {
    /// Gives `report` the groups of the match, if there is one.
    #[inline(never)]
    pub fn groups(
        &mut self,
        search: &Search<'_>,
        glance: Glance,
        mut carried: Carry<'_>,
        report: Report<'_>,
    ) -> Option<()> {
        let span = if self.runs_one_tier(search) {
            return self.run_one_tier(search, Goal::Best, carried, report);
        } else if search.anchored {
            let (match_end, reach) = self.report_anchored(search, report);
            self.note(search, Outcome { origin: search.start, match_end, reach }, carried);
            return match_end.map(drop);
        } else if self.route != Route::Forward {
            self.span(search, glance, carried)?
        } else {
            match self.prefilter.judge(search, search.start, glance) {
                Verdict::NoMatch => return None,
                Verdict::Match(span) => span,
                Verdict::Candidate(mut first) => {
                    if let ControlFlow::Break(groups) = self.try_flat(search, &mut first) {
                        return groups.map(report);
                    } else if self.try_tagged(search, &mut first, carried.as_deref_mut(), report) {
                        return Some(());
                    }
                    let span = self.scan_from(first, search, Goal::Best, carried)?;
                    self.attempts.tagged.elapse(cost::dfa_pass(span.len()));
                    span
                }
            }
        };
        let automata = &*self.tiers.automata;
        if !automata.shape.has_group {
            report(Groups::only(span));
        } else if !automata.needs_tagging() {
            let ends = [span.start, span.end].map(|offset| Slots::encode(offset as u64));
            report(Groups::Slots(&automata.tagged().groups, &ends));
        } else {
            let (match_end, _) = self.report_anchored(&search.within(span), report);
            assert!(match_end.is_some(), "every tier matches wherever another does");
        }
        Some(())
    }

    /// The tagged DFA knows only of best matches, so the first end is always the NFA's work.
    #[inline(never)]
    pub(super) fn run_one_tier(
        &mut self,
        search: &Search<'_>,
        goal: Goal,
        carried: Carry<'_>,
        report: Report<'_>,
    ) -> Option<()> {
        let (groups, reach) = match self.tiers.automata.pattern.config.engine {
            Engine::TaggedDfa if goal != Goal::FirstEnd => self.tiers.run_tdfa(search),
            _ => self.tiers.run_nfa(search, goal),
        };
        let match_end = groups.inspect(|&groups| report(groups)).map(|groups| groups.whole().end);
        if let Some(carried) = carried {
            let outcome = Outcome { origin: search.start, match_end, reach };
            carried.review(&mut self.tiers, search, outcome);
        }
        match_end.map(drop)
    }

    /// Returns the end of the match, and how far a DFA would have read.
    #[inline(always)]
    fn report_anchored(
        &mut self,
        search: &Search<'_>,
        report: Report<'_>,
    ) -> (Option<usize>, usize) {
        let (automata, matcher) = (&*self.tiers.automata, &mut self.attempts.flat_anchored);
        if let Some(flat) = automata.flat().filter(|_| matcher.is_due()) {
            match matcher.attempt(flat, &automata.pattern.source.alphabet, search, search.start) {
                FlatVerdict::Match(end) => {
                    report(matcher.groups(flat));
                    return (Some(end), end);
                }
                FlatVerdict::NoMatch { reach, .. } => return (None, reach),
                FlatVerdict::Undecided => {}
            }
        }
        let (groups, reach) = self.tiers.run_tdfa(search);
        (groups.inspect(|&groups| report(groups)).map(|groups| groups.whole().end), reach)
    }

    /// Breaks with the answer, if the pattern is flat and the first start that the candidate allows
    /// decides the search.
    #[inline(always)]
    pub(super) fn try_flat(
        &mut self,
        search: &Search<'_>,
        first: &mut Candidate,
    ) -> ControlFlow<Option<Groups<'_>>> {
        let (automata, matcher) = (&*self.tiers.automata, &mut self.attempts.flat_at_candidate);
        let Some(flat) = automata.flat().filter(|_| matcher.is_due()) else {
            return ControlFlow::Continue(());
        };
        narrow(first, automata.first_bytes(), search);
        match matcher.attempt(flat, &automata.pattern.source.alphabet, search, first.start) {
            FlatVerdict::Match(end) => {
                self.prefilter.elapse(end - search.start);
                ControlFlow::Break(Some(matcher.groups(flat)))
            }
            FlatVerdict::NoMatch { is_final: true, .. } => ControlFlow::Break(None),
            _ => ControlFlow::Continue(()),
        }
    }

    /// Runs the tagged DFA from the first start that the candidate allows. Returns whether it matched.
    #[inline(always)]
    fn try_tagged(
        &mut self,
        search: &Search<'_>,
        first: &mut Candidate,
        carried: Carry<'_>,
        report: Report<'_>,
    ) -> bool {
        let is_due = self.attempts.tagged.is_open() && self.tiers.automata.needs_tagging();
        if !is_due || !takes(FastPath::TaggedAttempt) {
            return false;
        }
        narrow(first, self.tiers.automata.first_bytes(), search);
        let origin = first.start;
        let (groups, reach) = self.tiers.run_tdfa(&search.within(origin..search.end));
        let Some(groups) = groups else {
            self.attempts.tagged.record(0, cost::dfa_pass(reach - origin));
            return false;
        };
        let match_end = groups.whole().end;
        report(groups);
        self.attempts.tagged.record(cost::dfa_pass(match_end - origin), 0);
        self.prefilter.elapse(reach - search.start);
        self.note(search, Outcome { origin, match_end: Some(match_end), reach }, carried);
        true
    }
}
