//! Sets of bytes, stored so that a vector shuffle can test many bytes at once.

use std::ops::{BitOr, Not, RangeInclusive};

use crate::encoding::Encoding;
use crate::syntax::CharSet;

/// Two tables of 16 entries, one for ASCII and one for the other bytes. A byte's low four bits pick
/// the entry, and its next three pick the bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet(pub(super) [[u8; 16]; 2]);

impl ByteSet {
    pub const EMPTY: Self = Self([[0; 16]; 2]);
    pub const NON_ASCII: Self = Self([[0; 16], [0xff; 16]]);

    /// The characters that are one valid byte long, and whether the set has any others.
    #[inline(never)]
    pub fn of_chars(chars: &CharSet, encoding: Encoding) -> (Self, bool) {
        let end = if encoding == Encoding::Bytes { 0x100 } else { 0x80 };
        let (ranges, mut set) = (chars.ranges(), Self::EMPTY);
        for &(first, last) in ranges.iter().take_while(|&&(first, _)| first < end) {
            set.insert_range(first as u8..=last.min(end - 1) as u8);
        }
        (set, encoding == Encoding::Utf8 && ranges.last().is_some_and(|&(_, last)| last >= end))
    }

    /// Every byte that can occur in one of the characters. In UTF-8, all outside ASCII go together.
    pub fn in_chars(chars: &CharSet, encoding: Encoding) -> Self {
        let (single, has_longer) = Self::of_chars(chars, encoding);
        if has_longer { single | Self::NON_ASCII } else { single }
    }

    /// For constants; `insert_range` is faster at run time.
    pub const fn between(mut first: u8, last: u8) -> Self {
        let mut set = Self::EMPTY;
        set.insert(last);
        while first < last {
            set.insert(first);
            first += 1;
        }
        set
    }

    #[inline]
    pub fn from_fn(is_member: impl Fn(u8) -> bool) -> Self {
        let mut set = Self::EMPTY;
        for high in 0..16 {
            for (low, entry) in (0..16).zip(&mut set.0[usize::from(high >> 3)]) {
                *entry |= u8::from(is_member(high << 4 | low)) << (high & 7);
            }
        }
        set
    }

    #[inline]
    pub const fn insert(&mut self, byte: u8) {
        self.0[(byte >> 7) as usize][(byte & 15) as usize] |= 1 << (byte >> 4 & 7);
    }

    #[inline(never)]
    pub fn insert_range(&mut self, bytes: RangeInclusive<u8>) {
        if bytes.len() <= 16 {
            bytes.for_each(|byte| self.insert(byte));
        } else {
            let (first, last) = bytes.into_inner();
            *self = *self | Self::from_fn(|byte| first <= byte && byte <= last);
        }
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    pub fn len(&self) -> u32 {
        self.0.iter().map(|&half| u128::from_le_bytes(half).count_ones()).sum()
    }

    /// The bits on which all members agree, and their values there.
    pub fn common_bits(&self) -> (u8, u8) {
        let (in_all, in_any) =
            self.bytes().fold((u8::MAX, 0), |(all, any), it| (all & it, any | it));
        (!(in_all ^ in_any), in_all)
    }

    /// The members, in no useful order.
    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        let mut halves = self.0.map(u128::from_le_bytes);
        std::iter::from_fn(move || {
            let half = usize::from(halves[0] == 0);
            let bit = halves[half].trailing_zeros() as u8;
            halves[half] &= halves[half].checked_sub(1)?;
            Some((half as u8) << 7 | (bit & 7) << 4 | bit >> 3)
        })
    }
}

impl BitOr for ByteSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self([0, 1].map(|half| std::array::from_fn(|low| self.0[half][low] | other.0[half][low])))
    }
}

impl Not for ByteSet {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0.map(|half| half.map(|entry| !entry)))
    }
}
