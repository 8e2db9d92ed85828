//! Finds the starts that pass a sieve's probes, by one loop for two known techniques.
//!
//! *Packed pair* compares the text with a needle's bytes at chosen offsets; here there are one to
//! four, and a mask may fold case. *Teddy* looks up each nibble's buckets of needles; with one probe,
//! it is *shufti*.

use std::marker::PhantomData;

use super::backend::Scan;
use super::isa::Vector;
use super::load::{bits_of_short, load, load_ends};
use super::{Hits, Probe, Sieve, scalar};

/// One kind of probe.
pub(super) trait Tester {
    /// The test is so cheap that the loop around it is worth unrolling.
    const IS_CHEAP: bool = true;

    /// For each byte, the buckets for which it passes.
    unsafe fn passes<V: Vector>(probe: &Probe, bytes: V) -> V;

    /// The verdict on whether each byte has passed for some bucket.
    #[inline(always)]
    unsafe fn verdict<V: Vector>(buckets: V) -> V {
        buckets
    }
}

/// `MaskedPair` where the masks are all ones.
pub(super) struct PackedPair;
pub(super) struct MaskedPair;
pub(super) struct Teddy;

impl Tester for PackedPair {
    #[inline(always)]
    unsafe fn passes<V: Vector>(probe: &Probe, bytes: V) -> V {
        bytes.eq(V::table(&probe.tables[1]))
    }
}

impl Tester for MaskedPair {
    #[inline(always)]
    unsafe fn passes<V: Vector>(probe: &Probe, bytes: V) -> V {
        PackedPair::passes(probe, bytes.and(V::table(&probe.tables[0])))
    }
}

impl Tester for Teddy {
    const IS_CHEAP: bool = false;

    #[inline(always)]
    unsafe fn passes<V: Vector>(probe: &Probe, bytes: V) -> V {
        let low = bytes.and(V::splat(15)).look_up(V::table(&probe.tables[0]));
        low.and(bytes.high_nibbles().look_up(V::table(&probe.tables[1])))
    }

    #[inline(always)]
    unsafe fn verdict<V: Vector>(buckets: V) -> V {
        buckets.eq(V::splat(0)).xor(V::splat(u8::MAX))
    }
}

/// `Sieve::sift` for a sieve of `N` probes. It relies on the sieve's `reach` covering them.
pub(super) struct Sift<'s, T, const N: usize>(pub &'s Sieve, pub PhantomData<T>);

impl<T: Tester, const N: usize> Scan for Sift<'_, T, N> {
    type Output = Hits;

    #[inline(always)]
    unsafe fn with_vectors<V: Vector>(self, text: &[u8], mut at: usize) -> Hits {
        let (sieve, lanes) = (self.0, V::LANES);
        // From each start before this, every probe falls inside the text.
        let starts = text.len().saturating_sub(sieve.reach);
        // The buckets that pass all probes, where `$load` gets the bytes at each probe's offset.
        macro_rules! probe {
            (|$offset:ident| $load:expr) => {{
                let (mut buckets, mut index) = (V::splat(u8::MAX), 0);
                while index < N {
                    let $offset = sieve.probes[index].offset;
                    buckets = buckets.and(T::passes(&sieve.probes[index], $load));
                    index += 1;
                }
                buckets
            }};
        }
        macro_rules! block {
            ($at:expr) => {
                probe!(|offset| load::<V>(text, $at + offset))
            };
        }
        if at >= starts {
            return Hits::NONE;
        }
        while starts - at > 2 * lanes {
            let (first, second) = (block!(at), block!(at + lanes));
            if T::verdict(first.or(second)).any() {
                return Hits { at, bits: bits_of_both::<T, V>(first, second, lanes) };
            }
            at += 2 * lanes;
            if T::IS_CHEAP && starts - at > 16 * lanes {
                // Loads that do not straddle cache lines are faster; those of one probe can be aligned.
                at -= (text.as_ptr().addr() + at + sieve.probes[0].offset) % lanes;
                let last = starts - 4 * lanes;
                while at < last {
                    let (first, second) = (block!(at), block!(at + lanes));
                    let (third, fourth) = (block!(at + 2 * lanes), block!(at + 3 * lanes));
                    if T::verdict(first.or(second).or(third.or(fourth))).any() {
                        let early = bits_of_both::<T, V>(first, second, lanes);
                        let late = bits_of_both::<T, V>(third, fourth, lanes);
                        if 4 * lanes <= u64::BITS as usize {
                            return Hits { at, bits: early | late << (2 * lanes) };
                        }
                        // Chosen by arithmetic, as a branch here would be guessed wrong half the time.
                        let is_late = u64::from(early == 0);
                        let at = at + 2 * lanes * is_late as usize;
                        return Hits { at, bits: early | (late * is_late) };
                    }
                    at += 4 * lanes;
                }
            }
        }
        let bits = if starts >= lanes {
            let (first, last) = (at.min(starts - lanes), starts - lanes);
            bits_of_both::<T, V>(block!(first), block!(last), last - first) >> (at - first)
        } else {
            let bits = bits_of_short!(V, starts, |HALF| {
                T::verdict(probe!(|offset| load_ends::<V, HALF>(text, offset, starts))).bits()
            });
            u64::from(bits >> at)
        };
        Hits { at, bits }
    }

    fn without_vectors(self, text: &[u8], from: usize) -> Hits {
        scalar::sift_probes(self.0, text, from)
    }
}

/// A bit for each start that has passed, in two vectors of buckets that lie `distance` apart.
#[inline(always)]
unsafe fn bits_of_both<T: Tester, V: Vector>(first: V, second: V, distance: usize) -> u64 {
    let [first, second] = T::verdict(first).bits_of_both(T::verdict(second));
    u64::from(second) << distance | u64::from(first)
}
