//! Skips text where no match can start, by looking for something that every match contains.
//!
//! From a hit, the filter walks back over whatever could precede it in a match, and the automaton
//! runs forward from there. It never decides a match and never revisits text, so a poor filter
//! costs a constant factor at most, and the gauge soon switches it off.

mod cost;
mod extract;
mod finder;

use std::ops::Range;

use finder::{ByteSet, Finder};

use super::Search;
use crate::encoding::Encoding;

pub(super) struct Prefilter {
    finder: Finder,
    /// The bytes that a match can hold before the hit, and how many at most.
    lead_in: ByteSet,
    longest_lead_in: usize,
    /// The pattern is just these literals, so a hit is a match.
    is_exact: bool,
    encoding: Encoding,
}

impl Prefilter {
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The leftmost hit from `at` on; the longest one there, if the filter is exact.
    #[inline]
    pub fn find(&self, search: &Search<'_>, at: usize) -> Option<Range<usize>> {
        self.finder.find(&search.text[..search.end], at)
    }

    #[inline]
    fn earliest_start(&self, text: &[u8], at: usize, hit: usize) -> usize {
        let window = &text[at.max(hit.saturating_sub(self.longest_lead_in))..hit];
        let lead_in = window.iter().rev().take_while(|&&byte| self.lead_in.contains(byte)).count();
        self.encoding.boundaries_around(text, hit - lead_in).0
    }
}

/// Whether the prefilter is earning its keep, measured in bytes that a DFA would have read.
pub(super) struct Gauge {
    credit: usize,
    pause: usize,
    next_pause: usize,
}

impl Gauge {
    const FULL_CREDIT: usize = 4096;
    const HIT_COST: usize = 12;
    const MISS_COST: usize = 2;

    pub fn new() -> Self {
        Self { credit: Self::FULL_CREDIT, pause: 0, next_pause: 1 << 18 }
    }

    #[inline]
    pub fn elapse(&mut self, bytes_searched: usize) {
        self.pause = self.pause.saturating_sub(bytes_searched);
    }

    /// Returns whether the filter stays on.
    #[inline]
    fn record(&mut self, skipped: usize, cost: usize) -> bool {
        if let Some(credit) = (self.credit + skipped).checked_sub(cost) {
            self.credit = credit.min(Self::FULL_CREDIT);
            return true;
        }
        *self = Self {
            pause: self.next_pause,
            next_pause: self.next_pause.saturating_mul(2),
            ..Self::new()
        };
        false
    }
}

/// A prefilter, or none, as one search uses it.
pub(super) struct Skipper<'a> {
    prefilter: Option<&'a Prefilter>,
    gauge: &'a mut Gauge,
    /// Before this offset the last hit is still ahead, so there is nothing to skip.
    past_hit: usize,
}

impl<'a> Skipper<'a> {
    #[inline]
    pub fn new(prefilter: Option<&'a Prefilter>, gauge: &'a mut Gauge) -> Self {
        Self { prefilter: prefilter.filter(|_| gauge.pause == 0), gauge, past_hit: 0 }
    }

    #[inline]
    pub fn is_active(&self) -> bool {
        self.prefilter.is_some()
    }

    /// The first offset from `at` on where a match could start.
    #[inline(always)]
    pub fn next_start(&mut self, search: &Search<'_>, at: usize) -> Option<usize> {
        let Some(prefilter) = self.prefilter.filter(|_| at >= self.past_hit) else {
            return Some(at);
        };
        let Some(hit) = prefilter.find(search, at) else {
            self.gauge.record(search.end - at, Gauge::MISS_COST);
            return None;
        };
        let start = prefilter.earliest_start(search.text, at, hit.start);
        self.past_hit = hit.start + 1;
        if !self.gauge.record(start - at, Gauge::HIT_COST + (hit.start - start) / 2) {
            self.prefilter = None;
        }
        Some(start)
    }
}
