//! Partial matching: which answers hold however a text goes on.
//!
//! A start is *open* if an attempt from it reaches the end of the text undecided. Every other start
//! fares in the text so far as it will in the whole. So the ordinary search needs no change, and
//! its answer is final unless a start at or before that answer is open.

mod backward;
mod lookout;
mod outline;

use std::ops::Range;

pub(crate) use lookout::Lookout;
pub(crate) use outline::Outline;

use crate::engine::plan::compiled::Compiled;
use crate::engine::support::Search;
use crate::error::Error;
use crate::instrument::threshold;

pub(crate) enum Decision {
    Final(Option<Range<usize>>),
    /// No match starts before this offset.
    OpenFrom(usize),
}

/// The first stretch past an offset in which to hope that all attempts before it have ended.
fn first_look_ahead() -> usize {
    threshold(16, 1)
}

impl Compiled {
    /// `search` runs to the end of its text, which is whole characters and may go on.
    pub fn decide(&self, search: &Search<'_>) -> Result<Decision, Error> {
        let (found, outline) = (self.find(search, None)?, self.outline());
        let Range { start: last, end } = found.clone().unwrap_or(search.end..search.end);
        // What a part of the text decides, the whole does too, so a long text is not read to its end.
        let mut ahead = first_look_ahead();
        let open = loop {
            let part = self.cut(search, end.saturating_add(ahead));
            let open = outline.with_lookout(|lookout| {
                lookout.survey(outline, &part);
                lookout.first_open(outline, &part, part.start..last + 1, outline.has_minimal)
            });
            if open.is_none() || part.end == search.end {
                break open;
            }
            ahead = ahead.saturating_mul(4).max(end - search.start);
        };
        let is_anchored = search.anchored || outline.is_anchored;
        Ok(match open {
            Some(start) => Decision::OpenFrom(start),
            None if found.is_some() || is_anchored => Decision::Final(found),
            None => Decision::OpenFrom(search.end),
        })
    }

    /// The search with its end moved back to `end`, or to the end of the character there.
    fn cut<'t>(&self, search: &Search<'t>, end: usize) -> Search<'t> {
        let end = self.encoding().boundaries_around(search.text, end.min(search.end)).1;
        Search { end, ..*search }
    }
}
