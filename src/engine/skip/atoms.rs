//! Finds which of many short strings a text holds, in time that does not depend on how many.
//!
//! The first four bytes at each offset are hashed into a table, which gives the lengths of the
//! atoms that begin so. Unlike the steps of an automaton, no look-up waits for the one before it.

use std::collections::HashMap;

use crate::engine::vector::Stencil;
use crate::instrument::count;
use crate::program::CASE_BIT;

/// A string of three to eight bytes that all have `CASE_BIT`, with its first byte lowest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Atom(u64);

impl Atom {
    pub const LONGEST: usize = size_of::<u64>();

    pub fn new(string: &[u8]) -> Self {
        debug_assert!((3..=Self::LONGEST).contains(&string.len()));
        Self(word_at(string, 0))
    }

    fn len(self) -> usize {
        self.0.ilog2() as usize / 8 + 1
    }
}

/// The bits of four bytes that are hashed. Only four of the last byte's count, so that an atom of
/// three bytes takes no more than sixteen entries.
const GRAM: u32 = 0x0f_00_00_00 | (0x01_01_01 * !CASE_BIT as u32);

/// About one offset in so many finds an entry by chance, until the table has its largest size.
const SPARSENESS: usize = 128;
const LARGEST_TABLE: usize = 1 << 20;

pub(crate) struct AtomSet {
    /// By the hash of a gram: bit `n` is set if an atom of `n + 1` bytes begins with it.
    lengths: Box<[u8]>,
    shift: u32,
    numbers: HashMap<Atom, u32, foldhash::fast::RandomState>,
}

impl AtomSet {
    /// The atoms must differ, and are numbered in their order.
    pub fn new(atoms: &[Atom]) -> Self {
        let last_bytes = |atom: &Atom| 0..if atom.len() == 3 { 16u32 } else { 1 };
        let entries: usize = atoms.iter().map(|atom| last_bytes(atom).len()).sum();
        let mut lengths =
            vec![0; (entries * SPARSENESS).next_power_of_two().clamp(SPARSENESS, LARGEST_TABLE)];
        let shift = u32::BITS - lengths.len().ilog2();
        for atom in atoms {
            for last in last_bytes(atom) {
                lengths[hash(atom.0 as u32 | last << 24, shift)] |= 1 << (atom.len() - 1);
            }
        }
        Self { lengths: lengths.into(), shift, numbers: atoms.iter().copied().zip(0..).collect() }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn heap_size(&self) -> usize {
        // A hash table fills seven eighths of its places, and has a byte more for each.
        self.lengths.len() + self.numbers.capacity() * 8 / 7 * (size_of::<(Atom, u32)>() + 1)
    }

    /// Gives `report` the number of the atom at each occurrence. Near the end of the text, an atom
    /// that ends in spaces may be reported without them.
    #[inline(always)]
    pub fn for_each(&self, text: &[u8], mut report: impl FnMut(u32)) {
        count(text.len());
        let mut at = 0;
        while let Some(bytes) = text[at..].first_chunk() {
            self.look_up(text, at, self.entries(bytes), &mut report);
            at += 8;
        }
        let lengths = match text.last_chunk::<11>() {
            // Up to seven offsets are left that have four bytes, and then one that has three.
            Some(last @ [.., a, b, c]) => {
                let left = text.len() - 3 - at;
                self.entries(last) >> 8 >> (56 - 8 * left)
                    | self.entry(u32::from_le_bytes([*a, *b, *c, 0])) << (8 * left)
            }
            None => (0..text.len().saturating_sub(2))
                .fold(0, |all, at| all | self.entry(word_at(text, at) as u32) << (8 * at)),
        };
        self.look_up(text, at, lengths, &mut report);
    }

    #[inline(always)]
    fn entry(&self, gram: u32) -> u64 {
        self.lengths[hash(gram, self.shift)].into()
    }

    /// The entries for eight offsets, the first lowest.
    #[inline(always)]
    fn entries(&self, bytes: &[u8; 11]) -> u64 {
        let mut all = 0;
        for at in 0..8 {
            let gram = bytes[at..].first_chunk().copied().map_or(0, u32::from_le_bytes);
            all |= self.entry(gram) << (8 * at);
        }
        all
    }

    /// `lengths` has the entries for the offsets from `at` on.
    #[inline(always)]
    fn look_up(&self, text: &[u8], at: usize, mut lengths: u64, report: &mut impl FnMut(u32)) {
        while lengths != 0 {
            let bit = lengths.trailing_zeros() as usize;
            let word = word_at(text, at + bit / 8) | u64::from_le_bytes([CASE_BIT; 8]);
            if let Some(&number) = self.numbers.get(&Atom(word & u64::MAX >> (56 - 8 * (bit % 8))))
            {
                report(number);
            }
            lengths &= lengths - 1;
        }
    }
}

/// The top bits are the best mixed.
#[inline(always)]
fn hash(gram: u32, shift: u32) -> usize {
    ((gram & GRAM).wrapping_mul(0x9e37_79b1) >> shift) as usize
}

/// The eight bytes from `at` on, with zeros for those past the end.
#[inline(always)]
fn word_at(text: &[u8], at: usize) -> u64 {
    Stencil::first_bytes(text, at) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_atom_is_found_at_every_offset_in_either_case() {
        let strings = (3..=Atom::LONGEST).map(|len| &b"abcdefgh"[..len]);
        let set = AtomSet::new(&strings.clone().map(Atom::new).collect::<Vec<_>>());
        for (number, string) in (0..).zip(strings) {
            for (before, after) in (0..20).flat_map(|n| (0..20).map(move |m| (n, m))) {
                let text = [vec![b'a'; before], string.to_ascii_uppercase(), vec![b'!'; after]];
                let mut found = Vec::new();
                set.for_each(&text.concat(), |atom| found.push(atom));
                assert_eq!(found, Vec::from_iter(0..=number), "{text:?}");
            }
        }
    }
}
