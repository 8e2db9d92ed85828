//! One thread's prefilter: built from a sample of the text, and paused when it stops paying.

use std::sync::Arc;

use super::frequency::Sample;
use super::needles::LONGEST_NEEDLE;
use super::{Candidate, Prefilter, Verdict};
use crate::engine::support::Search;
use crate::engine::support::usage::Usage;
use crate::engine::vector::Hits;
use crate::program::Source;

/// Costs, in bytes that a DFA would read in the same time. Each byte skipped pays for one. Savings
/// count only up to `FULL_CREDIT`, and a prefilter that has used them up is paused.
const FULL_CREDIT: u64 = 3000;
const FALSE_CANDIDATE_COST: u64 = 6;
const HIT_COST: u64 = 8;

/// The false candidates after which the sieve is reviewed.
const MISSES_TO_JUDGE: usize = 16;

/// The bytes for which the first pause lasts. Each later one is four times as long.
const FIRST_PAUSE: usize = 1 << 18;

/// What the sieve has let through, for `Adaptive::judge` to look at.
#[derive(Clone, Copy)]
pub(crate) struct Glance(Hits);

impl Glance {
    /// There was no prefilter to ask.
    const NOT_TAKEN: Self = Self(Hits { at: 0, bits: 1 });
}

pub(crate) struct Adaptive {
    /// Bytes to be searched before a prefilter is tried again.
    pause: usize,
    prefilter: Option<Box<Prefilter>>,
    /// How many of `bytes_skipped` are spent or forfeit. The others are the credit.
    paid_to: u64,
    /// The false candidates since `bytes_skipped` was `misses_since`.
    misses: usize,
    misses_since: u64,
    next_pause: usize,
    sample: Option<Box<Sample>>,
    /// The sample is enough at this length.
    sample_len: usize,
    source: Arc<Source>,
    /// Bytes that prefilters have passed over.
    bytes_skipped: u64,
}

impl Adaptive {
    /// An `eager` one is built for the first text, however short that is.
    pub fn new(source: &Arc<Source>, is_eager: bool) -> Self {
        let is_hopeless = source.ast.shape(source.ast.root).can_be_empty();
        Self {
            pause: if is_hopeless { usize::MAX } else { 0 },
            prefilter: None,
            paid_to: 0,
            misses: 0,
            misses_since: 0,
            next_pause: FIRST_PAUSE,
            sample: None,
            sample_len: if is_eager { 0 } else { Sample::ENOUGH },
            source: Arc::clone(source),
            bytes_skipped: 0,
        }
    }

    /// One that never rules anything out.
    pub fn disabled(source: &Arc<Source>) -> Self {
        Self { pause: usize::MAX, next_pause: usize::MAX, ..Self::new(source, false) }
    }

    /// Counts bytes that an automaton has read towards the end of a pause.
    #[inline(always)]
    pub fn elapse(&mut self, bytes_read: usize) {
        self.pause = self.pause.saturating_sub(bytes_read);
    }

    pub fn usage(&self) -> Usage {
        let memory = self.prefilter.as_ref().map_or(0, |prefilter| prefilter.heap_size())
            + self.sample.as_ref().map_or(0, |_| size_of::<Sample>());
        Usage::of(memory, self.bytes_skipped / 16)
    }

    /// Whether an automaton by itself would do as well.
    pub fn is_dispensable(&self) -> bool {
        self.prefilter.as_ref().map_or(self.pause > 0, |prefilter| prefilter.is_first_byte)
    }

    /// The first half of `next`, which is all that most short texts need. `None` is no match.
    #[inline(always)]
    pub fn glance(&mut self, search: &Search<'_>, at: usize) -> Option<Glance> {
        let Some(prefilter) = &self.prefilter else { return Some(Glance::NOT_TAKEN) };
        let hits = prefilter.sift(search, at);
        if hits.is_empty() {
            self.bytes_skipped += (search.end - at) as u64;
            return None;
        }
        Some(Glance(hits))
    }

    /// Where the next match that starts at or after `at` could be.
    #[inline(never)]
    pub fn next(&mut self, search: &Search<'_>, at: usize) -> Verdict {
        self.glance(search, at).map_or(Verdict::NoMatch, |glance| self.judge(search, at, glance))
    }

    /// The second half of `next`.
    #[inline(always)]
    pub fn judge(&mut self, search: &Search<'_>, at: usize, glance: Glance) -> Verdict {
        let Some(prefilter) = &self.prefilter else {
            if self.pause > 0 {
                return Verdict::Candidate(Candidate::anywhere(at, at.saturating_add(self.pause)));
            }
            return self.prepare_and_ask(search, at);
        };
        let (mut hits, mut cost, mut misses) = (glance.0, 0, 0);
        let (verdict, skipped_to) = loop {
            if hits.is_empty() {
                break (Verdict::NoMatch, search.end);
            }
            let hit = hits.first();
            let len = prefilter.hit_len(search, hit);
            if len > 0 && prefilter.is_exact {
                break (Verdict::Match(hit..hit + len), hit + len);
            }
            misses += usize::from(len == 0);
            cost += if len == 0 { FALSE_CANDIDATE_COST } else { HIT_COST };
            let is_spent = cost > FULL_CREDIT + (hit - at) as u64;
            if len > 0 || is_spent {
                let (start, has_room) = prefilter.walk_back(search.text, at, hit);
                cost += (hit - start) as u64 / 64;
                if has_room || is_spent {
                    let is_only_start = prefilter.approach.is_fixed() && !is_spent;
                    let candidate = Candidate { start, resume: hit + 1, is_only_start };
                    break (Verdict::Candidate(candidate), start);
                }
            }
            hits = prefilter.pass_over(search, hits);
        };
        self.settle(skipped_to - at, cost, misses);
        verdict
    }

    /// For a pattern that is anchored: whether the text lacks what every match contains. `worth` is
    /// how many bytes an automaton would read to find that out.
    #[inline(always)]
    pub fn rules_out(&mut self, search: &Search<'_>, worth: usize) -> bool {
        let hits = self.prefilter.as_ref().map(|prefilter| prefilter.sift(search, search.start));
        let is_ruled_out = hits.is_some_and(Hits::is_empty) || self.has_no_needle(search, hits);
        self.bytes_skipped += if is_ruled_out { worth as u64 } else { 0 };
        is_ruled_out
    }

    #[inline(never)]
    fn has_no_needle(&mut self, search: &Search<'_>, hits: Option<Hits>) -> bool {
        let Some((prefilter, mut hits)) = self.prefilter.as_ref().zip(hits) else {
            if self.pause == 0 {
                self.prepare(search, search.start);
            } else {
                self.elapse(search.len());
            }
            return false;
        };
        let mut misses = 0;
        while !hits.is_empty() && prefilter.hit_len(search, hits.first()) == 0 {
            (hits, misses) = (prefilter.pass_over(search, hits), misses + 1);
        }
        let in_vain = if hits.is_empty() { 0 } else { HIT_COST };
        self.settle(0, misses as u64 * FALSE_CANDIDATE_COST + in_vain, misses);
        hits.is_empty()
    }

    /// Like `next`, where `search` is a chunk of a stream, whose end may cut a needle in two.
    /// `at` is past the first character, since what came before the chunk is not known.
    pub fn next_in_chunk(&mut self, search: &Search<'_>, at: usize) -> Candidate {
        debug_assert!(at > 0);
        let last_whole = search.end.saturating_sub(LONGEST_NEEDLE);
        if at >= last_whole {
            return Candidate::anywhere(at, usize::MAX);
        }
        let found = match self.next(search, at) {
            Verdict::NoMatch => Candidate::anywhere(search.end, usize::MAX),
            Verdict::Match(span) => Candidate::anywhere(span.start, span.start + 1),
            Verdict::Candidate(candidate) => candidate,
        };
        if found.resume <= last_whole || found.start == at {
            return found;
        }
        let walk_back = |prefilter: &Prefilter| prefilter.walk_back(search.text, at, last_whole).0;
        let start = self.prefilter.as_deref().map_or(at, walk_back);
        Candidate::anywhere(start.min(found.start), usize::MAX)
    }

    #[inline(always)]
    fn settle(&mut self, skipped: usize, cost: u64, misses: usize) {
        self.paid_to = self.paid_to.max(self.bytes_skipped.saturating_sub(FULL_CREDIT)) + cost;
        self.bytes_skipped += skipped as u64;
        self.misses += misses;
        if self.paid_to > self.bytes_skipped || self.misses >= MISSES_TO_JUDGE {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        let passed = self.bytes_skipped - self.misses_since;
        match &mut self.prefilter {
            Some(prefilter) if self.paid_to <= self.bytes_skipped => {
                prefilter.tighten((passed / self.misses as u64).try_into().unwrap_or(usize::MAX));
            }
            _ => self.begin_pause(),
        }
        (self.misses, self.misses_since) = (0, self.bytes_skipped);
    }

    #[cold]
    fn prepare_and_ask(&mut self, search: &Search<'_>, at: usize) -> Verdict {
        if self.prepare(search, at) || self.pause > 0 {
            return self.next(search, at);
        }
        Verdict::Candidate(Candidate::anywhere(at, usize::MAX))
    }

    /// The next prefilter is built from a new sample, as the text may have changed by then.
    #[cold]
    fn begin_pause(&mut self) {
        self.prefilter = None;
        self.pause = self.next_pause;
        self.next_pause = self.next_pause.saturating_mul(4);
    }

    /// Adds to the sample, and builds the prefilter if that is enough. Returns whether there is one.
    #[cold]
    fn prepare(&mut self, search: &Search<'_>, at: usize) -> bool {
        if self.next_pause != usize::MAX {
            let sample = self.sample.get_or_insert_with(|| Box::new(Sample::new()));
            sample.add(&search.text[at..search.end]);
            if sample.len() < self.sample_len {
                return false;
            }
            self.prefilter = Prefilter::new(&self.source, &sample.frequencies()).map(Box::new);
            self.sample = None;
            // A new prefilter starts with full credit.
            self.bytes_skipped += FULL_CREDIT;
            (self.paid_to, self.misses_since) = (0, self.bytes_skipped);
        }
        if self.prefilter.is_none() {
            self.begin_pause();
        }
        self.prefilter.is_some()
    }
}
