//! One search from left to right: how an automaton works with the prefilter.

use crate::engine::matcher::reading::{Found, Reading};
use crate::engine::skip::prefilter::{Adaptive, Candidate, Verdict};
use crate::engine::support::Search;
use crate::instrument::{FastPath, takes, threshold};

/// Anchored attempts may read this many bytes in vain, and four more for each that the search has
/// advanced. Past that, the text is scanned in one go, which keeps the search linear.
const FREE_WASTE: usize = 256;

/// Lets an automaton `read` from one candidate after another, until the search is decided. Returns
/// an offset that no thread from before it reached, and what was found from there.
///
/// If it `makes_attempts`, a hit that tells where its match would start gets an anchored search. On a
/// text where some thread is always alive, the prefilter would otherwise never be asked again.
#[inline(always)]
pub(super) fn scan(
    prefilter: &mut Adaptive,
    mut candidate: Candidate,
    search: &Search<'_>,
    makes_attempts: bool,
    mut read: impl FnMut(&Search<'_>, usize) -> Reading,
) -> (usize, Reading) {
    let (mut origin, mut reach, mut wasted) = (0, 0, 0);
    loop {
        let Candidate { start, resume, is_only_start } = candidate;
        let is_attempt = is_only_start
            && makes_attempts
            && wasted <= threshold(FREE_WASTE, 4) + 4 * (start - search.start)
            && takes(FastPath::AnchoredAttempts);
        let part = Search { start, anchored: search.anchored || is_attempt, ..*search };
        let mut reading = read(&part, if is_attempt { usize::MAX } else { resume });
        let mut next = reading.reach;
        prefilter.elapse(next - start);
        (origin, reach) = (if start >= reach { start } else { origin }, reach.max(next));
        reading.reach = reach;
        if let Some(found) = reading.found.filter(|_| is_attempt) {
            reading.found = Some(Found { start: Some(start), ..found });
        }
        if is_attempt && reading.found.is_none() {
            wasted += next - start;
            prefilter.blame(next - start);
            next = start + prefilter.encoding().decode(search.text, start).1;
        } else if !reading.is_idle {
            return (origin, reading);
        }
        candidate = match prefilter.next(search, next) {
            Verdict::NoMatch => return (origin, reading),
            Verdict::Match(span) => Candidate::anywhere(span.start, span.end),
            Verdict::Candidate(candidate) => candidate,
        };
    }
}
