//! One search from left to right: how any automaton works with the prefilter.

use crate::encoding::Encoding;
use crate::engine::matcher::scanner::{GaveUp, Reading, Scanner, Stop};
use crate::engine::skip::prefilter::{Adaptive, Candidate, Verdict};
use crate::engine::support::Search;

pub(super) struct Scan<'a> {
    pub prefilter: &'a mut Adaptive,
    /// Where an automaton runs next, or ran last. No thread from before it is alive there, so
    /// another automaton can take over from one that gives up.
    pub candidate: Candidate,
    pub encoding: Encoding,
}

impl Scan<'_> {
    /// `run` for the automata that are seldom used, which share one copy of it.
    #[inline(never)]
    pub fn run_any(&mut self, scanner: &mut dyn Scanner, search: &Search<'_>) -> Reading {
        self.run(scanner, search).expect("only a DFA gives up")
    }

    #[inline(always)]
    pub fn run(
        &mut self,
        scanner: &mut (impl Scanner + ?Sized),
        search: &Search<'_>,
    ) -> Result<Reading, GaveUp> {
        loop {
            let Candidate { start, resume } = self.candidate;
            scanner.begin(&Search { start, ..*search });
            let (mut until, mut stops_idle) = (usize::MAX, false);
            if resume < search.end {
                until = self.encoding.boundaries_around(search.text, resume).1;
            }
            let stop = loop {
                match scanner.run(search, until, stops_idle)? {
                    Stop::Paused => (until, stops_idle) = (usize::MAX, true),
                    stop => break stop,
                }
            };
            let reach = scanner.at();
            self.prefilter.elapse(reach - start);
            if stop == Stop::Over {
                return Ok((scanner.found(), reach));
            }
            self.candidate = match self.prefilter.next(search, reach) {
                Verdict::NoMatch => return Ok((None, reach)),
                Verdict::Match(span) => Candidate { start: span.start, resume: span.end },
                Verdict::Candidate(candidate) => candidate,
            };
        }
    }
}
