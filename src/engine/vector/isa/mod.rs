//! The primitives that the scans are written in, and a file of them for each instruction set.

/// Makes each function `unsafe` and `#[inline(always)]`, as those of a `Vector` must be.
#[allow(unused_macros, reason = "a target without vectors has no primitives")]
macro_rules! primitives {
    ($(fn $name:ident $parameters:tt -> $output:ty $body:block)*) => {
        $(#[inline(always)] unsafe fn $name $parameters -> $output $body)*
    };
}

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(super) mod neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub(super) mod simd128;
#[cfg(target_arch = "x86_64")]
pub(super) mod ssse3;

use super::backend::Scan;

/// The bit that stands for each lane, in a byte for every eight.
pub(super) const POWERS_OF_TWO: [u8; 16] =
    [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// A register of 16 or 32 bytes, which are its lanes.
///
/// Every function needs a processor with the instruction set. All but `run` are inlined, and are
/// quick only inside `run`, where the compiler may use those instructions.
///
/// A *verdict* is a vector whose lanes are all ones or all zeros, as `eq` gives. It is read by `any`,
/// `first`, `last` and `bits`, which hide whatever form of mask the processor has. Prefer them in that
/// order, as NEON has no one instruction for `bits`.
pub(super) trait Vector: Copy {
    const LANES: usize;

    /// Calls `scan.with_vectors`, compiled for this instruction set.
    unsafe fn run<S: Scan>(scan: S, text: &[u8], at: usize) -> S::Output;

    /// `LANES` bytes must be readable there, at any alignment.
    unsafe fn load(bytes: *const u8) -> Self;

    unsafe fn splat(byte: u8) -> Self;

    /// A vector of 16 lanes leaves out the second half.
    #[inline(always)]
    unsafe fn from_halves(halves: [&[u8; 16]; 2]) -> Self {
        const { assert!(Self::LANES == 16) };
        Self::load(halves[0].as_ptr())
    }

    /// The same 16 bytes in each half.
    #[inline(always)]
    unsafe fn table(bytes: &[u8; 16]) -> Self {
        Self::from_halves([bytes; 2])
    }

    unsafe fn and(self, other: Self) -> Self;

    unsafe fn or(self, other: Self) -> Self;

    unsafe fn xor(self, other: Self) -> Self;

    unsafe fn eq(self, other: Self) -> Self;

    unsafe fn high_nibbles(self) -> Self;

    /// Each lane's entry in a `table`. The lanes must be under 16.
    unsafe fn look_up(self, table: Self) -> Self;

    /// The entry for each lane's low nibble, or zero where its top bit is set.
    #[inline(always)]
    unsafe fn look_up_ascii(self, table: Self) -> Self {
        // On NEON and in WebAssembly, any index from 16 up gives zero.
        self.and(Self::splat(0x8f)).look_up(table)
    }

    /// A bit for each lane of a verdict.
    unsafe fn bits(self) -> u32;

    #[inline(always)]
    unsafe fn bits_of_both(self, other: Self) -> [u32; 2] {
        [self.bits(), other.bits()]
    }

    #[inline(always)]
    unsafe fn any(self) -> bool {
        self.bits() != 0
    }

    /// The first lane that is set, in a verdict that has one.
    #[inline(always)]
    unsafe fn first(self) -> usize {
        self.bits().trailing_zeros() as usize
    }

    /// The last lane that is set, likewise.
    #[inline(always)]
    unsafe fn last(self) -> usize {
        (u32::BITS - 1 - self.bits().leading_zeros()) as usize
    }
}
