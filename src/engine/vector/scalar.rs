//! The scans for a processor without vectors, a word at a time where that can be done.

use super::{ByteSet, Hits, Probe, Sieve, Test};

const WORD: usize = size_of::<u64>();
const HIGH_BITS: u64 = u64::from_le_bytes([0x80; WORD]);

#[inline(never)]
pub(super) fn find(set: &ByteSet, text: &[u8], from: usize) -> usize {
    from + text[from..].iter().take_while(|&&byte| !set.contains(byte)).count()
}

#[inline(never)]
pub(super) fn find_back(set: &ByteSet, text: &[u8], floor: usize) -> usize {
    text.len() - text[floor..].iter().rev().take_while(|&&byte| !set.contains(byte)).count()
}

/// Reads each possible run from its end, so that one byte outside the set rules out many starts.
pub(super) fn sift_runs(sieve: &Sieve, text: &[u8], mut from: usize) -> Hits {
    let gaps = !ByteSet(sieve.probes[0].tables);
    // The bytes from `from` up to this are known to be members.
    let mut known = from;
    while from < text.len().saturating_sub(sieve.reach) {
        let end = from + sieve.reach + 1;
        let past_gap = find_back(&gaps, &text[..end], known);
        if past_gap == known {
            return Hits { at: from, bits: 1 };
        }
        (from, known) = (past_gap, end);
    }
    Hits::NONE
}

/// Teddy has no form that beats the DFA here, so it gets only the plain loop at the end.
#[inline(never)]
pub(super) fn sift_probes(sieve: &Sieve, text: &[u8], mut at: usize) -> Hits {
    let starts = text.len().saturating_sub(sieve.reach);
    if sieve.test == Test::Masked {
        let probes = &sieve.probes[..sieve.count];
        // Four words at a time spread the cost of going through the probes.
        let hits = sift_words::<4>(probes, text, &mut at, starts)
            .or_else(|| sift_words::<1>(probes, text, &mut at, starts));
        if let Some(hits) = hits {
            return hits;
        }
    }
    let first = (at..starts).find(|&start| sieve.buckets(text, start) != 0);
    first.map_or(Hits::NONE, |at| Hits { at, bits: 1 })
}

/// Packed pair on `N` words at a time. Moves `at` on until there is a hit, or too few `starts` are left.
#[inline(always)]
fn sift_words<const N: usize>(
    probes: &[Probe],
    text: &[u8],
    at: &mut usize,
    starts: usize,
) -> Option<Hits> {
    while starts.saturating_sub(*at) >= N * WORD {
        let mut misfits = [0; N];
        for Probe { offset, tables: [masks, values] } in probes {
            let bytes = &text[*at + offset..][..N * WORD];
            for (misfits, bytes) in misfits.iter_mut().zip(bytes.chunks_exact(WORD)) {
                *misfits |= word(bytes) & word(masks) ^ word(values);
            }
        }
        let passed = misfits.map(zero_bytes);
        if passed.iter().fold(0, |any, passed| any | passed) != 0 {
            let bits = passed.iter().rfold(0, |bits, &passed| bits << WORD | gather(passed));
            return Some(Hits { at: *at, bits });
        }
        *at += N * WORD;
    }
    None
}

#[inline(always)]
fn word(bytes: &[u8]) -> u64 {
    u64::from_le_bytes(*bytes.first_chunk().expect("there is a word to read"))
}

/// The top bit of each byte that is zero.
#[inline(always)]
fn zero_bytes(word: u64) -> u64 {
    !(((word & !HIGH_BITS) + !HIGH_BITS) | word) & HIGH_BITS
}

/// Puts the top bits of a word's bytes, which have no others, side by side.
#[inline(always)]
fn gather(top_bits: u64) -> u64 {
    (top_bits >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
}
