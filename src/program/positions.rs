//! How an offset is kept in a slot. It is stored plus one, so that a row of zeros is all unset.

use std::ops::Range;

use super::tagged::{END_SLOT, START_SLOT};

/// The slots of one match.
#[derive(Clone, Copy)]
pub(crate) struct Slots<'a>(pub &'a [u64]);

impl Slots<'_> {
    /// What a slot holds when it is set to `offset`.
    #[inline(always)]
    pub fn encode(offset: u64) -> u64 {
        offset + 1
    }

    /// The offset that a slot's value stands for, if it is set.
    #[inline(always)]
    pub fn decode(value: u64) -> Option<u64> {
        value.checked_sub(1)
    }

    #[inline(always)]
    pub fn whole_match(self) -> Range<usize> {
        self.0[START_SLOT] as usize - 1..self.0[END_SLOT] as usize - 1
    }
}
