//! WebAssembly's vectors. A module cannot ask for them as it runs, so they are chosen when it is built.

use std::arch::wasm32::*;

use super::{Scan, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Simd128(v128);

impl Vector for Simd128 {
    const LANES: usize = 16;

    #[inline(never)]
    unsafe fn run<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output {
        scan.with_vectors::<Self>(text, at)
    }

    primitives! {
        fn load(bytes: *const u8) -> Self { Self(v128_load(bytes.cast())) }
        fn splat(byte: u8) -> Self { Self(u8x16_splat(byte)) }
        fn and(self, other: Self) -> Self { Self(v128_and(self.0, other.0)) }
        fn or(self, other: Self) -> Self { Self(v128_or(self.0, other.0)) }
        fn xor(self, other: Self) -> Self { Self(v128_xor(self.0, other.0)) }
        fn eq(self, other: Self) -> Self { Self(u8x16_eq(self.0, other.0)) }
        fn high_nibbles(self) -> Self { Self(u8x16_shr(self.0, 4)) }
        fn look_up(self, table: Self) -> Self { Self(u8x16_swizzle(table.0, self.0)) }
        fn bits(self) -> u32 { u8x16_bitmask(self.0).into() }
        fn any(self) -> bool { v128_any_true(self.0) }
    }
}
