//! NEON, on little-endian AArch64.

use std::arch::aarch64::*;

use super::{POWERS_OF_TWO, Scan, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Neon(uint8x16_t);

impl Vector for Neon {
    const LANES: usize = 16;

    #[inline(never)]
    unsafe fn run<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output {
        scan.with_vectors::<Self>(text, at)
    }

    primitives! {
        fn load(bytes: *const u8) -> Self { Self(vld1q_u8(bytes)) }
        fn splat(byte: u8) -> Self { Self(vdupq_n_u8(byte)) }
        fn and(self, other: Self) -> Self { Self(vandq_u8(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(vorrq_u8(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(veorq_u8(self.0, other.0)) }
        fn eq(self, other: Self) -> Self { Self(vceqq_u8(self.0, other.0)) }
        fn high_nibbles(self) -> Self { Self(vshrq_n_u8(self.0, 4)) }
        fn look_up(self, table: Self) -> Self { Self(vqtbl1q_u8(table.0, self.0)) }
        fn bits(self) -> u32 { self.bits_of_both(self)[0] }
        fn bits_of_both(self, other: Self) -> [u32; 2] {
            // Each lane keeps its own bit. Three rounds of adding neighbours gather eight in a byte.
            let weights = Self::table(&POWERS_OF_TWO);
            let twos = vpaddq_u8(self.and(weights).0, other.and(weights).0);
            let fours = vpaddq_u8(twos, twos);
            let bits = vgetq_lane_u32(vreinterpretq_u32_u8(vpaddq_u8(fours, fours)), 0);
            [bits & 0xffff, bits >> 16]
        }
        fn any(self) -> bool { self.nibble_mask() != 0 }
        fn first(self) -> usize { self.nibble_mask().trailing_zeros() as usize / 4 }
        fn last(self) -> usize { Self::LANES - 1 - self.nibble_mask().leading_zeros() as usize / 4 }
    }
}

impl Neon {
    /// Four bits for each lane of a verdict, which one narrowing shift gives.
    #[inline(always)]
    unsafe fn nibble_mask(self) -> u64 {
        vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(self.0), 4)), 0)
    }
}
