//! Tells whether a start that has passed the sieve really holds a needle.

use super::needles::Needle;
use super::spelling::Spellings;
use crate::engine::support::Search;
use crate::engine::vector::{BUCKETS, Sieve, Stencil};
use crate::program::Alphabet;
use crate::sort;
use crate::syntax::Look;

/// A needle in the form that is quickest to compare.
struct Comparand {
    stencil: Stencil,
    len: usize,
    before: Option<Look>,
    after: Option<Look>,
}

pub(super) struct Comparer {
    /// In the order of their buckets, and in each the longest first.
    needles: Vec<Comparand>,
    bucket_starts: [u8; BUCKETS + 1],
}

impl Comparer {
    /// Only the first `len` bytes of a needle are compared.
    pub fn new(needles: &[Needle], buckets: &[u8], spellings: &Spellings<'_>, len: usize) -> Self {
        let mut order: Vec<usize> = (0..needles.len()).collect();
        sort::by_key(&mut order, |&index| (buckets[index], usize::MAX - needles[index].len()));
        let comparand = |&index: &usize| {
            let needle @ Needle { before, after, .. } = needles[index];
            let sets = needle.choices().iter().take(len).map(|&id| spellings.choice(id).set);
            Comparand { stencil: Stencil::new(sets), len: needle.len(), before, after }
        };
        let start_of =
            |bucket| order.partition_point(|&it| usize::from(buckets[it]) < bucket) as u8;
        let bucket_starts = std::array::from_fn(start_of);
        Self { needles: order.iter().map(comparand).collect(), bucket_starts }
    }

    pub fn heap_size(&self) -> usize {
        self.needles.iter().map(|needle| size_of_val(needle) + needle.stencil.heap_size()).sum()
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
        let (first_bytes, rest) = (Stencil::first_bytes(search.text, start), &search.text[start..]);
        let is_there = |needle: &&Comparand| {
            needle.stencil.fits(first_bytes, rest)
                && needle.len <= search.end - start
                && (needle.before.or(needle.after).is_none()
                    || needle.looks_hold(alphabet, search, start))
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
}

impl Comparand {
    #[inline(never)]
    fn looks_hold(&self, alphabet: &Alphabet, search: &Search<'_>, start: usize) -> bool {
        let holds = |look: Option<Look>, at| look.is_none_or(|it| search.holds(it, alphabet, at));
        holds(self.before, start) && holds(self.after, start + self.len)
    }
}
