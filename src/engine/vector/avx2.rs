//! The vector routines in AVX2. The parent module says what each returns.
//!
//! Every `unsafe fn` here needs a processor with AVX2 and BMI, which an `Avx2` value proves. Memory
//! is read only by `load` and `read`, whose callers keep them inside the text, and by `load_half`.

#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;
use std::sync::atomic::{AtomicU8, Ordering};

use super::{ByteSet, Finder, FinderJob, Hits, Probe, Sieve, Test};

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
    pub fn is_utf8(self, text: &[u8], from: usize) -> bool {
        // SAFETY: `self` proves the instructions.
        unsafe { is_utf8(text, from) }
    }

    #[inline(always)]
    pub fn with_finder<J: FinderJob>(self, text: &[u8], from: usize, job: J) -> J::Output {
        // SAFETY: `self` proves the instructions.
        unsafe { with_finder(text, from, job) }
    }

    /// The routine relies on the sieve's `reach` covering its probes, as `Sieve::new` sees to.
    pub fn routine(self, sieve: &Sieve) -> fn(&Sieve, &[u8], usize) -> Hits {
        macro_rules! by_count {
            ($test:ty) => {
                // SAFETY: `self` proves the instructions.
                match sieve.count {
                    1 => |sieve, text, from| unsafe { sift::<$test, 1>(sieve, text, from) },
                    2 => |sieve, text, from| unsafe { sift::<$test, 2>(sieve, text, from) },
                    3 => |sieve, text, from| unsafe { sift::<$test, 3>(sieve, text, from) },
                    _ => |sieve, text, from| unsafe { sift::<$test, 4>(sieve, text, from) },
                }
            };
        }
        let is_unmasked = |probe: &Probe| probe.tables[0][0] == u8::MAX;
        match sieve.test {
            Test::Masked if sieve.probes[..sieve.count].iter().all(is_unmasked) => by_count!(Equal),
            Test::Masked => by_count!(Masked),
            Test::Nibbles => by_count!(Nibbles),
            // SAFETY: `self` proves the instructions.
            Test::Run => |sieve, text, from| unsafe { sift_runs(sieve, text, from) },
        }
    }
}

/// The 32 bytes at `at`, which the caller knows to end inside the text.
#[inline(always)]
unsafe fn load(text: &[u8], at: usize) -> __m256i {
    debug_assert!(at + BLOCK <= text.len());
    _mm256_loadu_si256(text.as_ptr().add(at).cast())
}

/// The `N` bytes at `at`, likewise.
#[inline(always)]
unsafe fn read<const N: usize>(text: &[u8], at: usize) -> [u8; N] {
    debug_assert!(at + N <= text.len());
    text.as_ptr().add(at).cast::<[u8; N]>().read()
}

/// Covers `len` bytes from `at`, all inside the text, with two pieces of `HALF` bytes that may
/// overlap. `len` is from `HALF` to twice that, or up to 3 if `HALF` is 2.
#[inline(always)]
unsafe fn load_ends<const HALF: usize>(text: &[u8], at: usize, len: usize) -> __m256i {
    let last = (at + len).wrapping_sub(HALF);
    let word = |at| i64::from_le_bytes(read(text, at));
    let half_word = |at| i32::from_le_bytes(read(text, at));
    let byte = |at| i32::from(read::<1>(text, at)[0]);
    match HALF {
        16 => _mm256_set_m128i(load_half(&read(text, last)), load_half(&read(text, at))),
        8 => _mm256_set_epi64x(0, 0, word(last), word(at)),
        4 => _mm256_set_epi32(0, 0, 0, 0, 0, 0, half_word(last), half_word(at)),
        _ => {
            let bytes = byte(at) | byte(at + len / 2) << 8 | byte(at + len - 1) << 16;
            _mm256_set_epi32(0, 0, 0, 0, 0, 0, 0, bytes)
        }
    }
}

/// Turns a bit for each byte of `load_ends` into a bit for each byte of the text.
#[inline(always)]
unsafe fn join_ends<const HALF: usize>(bits: u32, len: usize) -> u32 {
    if HALF < 4 {
        return _bzhi_u32(bits, len as u32);
    }
    let half = (1 << HALF) - 1;
    bits & half | (bits >> HALF & half) << (len - HALF)
}

#[inline(always)]
unsafe fn load_half(bytes: &[u8; 16]) -> __m128i {
    _mm_loadu_si128(bytes.as_ptr().cast())
}

#[inline(always)]
unsafe fn twice(table: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(table))
}

/// Each byte's entry in a table of 16, by its low four bits; zero if its top bit is set.
#[inline(always)]
unsafe fn look_up(table: &[u8; 16], bytes: __m256i) -> __m256i {
    _mm256_shuffle_epi8(twice(table), bytes)
}

#[inline(always)]
unsafe fn high_nibbles(bytes: __m256i) -> __m256i {
    _mm256_and_si256(_mm256_srli_epi16(bytes, 4), _mm256_set1_epi8(15))
}

/// A block, with the part of a test for membership that is the same for every set.
#[derive(Clone, Copy)]
struct Block {
    bytes: __m256i,
    flipped: __m256i,
    /// For each byte, the bit of a table's entry that stands for it.
    bits: __m256i,
}

impl Block {
    #[inline(always)]
    unsafe fn new(bytes: __m256i) -> Self {
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let powers_of_two = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        Self { bytes, flipped, bits: look_up(&powers_of_two, high_nibbles(bytes)) }
    }

    /// A bit for each byte that is in the set.
    #[inline(always)]
    unsafe fn members(self, set: &ByteSet) -> u32 {
        let Self { bytes, flipped, bits } = self;
        let entries = _mm256_or_si256(look_up(&set.0[0], bytes), look_up(&set.0[1], flipped));
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(entries, bits), bits)) as u32
    }
}

#[inline(always)]
unsafe fn members(set: &ByteSet, bytes: __m256i) -> u32 {
    Block::new(bytes).members(set)
}

/// `members` of the block at `at`, which may run past the end of the text.
#[inline(always)]
unsafe fn members_at(set: &ByteSet, text: &[u8], at: usize) -> u32 {
    let len = text.len();
    macro_rules! of_all {
        ($half:literal) => {
            join_ends::<$half>(members(set, load_ends::<$half>(text, 0, len)), len) >> at
        };
    }
    match len {
        _ if at >= len => 0,
        BLOCK.. => {
            let start = at.min(len - BLOCK);
            members(set, load(text, start)) >> (at - start)
        }
        16.. => of_all!(16),
        8.. => of_all!(8),
        4.. => of_all!(4),
        _ => of_all!(2),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn find(set: &ByteSet, text: &[u8], mut at: usize) -> usize {
    while at + BLOCK <= text.len() {
        let found = members(set, load(text, at));
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += BLOCK;
    }
    text.len().min(at + members_at(set, text, at).trailing_zeros() as usize)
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
unsafe fn is_utf8(text: &[u8], mut at: usize) -> bool {
    const CONTINUATION: ByteSet = ByteSet::between(0x80, 0xbf);
    /// First bytes that want a second, a third and a fourth.
    const LEADS: [ByteSet; 3] =
        [ByteSet::between(0xc0, 0xff), ByteSet::between(0xe0, 0xff), ByteSet::between(0xf0, 0xff)];
    /// First bytes after which not every continuation will do.
    const CHOOSY: ByteSet = {
        let mut set = ByteSet::between(0xf0, 0xff);
        set.insert(0xc0);
        set.insert(0xc1);
        set.insert(0xe0);
        set.insert(0xed);
        set
    };
    // A bit for each byte from `at` on that must be a continuation.
    let mut due = 0u64;
    while at < text.len() {
        for (distance, leads) in (1..).zip(&LEADS) {
            due |= u64::from(members_at(leads, text, at)) << distance;
        }
        if due as u32 != members_at(&CONTINUATION, text, at) {
            return false;
        }
        let mut choosy = members_at(&CHOOSY, text, at);
        while choosy != 0 {
            match text[at + choosy.trailing_zeros() as usize..] {
                [0xe0, 0xa0..=0xbf, ..]
                | [0xed, 0x80..=0x9f, ..]
                | [0xf0, 0x90..=0xbf, ..]
                | [0xf1..=0xf3, ..]
                | [0xf4, 0x80..=0x8f, ..] => choosy &= choosy - 1,
                _ => return false,
            }
        }
        (due, at) = (due >> BLOCK, at + BLOCK);
    }
    due == 0
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn with_finder<J: FinderJob>(text: &[u8], from: usize, job: J) -> J::Output {
    let mut window = match text.len() {
        BLOCK.. => Window::at(text, from),
        _ => {
            let [low, high] = padded(text).map(|half| load_half(&half.to_le_bytes()));
            let blocks = [Block::new(_mm256_set_m128i(high, low)); 2];
            Window { text, start: 0, blocks, second_at: 0 }
        }
    };
    job.run(&mut window)
}

/// Up to 64 bytes of a text, kept in registers. Only `with_finder` makes one, so having one proves
/// the instructions.
struct Window<'t> {
    text: &'t [u8],
    start: usize,
    blocks: [Block; 2],
    /// Near the end of the text, the second block overlaps the first.
    second_at: usize,
}

impl<'t> Window<'t> {
    /// Starts at `at`, or as near to it as leaves one block.
    #[inline(always)]
    unsafe fn at(text: &'t [u8], at: usize) -> Self {
        let last = text.len().checked_sub(BLOCK).expect("a shorter text is all in one window");
        let start = at.min(last);
        let second_at = BLOCK.min(last - start);
        let blocks = [Block::new(load(text, start)), Block::new(load(text, start + second_at))];
        Self { text, start, blocks, second_at }
    }

    /// A bit for each byte of the window that is in the set. Unless the window holds the offset
    /// `needed`, it first moves to `new_start`.
    #[inline(always)]
    fn members(&mut self, set: &ByteSet, needed: usize, new_start: usize) -> u64 {
        // SAFETY: the window proves the instructions.
        unsafe {
            if needed.wrapping_sub(self.start) >= 2 * BLOCK {
                *self = Self::at(self.text, new_start);
            }
            let [first, second] = self.blocks;
            u64::from(first.members(set)) | u64::from(second.members(set)) << self.second_at
        }
    }
}

/// A text of under 32 bytes as two halves of a block. The bytes past its end mean nothing.
#[inline(always)]
unsafe fn padded(text: &[u8]) -> [u128; 2] {
    let len = text.len();
    macro_rules! two_words {
        ($word:ty) => {{
            let last = len - size_of::<$word>();
            let word = |at| u128::from(<$word>::from_le_bytes(read(text, at)));
            [word(0) | word(last) << (8 * last), 0]
        }};
    }
    match len {
        16.. => {
            let last = u128::from_le_bytes(read(text, len - 16));
            [u128::from_le_bytes(read(text, 0)), last.wrapping_shr(8 * (BLOCK - len) as u32)]
        }
        8.. => two_words!(u64),
        4.. => two_words!(u32),
        2.. => two_words!(u16),
        1 => two_words!(u8),
        0 => [0; 2],
    }
}

impl Finder for Window<'_> {
    #[inline(always)]
    fn find(&mut self, set: &ByteSet, mut from: usize, limit: usize) -> usize {
        loop {
            let ahead = self.members(set, from, from) >> (from - self.start);
            if ahead != 0 {
                return limit.min(from + ahead.trailing_zeros() as usize);
            }
            from = self.start + 2 * BLOCK;
            if from >= limit {
                return limit;
            }
        }
    }

    #[inline(always)]
    fn find_back(&mut self, set: &ByteSet, floor: usize, mut end: usize) -> usize {
        while end > floor {
            let members = self.members(set, end - 1, end.saturating_sub(2 * BLOCK));
            let behind = members << (2 * BLOCK - (end - self.start));
            if behind != 0 {
                return floor.max(end - behind.leading_zeros() as usize);
            }
            end = self.start;
        }
        floor
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn sift_runs(sieve: &Sieve, text: &[u8], mut at: usize) -> Hits {
    let (set, len) = (ByteSet(sieve.probes[0].tables), sieve.reach + 1);
    // A mask of runs of `n`, shifted by up to `n` and met with itself, marks runs that much longer.
    let shift = |known: usize| len.saturating_sub(known).min(known);
    let mut current = members_at(&set, text, at);
    while at < text.len().saturating_sub(sieve.reach) {
        let next = members_at(&set, text, at + BLOCK);
        let mut runs = u64::from(next) << BLOCK | u64::from(current);
        runs &= runs >> shift(1);
        runs &= runs >> shift(2);
        runs &= runs >> shift(4);
        runs &= runs >> shift(8);
        runs &= runs >> shift(16);
        if runs != 0 {
            return Hits { at, bits: runs };
        }
        (current, at) = (next, at + BLOCK);
    }
    Hits::NONE
}

/// One kind of probe.
trait Tester {
    /// The test is so cheap that the loop around it is worth unrolling.
    const IS_CHEAP: bool = true;

    /// For each byte, the buckets for which it passes.
    unsafe fn passes(probe: &Probe, bytes: __m256i) -> __m256i;

    /// A bit for each byte that has passed for some bucket.
    #[inline(always)]
    unsafe fn bits(buckets: __m256i) -> u32 {
        _mm256_movemask_epi8(buckets) as u32
    }
}

/// `Masked` where the mask is all ones.
struct Equal;
struct Masked;
struct Nibbles;

impl Tester for Equal {
    #[inline(always)]
    unsafe fn passes(probe: &Probe, bytes: __m256i) -> __m256i {
        _mm256_cmpeq_epi8(bytes, twice(&probe.tables[1]))
    }
}

impl Tester for Masked {
    #[inline(always)]
    unsafe fn passes(probe: &Probe, bytes: __m256i) -> __m256i {
        Equal::passes(probe, _mm256_and_si256(bytes, twice(&probe.tables[0])))
    }
}

impl Tester for Nibbles {
    const IS_CHEAP: bool = false;

    #[inline(always)]
    unsafe fn passes(probe: &Probe, bytes: __m256i) -> __m256i {
        let low = look_up(&probe.tables[0], _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
        _mm256_and_si256(low, look_up(&probe.tables[1], high_nibbles(bytes)))
    }

    #[inline(always)]
    unsafe fn bits(buckets: __m256i) -> u32 {
        !_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256())) as u32
    }
}

#[inline(always)]
unsafe fn bits_of_pair<T: Tester>(first: __m256i, second: __m256i) -> u64 {
    u64::from(T::bits(second)) << BLOCK | u64::from(T::bits(first))
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
unsafe fn sift<T: Tester, const N: usize>(sieve: &Sieve, text: &[u8], mut at: usize) -> Hits {
    // From each start before this, every probe falls inside the text.
    let starts = text.len().saturating_sub(sieve.reach);
    // The buckets that pass all probes, where `$load` gets the bytes at each probe's offset.
    macro_rules! probe {
        (|$offset:ident| $load:expr) => {{
            let (mut buckets, mut index) = (_mm256_set1_epi8(-1), 0);
            while index < N {
                let $offset = sieve.probes[index].offset;
                buckets = _mm256_and_si256(buckets, T::passes(&sieve.probes[index], $load));
                index += 1;
            }
            buckets
        }};
    }
    macro_rules! block {
        ($at:expr) => {
            probe!(|offset| load(text, $at + offset))
        };
    }
    macro_rules! all_starts {
        ($half:literal) => {{
            let buckets = probe!(|offset| load_ends::<$half>(text, offset, starts));
            u64::from(join_ends::<$half>(T::bits(buckets), starts) >> at)
        }};
    }
    if at >= starts {
        return Hits::NONE;
    }
    while starts - at > 2 * BLOCK {
        let (first, second) = (block!(at), block!(at + BLOCK));
        if T::bits(_mm256_or_si256(first, second)) != 0 {
            return Hits { at, bits: bits_of_pair::<T>(first, second) };
        }
        at += 2 * BLOCK;
        if T::IS_CHEAP && starts - at > 16 * BLOCK {
            // Loads that do not straddle cache lines are faster; those of one probe can be aligned.
            at -= (text.as_ptr().addr() + at + sieve.probes[0].offset) % BLOCK;
            let last = starts - 4 * BLOCK;
            while at < last {
                let (first, second) = (block!(at), block!(at + BLOCK));
                let (third, fourth) = (block!(at + 2 * BLOCK), block!(at + 3 * BLOCK));
                let early = _mm256_or_si256(first, second);
                if T::bits(_mm256_or_si256(early, _mm256_or_si256(third, fourth))) != 0 {
                    // Chosen by arithmetic, as a branch here would be guessed wrong half the time.
                    let early = bits_of_pair::<T>(first, second);
                    let is_late = u64::from(early == 0);
                    let bits = early | (bits_of_pair::<T>(third, fourth) * is_late);
                    return Hits { at: at + 2 * BLOCK * is_late as usize, bits };
                }
                at += 4 * BLOCK;
            }
        }
    }
    let bits = match starts {
        BLOCK.. => {
            let (first, last) = (at.min(starts - BLOCK), starts - BLOCK);
            let (low, high) = (T::bits(block!(first)), T::bits(block!(last)));
            (u64::from(high) << (last - first) | u64::from(low)) >> (at - first)
        }
        16.. => all_starts!(16),
        8.. => all_starts!(8),
        4.. => all_starts!(4),
        _ => all_starts!(2),
    };
    Hits { at, bits }
}
