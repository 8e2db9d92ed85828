//! Tells whether a start that has passed the sieve really holds a needle.

use std::ops::Range;

use super::needles::Needle;
use super::spelling::Spellings;
use crate::engine::support::Search;
use crate::engine::vector::stencil::first_bytes;
use crate::engine::vector::{BUCKETS, ByteSet, Sieve};
use crate::program::Alphabet;
use crate::sort;
use crate::syntax::Look;

/// A needle in the form that is quickest to compare.
struct Comparand {
    /// The bits that the needle fixes in its first 16 bytes, and their values.
    mask: u128,
    value: u128,
    len: usize,
    /// Those bits are not all that there is to the needle.
    has_details: bool,
    /// The offsets that they do not settle, as a range of `Comparer::leftovers`.
    leftovers: Range<usize>,
    before: Option<Look>,
    after: Option<Look>,
}

pub(super) struct Comparer {
    /// In the order of their buckets, and in each the longest first.
    needles: Vec<Comparand>,
    bucket_starts: [u8; BUCKETS + 1],
    leftovers: Vec<(usize, ByteSet)>,
}

impl Comparer {
    /// With `is_thorough` it is exact. Otherwise it may let through what an automaton is about to
    /// read anyway.
    pub fn new(
        needles: &[Needle],
        buckets: &[u8],
        spellings: &Spellings<'_>,
        is_thorough: bool,
    ) -> Self {
        let mut order: Vec<usize> = (0..needles.len()).collect();
        sort::by_key(&mut order, |&index| (buckets[index], usize::MAX - needles[index].len()));
        let mut comparer = Self {
            needles: Vec::with_capacity(needles.len()),
            bucket_starts: std::array::from_fn(|bucket| {
                order.partition_point(|&index| usize::from(buckets[index]) < bucket) as u8
            }),
            leftovers: Vec::new(),
        };
        order.into_iter().for_each(|index| comparer.add(&needles[index], spellings, is_thorough));
        comparer
    }

    fn add(&mut self, needle: &Needle, spellings: &Spellings<'_>, is_thorough: bool) {
        /// A needle that this many bits of the text agree with is hardly there by chance.
        const CONVINCING_BITS: u32 = 40;
        let (mut mask, mut value) = ([0; 16], [0; 16]);
        let choices = || needle.choices().iter().map(|&id| spellings.choice(id)).enumerate();
        for (offset, choice) in choices().take(mask.len()) {
            (mask[offset], value[offset]) = (choice.mask, choice.value);
        }
        let (mask, value) = (u128::from_le_bytes(mask), u128::from_le_bytes(value));
        let first_leftover = self.leftovers.len();
        if is_thorough || mask.count_ones() < CONVINCING_BITS {
            let unsettled = choices().filter(|(at, choice)| *at >= 16 || !choice.is_told_by_mask);
            self.leftovers.extend(unsettled.map(|(offset, choice)| (offset, choice.set)));
        }
        let leftovers = first_leftover..self.leftovers.len();
        let Needle { before, after, .. } = *needle;
        let has_details = !leftovers.is_empty() || before.or(after).is_some();
        let len = needle.len();
        self.needles.push(Comparand { mask, value, len, has_details, leftovers, before, after });
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.needles[..]) + size_of_val(&self.leftovers[..])
    }

    /// The length of the longest needle at `start`, or 0.
    #[inline(always)]
    pub fn longest_at(
        &self,
        sieve: &Sieve,
        alphabet: &Alphabet,
        search: &Search<'_>,
        start: usize,
    ) -> usize {
        let first_bytes = first_bytes(search.text, start);
        let is_there = |needle: &&Comparand| {
            first_bytes & needle.mask == needle.value
                && needle.len <= search.end - start
                && (!needle.has_details || self.has_details(needle, alphabet, search, start))
        };
        let longest_of = |needles: &[Comparand]| needles.iter().find(is_there).map_or(0, |n| n.len);
        if usize::from(self.bucket_starts[1]) == self.needles.len() {
            return longest_of(&self.needles);
        }
        let (mut buckets, mut longest) = (sieve.buckets(search.text, start), 0);
        while buckets != 0 {
            let bucket = buckets.trailing_zeros() as usize;
            buckets &= buckets - 1;
            let [from, to] = [bucket, bucket + 1].map(|at| usize::from(self.bucket_starts[at]));
            longest = longest.max(longest_of(&self.needles[from..to]));
        }
        longest
    }

    #[inline(never)]
    fn has_details(
        &self,
        needle: &Comparand,
        alphabet: &Alphabet,
        search: &Search<'_>,
        start: usize,
    ) -> bool {
        let holds =
            |look: Option<Look>, at| look.is_none_or(|look| search.holds(look, alphabet, at));
        let mut leftovers = self.leftovers[needle.leftovers.clone()].iter();
        holds(needle.before, start)
            && holds(needle.after, start + needle.len)
            && leftovers.all(|(offset, set)| set.contains(search.text[start + offset]))
    }
}
