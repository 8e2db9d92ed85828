//! Sets of characters.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use super::cache::process_hasher;
use crate::encoding::{Char, Encoding};

/// The first character beyond ASCII.
pub(crate) const ASCII_END: Char = 0x80;

/// Enough for a letter in all its cases, or for `[A-Za-z0-9_]`.
const INLINE_RANGES: usize = 4;

/// Sorted, inclusive ranges that neither overlap nor touch. Cloning one never allocates.
#[derive(Clone, Debug)]
pub(crate) struct CharSet(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Inline { len: u8, ranges: [(Char, Char); INLINE_RANGES] },
    Shared(Arc<Shared>),
}

/// A Unicode class has hundreds of ranges, so what takes a pass over them is worked out once.
#[derive(Debug)]
struct Shared {
    ranges: Box<[(Char, Char)]>,
    count: usize,
    non_ascii_hash: u64,
}

impl CharSet {
    pub fn single(c: Char) -> Self {
        Self(Storage::Inline { len: 1, ranges: [(c, c); INLINE_RANGES] })
    }

    pub fn from_ranges(mut ranges: Vec<(Char, Char)>) -> Self {
        // The stable sort merges runs, and most inputs are a few sorted lists.
        ranges.sort();
        Self::joining_neighbours(ranges)
    }

    fn joining_neighbours(mut ranges: Vec<(Char, Char)>) -> Self {
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self::from_sorted(ranges)
    }

    fn from_sorted(sorted: Vec<(Char, Char)>) -> Self {
        debug_assert!(sorted.windows(2).all(|pair| pair[0].1 + 1 < pair[1].0));
        if sorted.len() <= INLINE_RANGES {
            let mut ranges = [(0, 0); INLINE_RANGES];
            ranges[..sorted.len()].copy_from_slice(&sorted);
            return Self(Storage::Inline { len: sorted.len() as u8, ranges });
        }
        let (count, non_ascii_hash) = (count(&sorted), non_ascii_hash(&sorted));
        Self(Storage::Shared(Arc::new(Shared { ranges: sorted.into(), count, non_ascii_hash })))
    }

    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> Self {
        let mut ranges = Vec::new();
        sets.into_iter().for_each(|set| ranges.extend_from_slice(set.ranges()));
        Self::from_ranges(ranges)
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

    #[inline]
    pub fn ranges(&self) -> &[(Char, Char)] {
        match &self.0 {
            Storage::Inline { len, ranges } => &ranges[..usize::from(*len)],
            Storage::Shared(shared) => &shared.ranges,
        }
    }

    /// This set's share of the heap that it and its clones hold.
    pub fn heap_share(&self) -> usize {
        let Storage::Shared(shared) = &self.0 else { return 0 };
        (size_of::<Shared>() + size_of_val(&*shared.ranges)) / Arc::strong_count(shared)
    }

    pub fn chars(&self) -> impl Iterator<Item = Char> + '_ {
        self.ranges().iter().flat_map(|&(first, last)| first..=last)
    }

    pub fn count(&self) -> usize {
        match &self.0 {
            Storage::Inline { .. } => count(self.ranges()),
            Storage::Shared(shared) => shared.count,
        }
    }

    pub fn contains(&self, c: Char) -> bool {
        self.range_around(c).is_some()
    }

    pub(super) fn range_around(&self, c: Char) -> Option<(Char, Char)> {
        let ranges = self.ranges();
        let index = ranges.partition_point(|&(_, last)| last < c);
        ranges.get(index).copied().filter(|&(first, _)| first <= c)
    }

    /// The union with a set that is usually small, which takes no sorting.
    pub(super) fn plus(self, other: &Self) -> Self {
        if other.ranges().is_empty() {
            return self;
        }
        let mut rest = self.ranges();
        let mut merged = Vec::with_capacity(rest.len() + other.ranges().len());
        for &range in other.ranges() {
            let (before, after) = rest.split_at(rest.partition_point(|&earlier| earlier < range));
            merged.extend_from_slice(before);
            merged.push(range);
            rest = after;
        }
        merged.extend_from_slice(rest);
        Self::joining_neighbours(merged)
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let mut left = Vec::with_capacity(self.ranges().len() + 1);
        let mut holes = other.ranges();
        for &(mut first, last) in self.ranges() {
            if holes.first().is_some_and(|hole| hole.1 < first) {
                holes = &holes[holes.partition_point(|hole| hole.1 < first)..];
            }
            for hole in holes.iter().take_while(|hole| hole.0 <= last) {
                if first < hole.0 {
                    left.push((first, hole.0 - 1));
                }
                first = hole.1 + 1;
            }
            if first <= last {
                left.push((first, last));
            }
        }
        Self::from_sorted(left)
    }

    pub fn without(self, c: Char) -> Self {
        if self.contains(c) { self.minus(&Self::single(c)) } else { self }
    }

    /// Every valid character.
    pub(super) fn all(encoding: Encoding) -> Self {
        Self(Storage::Inline { len: 1, ranges: [(0, encoding.last_valid()); INLINE_RANGES] })
    }

    /// The fewest and the most bytes that a member takes.
    pub fn byte_lengths(&self, encoding: Encoding) -> (usize, usize) {
        let ranges = self.ranges();
        let (Some(&(lowest, _)), Some(&(_, highest))) = (ranges.first(), ranges.last()) else {
            return (1, 1);
        };
        // Stray bytes sort last but are short, so the two ends alone do not tell.
        let last_valid = encoding.last_valid();
        let longest = ranges.iter().rfind(|range| range.0 <= last_valid);
        (
            encoding.len_of(lowest).min(encoding.len_of(highest)),
            longest.map_or(1, |range| encoding.len_of(range.1.min(last_valid))),
        )
    }

    /// Bit `c` is set for each ASCII member `c`.
    pub fn ascii_bits(&self) -> u128 {
        let ascii = self.ranges().iter().take_while(|range| range.0 < ASCII_END);
        ascii.fold(0, |bits, &(first, last)| {
            bits | (u128::MAX << first & u128::MAX >> (ASCII_END - 1).saturating_sub(last))
        })
    }

    pub fn is_ascii(&self) -> bool {
        self.ranges().last().is_none_or(|range| range.1 < ASCII_END)
    }

    pub fn non_ascii_ranges(&self) -> impl Iterator<Item = (Char, Char)> + '_ {
        non_ascii(self.ranges())
    }

    pub fn non_ascii_hash(&self) -> u64 {
        match &self.0 {
            Storage::Inline { .. } => non_ascii_hash(self.ranges()),
            Storage::Shared(shared) => shared.non_ascii_hash,
        }
    }

    pub fn same_beyond_ascii(&self, other: &Self) -> bool {
        std::ptr::eq(self.ranges(), other.ranges())
            || self.non_ascii_ranges().eq(other.non_ascii_ranges())
    }
}

fn count(ranges: &[(Char, Char)]) -> usize {
    ranges.iter().map(|&(first, last)| (last - first) as usize + 1).sum()
}

fn non_ascii(ranges: &[(Char, Char)]) -> impl Iterator<Item = (Char, Char)> + '_ {
    let beyond = &ranges[ranges.partition_point(|range| range.1 < ASCII_END)..];
    beyond.iter().map(|&(first, last)| (first.max(ASCII_END), last))
}

fn non_ascii_hash(ranges: &[(Char, Char)]) -> u64 {
    let mut hasher = process_hasher().build_hasher();
    non_ascii(ranges).for_each(|range| hash_range(range, &mut hasher));
    hasher.finish()
}

fn hash_range((first, last): (Char, Char), hasher: &mut impl Hasher) {
    hasher.write_u64(u64::from(first) << 32 | u64::from(last));
}

impl Default for CharSet {
    fn default() -> Self {
        Self::from_sorted(Vec::new())
    }
}

impl PartialEq for CharSet {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ranges(), other.ranges()) || self.ranges() == other.ranges()
    }
}

impl Eq for CharSet {}

impl Hash for CharSet {
    /// The number of ranges decides the storage, so equal sets take the same arm.
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        match &self.0 {
            Storage::Inline { .. } => self.ranges().iter().for_each(|&r| hash_range(r, hasher)),
            Storage::Shared(shared) => (self.ascii_bits(), shared.non_ascii_hash).hash(hasher),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The set of the characters around the end of ASCII whose bits are set in `bits`.
    fn set(bits: u32) -> CharSet {
        let members = (0..10).filter(|bit| bits >> bit & 1 == 1).map(|bit| ASCII_END - 5 + bit);
        CharSet::from_ranges(members.map(|c| (c, c)).collect())
    }

    #[test]
    fn sets_agree_with_bit_masks() {
        for a in 0..1 << 10 {
            assert_eq!(set(a).ascii_bits(), u128::from(a & 0x1f) << 123);
            assert_eq!(set(a).non_ascii_hash(), set(a & !0x1f).non_ascii_hash());
            for b in (0..1 << 10).step_by(31) {
                assert_eq!(set(a).plus(&set(b)), set(a | b));
                assert_eq!(set(a).minus(&set(b)), set(a & !b));
                assert_eq!(CharSet::union_of([&set(a), &set(b)]), set(a | b));
                assert_eq!(set(a).same_beyond_ascii(&set(b)), a >> 5 == b >> 5);
            }
        }
    }
}
