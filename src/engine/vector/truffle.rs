//! Searches for the members of any set of bytes, by three shuffles: Hyperscan's *truffle*.

use super::backend::Scan;
use super::isa::{POWERS_OF_TWO, Vector};
use super::load::{bits_of_short, load, load_ends};
use super::{ByteSet, Hits, LONGEST_RUN, Sieve, scalar};

/// The verdict on each byte.
#[inline(always)]
unsafe fn members<V: Vector>(set: &ByteSet, bytes: V) -> V {
    let ascii = bytes.look_up_ascii(V::table(&set.0[0]));
    // With their top bits flipped, the other bytes look like ASCII.
    let others = bytes.xor(V::splat(0x80)).look_up_ascii(V::table(&set.0[1]));
    let own_bits = bytes.high_nibbles().look_up(V::table(&POWERS_OF_TWO));
    ascii.or(others).and(own_bits).eq(own_bits)
}

/// A bit for each member in the vector at `at`, which may run past the end of the text.
#[inline(always)]
unsafe fn bits_at<V: Vector>(set: &ByteSet, text: &[u8], at: usize) -> u32 {
    let len = text.len();
    if at >= len {
        0
    } else if len >= V::LANES {
        let start = at.min(len - V::LANES);
        members(set, load::<V>(text, start)).bits() >> (at - start)
    } else {
        bits_of_short!(V, len, |HALF| members(set, load_ends::<V, HALF>(text, 0, len)).bits()) >> at
    }
}

/// See `ByteSet::find`.
pub(super) struct Find<'s>(pub &'s ByteSet);

impl Scan for Find<'_> {
    type Output = usize;

    #[inline(always)]
    unsafe fn with_vectors<V: Vector>(self, text: &[u8], from: usize) -> usize {
        let mut at = from.min(text.len());
        while at + V::LANES <= text.len() {
            let found = members(self.0, load::<V>(text, at));
            if found.any() {
                return at + found.first();
            }
            at += V::LANES;
        }
        text.len().min(at + bits_at::<V>(self.0, text, at).trailing_zeros() as usize)
    }

    fn without_vectors(self, text: &[u8], from: usize) -> usize {
        scalar::find(self.0, text, from.min(text.len()))
    }
}

/// See `ByteSet::find_back`.
pub(super) struct FindBack<'s>(pub &'s ByteSet);

impl Scan for FindBack<'_> {
    type Output = usize;

    #[inline(always)]
    unsafe fn with_vectors<V: Vector>(self, text: &[u8], floor: usize) -> usize {
        let (floor, mut end) = (floor.min(text.len()), text.len());
        while end > floor {
            let Some(at) = end.checked_sub(V::LANES) else {
                let found = bits_at::<V>(self.0, &text[..end], 0);
                return floor.max((u32::BITS - found.leading_zeros()) as usize);
            };
            let found = members(self.0, load::<V>(text, at));
            if found.any() {
                return floor.max(at + found.last() + 1);
            }
            end = at;
        }
        floor
    }

    fn without_vectors(self, text: &[u8], floor: usize) -> usize {
        scalar::find_back(self.0, text, floor.min(text.len()))
    }
}

/// `Sieve::sift` for `Test::Run`.
pub(super) struct SiftRuns<'s>(pub &'s Sieve);

impl Scan for SiftRuns<'_> {
    type Output = Hits;

    #[inline(always)]
    unsafe fn with_vectors<V: Vector>(self, text: &[u8], mut at: usize) -> Hits {
        let Self(sieve) = self;
        let (set, len) = (ByteSet(sieve.probes[0].tables), sieve.reach + 1);
        // A mask of runs of `n`, shifted by up to `n` and met with itself, marks runs that much longer.
        let shift = |known: usize| len.saturating_sub(known).min(known);
        let mut current = stretch_at::<V>(&set, text, at);
        while at < text.len().saturating_sub(sieve.reach) {
            let next = stretch_at::<V>(&set, text, at + LONGEST_RUN);
            let mut runs = u64::from(next) << LONGEST_RUN | u64::from(current);
            runs &= runs >> shift(1);
            runs &= runs >> shift(2);
            runs &= runs >> shift(4);
            runs &= runs >> shift(8);
            runs &= runs >> shift(16);
            if runs != 0 {
                return Hits { at, bits: runs };
            }
            (current, at) = (next, at + LONGEST_RUN);
        }
        Hits::NONE
    }

    fn without_vectors(self, text: &[u8], from: usize) -> Hits {
        scalar::sift_runs(self.0, text, from)
    }
}

/// `bits_at` for `LONGEST_RUN` bytes, which are one vector or two.
#[inline(always)]
unsafe fn stretch_at<V: Vector>(set: &ByteSet, text: &[u8], at: usize) -> u32 {
    if V::LANES == LONGEST_RUN {
        return bits_at::<V>(set, text, at);
    }
    let [low, high] = if text.len().saturating_sub(at) >= LONGEST_RUN {
        members(set, load::<V>(text, at)).bits_of_both(members(set, load(text, at + V::LANES)))
    } else {
        [bits_at::<V>(set, text, at), bits_at::<V>(set, text, at + V::LANES)]
    };
    low | high << (LONGEST_RUN / 2)
}
