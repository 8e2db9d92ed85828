//! One thread's searches for a pattern without back-references, and what they learn of its texts.

mod automata;
mod batches;
mod dead_ends;
mod groups;
mod scan;
mod tiers;

use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use automata::Automata;
use automata::Route;
use batches::BatchChoice;
pub(crate) use dead_ends::DeadEnds;
use dead_ends::Outcome;
use groups::Attempts;
use scan::scan;
use tiers::Tiers;

use super::carried::Carried;
use crate::engine::matcher::kmp::Window;
use crate::engine::matcher::reading::Reading;
use crate::engine::skip::prefilter::{Adaptive, Candidate, Glance, Verdict};
use crate::engine::support::usage::Usage;
use crate::engine::support::{Engine, Goal, Search, Span, cost};
use crate::instrument::{FastPath, takes, threshold};

/// About how many recent searches `Searcher::waste` covers.
const RECENT: usize = 8;

/// What an iteration carries, if the search is part of one.
pub(crate) type Carry<'a> = Option<&'a mut Carried>;

pub(crate) struct Searcher {
    pub tiers: Tiers,
    prefilter: Adaptive,
    route: Route,
    /// The bytes of text still to come before DFAs are worth building.
    warm_up: usize,
    /// For a pattern that is anchored: the bytes that recent searches read before they failed, which
    /// is what the prefilter can hope to save.
    waste: usize,
    batches: BatchChoice,
    attempts: Attempts,
}

impl Searcher {
    #[cold]
    pub fn new(automata: &Arc<Automata>) -> Self {
        let (source, engine) = (&automata.pattern.source, automata.pattern.config.engine);
        let waits = engine == Engine::Auto && takes(FastPath::WarmUp);
        Self {
            tiers: Tiers::new(Arc::clone(automata)),
            prefilter: Adaptive::new(source, engine),
            route: automata.route,
            warm_up: if waits { threshold(cost::DFA_SETUP / cost::NFA_BYTE, 8) } else { 0 },
            waste: 0,
            batches: BatchChoice::default(),
            attempts: Attempts::default(),
        }
    }

    pub fn usage(&self) -> Usage {
        let own = Usage::of(size_of::<Self>(), self.attempts.steps());
        own + self.prefilter.usage() + self.tiers.usage()
    }

    /// Every search begins with this, and most short texts end here, with `None`.
    #[inline(always)]
    pub fn glance(&mut self, search: &Search<'_>) -> Option<Glance> {
        if !search.anchored && self.route == Route::Forward {
            return self.prefilter.glance(search, search.start);
        } else if self.route == Route::FromStart && search.start > 0 {
            return None;
        }
        let waste = self.waste / RECENT;
        let is_ruled_out = waste * cost::DFA_BYTE > cost::sift(search.len())
            // In a series of anchored searches, each would sift the whole rest of the text.
            && (!search.anchored || self.route == Route::FromStart)
            && takes(FastPath::AnchoredPrefilter)
            && self.prefilter.rules_out(search, waste);
        (!is_ruled_out).then_some(Glance::NOT_TAKEN)
    }

    #[inline(never)]
    pub fn first_end(&mut self, search: &Search<'_>, glance: Glance, goal: Goal) -> Option<usize> {
        // Ruling the best match out here leaves the code for it out of this copy of `locate`.
        let goal = if goal == Goal::Any { Goal::Any } else { Goal::FirstEnd };
        Some(self.locate(search, glance, goal, None)?.end)
    }

    /// Unless the goal is the best match, only the end of the span counts.
    #[inline(always)]
    fn locate(
        &mut self,
        search: &Search<'_>,
        glance: Glance,
        goal: Goal,
        carried: Carry<'_>,
    ) -> Option<Span> {
        if self.runs_one_tier(search) {
            let mut span = None;
            self.run_one_tier(search, goal, carried, &mut |groups| span = Some(groups.whole()));
            return span;
        } else if self.route == Route::LongLiteral {
            return self.find_long_literal(search, carried);
        } else if search.anchored {
            let (match_end, reach) = self.tiers.dfa(goal).read_anchored(search);
            self.note(search, Outcome { origin: search.start, match_end, reach }, carried);
            return Some(search.start..match_end?);
        } else if self.route == Route::FromEnd {
            let (start, bytes_read) = self.tiers.find_start(search, goal);
            self.note_waste(start.map_or(bytes_read, |_| 0));
            return Some(start?..search.end);
        }
        let mut first = match self.prefilter.judge(search, search.start, glance) {
            Verdict::NoMatch => return None,
            Verdict::Match(span) if self.leftmost_will_do(goal) => return Some(span),
            Verdict::Match(span) => Candidate::anywhere(span.start, span.end),
            Verdict::Candidate(candidate) => candidate,
        };
        if goal == Goal::Best {
            if let ControlFlow::Break(groups) = self.try_flat(search, &mut first) {
                return Some(groups?.whole());
            }
        }
        self.scan_from(first, search, goal, carried)
    }

    /// The leftmost match is sure to end first only among matches that are all of one length.
    #[inline(always)]
    fn leftmost_will_do(&self, goal: Goal) -> bool {
        goal != Goal::FirstEnd || self.tiers.automata.shape.fixed_bytes().is_some()
    }

    #[inline(always)]
    fn scan_from(
        &mut self,
        candidate: Candidate,
        search: &Search<'_>,
        goal: Goal,
        carried: Carry<'_>,
    ) -> Option<Span> {
        let makes_attempts = self.leftmost_will_do(goal);
        let dfa = self.tiers.dfa(goal);
        let (origin, Reading { found, reach, .. }) =
            scan(&mut self.prefilter, candidate, search, makes_attempts, |search, resume| {
                dfa.read(search, resume, &[])
            });
        self.note(search, Outcome { origin, match_end: found.map(|it| it.end), reach }, carried);
        match goal {
            Goal::Best => self.tiers.span_of(&Search { start: origin, ..*search }, found?),
            _ => Some(origin..found?.end),
        }
    }

    #[cold]
    fn find_long_literal(&mut self, search: &Search<'_>, carried: Carry<'_>) -> Option<Span> {
        let (kmp, mut own) = (self.tiers.automata.kmp.as_ref()?, Window::default());
        let window = carried.map_or(&mut own, |it| &mut it.findings.get_or_insert_default().window);
        let resume = if search.anchored { usize::MAX } else { search.start };
        let first = Candidate::anywhere(search.start, resume);
        let read = |search: &Search<'_>, resume| kmp.read(window, search, resume);
        let found = scan(&mut self.prefilter, first, search, false, read).1.found?;
        Some(found.start?..found.end)
    }

    /// Whether one tier is forced, or the pattern has seen so little text that the NFA is cheapest.
    #[inline(always)]
    fn runs_one_tier(&mut self, search: &Search<'_>) -> bool {
        self.route == Route::OneTier
            || self.warm_up > 0 && {
                self.warm_up = self.warm_up.saturating_sub(search.len() + 1);
                self.warm_up > 0
            }
    }

    /// Learns from what a search has read in vain.
    #[inline(always)]
    fn note(&mut self, search: &Search<'_>, outcome: Outcome, carried: Carry<'_>) {
        if self.route == Route::FromStart {
            self.note_waste(outcome.match_end.map_or(outcome.reach - search.start, |_| 0));
        } else if let Some(carried) = carried {
            carried.review(&mut self.tiers, search, outcome);
        }
    }

    #[inline(always)]
    fn note_waste(&mut self, bytes_read: usize) {
        self.waste = self.waste - self.waste / RECENT + bytes_read;
    }
}
