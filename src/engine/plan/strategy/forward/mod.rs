//! The strategy for most patterns: the prefilter proposes, and a DFA reads on from left to right.

mod batches;
mod groups;

use std::ops::{ControlFlow, Range};

use batches::BatchChoice;
use groups::GroupChoices;

use super::{Groups, Strategy, Usage};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::scan::Scan;
use crate::engine::plan::scratch::Scratch;
use crate::engine::plan::tiers::Tiers;
use crate::engine::skip::prefilter::{Adaptive, Candidate, Glance, Verdict};
use crate::engine::support::pool::Pool;
use crate::engine::support::{Goal, Search};
use crate::error::Error;

type ForwardScratch = Scratch<Choices>;

#[derive(Default)]
struct Choices {
    batches: BatchChoice,
    groups: GroupChoices,
}

pub(crate) struct Forward {
    automata: Automata,
    caches: Pool<ForwardScratch>,
}

impl Forward {
    pub fn new(pattern: Prepared) -> Self {
        Self { automata: Automata::new(pattern), caches: Pool::new() }
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut ForwardScratch) -> R) -> R {
        self.caches.with(|| Scratch::new(&self.automata), work)
    }

    /// Runs `work` unless a glance at the text rules a match out. Most short texts end there, so
    /// `work` should be a call to a function that is not inlined. An anchored search gets no glance.
    #[inline(always)]
    fn unless_ruled_out<R>(
        &self,
        search: &Search<'_>,
        work: impl FnOnce(&mut ForwardScratch, Option<Glance>) -> Option<R>,
    ) -> Option<R> {
        self.with_cache(move |scratch| {
            let glance = match search.anchored {
                true => None,
                false => Some(scratch.prefilter.glance(search, search.start)?),
            };
            work(scratch, glance)
        })
    }

    #[inline(never)]
    fn first_end(
        &self,
        Scratch { prefilter, tiers, tagger, .. }: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        goal: Goal,
    ) -> Option<usize> {
        let automata = &self.automata;
        if tiers.is_warming_up(search) {
            return Some(tagger.run_nfa(automata, search, goal).0?.whole().end);
        }
        // Of matches that are all of one length, the leftmost also ends first.
        let leftmost_will_do = goal == Goal::Any || automata.shape().fixed_bytes().is_some();
        let candidate = match first_verdict(prefilter, search, glance) {
            Verdict::NoMatch => return None,
            Verdict::Match(span) if leftmost_will_do => return Some(span.end),
            Verdict::Match(span) => Candidate::anywhere(span.start, span.end),
            Verdict::Candidate(candidate) => candidate,
        };
        let mut scan = Scan::new(prefilter, candidate, automata.encoding(), leftmost_will_do);
        Some(tiers.scan(automata, &mut scan, search, Goal::FirstEnd)?.end)
    }

    #[inline(always)]
    fn single_span(
        &self,
        Scratch { prefilter, tiers, tagger, own }: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        carried: Option<&mut Carried>,
    ) -> Option<Range<usize>> {
        if tiers.is_warming_up(search) {
            return Some(tagger.run_nfa(&self.automata, search, Goal::Best).0?.whole());
        }
        match first_verdict(prefilter, search, glance) {
            Verdict::NoMatch => None,
            Verdict::Match(span) => Some(span),
            Verdict::Candidate(mut first) => {
                if let ControlFlow::Break(groups) =
                    self.try_flat(&mut own.groups.flat, search, &mut first)
                {
                    let span = groups?.whole();
                    prefilter.elapse(span.end - search.start);
                    return Some(span);
                }
                let mut scan = Scan::new(prefilter, first, self.automata.encoding(), true);
                self.scan_for_span(tiers, &mut scan, search, carried)
            }
        }
    }

    #[inline(always)]
    fn scan_for_span(
        &self,
        tiers: &mut Tiers,
        scan: &mut Scan<'_>,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Option<Range<usize>> {
        let automata = &self.automata;
        let found = tiers.scan(automata, scan, search, Goal::Best);
        if let Some(carried) = carried {
            carried.dead_ends.review(
                tiers,
                automata,
                search,
                scan.outcome(found.map(|found| found.end)),
            );
        }
        tiers.span_of(automata, &Search { start: scan.candidate.start, ..*search }, found?)
    }

    #[cold]
    fn span_past_dead_ends(
        &self,
        search: &Search<'_>,
        carried: &mut Carried,
    ) -> Result<Option<Range<usize>>, Error> {
        match self.with_cache(|scratch| {
            carried.dead_ends.find(&mut scratch.tiers, &self.automata, search)
        }) {
            ControlFlow::Break(span) => Ok(span),
            ControlFlow::Continue(start) => self.find(&Search { start, ..*search }, Some(carried)),
        }
    }
}

#[inline(always)]
fn first_verdict(prefilter: &mut Adaptive, search: &Search<'_>, glance: Option<Glance>) -> Verdict {
    match glance {
        Some(glance) => prefilter.judge(search, search.start, glance),
        None => Verdict::Candidate(Candidate::anywhere(search.start, usize::MAX)),
    }
}

impl Strategy for Forward {
    fn describe(&self) -> String {
        let automaton =
            if self.automata.kmp.is_some() { "Knuth-Morris-Pratt automaton" } else { "lazy DFA" };
        format!(
            "Strategy: forward scan. A {automaton} reads from left to right wherever a match could \
             be.\n{}\n{}",
            self.automata.describe_prefilter(),
            self.automata.describe_groups(),
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        let work = |scratch: &mut _, glance| self.first_end(scratch, search, glance, Goal::Any);
        Ok(self.unless_ruled_out(search, work).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.unless_ruled_out(search, |scratch, glance| {
            self.first_end(scratch, search, glance, Goal::FirstEnd)
        }))
    }

    fn find(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Result<Option<Range<usize>>, Error> {
        match carried {
            Some(carried) if carried.dead_ends.are_known() => {
                self.span_past_dead_ends(search, carried)
            }
            _ => Ok(self.unless_ruled_out(search, |scratch, glance| {
                self.span(scratch, search, glance, carried)
            })),
        }
    }

    fn captures(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        let found = match carried {
            Some(carried) if carried.dead_ends.are_known() => {
                let span = self.span_past_dead_ends(search, carried)?;
                span.map(|span| self.groups_of_span(search, span, report))
            }
            _ => self.unless_ruled_out(search, |scratch, glance| {
                self.groups(scratch, search, glance, carried, report)
            }),
        };
        Ok(found.is_some())
    }

    fn usage(&self) -> Usage {
        let flat = self.caches.peek(|scratch| Usage::of(0, scratch.own.groups.flat.steps()));
        self.automata.usage() + Scratch::usage(&self.caches) + flat.unwrap_or_default()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
