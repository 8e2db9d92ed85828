//! One thread's prefilter: built from a sample of the text, and paused when it stops paying.

use std::sync::Arc;

use super::frequency::Sample;
use super::{Candidate, Prefilter, Verdict};
use crate::encoding::Encoding;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Engine, Search, cost};
use crate::engine::vector::Hits;
use crate::instrument::{FastPath, takes, threshold};
use crate::program::Source;

/// What a prefilter may lose before it is paused.
const ALLOWANCE: usize = 300 * cost::PREFILTER_HIT;

/// The false candidates after which a new prefilter is considered.
const MISSES_TO_JUDGE: usize = 16;

#[inline(always)]
fn allowance() -> usize {
    threshold(ALLOWANCE, 100)
}

fn setup_cost(source: &Source) -> usize {
    threshold(cost::PREFILTER_SETUP + source.ast.len() * cost::PREFILTER_SETUP_PER_NODE, 100)
}

/// What the sieve has let through, for `Adaptive::judge` to look at.
#[derive(Clone, Copy)]
pub(crate) struct Glance(Hits);

impl Glance {
    /// There was no prefilter to ask.
    pub const NOT_TAKEN: Self = Self(Hits { at: 0, bits: 1 });
}

pub(crate) struct Adaptive {
    /// `None` during a pause, so that one test serves for both.
    prefilter: Option<Box<Prefilter>>,
    resting: Option<Box<Prefilter>>,
    throttle: Throttle,
    /// For building a prefilter anew, as the text may have changed. Only the work that a better one
    /// could have spared counts towards that.
    tuning: Throttle,
    sample: Sample,
    /// The sample is enough at this length.
    sample_len: usize,
    source: Arc<Source>,
    /// Bytes that prefilters have passed over, and how many of them the throttle knows of.
    bytes_skipped: u64,
    bytes_settled: u64,
    /// The false candidates since the last review.
    misses: usize,
    /// What hits and false candidates have cost so far.
    pub cycles: u64,
}

impl Adaptive {
    /// A forced engine has none, or with `Engine::Dfa` builds one for the first text, however short.
    pub fn new(source: &Arc<Source>, engine: Engine) -> Self {
        let (shape, is_auto) = (source.ast.shape(source.ast.root), engine == Engine::Auto);
        let is_wanted = is_auto || engine == Engine::Dfa;
        let wait = match is_wanted && !shape.can_be_empty() && takes(FastPath::Prefilter) {
            // An anchored DFA fails early on most texts, so it must first waste what the setup costs.
            true if is_auto && shape.anchored_start => setup_cost(source),
            true => 0,
            false => usize::MAX,
        };
        Self {
            prefilter: None,
            resting: None,
            throttle: Throttle::after(wait, 0),
            tuning: Throttle::after(if wait == usize::MAX { wait } else { 0 }, 0),
            sample: Sample::default(),
            sample_len: if is_auto { threshold(Sample::ENOUGH, 0) } else { 0 },
            source: Arc::clone(source),
            bytes_skipped: 0,
            bytes_settled: 0,
            misses: 0,
            cycles: 0,
        }
    }

    /// Counts bytes that an automaton has read towards the end of a pause.
    #[inline(always)]
    pub fn elapse(&mut self, bytes_read: usize) {
        self.throttle.elapse(bytes_read.saturating_mul(cost::DFA_BYTE));
    }

    /// Notes that an attempt at a hit read so many bytes in vain.
    #[inline(never)]
    pub fn blame(&mut self, bytes_read: usize) {
        if self.prefilter.is_some() {
            self.settle(0, cost::dfa_pass(bytes_read), 0);
        }
    }

    #[inline(always)]
    pub fn encoding(&self) -> Encoding {
        self.source.ast.encoding
    }

    pub fn usage(&self) -> Usage {
        let prefilter = self.prefilter.as_ref().or(self.resting.as_ref());
        let memory =
            prefilter.map_or(0, |prefilter| prefilter.heap_size()) + self.sample.heap_size();
        Usage::of(memory, self.bytes_skipped / 16)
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
            if !self.throttle.is_open() {
                let pause = self.throttle.pause().div_ceil(cost::DFA_BYTE);
                return Verdict::Candidate(Candidate::anywhere(at, at.saturating_add(pause)));
            }
            return self.wake_and_ask(search, at);
        };
        let (mut hits, mut spent, mut misses) = (glance.0, 0, 0);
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
            spent += if len == 0 { cost::FALSE_CANDIDATE } else { cost::PREFILTER_HIT };
            let is_spent = spent > allowance() && (spent - allowance()) / cost::DFA_BYTE > hit - at;
            if len > 0 || is_spent {
                let (start, has_room) = prefilter.walk_back(search.text, at, hit);
                spent += (hit - start) / 12;
                if has_room || is_spent {
                    let is_only_start = prefilter.approach.is_fixed() && !is_spent;
                    let candidate = Candidate { start, resume: hit + 1, is_only_start };
                    break (Verdict::Candidate(candidate), start);
                }
            }
            hits = prefilter.pass_over(search, hits);
        };
        self.settle(skipped_to - at, spent, misses);
        verdict
    }

    /// For a pattern that is anchored: whether the text lacks what every match contains. `worth` is
    /// how many bytes an automaton would read to find that out.
    #[inline(always)]
    pub fn rules_out(&mut self, search: &Search<'_>, worth: usize) -> bool {
        if search.len().saturating_mul(self.byte_cost()) > worth * cost::DFA_BYTE {
            return false;
        }
        let hits = self.prefilter.as_ref().map(|prefilter| prefilter.sift(search, search.start));
        let is_ruled_out =
            hits.is_some_and(Hits::is_empty) || self.has_no_needle(search, hits, worth);
        self.bytes_skipped += if is_ruled_out { worth as u64 } else { 0 };
        is_ruled_out
    }

    #[inline(never)]
    fn has_no_needle(&mut self, search: &Search<'_>, hits: Option<Hits>, worth: usize) -> bool {
        let Some((prefilter, mut hits)) = self.prefilter.as_ref().zip(hits) else {
            if self.throttle.is_open() {
                self.wake(search, search.start);
            } else {
                self.elapse(worth);
            }
            return false;
        };
        let mut misses = 0;
        while !hits.is_empty() && prefilter.hit_len(search, hits.first()) == 0 {
            (hits, misses) = (prefilter.pass_over(search, hits), misses + 1);
        }
        let in_vain = if hits.is_empty() { 0 } else { cost::PREFILTER_HIT };
        self.settle(0, misses * cost::FALSE_CANDIDATE + in_vain, misses);
        hits.is_empty()
    }

    #[inline(always)]
    fn byte_cost(&self) -> usize {
        self.prefilter.as_ref().map_or(0, |prefilter| prefilter.byte_cost)
    }

    #[inline(always)]
    fn settle(&mut self, skipped: usize, spent: usize, misses: usize) {
        self.bytes_skipped += skipped as u64;
        let unsettled = (self.bytes_skipped - self.bytes_settled).min(u32::MAX.into()) as usize;
        self.bytes_settled = self.bytes_skipped;
        let saving = cost::DFA_BYTE.saturating_sub(self.byte_cost());
        self.throttle.record(unsettled.saturating_mul(saving), spent);
        self.cycles += spent as u64;
        self.misses += misses;
        if !self.throttle.is_open() || self.misses >= MISSES_TO_JUDGE {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        self.tuning.elapse(self.throttle.pause() + self.misses * cost::FALSE_CANDIDATE);
        if !self.throttle.is_open() || self.tuning.is_open() {
            self.resting = self.prefilter.take();
        }
        self.misses = 0;
    }

    #[cold]
    fn wake_and_ask(&mut self, search: &Search<'_>, at: usize) -> Verdict {
        self.wake(search, at);
        if self.prefilter.is_some() || !self.throttle.is_open() {
            return self.next(search, at);
        }
        Verdict::Candidate(Candidate::anywhere(at, usize::MAX))
    }

    /// Ends a pause, unless a new prefilter is due and the sample for it is still too short.
    #[cold]
    fn wake(&mut self, search: &Search<'_>, at: usize) {
        if self.tuning.is_open() {
            self.sample.add(&search.text[at..search.end]);
            if self.sample.len() < self.sample_len {
                return;
            }
            let frequencies = std::mem::take(&mut self.sample).frequencies();
            // A sample in which nothing is rare may be of a burst, so the old prefilter stays.
            if let Some(prefilter) = Prefilter::new(&self.source, &frequencies) {
                self.resting = Some(Box::new(prefilter));
                self.throttle = Throttle::new(allowance());
            }
            self.tuning.record(0, setup_cost(&self.source));
        }
        self.prefilter = self.resting.take();
        if self.prefilter.is_none() {
            self.throttle = Throttle::after(self.tuning.pause(), 0);
            self.tuning.elapse(usize::MAX);
        }
    }
}
