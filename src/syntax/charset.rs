//! Sets of characters.

use crate::encoding::{Char, Encoding};

/// Sorted, inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct CharSet(Vec<(Char, Char)>);

impl CharSet {
    pub fn single(c: Char) -> Self {
        Self(vec![(c, c)])
    }

    pub fn from_ranges(mut ranges: Vec<(Char, Char)>) -> Self {
        // The stable sort merges runs, and most inputs are a few sorted lists.
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> Self {
        Self::from_ranges(sets.into_iter().flat_map(Self::ranges).copied().collect())
    }

    pub fn ranges(&self) -> &[(Char, Char)] {
        &self.0
    }

    pub fn chars(&self) -> impl Iterator<Item = Char> + '_ {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|&(first, last)| (last - first) as usize + 1).sum()
    }

    pub fn contains(&self, c: Char) -> bool {
        let index = self.0.partition_point(|&(_, last)| last < c);
        self.0.get(index).is_some_and(|&(first, _)| first <= c)
    }

    pub fn without(&self, c: Char) -> Self {
        let below = self.0.iter().filter(|range| range.0 < c).map(|&(a, b)| (a, b.min(c - 1)));
        let above = self.0.iter().filter(|range| range.1 > c).map(|&(a, b)| (a.max(c + 1), b));
        Self(below.chain(above).collect())
    }

    /// The union, if `budget` has room for the ranges that it copies, which are then deducted.
    pub fn union_within<'a>(
        sets: impl IntoIterator<Item = &'a CharSet> + Clone,
        budget: &mut usize,
    ) -> Option<Self> {
        let ranges = sets.clone().into_iter().map(|set| set.ranges().len()).sum();
        *budget = budget.checked_sub(ranges)?;
        Some(Self::union_of(sets))
    }

    /// Every valid character that is not in the set.
    pub fn complement(&self, encoding: Encoding) -> Self {
        let last_valid = encoding.last_valid();
        let mut gaps = Vec::with_capacity(self.0.len() + 1);
        let mut next = 0;
        for &(first, last) in self.0.iter().take_while(|range| range.0 <= last_valid) {
            if next < first {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        if next <= last_valid {
            gaps.push((next, last_valid));
        }
        Self(gaps)
    }

    /// The fewest and the most bytes that a member takes.
    pub fn byte_lengths(&self, encoding: Encoding) -> (usize, usize) {
        let mut lengths = (usize::MAX, 1);
        for &(first, last) in &self.0 {
            // Stray bytes sort last but are short, so the two ends alone do not tell.
            let last_valid = last.min(encoding.last_valid()).max(first);
            lengths.0 = lengths.0.min(encoding.len_of(first)).min(encoding.len_of(last));
            lengths.1 = lengths.1.max(encoding.len_of(last_valid));
        }
        (lengths.0.min(lengths.1), lengths.1)
    }
}
