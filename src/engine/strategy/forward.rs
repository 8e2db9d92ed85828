//! The strategy for most patterns: the prefilter proposes, and a DFA reads on from left to right.

use std::ops::Range;

use super::{Groups, Strategy, Usage};
use crate::engine::automata::Automata;
use crate::engine::dead_ends::SHORT_OVERRUN;
use crate::engine::pool::Pool;
use crate::engine::prefilter::{Adaptive, Candidate, Verdict};
use crate::engine::prepare::Prepared;
use crate::engine::scan::{Found, Scan, Scanner};
use crate::engine::states::GaveUp;
use crate::engine::tiers::Tiers;
use crate::engine::{DeadEnds, Search};
use crate::error::Error;

pub(in crate::engine) struct Forward {
    automata: Automata,
    fixed_len: Option<usize>,
    caches: Pool<Cache>,
}

struct Cache {
    prefilter: Adaptive,
    tiers: Tiers,
    passes: Passes,
}

impl Forward {
    pub fn new(pattern: Prepared) -> Result<Self, Error> {
        let automata = Automata::new(pattern)?;
        let fixed_len = automata.shape().fixed_bytes().map(|len| len as usize);
        Ok(Self { automata, fixed_len, caches: Pool::new() })
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut Cache) -> R) -> Result<R, Error> {
        let create = || Cache {
            prefilter: self.automata.prefilter(),
            tiers: Tiers::new(&self.automata),
            passes: Passes::new(),
        };
        Ok(self.caches.with(create, work))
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
    #[inline(always)]
    fn first_end(&self, cache: &mut Cache, search: &Search<'_>, any_end: bool) -> Option<usize> {
        if cache.tiers.is_warming_up(search) {
            return Some(cache.tiers.run_nfa(&self.automata, search, true)?.whole().end);
        }
        // Of matches that are all of one length, the leftmost also ends first.
        let mut scan = self.scan(&mut cache.prefilter, None, any_end || self.fixed_len.is_some());
        match scan.first_verdict(search) {
            Verdict::NoMatch => None,
            Verdict::Match(span) => Some(span.end),
            Verdict::Candidate(first) => {
                self.scan_to_first_end(&mut cache.tiers, scan, search, first)
            }
        }
    }

    #[inline(never)]
    fn scan_to_first_end(
        &self,
        tiers: &mut Tiers,
        mut scan: Scan<'_>,
        search: &Search<'_>,
        mut candidate: Candidate,
    ) -> Option<usize> {
        Some(tiers.scan(&self.automata, &mut scan, search, &mut candidate, true)?.end)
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
            tiers.find_start(
                &self.automata,
                &Search { start: candidate.start, end, ..*search },
                false,
            )
        });
        debug_assert!(start.is_some(), "the reversed pattern matches what the pattern did");
        Some(start?..end)
    }

    #[inline(never)]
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

/// Decides between two ways to get groups. Finding the match first and tagging only its span keeps
/// the tagged DFA small, but reads a match twice. A single tagged pass is better where much of what
/// is read belongs to matches. All amounts are in bytes that a DFA could read in the same time.
struct Passes {
    is_single: bool,
    /// What a single pass has saved lately, or would have.
    savings: usize,
    /// The savings at which a single pass is tried. It grows each time that one disappoints.
    threshold: usize,
}

impl Passes {
    const SECOND_PASS_COST: usize = 12;
    const ACTION_COST: usize = 3;

    fn new() -> Self {
        Self { is_single: false, savings: 0, threshold: 2000 }
    }

    #[inline(always)]
    fn note(&mut self, span: Option<&Range<usize>>, bytes_read: usize, actions: usize) {
        let matched = span.map_or(0, Range::len);
        let gain = if span.is_some() { matched + Self::SECOND_PASS_COST } else { 0 };
        let loss =
            bytes_read.saturating_sub(matched) / 8 + actions.saturating_sub(1) * Self::ACTION_COST;
        self.savings = (self.savings + gain).saturating_sub(loss).min(self.threshold);
        if self.savings == self.threshold {
            self.is_single = true;
        } else if self.savings == 0 && self.is_single {
            self.give_up_single(0);
        }
    }

    /// A single pass leaves no dead ends, so one that reads far past its match must not be repeated
    /// until as much has been saved again. That keeps iteration linear.
    #[inline(always)]
    fn note_overrun(&mut self, overrun: usize) {
        if overrun > 8 * SHORT_OVERRUN {
            self.give_up_single(overrun);
        }
    }

    #[cold]
    fn give_up_single(&mut self, bytes_wasted: usize) {
        let threshold = self.threshold.saturating_mul(2).max(bytes_wasted).min(usize::MAX / 2);
        *self = Self { is_single: false, savings: 0, threshold };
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
        self.with_cache(|cache| self.first_end(cache, search, true).is_some())
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        self.with_cache(|cache| self.first_end(cache, search, false))
    }

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        self.with_cache(|Cache { prefilter, tiers, .. }| {
            if tiers.is_warming_up(search) {
                return Some(tiers.run_nfa(&self.automata, search, false)?.whole());
            }
            let mut scan = self.scan(prefilter, dead_ends, true);
            match scan.first_verdict(search) {
                Verdict::NoMatch => None,
                Verdict::Match(span) => Some(span),
                Verdict::Candidate(first) => self.scan_for_span(tiers, &mut scan, search, first),
            }
        })
    }

    fn captures(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        self.with_cache(|Cache { prefilter, tiers, passes }| {
            if tiers.is_warming_up(search) {
                return tiers.run_nfa(&self.automata, search, false).map(report).is_some();
            }
            let mut scan = self.scan(prefilter, dead_ends, true);
            match scan.first_verdict(search) {
                Verdict::NoMatch => false,
                Verdict::Match(span) => {
                    tiers.report_span(&self.automata, search, span, report);
                    true
                }
                Verdict::Candidate(first) => {
                    self.scan_for_groups(tiers, passes, scan, search, first, report)
                }
            }
        })
    }

    fn usage(&self) -> Usage {
        let own = self.caches.peek(|cache| cache.tiers.usage() + cache.prefilter.usage());
        self.automata.usage() + own.unwrap_or_default()
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
