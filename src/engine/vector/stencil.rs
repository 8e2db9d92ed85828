//! Compares some bytes of text with a set for each, the first 16 of them at once.

use super::ByteSet;

pub(crate) struct Stencil {
    /// The bits on which all members of each of the first sets agree, and their values.
    mask: u128,
    value: u128,
    /// The sets that those bits do not settle, with their offsets.
    leftovers: Box<[(usize, ByteSet)]>,
}

impl Stencil {
    pub const AT_ONCE: usize = size_of::<u128>();

    pub fn new(sets: impl Iterator<Item = ByteSet>) -> Self {
        let (mut masks, mut values) = ([0; Self::AT_ONCE], [0; Self::AT_ONCE]);
        let is_unsettled = |&(at, set): &(usize, ByteSet)| {
            at >= Self::AT_ONCE || {
                (masks[at], values[at]) = set.common_bits();
                set.len() != 1 << masks[at].count_zeros()
            }
        };
        let leftovers = sets.enumerate().filter(is_unsettled).collect();
        Self { mask: u128::from_le_bytes(masks), value: u128::from_le_bytes(values), leftovers }
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&*self.leftovers)
    }

    /// The bytes from `at` on, with zeros past the end of the text. `at` is inside the text.
    #[inline(always)]
    pub fn first_bytes(text: &[u8], at: usize) -> u128 {
        let rest = &text[at..];
        match (rest.first_chunk(), text.last_chunk()) {
            (Some(&bytes), _) => u128::from_le_bytes(bytes),
            (_, Some(&bytes)) => u128::from_le_bytes(bytes) >> (8 * (bytes.len() - rest.len())),
            _ => rest.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte)),
        }
    }

    /// Whether the stencil fits the start of `rest`, whose `first_bytes` are given.
    #[inline(always)]
    pub fn fits(&self, first_bytes: u128, rest: &[u8]) -> bool {
        let has = |(at, set): &(usize, ByteSet)| rest.get(*at).is_some_and(|&it| set.contains(it));
        first_bytes & self.mask == self.value && self.leftovers.iter().all(has)
    }
}
