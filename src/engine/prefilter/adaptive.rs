//! One thread's prefilter: built from a sample of the text, and paused when it stops paying.

use std::sync::Arc;

use super::frequency::Sample;
use super::needles::LONGEST_NEEDLE;
use super::{Candidate, Prefilter, Verdict};
use crate::engine::Search;
use crate::engine::usage::Usage;
use crate::program::Source;

/// Gains and costs, in processor cycles. A prefilter is paused when its credit runs out.
const FULL_CREDIT: isize = 16_000;
const GAIN_PER_BYTE: isize = 5;
const CALL_COST: isize = 12;
const FALSE_CANDIDATE_COST: isize = 25;
const HIT_COST: isize = 40;

/// The bytes for which the first pause lasts. Each later one is four times as long.
const FIRST_PAUSE: usize = 1 << 18;

pub(in crate::engine) struct Adaptive {
    /// Bytes to be searched before a prefilter is tried again.
    pause: usize,
    prefilter: Option<Box<Prefilter>>,
    credit: isize,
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
            credit: 0,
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

    /// Where the next match that starts at or after `at` could be.
    #[inline(always)]
    pub fn next(&mut self, search: &Search<'_>, at: usize) -> Verdict {
        if self.prefilter.is_none() && (self.pause > 0 || !self.prepare(search, at)) {
            let resume = if self.pause > 0 { at.saturating_add(self.pause) } else { usize::MAX };
            return Verdict::Candidate(Candidate::anywhere(at, resume));
        }
        self.search(search, at)
    }

    #[inline(always)]
    fn search(&mut self, search: &Search<'_>, at: usize) -> Verdict {
        let Some(prefilter) = &mut self.prefilter else { return Verdict::NoMatch };
        let mut credit = self.credit - CALL_COST;
        let is_in_credit = |credit: isize, reached: usize| credit + gain(reached - at) > 0;
        let mut from = at.saturating_add(prefilter.approach.shortest);
        let (verdict, skipped_to) = loop {
            let keeps_on = |reached| {
                credit -= FALSE_CANDIDATE_COST;
                is_in_credit(credit, reached)
            };
            let Some(hit) = prefilter.find(search, from, keeps_on) else {
                break (Verdict::NoMatch, search.end);
            };
            if prefilter.is_exact && !hit.is_empty() {
                credit += CALL_COST + HIT_COST;
                break (Verdict::Match(hit.clone()), hit.end);
            }
            let (start, has_room) = prefilter.walk_back(search.text, at, hit.start);
            credit -= HIT_COST + ((hit.start - start) / 16) as isize;
            if has_room || hit.is_empty() || !is_in_credit(credit, hit.start) {
                let is_only_start = prefilter.approach.is_fixed() && has_room && !hit.is_empty();
                let candidate = Candidate { start, resume: hit.start + 1, is_only_start };
                break (Verdict::Candidate(candidate), start);
            }
            from = hit.start + 1;
        };
        self.bytes_skipped += (skipped_to - at) as u64;
        self.settle(credit + gain(skipped_to - at));
        verdict
    }

    /// For a search that is anchored: whether the text lacks what every match contains. `worth` is
    /// how many bytes an automaton would read to find that out.
    #[inline(always)]
    pub fn rules_out(&mut self, search: &Search<'_>, worth: usize) -> bool {
        if self.prefilter.is_none() && (self.pause > 0 || !self.prepare(search, search.start)) {
            self.elapse(search.len());
            return false;
        }
        let Some(prefilter) = &mut self.prefilter else { return false };
        let mut credit = self.credit - CALL_COST - (search.len() / 16) as isize;
        let from = search.start.saturating_add(prefilter.approach.shortest);
        let keeps_on = |_| {
            credit -= FALSE_CANDIDATE_COST;
            credit > 0
        };
        let is_ruled_out = prefilter.find(search, from, keeps_on).is_none();
        self.bytes_skipped += search.len() as u64;
        self.settle(credit + if is_ruled_out { gain(worth) } else { -HIT_COST / 2 });
        is_ruled_out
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
    fn settle(&mut self, credit: isize) {
        self.credit = credit.min(FULL_CREDIT);
        if credit <= 0 {
            self.begin_pause();
        }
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
            (self.sample, self.credit) = (None, FULL_CREDIT);
        }
        if self.prefilter.is_none() {
            self.begin_pause();
        }
        self.prefilter.is_some()
    }
}

#[inline(always)]
fn gain(bytes_skipped: usize) -> isize {
    bytes_skipped.min(1 << 26) as isize * GAIN_PER_BYTE
}
