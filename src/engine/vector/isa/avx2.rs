//! AVX2, with the bit instructions that came with it.

use std::arch::x86_64::*;

use super::{Scan, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(__m256i);

impl Vector for Avx2 {
    const LANES: usize = 32;

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    unsafe fn run<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output {
        scan.with_vectors::<Self>(text, at)
    }

    primitives! {
        fn load(bytes: *const u8) -> Self { Self(_mm256_loadu_si256(bytes.cast())) }
        fn splat(byte: u8) -> Self { Self(_mm256_set1_epi8(byte as i8)) }
        fn from_halves(halves: [&[u8; 16]; 2]) -> Self {
            Self(_mm256_loadu2_m128i(halves[1].as_ptr().cast(), halves[0].as_ptr().cast()))
        }
        fn table(bytes: &[u8; 16]) -> Self {
            Self(_mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast())))
        }
        fn and(self, other: Self) -> Self { Self(_mm256_and_si256(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(_mm256_or_si256(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(_mm256_xor_si256(self.0, other.0)) }
        fn eq(self, other: Self) -> Self { Self(_mm256_cmpeq_epi8(self.0, other.0)) }
        fn high_nibbles(self) -> Self { Self(_mm256_srli_epi16(self.0, 4)).and(Self::splat(15)) }
        fn look_up(self, table: Self) -> Self { Self(_mm256_shuffle_epi8(table.0, self.0)) }
        fn look_up_ascii(self, table: Self) -> Self { self.look_up(table) }
        fn bits(self) -> u32 { _mm256_movemask_epi8(self.0) as u32 }
    }
}
