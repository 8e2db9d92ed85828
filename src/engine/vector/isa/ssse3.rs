//! SSSE3, the oldest instruction set of x86-64 that can shuffle bytes.

use std::arch::x86_64::*;

use super::{Scan, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Ssse3(__m128i);

impl Vector for Ssse3 {
    const LANES: usize = 16;

    #[target_feature(enable = "ssse3")]
    unsafe fn run<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output {
        scan.with_vectors::<Self>(text, at)
    }

    primitives! {
        fn load(bytes: *const u8) -> Self { Self(_mm_loadu_si128(bytes.cast())) }
        fn splat(byte: u8) -> Self { Self(_mm_set1_epi8(byte as i8)) }
        fn and(self, other: Self) -> Self { Self(_mm_and_si128(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm_or_si128(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm_xor_si128(self.0, other.0)) }
        fn eq(self, other: Self) -> Self { Self(_mm_cmpeq_epi8(self.0, other.0)) }
        fn high_nibbles(self) -> Self { Self(_mm_srli_epi16(self.0, 4)).and(Self::splat(15)) }
        fn look_up(self, table: Self) -> Self { Self(_mm_shuffle_epi8(table.0, self.0)) }
        fn look_up_ascii(self, table: Self) -> Self { self.look_up(table) }
        fn bits(self) -> u32 { _mm_movemask_epi8(self.0) as u32 }
    }
}
