//! Assertions as tables, so that testing one or several at a position is a shift and a mask.

use std::ops::BitAnd;

use crate::syntax::{Look, Side};

/// The pairs of sides, before and after a position, between which some assertions all hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SidePairs(u64);

const _: () = assert!(Side::ALL.len() <= 8, "a set of sides is one byte");

impl SidePairs {
    pub const ALL: Self = Self(u64::MAX);

    #[inline(never)]
    pub fn of(look: Look) -> Self {
        let mut pairs = 0;
        for before in Side::ALL {
            for after in Side::ALL {
                pairs |= u64::from(look.holds(before, after)) << (8 * after as u32 + before as u32);
            }
        }
        Self(pairs)
    }

    pub fn of_all(looks: &[Look]) -> Self {
        looks.iter().fold(Self::ALL, |pairs, &look| pairs & Self::of(look))
    }

    /// The set of sides that has only this one.
    #[inline(always)]
    pub fn bit(side: Side) -> u8 {
        1 << side as u8
    }

    /// The set of sides that may come before `after`.
    #[inline(always)]
    pub fn before(self, after: Side) -> u8 {
        (self.0 >> (8 * after as u32)) as u8
    }

    #[inline(always)]
    pub fn has(self, before: Side, after: Side) -> bool {
        self.before(after) & Self::bit(before) != 0
    }

    pub fn may_precede(self, after: Side) -> bool {
        self.before(after) != 0
    }
}

impl BitAnd for SidePairs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
