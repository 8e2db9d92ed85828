//! Searches for bytes that are known only as the search runs, eight offsets at a time in one
//! machine word (SWAR).
//!
//! The vector code wants its tables made in advance. These need no preparation, which matters more
//! when each search covers a few dozen bytes. They may report an offset that does not match, but
//! never pass over one that does.

use std::ops::Range;

const WIDTH: usize = size_of::<u64>();
const ONES: u64 = u64::MAX / 0xff;
const HIGH_BITS: u64 = 0x80 * ONES;

/// How loosely bytes are compared.
#[derive(Clone, Copy)]
pub(super) struct Likeness {
    /// The bits that must agree, in each byte of a word.
    compared: u64,
    /// `HIGH_BITS` if a byte outside ASCII must pass for any other, and otherwise 0.
    wild: u64,
}

impl Likeness {
    pub const EXACT: Self = Self { compared: u64::MAX, wild: 0 };
    /// For UTF-8, where a distance in characters is one in bytes only within ASCII.
    pub const EXACT_IN_ASCII: Self = Self { compared: u64::MAX, wild: HIGH_BITS };
    pub const EITHER_CASE: Self = Self { compared: !(0x20 * ONES), wild: HIGH_BITS };

    #[inline(always)]
    pub fn may_match(self, a: u8, b: u8) -> bool {
        (a ^ b) & self.compared as u8 == 0 || (a | b) & self.wild as u8 != 0
    }

    /// The high bit of each byte in which the two words may match.
    #[inline(always)]
    fn matches(self, a: u64, b: u64) -> u64 {
        let difference = (a ^ b) & self.compared;
        let is_different = ((difference & !HIGH_BITS) + !HIGH_BITS) | difference;
        !is_different & HIGH_BITS | (a | b) & self.wild
    }

    /// The last offset in `range` where the text may have each of two bytes at its distance.
    #[inline(always)]
    pub fn find_back(
        self,
        text: &[u8],
        range: Range<usize>,
        wanted: [(usize, u8); 2],
    ) -> Option<usize> {
        let [(near, first), (far, second)] = wanted;
        debug_assert!(near <= far);
        let mut top = range.end.min(text.len().saturating_sub(far));
        while top > range.start && top >= WIDTH {
            top -= WIDTH;
            let hits = self.matches(word(text, top + near), ONES * u64::from(first))
                & self.matches(word(text, top + far), ONES * u64::from(second));
            if hits != 0 {
                return Some(top + hits.ilog2() as usize / 8).filter(|&at| at >= range.start);
            }
        }
        (range.start..top).rev().find(|&at| {
            self.may_match(text[at + near], first) && self.may_match(text[at + far], second)
        })
    }

    /// The first offset in `range` where the characters at two distances may be the same.
    #[inline(always)]
    pub fn find_twins(
        self,
        text: &[u8],
        range: Range<usize>,
        [near, far]: [usize; 2],
    ) -> Option<usize> {
        debug_assert!(near < far && self.reaches(far));
        let end = range.end.min(text.len().saturating_sub(far));
        let Some(last_block) = text.len().checked_sub(far + WIDTH) else {
            let is_wild = |at| text[at..=at + far].iter().any(|&byte| byte & self.wild as u8 != 0);
            return (range.start..end)
                .find(|&at| self.may_match(text[at + near], text[at + far]) || is_wild(at));
        };
        let mut at = range.start;
        while at < end {
            // The last block overlaps the one before, so as to stay inside the text.
            let block = at.min(last_block);
            let second = word(text, block + far);
            if (word(text, block) | second) & self.wild != 0 {
                return Some(at);
            }
            let hits = self.matches(word(text, block + near), second) >> (8 * (at - block));
            if hits != 0 {
                return Some(at + hits.trailing_zeros() as usize / 8).filter(|&at| at < end);
            }
            at += WIDTH;
        }
        None
    }

    /// Whether `find_twins` can take this distance. It looks for wild bytes in two words only, and
    /// there must be no gap between them.
    pub fn reaches(self, distance: usize) -> bool {
        self.wild == 0 || distance <= WIDTH
    }
}

#[inline(always)]
fn word(text: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(text[at..at + WIDTH].try_into().expect("the slice is one word long"))
}
