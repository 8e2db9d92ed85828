//! Skips the offsets at which the first instructions would fail. Passing over long stretches is
//! left to the looser pattern and its prefilter.

use std::ops::Range;

use super::Tables;
use crate::engine::support::Search;
use crate::instrument::{FastPath, takes};
use crate::program::ENTRY;
use crate::program::backtracking::SidePairs;

impl Tables {
    /// The first character boundary in `range` that is worth trying. The range may include the end
    /// of the search.
    #[inline(always)]
    pub(super) fn next_start(&self, search: &Search<'_>, range: Range<usize>) -> Option<usize> {
        let looks = self.program.opening.looks;
        let mut at = range.start;
        while at < range.end {
            at = match self.twins {
                Some((distances, likeness)) => {
                    likeness.find_twins(&search.text[..search.end], at..range.end, distances)?
                }
                None => match self.skip_by_first_byte(search, at, range.end.min(search.end)) {
                    Skipped::ToStart(start) => return Some(start),
                    Skipped::To(unsure) if unsure < range.end => unsure,
                    Skipped::To(_) => return None,
                },
            };
            if self.is_boundary(search.text, at) && self.may_go_on(ENTRY, looks, search, at) {
                return Some(at);
            }
            at += 1;
        }
        None
    }

    #[inline(always)]
    fn skip_by_first_byte(&self, search: &Search<'_>, mut at: usize, end: usize) -> Skipped {
        let text = &search.text[..end];
        let Some(&previous) = text.get(at.wrapping_sub(1)) else { return Skipped::To(at) };
        let before = self.sides[usize::from(previous)].filter(|_| takes(FastPath::StartSides));
        let Some(mut before) = before else { return Skipped::To(at) };
        for &byte in &text[at..end] {
            let Some(side) = self.sides[usize::from(byte)] else { return Skipped::To(at) };
            if self.starts_after[usize::from(byte)] & SidePairs::bit(before) != 0 {
                return Skipped::ToStart(at);
            }
            (at, before) = (at + 1, side);
        }
        Skipped::To(at)
    }
}

enum Skipped {
    /// The tables allow a match to start here.
    ToStart(usize),
    /// No match starts before this offset, and the tables have not told whether one may start at it.
    To(usize),
}
