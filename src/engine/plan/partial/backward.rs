//! The latest start of a match, found by forward searches. So it has all of their fast paths, and
//! serves every strategy.

use std::ops::Range;

use super::first_look_ahead;
use crate::engine::plan::compiled::Compiled;
use crate::engine::support::Search;
use crate::error::Error;
use crate::instrument::threshold;

impl Compiled {
    /// The latest start of a match within `search` that is not after `last`, which is a character
    /// boundary in it. Windows that grow backwards find some start, and bisection the last.
    pub fn latest_start(&self, search: &Search<'_>, last: usize) -> Result<Option<usize>, Error> {
        if self.is_match(&Search { start: last, anchored: true, ..*search })? {
            return Ok(Some(last));
        }
        // No match starts from `end` to `last`.
        let (mut end, mut window) = (last, threshold(64, 1));
        let mut latest = loop {
            if end == search.start {
                return Ok(None);
            }
            let from = end.saturating_sub(window).max(search.start);
            match self.some_start(search, from..end)? {
                Some(start) => break start,
                None => (end, window) = (from, window.saturating_mul(4)),
            }
        };
        // A match is often the only one in its window, so every other search tries to show that.
        let mut bisects = false;
        while latest + 1 < end {
            let from = if bisects { latest + (end - latest) / 2 } else { latest + 1 };
            match self.some_start(search, from..end)? {
                Some(start) => latest = start,
                None => end = from,
            }
            bisects = !bisects;
        }
        Ok(Some(latest))
    }

    /// One of `starts` at which a match starts. It reads past them only while one is open.
    fn some_start(
        &self,
        search: &Search<'_>,
        starts: Range<usize>,
    ) -> Result<Option<usize>, Error> {
        let start = self.encoding().boundaries_around(search.text, starts.start).1;
        let mut ahead = first_look_ahead();
        loop {
            let part = Search { start, ..self.cut(search, starts.end.saturating_add(ahead)) };
            let found = self.find(&part, None)?.filter(|span| span.start < starts.end);
            let has_open_start = || {
                let outline = self.outline();
                outline.with_lookout(|lookout| {
                    lookout.survey(outline, &part);
                    lookout.first_open(outline, &part, start..starts.end, false).is_some()
                })
            };
            if found.is_some() || part.end == search.end || !has_open_start() {
                return Ok(found.map(|span| span.start));
            }
            ahead = ahead.saturating_mul(4).max(starts.len());
        }
    }
}
