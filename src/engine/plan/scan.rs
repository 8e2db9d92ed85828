//! One search from left to right: how any automaton works with the prefilter.

use super::dead_ends::Outcome;
use crate::encoding::Encoding;
use crate::engine::matcher::scanner::{Found, Scanner, Stop};
use crate::engine::skip::prefilter::{Adaptive, Candidate, Verdict};
use crate::engine::support::Search;
use crate::engine::support::states::GaveUp;
use crate::instrument::{FastPath, takes, threshold};

/// Anchored attempts may read this many bytes in vain, and four more for each that the search has
/// advanced. Past that, the text is scanned in one go, which keeps the search linear.
const FREE_WASTE: usize = 256;

pub(crate) struct Scan<'a> {
    prefilter: &'a mut Adaptive,
    /// Where an automaton runs next. One that gives up leaves this where another can take over.
    pub candidate: Candidate,
    encoding: Encoding,
    /// Anchored attempts at the prefilter's hits will do. They find the leftmost match, which need
    /// not be the one that ends first.
    makes_attempts: bool,
    /// Threads that started before `origin` have all died before it, and none has got past `reach`.
    origin: usize,
    reach: usize,
    /// What the automata have read so far.
    pub bytes_read: usize,
}

impl<'a> Scan<'a> {
    /// `candidate` is the prefilter's first.
    #[inline(always)]
    pub fn new(
        prefilter: &'a mut Adaptive,
        candidate: Candidate,
        encoding: Encoding,
        makes_attempts: bool,
    ) -> Self {
        let origin = candidate.start;
        Self { prefilter, candidate, encoding, makes_attempts, origin, reach: 0, bytes_read: 0 }
    }

    #[inline(always)]
    pub fn outcome(&self, match_end: Option<usize>) -> Outcome {
        Outcome { origin: self.origin, match_end, reach: self.reach }
    }

    /// `run` for the automata that are seldom used, which share one copy of it.
    #[inline(never)]
    pub fn run_any(
        &mut self,
        scanner: &mut dyn Scanner,
        search: &Search<'_>,
    ) -> Result<Option<Found>, GaveUp> {
        self.run(scanner, search)
    }

    #[inline(always)]
    pub fn run(
        &mut self,
        scanner: &mut (impl Scanner + ?Sized),
        search: &Search<'_>,
    ) -> Result<Option<Found>, GaveUp> {
        let mut wasted = 0;
        loop {
            let Candidate { start, resume, is_only_start } = self.candidate;
            let is_attempt = is_only_start
                && self.makes_attempts
                && wasted <= threshold(FREE_WASTE, 4) + 4 * (start - search.start)
                && takes(FastPath::AnchoredAttempts);
            let anchored = search.anchored || is_attempt;
            if start >= self.reach {
                self.origin = start;
            }
            scanner.begin(search, start, anchored);
            let mut until = if anchored || resume >= search.end {
                usize::MAX
            } else {
                self.encoding.boundaries_around(search.text, resume).1
            };
            let mut stops_idle = false;
            let stop = loop {
                match scanner.run(search, until, stops_idle)? {
                    Stop::Paused => (until, stops_idle) = (usize::MAX, true),
                    stop => break stop,
                }
            };
            let mut at = scanner.at();
            self.prefilter.elapse(at - start);
            self.bytes_read += at - start;
            self.reach = self.reach.max(at);
            if let Some(mut found) = scanner.found() {
                debug_assert!(stop == Stop::Over);
                if anchored {
                    found.start = Some(start);
                }
                return Ok(Some(found));
            }
            if is_attempt {
                wasted += at - start;
                self.prefilter.blame(at - start);
                at = start + self.encoding.decode(search.text, start).1;
            } else if stop == Stop::Over {
                return Ok(None);
            }
            self.candidate = match self.prefilter.next(search, at) {
                Verdict::NoMatch => return Ok(None),
                Verdict::Match(span) => Candidate {
                    is_only_start: true,
                    ..Candidate::anywhere(span.start, span.start + 1)
                },
                Verdict::Candidate(candidate) => candidate,
            };
        }
    }
}
