//! One search from left to right: how any automaton works with the prefilter and the dead ends.

use crate::encoding::Encoding;
use crate::engine::matcher::scanner::{Found, Scanner, Stop};
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::plan::dead_ends::Finished;
use crate::engine::skip::prefilter::{Adaptive, Candidate, Verdict};
use crate::engine::support::Search;
use crate::engine::support::states::GaveUp;

/// Anchored attempts may read this many bytes in vain, and four more for each that the search has
/// advanced. Past that, the text is scanned in one go, which keeps the search linear.
const FREE_WASTE: usize = 256;

/// What a caller may ask of a scan, beyond the search itself.
pub(crate) struct Scan<'a> {
    pub prefilter: &'a mut Adaptive,
    pub dead_ends: Option<&'a mut DeadEnds>,
    pub encoding: Encoding,
    /// The prefilter's own matches, and anchored attempts at its hits, will do. They find the
    /// leftmost match, which need not be the one that ends first.
    pub takes_shortcuts: bool,
    /// What the automata have read so far.
    pub bytes_read: usize,
}

impl Scan<'_> {
    /// Goes on from `candidate`, the prefilter's first. Should the automaton give up, `candidate`
    /// is left where another can take over.
    #[inline(always)]
    pub fn run(
        &mut self,
        scanner: &mut impl Scanner,
        search: &Search<'_>,
        candidate: &mut Candidate,
    ) -> Result<Option<Found>, GaveUp> {
        let steps_before = scanner.steps();
        // An automaton that takes over from another may be past the dead ends already.
        let is_at_start = candidate.start == search.start && !candidate.is_only_start;
        let dead_ends = self.dead_ends.as_mut().filter(|_| is_at_start);
        let mut due = dead_ends.and_then(|dead_ends| dead_ends.due(search));
        let mut wasted = 0;
        loop {
            let Candidate { start, resume, is_only_start } = *candidate;
            debug_assert!(due.is_none_or(|due| due >= start && !is_only_start));
            let is_attempt = is_only_start
                && self.takes_shortcuts
                && wasted <= FREE_WASTE + 4 * (start - search.start);
            let anchored = search.anchored || is_attempt;
            scanner.begin(search, start, anchored);
            let mut until = match due {
                Some(due) => due,
                None if anchored || resume >= search.end => usize::MAX,
                None => self.encoding.boundaries_around(search.text, resume).1,
            };
            let mut stops_idle = false;
            let stop = loop {
                match scanner.run(search, until, stops_idle)? {
                    Stop::Paused => (until, stops_idle) = (usize::MAX, true),
                    stop => break stop,
                }
                if let Some((_, dead_ends)) = due.take().zip(self.dead_ends.as_deref()) {
                    scanner.add_dead_ends(dead_ends.states())?;
                }
            };
            let mut at = scanner.at();
            self.prefilter.elapse(at - start);
            self.bytes_read += at - start;
            if let Some(mut found) = scanner.found() {
                debug_assert!(stop == Stop::Over);
                let finished =
                    Finished { start: search.start, past_match: scanner.past_match(), stop: at };
                if let Some(dead_ends) = self.dead_ends.as_mut().filter(|d| d.concern(&finished)) {
                    let steps = scanner.steps() - steps_before;
                    dead_ends.renew(&finished, steps, scanner.survivors());
                }
                if anchored {
                    found.start = Some(start);
                }
                return Ok(Some(found));
            }
            if is_attempt {
                wasted += at - start;
                at = start + self.encoding.decode(search.text, start).1;
            } else if stop == Stop::Over {
                return Ok(None);
            }
            *candidate = match self.prefilter.next(search, at) {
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
