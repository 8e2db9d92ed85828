//! Scans that test 16 or 32 bytes at a time.
//!
//! Each is written once over the `Vector` trait, whose instruction sets are in `isa`, and once in
//! `scalar` for a processor that has none of them. `backend` chooses among these.
//!
//! Every `unsafe fn` here needs the instructions of its `Vector`. Text is read only through `load`.

#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]
#![cfg_attr(
    not(any(target_arch = "x86_64", target_feature = "neon", target_feature = "simd128")),
    allow(dead_code, reason = "a target without vectors calls no scan that uses them")
)]

mod backend;
mod byte_set;
mod isa;
mod load;
mod probes;
mod scalar;
mod sieve;
mod stencil;
#[cfg(any(test, all(feature = "instrument", target_family = "wasm")))]
pub mod tests;
mod truffle;

use backend::Backend;
pub use backend::force;
pub(crate) use byte_set::ByteSet;
pub(crate) use sieve::{BUCKETS, Hits, LONGEST_RUN, MOST_PROBES, Probe, Sieve, Test};
pub(crate) use stencil::Stencil;

use crate::engine::support::cost::Sieves;
use crate::instrument::count;

/// Whether the scans here are faster than a plain loop.
pub(crate) fn is_accelerated() -> bool {
    Backend::in_use().lanes().is_some()
}

pub(crate) fn costs() -> &'static Sieves {
    match Backend::in_use().lanes() {
        Some(32..) => &Sieves::WITH_32_LANES,
        Some(_) => &Sieves::WITH_16_LANES,
        None => &Sieves::WITHOUT_VECTORS,
    }
}

/// A line for a pattern's plan.
pub(crate) fn describe() -> String {
    let backend = Backend::in_use();
    let width = backend.lanes().map(|lanes| format!(", {lanes} bytes at a time"));
    format!("Vectors: {}{}.", backend.name(), width.unwrap_or_default())
}

/// Whether `text[from..]` is valid UTF-8.
#[inline]
pub(crate) fn is_utf8(text: &[u8], from: usize) -> bool {
    count(text.len() - from);
    simdutf8::basic::from_utf8(&text[from..]).is_ok()
}

impl ByteSet {
    /// The first offset from `from` on that holds a member, or else the length of the text.
    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize) -> usize {
        let found = backend::run(truffle::Find(self), text, from);
        count(found.saturating_sub(from));
        found
    }

    /// The offset just past the last member in `text[floor..]`, or else `floor`.
    #[inline(always)]
    pub fn find_back(&self, text: &[u8], floor: usize) -> usize {
        let found = backend::run(truffle::FindBack(self), text, floor);
        count(text.len() - found);
        found
    }
}
