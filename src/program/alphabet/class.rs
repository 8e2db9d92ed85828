//! The number of a character class, and small sets of classes.

use std::ops::BitOr;

pub(crate) type Class = u16;

/// What can come next from an instruction. Classes share bits when there are many of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lookahead(u64);

impl Lookahead {
    pub(super) const CLASS_BITS: Class = 62;
    pub const ANY_CHAR: Self = Self((1 << Self::CLASS_BITS) - 1);
    /// The match can end here if the assertions on the way hold.
    pub const MAY_ACCEPT: Self = Self(1 << 62);
    /// The match can end here whatever surrounds the position.
    pub const WILL_ACCEPT: Self = Self(1 << 63);

    #[inline]
    pub fn of(class: Class) -> Self {
        Self(1 << (class % Self::CLASS_BITS))
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Lookahead {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
