//! The vector routines in AVX2. The parent module says what each returns.
//!
//! Every `unsafe fn` here needs a processor with AVX2 and BMI, which an `Avx2` value proves. Memory
//! is read only by the two `Loader`s and by `load_half`, and never outside the text or a table.

#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;
use std::sync::atomic::{AtomicU8, Ordering};

use super::{ByteSet, MOST_PROBES, ProbeTests, Probes};

const BLOCK: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub fn detect() -> Option<Self> {
        // One flag for the three features, since this is asked again for every few bytes of text.
        static IS_PRESENT: AtomicU8 = AtomicU8::new(0);
        #[cold]
        fn ask_processor() -> bool {
            let is_present = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2");
            IS_PRESENT.store(is_present.into(), Ordering::Relaxed);
            is_present
        }
        (IS_PRESENT.load(Ordering::Relaxed) != 0 || ask_processor()).then_some(Self(()))
    }

    #[inline(always)]
    pub fn find(self, set: &ByteSet, text: &[u8], from: usize) -> usize {
        // SAFETY: `self` proves the instructions.
        unsafe { find(set, text, from.min(text.len())) }
    }

    #[inline(always)]
    pub fn find_back(self, set: &ByteSet, text: &[u8], floor: usize) -> usize {
        // SAFETY: `self` proves the instructions.
        unsafe { find_back(set, text, floor.min(text.len())) }
    }

    #[inline(always)]
    pub fn find_run(self, set: &ByteSet, text: &[u8], from: usize, len: usize) -> Option<usize> {
        // SAFETY: `self` proves the instructions.
        unsafe { find_run(set, text, from.min(text.len()), len) }
    }

    #[inline(always)]
    pub fn find_map<R>(
        self,
        probes: &Probes,
        text: &[u8],
        from: usize,
        check: impl FnMut(usize, u8) -> Option<R>,
    ) -> Option<R> {
        let from = from.min(text.len());
        macro_rules! with_test {
            ($test:expr) => {
                // SAFETY: `self` proves the instructions.
                unsafe {
                    match probes.count {
                        1 => find_map::<1, R>(probes, $test, text, from, check),
                        2 => find_map::<2, R>(probes, $test, text, from, check),
                        3 => find_map::<3, R>(probes, $test, text, from, check),
                        _ => find_map::<MOST_PROBES, R>(probes, $test, text, from, check),
                    }
                }
            };
        }
        match &probes.tests {
            ProbeTests::Masked { masks, values } => with_test!(Masked(masks, values)),
            ProbeTests::Nibbles { low, high } => with_test!(Nibbles(low, high)),
        }
    }
}

/// A way to get the 32 bytes at an offset of the text.
trait Loader: Copy {
    unsafe fn load(self, at: usize) -> __m256i;
}

/// For blocks that the caller knows to end inside the text.
#[derive(Clone, Copy)]
struct Inside<'t>(&'t [u8]);

impl Loader for Inside<'_> {
    #[inline(always)]
    unsafe fn load(self, at: usize) -> __m256i {
        debug_assert!(at + BLOCK <= self.0.len());
        _mm256_loadu_si256(self.0.as_ptr().add(at).cast())
    }
}

/// For any block, with zeros past the end. It holds the text's last 16 bytes, and where they start.
#[derive(Clone, Copy)]
struct Padded<'t>(&'t [u8], __m128i, usize);

impl<'t> Padded<'t> {
    #[inline(always)]
    unsafe fn new(text: &'t [u8]) -> Self {
        if let Some(last) = text.last_chunk() {
            return Self(text, load_half(last), text.len() - 16);
        }
        // Two reads that overlap cover a short text without a loop.
        let len = text.len();
        let (low, high) = if let Some((first, last)) = text.first_chunk().zip(text.last_chunk()) {
            (u64::from_le_bytes(*first), u64::from_le_bytes(*last) >> 8 >> (8 * (15 - len)))
        } else if let Some((first, last)) = text.first_chunk().zip(text.last_chunk()) {
            let [first, last] = [first, last].map(|word| u64::from(u32::from_le_bytes(*word)));
            (first | last << (8 * (len - 4)), 0)
        } else {
            (text.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0)
        };
        Self(text, _mm_set_epi64x(high as i64, low as i64), 0)
    }

    #[inline(always)]
    unsafe fn half(self, at: usize) -> __m128i {
        /// Read from offset `n`, this is the shuffle that drops `n` bytes and appends zeros.
        static SLIDE: [u8; 32] = *b"\0\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f\
            \x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80";
        let Self(text, last, last_at) = self;
        let base = at.min(last_at);
        let bytes = if text.len() < 16 {
            last
        } else {
            // `base` is at most `text.len() - 16`.
            _mm_loadu_si128(text.as_ptr().add(base).cast())
        };
        _mm_shuffle_epi8(bytes, _mm_loadu_si128(SLIDE.as_ptr().add((at - base).min(16)).cast()))
    }
}

impl Loader for Padded<'_> {
    #[inline(always)]
    unsafe fn load(self, at: usize) -> __m256i {
        _mm256_set_m128i(self.half(at + 16), self.half(at))
    }
}

#[inline(always)]
unsafe fn load_half(bytes: &[u8; 16]) -> __m128i {
    _mm_loadu_si128(bytes.as_ptr().cast())
}

/// Each byte's entry in a table of 16, by its low four bits; zero if its top bit is set.
#[inline(always)]
unsafe fn look_up(table: &[u8; 16], bytes: __m256i) -> __m256i {
    _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(load_half(table)), bytes)
}

#[inline(always)]
unsafe fn high_nibbles(bytes: __m256i) -> __m256i {
    _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15))
}

/// A bit for each byte that is in the set.
#[inline(always)]
unsafe fn members(set: &ByteSet, bytes: __m256i) -> u32 {
    let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
    let entries = _mm256_or_si256(look_up(&set.0[0], bytes), look_up(&set.0[1], flipped));
    let powers_of_two = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
    let bits = look_up(&powers_of_two, high_nibbles(bytes));
    _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(entries, bits), bits)) as u32
}

/// `members` of the block at `at`, which may run past the end of the text.
#[inline(always)]
unsafe fn members_at(set: &ByteSet, text: &[u8], at: usize) -> u32 {
    if at + BLOCK <= text.len() {
        return members(set, Inside(text).load(at));
    }
    _bzhi_u32(members(set, Padded::new(text).load(at)), text.len().saturating_sub(at) as u32)
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn find(set: &ByteSet, text: &[u8], mut at: usize) -> usize {
    while at + BLOCK <= text.len() {
        let found = members(set, Inside(text).load(at));
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += BLOCK;
    }
    let found = members(set, Padded::new(text).load(at));
    text.len().min(at + found.trailing_zeros() as usize)
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn find_back(set: &ByteSet, text: &[u8], floor: usize) -> usize {
    let mut end = text.len();
    while end > floor {
        let at = end.saturating_sub(BLOCK);
        let found = members_at(set, &text[..end], at);
        if found != 0 {
            return floor.max(at + found.ilog2() as usize + 1);
        }
        end = at;
    }
    floor
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn find_run(set: &ByteSet, text: &[u8], mut at: usize, len: usize) -> Option<usize> {
    // A mask of runs of `n`, shifted by up to `n` and met with itself, marks runs that much longer.
    let shifts = [1, 2, 4, 8, 16].map(|known: usize| len.saturating_sub(known).min(known));
    let mut current = members_at(set, text, at);
    while at + len <= text.len() {
        let next = members_at(set, text, at + BLOCK);
        let window = u64::from(next) << BLOCK | u64::from(current);
        let starts = shifts.iter().fold(window, |runs, shift| runs & runs >> shift) as u32;
        if starts != 0 {
            return Some(at + starts.trailing_zeros() as usize);
        }
        (current, at) = (next, at + BLOCK);
    }
    None
}

trait Test: Copy {
    /// For each byte, the buckets for which it passes the probe.
    unsafe fn passes(self, probe: usize, bytes: __m256i) -> __m256i;

    /// A bit for each byte that has passed for some bucket.
    unsafe fn candidates(buckets: __m256i) -> u32;
}

#[derive(Clone, Copy)]
struct Masked<'p>(&'p [u8; MOST_PROBES], &'p [u8; MOST_PROBES]);

impl Test for Masked<'_> {
    #[inline(always)]
    unsafe fn passes(self, probe: usize, bytes: __m256i) -> __m256i {
        let masked = _mm256_and_si256(bytes, _mm256_set1_epi8(self.0[probe] as i8));
        _mm256_cmpeq_epi8(masked, _mm256_set1_epi8(self.1[probe] as i8))
    }

    #[inline(always)]
    unsafe fn candidates(buckets: __m256i) -> u32 {
        _mm256_movemask_epi8(buckets) as u32
    }
}

#[derive(Clone, Copy)]
struct Nibbles<'p>(&'p [[u8; 16]; MOST_PROBES], &'p [[u8; 16]; MOST_PROBES]);

impl Test for Nibbles<'_> {
    #[inline(always)]
    unsafe fn passes(self, probe: usize, bytes: __m256i) -> __m256i {
        let low = look_up(&self.0[probe], _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
        _mm256_and_si256(low, look_up(&self.1[probe], high_nibbles(bytes)))
    }

    #[inline(always)]
    unsafe fn candidates(buckets: __m256i) -> u32 {
        !_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256())) as u32
    }
}

/// The buckets that pass all `N` probes, for each of the 32 starts from `at` on.
#[inline(always)]
unsafe fn probe<const N: usize>(
    offsets: &[usize; MOST_PROBES],
    test: impl Test,
    text: impl Loader,
    at: usize,
) -> __m256i {
    let mut buckets = test.passes(0, text.load(at + offsets[0]));
    for (probe, offset) in offsets.iter().enumerate().take(N).skip(1) {
        buckets = _mm256_and_si256(buckets, test.passes(probe, text.load(at + offset)));
    }
    buckets
}

#[inline(always)]
unsafe fn candidates<T: Test>(_: T, buckets: __m256i) -> u32 {
    T::candidates(buckets)
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn find_map<const N: usize, R>(
    probes: &Probes,
    test: impl Test,
    text: &[u8],
    mut at: usize,
    mut check: impl FnMut(usize, u8) -> Option<R>,
) -> Option<R> {
    let offsets = &probes.offsets;
    let reach = offsets[..N].iter().fold(probes.shortest - 1, |reach, &offset| reach.max(offset));
    // Before this offset, two blocks of starts fit in the text with all that their probes read.
    let pairs_end = (text.len() + 1).saturating_sub(reach.saturating_add(2 * BLOCK));
    let starts_end = (text.len() + 1).saturating_sub(probes.shortest);
    loop {
        let (buckets, mut found, len) = loop {
            if at < pairs_end {
                let first = probe::<N>(offsets, test, Inside(text), at);
                let second = probe::<N>(offsets, test, Inside(text), at + BLOCK);
                if candidates(test, _mm256_or_si256(first, second)) != 0 {
                    let (low, high) = (candidates(test, first), candidates(test, second));
                    break ([first, second], u64::from(high) << BLOCK | u64::from(low), 2 * BLOCK);
                }
                at += 2 * BLOCK;
            } else if at < starts_end {
                let only = probe::<N>(offsets, test, Padded::new(text), at);
                let found = _bzhi_u32(candidates(test, only), (starts_end - at).min(BLOCK) as u32);
                if found != 0 {
                    break ([only, only], found.into(), BLOCK);
                }
                at += BLOCK;
            } else {
                return None;
            }
        };
        let buckets: [u8; 2 * BLOCK] = std::mem::transmute(buckets);
        while found != 0 {
            let index = found.trailing_zeros() as usize;
            if let Some(result) = check(at + index, buckets[index]) {
                return Some(result);
            }
            found &= found - 1;
        }
        at += len;
    }
}
