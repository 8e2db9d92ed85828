//! What a search for groups hands back.

use std::ops::Range;

use crate::program::{GroupMap, Slots, StoredSpan};

/// The groups of a match, borrowed from the engine that found it.
#[derive(Clone, Copy)]
pub(crate) enum Groups<'a> {
    /// So many groups, with group 0, that each span the whole match.
    Alike {
        start: usize,
        end: usize,
        groups: usize,
    },
    Slots(&'a GroupMap, &'a [u64]),
    /// The two ends of each group of a flat pattern, and the offset of each of its pieces.
    Borders(&'a [[Border; 2]], &'a [usize]),
}

/// Takes the groups of a match, if there is one.
pub(crate) type Report<'a> = &'a mut dyn FnMut(Groups<'_>);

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
    /// Just group 0.
    #[inline(always)]
    pub fn only(Range { start, end }: Range<usize>) -> Self {
        Self::Alike { start, end, groups: 1 }
    }

    #[inline(always)]
    pub fn whole(self) -> Range<usize> {
        match self {
            Self::Borders(groups, offsets) => between(&groups[0], offsets),
            Self::Alike { start, end, .. } => start..end,
            Self::Slots(_, slots) => Slots(slots).whole_match(),
        }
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
            Self::Alike { start, end, groups } => {
                (0..groups).for_each(|group| report(group, Some(start..end)));
            }
            Self::Slots(map, slots) => map.for_each(slots, |group, span| {
                report(group, span.map(|span| span.start as usize..span.end as usize));
            }),
        }
    }

    /// Fills `spans` with the first so many groups, of which the pattern has no fewer.
    #[inline(always)]
    pub fn store(self, spans: &mut [StoredSpan]) {
        match self {
            Self::Borders(groups, offsets) => {
                for (span, ends) in spans.iter_mut().zip(groups) {
                    let Range { start, end } = between(ends, offsets);
                    *span = Some((start, end));
                }
            }
            Self::Alike { start, end, .. } => spans.fill(Some((start, end))),
            Self::Slots(map, slots) => map.store(slots, spans),
        }
    }
}
