//! What a search for groups hands back.

use std::ops::Range;

use crate::program::GroupMap;

/// The groups of a match, borrowed from the engine that found it.
#[derive(Clone, Copy)]
pub(crate) enum Groups<'a> {
    /// The pattern has no group but group 0.
    Whole(usize, usize),
    Slots(&'a GroupMap, &'a [u64]),
    /// The two ends of each group of a flat pattern, and the offset of each of its pieces.
    Borders(&'a [[Border; 2]], &'a [usize]),
}

/// A place in a flat pattern: some bytes into one of its pieces.
#[derive(Clone, Copy, Default)]
pub(crate) struct Border {
    pub piece: u32,
    pub distance: u32,
}

#[inline(always)]
fn between(ends: &[Border; 2], offsets: &[usize]) -> Range<usize> {
    let offset = |border: Border| offsets[border.piece as usize] + border.distance as usize;
    offset(ends[0])..offset(ends[1])
}

impl Groups<'_> {
    #[inline(always)]
    pub fn whole(self) -> Range<usize> {
        self.get(0).expect("a match has group 0")
    }

    /// Gives `report` the number and span of each group in turn.
    #[inline(always)]
    pub fn for_each(self, mut report: impl FnMut(usize, Option<Range<usize>>)) {
        match self {
            Self::Borders(groups, offsets) => {
                for (group, ends) in groups.iter().enumerate() {
                    report(group, Some(between(ends, offsets)));
                }
            }
            Self::Whole(start, end) => report(0, Some(start..end)),
            Self::Slots(map, slots) => map.for_each(slots, |group, span| {
                report(group, span.map(|span| span.start as usize..span.end as usize));
            }),
        }
    }

    #[inline(always)]
    pub fn get(self, group: usize) -> Option<Range<usize>> {
        match self {
            Self::Borders(groups, offsets) => Some(between(&groups[group], offsets)),
            Self::Whole(start, end) => (group == 0).then_some(start..end),
            Self::Slots(map, slots) => {
                map.span(group, slots).map(|span| span.start as usize..span.end as usize)
            }
        }
    }
}
