//! Finds the needles of a prefilter in a text: probes first, then a comparison.

use std::ops::Range;

use super::needles::Needle;
use super::probing::ProbePlan;
use super::spelling::Spellings;
use crate::engine::Search;
use crate::engine::vector::{BUCKETS, ByteSet, ProbeTests, Probes};
use crate::program::Alphabet;
use crate::syntax::Look;

/// A needle in the form that is quickest to compare.
struct Comparand {
    /// The bits that the needle fixes in its first 16 bytes, and their values.
    mask: u128,
    value: u128,
    len: usize,
    /// The offsets that those bits do not settle, as a range of `Finder::leftovers`.
    leftovers: Range<usize>,
    before: Option<Look>,
    after: Option<Look>,
}

pub(super) struct Finder {
    probes: Probes,
    most_probes: usize,
    /// In the order of their buckets, and in each the longest first.
    needles: Vec<Comparand>,
    bucket_starts: [usize; BUCKETS + 1],
    /// The buckets that hold a needle.
    used_buckets: u8,
    leftovers: Vec<(usize, ByteSet)>,
    /// Since the number of probes was last reviewed: the bytes passed, and the false candidates.
    passed: usize,
    misses: usize,
}

impl Finder {
    pub fn new(needles: &[Needle], plan: &ProbePlan, spellings: &Spellings<'_>) -> Self {
        let (probes, buckets) = plan.build(needles, spellings);
        let mut order: Vec<usize> = (0..needles.len()).collect();
        order.sort_unstable_by_key(|&index| (buckets[index], usize::MAX - needles[index].len()));
        let mut finder = Self {
            probes,
            most_probes: plan.available,
            needles: Vec::with_capacity(needles.len()),
            bucket_starts: std::array::from_fn(|bucket| {
                order.partition_point(|&index| usize::from(buckets[index]) < bucket)
            }),
            used_buckets: buckets.iter().fold(0, |used, bucket| used | 1 << bucket),
            leftovers: Vec::new(),
            passed: 0,
            misses: 0,
        };
        order.into_iter().for_each(|index| finder.add(&needles[index], spellings));
        finder
    }

    fn add(&mut self, needle: &Needle, spellings: &Spellings<'_>) {
        let (mut mask, mut value) = ([0; 16], [0; 16]);
        let first_leftover = self.leftovers.len();
        for (offset, &id) in needle.choices().iter().enumerate() {
            let choice = spellings.choice(id);
            if offset < mask.len() {
                (mask[offset], value[offset]) = (choice.mask, choice.value);
            }
            if offset >= mask.len() || !choice.is_told_by_mask {
                self.leftovers.push((offset, choice.set));
            }
        }
        self.needles.push(Comparand {
            mask: u128::from_le_bytes(mask),
            value: u128::from_le_bytes(value),
            len: needle.len(),
            leftovers: first_leftover..self.leftovers.len(),
            before: needle.before,
            after: needle.after,
        });
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.needles[..]) + size_of_val(&self.leftovers[..])
    }

    /// The leftmost needle from `from` on, and of those the longest. `keeps_on` is told of each
    /// false candidate; if it says no, the result is an empty range there.
    #[inline(always)]
    pub fn find(
        &mut self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        from: usize,
        mut keeps_on: impl FnMut(usize) -> bool,
    ) -> Option<Range<usize>> {
        let mut misses = 0;
        let found = self.probes.find_map(&search.text[..search.end], from, |start, buckets| {
            let len = self.longest_at(alphabet, search, start, buckets);
            misses += usize::from(len == 0);
            (len > 0 || !keeps_on(start)).then_some(start..start + len)
        });
        self.passed += found.as_ref().map_or(search.end, |found| found.start).saturating_sub(from);
        if misses > 0 {
            self.review_probes(misses);
        }
        found
    }

    /// The length of the longest needle at `start`, or 0.
    #[inline(always)]
    fn longest_at(
        &self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        start: usize,
        buckets: u8,
    ) -> usize {
        let rest = &search.text[start..search.end];
        let first_bytes = first_bytes(search.text, start);
        let holds = |look: Option<Look>, at| {
            look.is_none_or(|look| {
                look.holds(search.side_before(alphabet, at), search.side_after(alphabet, at))
            })
        };
        let (mut buckets, mut longest) = (buckets & self.used_buckets, 0);
        while buckets != 0 {
            let bucket = buckets.trailing_zeros() as usize;
            buckets &= buckets - 1;
            for needle in &self.needles[self.bucket_starts[bucket]..self.bucket_starts[bucket + 1]]
            {
                if first_bytes & needle.mask == needle.value
                    && (longest + 1..=rest.len()).contains(&needle.len)
                    && self.leftovers[needle.leftovers.clone()]
                        .iter()
                        .all(|(offset, set)| set.contains(rest[*offset]))
                    && holds(needle.before, start)
                    && holds(needle.after, start + needle.len)
                {
                    longest = needle.len;
                    break;
                }
            }
        }
        longest
    }

    /// Adds a probe if false candidates cost more than it would.
    fn review_probes(&mut self, misses: usize) {
        const ENOUGH_TO_JUDGE: usize = 16;
        self.misses += misses;
        if self.misses >= ENOUGH_TO_JUDGE {
            let tolerable_gap =
                if matches!(self.probes.tests, ProbeTests::Masked { .. }) { 2500 } else { 700 };
            if self.passed / self.misses < tolerable_gap && self.probes.count < self.most_probes {
                self.probes.count += 1;
            }
            (self.passed, self.misses) = (0, 0);
        }
    }
}

/// The 16 bytes from `start` on, with zeros past the end of the text.
#[inline(always)]
fn first_bytes(text: &[u8], start: usize) -> u128 {
    let rest = &text[start..];
    match (rest.first_chunk(), text.last_chunk()) {
        (Some(&bytes), _) => u128::from_le_bytes(bytes),
        (_, Some(&bytes)) => u128::from_le_bytes(bytes) >> (8 * (bytes.len() - rest.len())),
        _ => rest.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte)),
    }
}
