//! Splits ASCII into classes, with a bit for each character.

use crate::syntax::ASCII_END;

/// The coarsest classes that no set cuts through.
pub(super) struct AsciiClasses {
    /// The characters that some set holds alone. Most sets are such, and need no splitting.
    lone: u128,
    /// The classes that the other sets make.
    parts: Vec<u128>,
}

impl AsciiClasses {
    pub fn new(sets: impl Iterator<Item = u128>) -> Self {
        let (mut lone, mut parts) = (0, Vec::with_capacity(16));
        parts.push(u128::MAX);
        for set in sets {
            if set & set.wrapping_sub(1) == 0 {
                lone |= set;
                continue;
            }
            for index in 0..parts.len() {
                let (inside, outside) = (parts[index] & set, parts[index] & !set);
                if inside != 0 && outside != 0 {
                    parts[index] = outside;
                    parts.push(inside);
                }
            }
        }
        debug_assert!(parts.len() <= ASCII_END as usize);
        Self { lone, parts }
    }

    pub fn iter(&self) -> impl Iterator<Item = u128> + '_ {
        let parts = self.parts.iter().map(|part| part & !self.lone).filter(|&part| part != 0);
        parts.chain(members(self.lone).map(|c| 1 << c))
    }

    pub fn most_classes(&self) -> usize {
        self.parts.len() + self.lone.count_ones() as usize
    }
}

/// The numbers of the bits that are set.
pub(super) fn members(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        member
    })
}

/// Sets the entries of `table` whose bits are set, a run at a time.
pub(super) fn fill<T: Copy>(table: &mut [T], mut bits: u128, value: T) {
    while bits != 0 {
        let start = bits.trailing_zeros();
        let end = start + (bits >> start).trailing_ones();
        table[start as usize..end as usize].fill(value);
        bits &= u128::MAX.checked_shl(end).unwrap_or(0);
    }
}
