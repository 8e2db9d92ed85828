//! Searches one text for set after set, keeping the text in registers between the searches.

use super::backend::Scan;
use super::isa::Vector;
use super::load::{load, load_padded};
use super::truffle::Block;
use super::{ByteSet, scalar};
use crate::instrument::count;

/// It is quicker than `ByteSet::find` where the searches are short and follow one another.
pub(crate) trait Finder {
    /// The first offset in `from..limit` that holds a member, or else `limit`. The range lies
    /// within the text.
    fn find(&mut self, set: &ByteSet, from: usize, limit: usize) -> usize;

    /// The offset just past the last member in `floor..end`, or else `floor`.
    fn find_back(&mut self, set: &ByteSet, floor: usize, end: usize) -> usize;
}

/// Work that needs a `Finder`. It is compiled once for each back end, and gains only if `run` is
/// inlined.
pub(crate) trait FinderJob {
    type Output;

    fn run(self, finder: &mut impl Finder) -> Self::Output;
}

/// See `with_finder`.
pub(super) struct WithFinder<J>(pub J);

impl<J: FinderJob> Scan for WithFinder<J> {
    type Output = J::Output;

    #[inline(always)]
    unsafe fn with_vectors<V: Vector>(self, text: &[u8], from: usize) -> J::Output {
        let window = if text.len() >= V::LANES {
            Window::<V>::at(text, from)
        } else {
            Window { text, start: 0, blocks: [Block::new(load_padded(text)); 2], second_at: 0 }
        };
        self.0.run(&mut Counted(window))
    }

    #[inline(never)]
    fn without_vectors(self, text: &[u8], _from: usize) -> J::Output {
        self.0.run(&mut Counted(ByteFinder(text)))
    }
}

/// Reports the bytes that a finder passes.
struct Counted<F>(F);

impl<F: Finder> Finder for Counted<F> {
    #[inline(always)]
    fn find(&mut self, set: &ByteSet, from: usize, limit: usize) -> usize {
        let found = self.0.find(set, from, limit);
        count(found.saturating_sub(from));
        found
    }

    #[inline(always)]
    fn find_back(&mut self, set: &ByteSet, floor: usize, end: usize) -> usize {
        let found = self.0.find_back(set, floor, end);
        count(end.saturating_sub(found));
        found
    }
}

struct ByteFinder<'t>(&'t [u8]);

impl Finder for ByteFinder<'_> {
    fn find(&mut self, set: &ByteSet, from: usize, limit: usize) -> usize {
        scalar::find(set, &self.0[..limit], from)
    }

    fn find_back(&mut self, set: &ByteSet, floor: usize, end: usize) -> usize {
        scalar::find_back(set, &self.0[..end], floor)
    }
}

/// Up to two vectors of a text. Only `with_vectors` makes one, so having one proves the instructions.
struct Window<'t, V> {
    text: &'t [u8],
    start: usize,
    blocks: [Block<V>; 2],
    /// Near the end of the text, the second block overlaps the first.
    second_at: usize,
}

impl<'t, V: Vector> Window<'t, V> {
    const LEN: usize = 2 * V::LANES;

    /// Starts at `at`, or as near to it as leaves one block.
    #[inline(always)]
    unsafe fn at(text: &'t [u8], at: usize) -> Self {
        let last = text.len().checked_sub(V::LANES).expect("a shorter text is all in one window");
        let start = at.min(last);
        let second_at = V::LANES.min(last - start);
        let blocks = [Block::new(load(text, start)), Block::new(load(text, start + second_at))];
        Self { text, start, blocks, second_at }
    }

    /// A bit for each byte of the window that is in the set. Unless the window holds the offset
    /// `needed`, it first moves to `new_start`.
    #[inline(always)]
    fn members(&mut self, set: &ByteSet, needed: usize, new_start: usize) -> u64 {
        // SAFETY: the window proves the instructions.
        let [first, second] = unsafe {
            if needed.wrapping_sub(self.start) >= Self::LEN {
                *self = Self::at(self.text, new_start);
            }
            self.blocks[0].members(set).bits_of_both(self.blocks[1].members(set))
        };
        u64::from(first) | u64::from(second) << self.second_at
    }
}

impl<V: Vector> Finder for Window<'_, V> {
    #[inline(always)]
    fn find(&mut self, set: &ByteSet, mut from: usize, limit: usize) -> usize {
        loop {
            let ahead = self.members(set, from, from) >> (from - self.start);
            if ahead != 0 {
                return limit.min(from + ahead.trailing_zeros() as usize);
            }
            from = self.start + Self::LEN;
            if from >= limit {
                return limit;
            }
        }
    }

    #[inline(always)]
    fn find_back(&mut self, set: &ByteSet, floor: usize, mut end: usize) -> usize {
        while end > floor {
            let members = self.members(set, end - 1, end.saturating_sub(Self::LEN));
            let behind = members << (u64::BITS as usize - (end - self.start));
            if behind != 0 {
                return floor.max(end - behind.leading_zeros() as usize);
            }
            end = self.start;
        }
        floor
    }
}
