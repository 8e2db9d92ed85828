//! The strategy for most patterns: the prefilter proposes, and a DFA reads on from left to right.

use std::ops::{ControlFlow, Range};

use super::passes::Passes;
use super::{Groups, Strategy, Usage};
use crate::engine::matcher::flat::{FlatMatcher, FlatVerdict};
use crate::engine::matcher::scanner::{Found, Scanner};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::plan::iteration::Iteration;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::scan::Scan;
use crate::engine::plan::tiers::Tiers;
use crate::engine::skip::prefilter::{Adaptive, Candidate, Glance, Verdict};
use crate::engine::support::Search;
use crate::engine::support::pool::Pool;
use crate::engine::support::states::GaveUp;
use crate::error::Error;

pub(crate) struct Forward {
    automata: Automata,
    fixed_len: Option<usize>,
    caches: Pool<ForwardScratch>,
}

struct ForwardScratch {
    prefilter: Adaptive,
    tiers: Tiers,
    passes: Passes,
    /// For attempts at the prefilter's candidates, which pay less often than those on a known span.
    flat: FlatMatcher,
}

impl Forward {
    pub fn new(pattern: Prepared) -> Self {
        let automata = Automata::new(pattern);
        let fixed_len = automata.shape().fixed_bytes().map(|len| len as usize);
        Self { automata, fixed_len, caches: Pool::new() }
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut ForwardScratch) -> R) -> R {
        let create = || ForwardScratch {
            prefilter: self.automata.prefilter(),
            tiers: Tiers::new(&self.automata),
            passes: Passes::new(),
            flat: FlatMatcher::default(),
        };
        self.caches.with(create, work)
    }

    /// Runs `work` unless a glance at the text rules a match out. Most short texts end there, so
    /// `work` should be a call to a function that is not inlined.
    #[inline(always)]
    fn unless_ruled_out<R>(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        work: impl FnOnce(&mut ForwardScratch, Option<Glance>, Option<&mut DeadEnds>) -> Option<R>,
    ) -> Option<R> {
        self.with_cache(move |cache| {
            // Dead ends must be carried through every offset, so nothing may be skipped.
            let may_skip = !search.anchored && !dead_ends.as_ref().is_some_and(|d| d.are_carried());
            let glance =
                if may_skip { Some(cache.prefilter.glance(search, search.start)?) } else { None };
            work(cache, glance, dead_ends)
        })
    }

    #[inline(always)]
    fn scan<'a>(
        &self,
        prefilter: &'a mut Adaptive,
        dead_ends: Option<&'a mut DeadEnds>,
        takes_shortcuts: bool,
    ) -> Scan<'a> {
        let encoding = self.automata.pattern.config.flags.encoding;
        Scan { prefilter, dead_ends, encoding, takes_shortcuts, bytes_read: 0 }
    }

    /// The end of a match: the earliest, unless `any_end` allows another.
    #[inline(never)]
    fn first_end(
        &self,
        ForwardScratch { prefilter, tiers, .. }: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        any_end: bool,
    ) -> Option<usize> {
        if tiers.is_warming_up(search) {
            return Some(tiers.run_nfa(&self.automata, search, true)?.whole().end);
        }
        // Of matches that are all of one length, the leftmost also ends first.
        let takes_shortcuts = any_end || self.fixed_len.is_some();
        let mut candidate = match first_verdict(prefilter, search, glance) {
            Verdict::NoMatch => return None,
            Verdict::Match(span) if takes_shortcuts => return Some(span.end),
            Verdict::Match(span) => Candidate::anywhere(span.start, span.end),
            Verdict::Candidate(candidate) => candidate,
        };
        let mut scan = self.scan(prefilter, None, takes_shortcuts);
        Some(tiers.scan(&self.automata, &mut scan, search, &mut candidate, true)?.end)
    }

    #[inline(never)]
    fn span(
        &self,
        ForwardScratch { prefilter, tiers, flat, .. }: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Option<Range<usize>> {
        if tiers.is_warming_up(search) {
            return Some(tiers.run_nfa(&self.automata, search, false)?.whole());
        }
        match first_verdict(prefilter, search, glance) {
            Verdict::NoMatch => None,
            Verdict::Match(span) => Some(span),
            Verdict::Candidate(mut first) => {
                if let ControlFlow::Break(groups) = self.try_flat(flat, search, glance, &mut first)
                {
                    let span = groups?.whole();
                    prefilter.elapse(span.end - search.start);
                    return Some(span);
                }
                self.scan_for_span(tiers, &mut self.scan(prefilter, dead_ends, true), search, first)
            }
        }
    }

    #[inline(never)]
    fn groups(
        &self,
        ForwardScratch { prefilter, tiers, passes, flat }: &mut ForwardScratch,
        search: &Search<'_>,
        glance: Option<Glance>,
        dead_ends: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> bool {
        if tiers.is_warming_up(search) {
            return tiers.run_nfa(&self.automata, search, false).map(report).is_some();
        }
        match first_verdict(prefilter, search, glance) {
            Verdict::NoMatch => false,
            Verdict::Match(span) => {
                tiers.report_span(&self.automata, search, span, report);
                true
            }
            Verdict::Candidate(mut first) => {
                if let ControlFlow::Break(groups) = self.try_flat(flat, search, glance, &mut first)
                {
                    let Some(groups) = groups else { return false };
                    prefilter.elapse(groups.whole().end - search.start);
                    report(groups);
                    return true;
                }
                let scan = self.scan(prefilter, dead_ends, true);
                self.scan_for_groups(tiers, passes, scan, search, first, report)
            }
        }
    }

    /// Breaks with the answer, if the pattern is flat and the first start that the candidate allows
    /// decides the search. With no `glance`, the automata must read every offset.
    #[inline(always)]
    fn try_flat<'a>(
        &'a self,
        matcher: &'a mut FlatMatcher,
        search: &Search<'_>,
        glance: Option<Glance>,
        candidate: &mut Candidate,
    ) -> ControlFlow<Option<Groups<'a>>> {
        let program = glance.and_then(|_| self.automata.flat()).filter(|_| matcher.is_due());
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

    #[inline(always)]
    fn scan_for_span(
        &self,
        tiers: &mut Tiers,
        scan: &mut Scan<'_>,
        search: &Search<'_>,
        mut candidate: Candidate,
    ) -> Option<Range<usize>> {
        let Found { start, end } =
            tiers.scan(&self.automata, scan, search, &mut candidate, false)?;
        let start = start.or(self.fixed_len.map(|len| end - len)).or_else(|| {
            let up_to_end = Search { start: candidate.start, end, ..*search };
            tiers.find_start(&self.automata, &up_to_end, false).0
        });
        debug_assert!(start.is_some(), "the reversed pattern matches what the pattern did");
        Some(start?..end)
    }

    #[inline(always)]
    fn scan_for_groups(
        &self,
        tiers: &mut Tiers,
        passes: &mut Passes,
        mut scan: Scan<'_>,
        search: &Search<'_>,
        mut candidate: Candidate,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> bool {
        let automata = &self.automata;
        if passes.is_single && !scan.dead_ends.as_ref().is_some_and(|ends| ends.are_carried()) {
            let dead_ends = scan.dead_ends.take();
            let mut tdfa = tiers.tagged_dfa(automata);
            let actions_before = tdfa.actions_run();
            match scan.run(&mut tdfa, search, &mut candidate) {
                Ok(found) => {
                    let span = found.and_then(|found| Some(found.start?..found.end));
                    if let Some(span) = span.as_ref().filter(|_| dead_ends.is_some()) {
                        passes.note_overrun(tdfa.at() - span.end);
                    }
                    let actions = tdfa.actions_run() - actions_before;
                    passes.note(span.as_ref(), scan.bytes_read, actions as usize);
                    return span.and_then(|_| tiers.tagged_groups(automata)).map(report).is_some();
                }
                Err(GaveUp) => passes.give_up_single(0),
            }
            scan.dead_ends = dead_ends;
        }
        let span = self.scan_for_span(tiers, &mut scan, search, candidate);
        if automata.needs_tagging() {
            passes.note(span.as_ref(), scan.bytes_read, 0);
        }
        span.map(|span| tiers.report_span(automata, search, span, report)).is_some()
    }
}

/// With no `glance`, the prefilter may not be asked.
#[inline(always)]
fn first_verdict(prefilter: &mut Adaptive, search: &Search<'_>, glance: Option<Glance>) -> Verdict {
    match glance {
        Some(glance) => prefilter.judge(search, search.start, glance),
        None => Verdict::Candidate(Candidate::anywhere(search.start, usize::MAX)),
    }
}

impl Strategy for Forward {
    fn describe(&self) -> String {
        format!(
            "Strategy: forward scan. A lazy DFA reads from left to right wherever a match could be.\n\
             {}\n{}",
            self.automata.describe_prefilter(),
            self.automata.describe_groups(),
        )
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        let work =
            |cache: &mut _, glance, _: Option<&mut _>| self.first_end(cache, search, glance, true);
        Ok(self.unless_ruled_out(search, None, work).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.unless_ruled_out(search, None, |cache, glance, _| {
            self.first_end(cache, search, glance, false)
        }))
    }

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        Ok(self.unless_ruled_out(search, dead_ends, |cache, glance, dead_ends| {
            self.span(cache, search, glance, dead_ends)
        }))
    }

    fn find_nearby(&self, iteration: &mut Iteration<'_>, spans: &mut Vec<Range<usize>>) {
        self.with_cache(|ForwardScratch { prefilter, tiers, .. }| {
            if prefilter.is_dispensable() {
                let from = iteration.rest.start;
                tiers.find_nearby(&self.automata, iteration, spans);
                prefilter.elapse(iteration.rest.start - from);
            }
        });
    }

    fn captures(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        let found = self.unless_ruled_out(search, dead_ends, |cache, glance, dead_ends| {
            self.groups(cache, search, glance, dead_ends, report).then_some(())
        });
        Ok(found.is_some())
    }

    fn usage(&self) -> Usage {
        let own = self.caches.peek(|cache| {
            cache.tiers.usage()
                + cache.prefilter.usage()
                + Usage::of(size_of::<ForwardScratch>(), cache.flat.steps())
        });
        self.automata.usage() + own.unwrap_or_default()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
