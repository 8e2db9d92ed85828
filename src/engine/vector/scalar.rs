//! The scans for a processor without vectors, a word at a time where that can be done.

use super::{ByteSet, Hits, Probe, Sieve, Test};

const WORD: usize = size_of::<u64>();
/// The starts that are ruled out together, to spread the cost of going through the probes.
const STRIDE: usize = 4 * WORD;
const ONES: u64 = u64::MAX / 0xff;
const HIGH_BITS: u64 = 0x80 * ONES;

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

#[inline(never)]
pub(super) fn sift_probes(sieve: &Sieve, text: &[u8], mut at: usize) -> Hits {
    let starts = text.len().saturating_sub(sieve.reach);
    let probes = &sieve.probes[..sieve.count];
    if sieve.test == Test::Masked {
        while starts.saturating_sub(at) >= STRIDE && !any_fits(probes, &text[at..]) {
            at += STRIDE;
        }
    }
    while starts.saturating_sub(at) >= WORD {
        let words = probes.iter().map(|probe| (probe, word(text, at + probe.offset)));
        let passed = HIGH_BITS
            & if sieve.test == Test::Masked {
                !nonzero(words.fold(0, |all, (probe, word)| all | misfits(probe, word)))
            } else {
                nonzero(words.fold(u64::MAX, |all, (probe, word)| all & buckets(probe, word)))
            };
        if passed != 0 {
            // The product has the eight top bits side by side in its last byte.
            return Hits { at, bits: (passed >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56 };
        }
        at += WORD;
    }
    let first = (at..starts).find(|&start| sieve.buckets(text, start) != 0);
    first.map_or(Hits::NONE, |at| Hits { at, bits: 1 })
}

/// For `Test::Masked`, whether any of the first `STRIDE` starts passes.
#[inline(always)]
fn any_fits(probes: &[Probe], text: &[u8]) -> bool {
    let mut all = [0; STRIDE / WORD];
    for probe in probes {
        let bytes = &text[probe.offset..][..STRIDE];
        for (index, all) in all.iter_mut().enumerate() {
            *all |= misfits(probe, word(bytes, index * WORD));
        }
    }
    all.into_iter().fold(HIGH_BITS, |failed, all| failed & nonzero(all)) != HIGH_BITS
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + WORD].try_into().expect("the slice is one word long"))
}

/// Sets the top bit of each byte that is not zero. The other bits mean nothing.
#[inline(always)]
fn nonzero(word: u64) -> u64 {
    ((word & !HIGH_BITS) + !HIGH_BITS) | word
}

/// For `Test::Masked`, the bits in which each byte differs from what passes.
#[inline(always)]
fn misfits(probe: &Probe, bytes: u64) -> u64 {
    bytes & word(&probe.tables[0], 0) ^ word(&probe.tables[1], 0)
}

/// For `Test::Nibbles`, the buckets for which each byte passes.
#[inline(always)]
fn buckets(probe: &Probe, bytes: u64) -> u64 {
    let [low, high] = &probe.tables;
    let of_byte = |byte: u8| low[usize::from(byte & 15)] & high[usize::from(byte >> 4)];
    u64::from_le_bytes(bytes.to_le_bytes().map(of_byte))
}
