//! Gets text into vectors without reading a byte outside it, however short it is.

use super::isa::Vector;

/// The vector at `at`, which the caller knows to end inside the text.
#[inline(always)]
pub(super) unsafe fn load<V: Vector>(text: &[u8], at: usize) -> V {
    debug_assert!(at + V::LANES <= text.len());
    V::load(text.as_ptr().add(at))
}

/// The `N` bytes at `at`, likewise.
#[inline(always)]
unsafe fn read<const N: usize>(text: &[u8], at: usize) -> &[u8; N] {
    debug_assert!(at + N <= text.len());
    &*text.as_ptr().add(at).cast()
}

/// Covers `len` bytes from `at`, all inside the text, with two pieces of `HALF` bytes that may
/// overlap. `len` is from `HALF` to twice that, or from 1 to 3 if `HALF` is 2.
#[inline(always)]
pub(super) unsafe fn load_ends<V: Vector, const HALF: usize>(
    text: &[u8],
    at: usize,
    len: usize,
) -> V {
    let last = (at + len).wrapping_sub(HALF);
    let word = |at| u128::from(u64::from_le_bytes(*read(text, at)));
    let half_word = |at| u128::from(u32::from_le_bytes(*read(text, at)));
    let byte = |at| u32::from(read::<1>(text, at)[0]);
    let pieces = match HALF {
        16 => return V::from_halves([read(text, at), read(text, last)]),
        8 => word(at) | word(last) << 64,
        4 => half_word(at) | half_word(last) << 32,
        _ => (byte(at) | byte(at + len / 2) << 8 | byte(at + len - 1) << 16).into(),
    };
    V::from_halves([&pieces.to_le_bytes(), &[0; 16]])
}

/// Turns a bit for each lane of `load_ends` into a bit for each byte of the text.
#[inline(always)]
pub(super) fn join_ends<const HALF: usize>(bits: u32, len: usize) -> u32 {
    if HALF < 4 {
        return bits & ((1 << len) - 1);
    }
    let half = (1 << HALF) - 1;
    bits & half | (bits >> HALF & half) << (len - HALF)
}

/// A bit for each of `$len` bytes, which are at least one and too few to fill a `$vector`. `$bits`
/// gives a bit for each lane of `load_ends`, with the `HALF` that suits the length.
macro_rules! bits_of_short {
    ($vector:ty, $len:expr, |$half:ident| $bits:expr) => {{
        macro_rules! with_half {
            ($size:literal) => {{
                const $half: usize = $size;
                super::load::join_ends::<$size>($bits, $len)
            }};
        }
        match $len {
            16.. if <$vector>::LANES > 16 => with_half!(16),
            8.. => with_half!(8),
            4.. => with_half!(4),
            _ => with_half!(2),
        }
    }};
}
pub(super) use bits_of_short;
