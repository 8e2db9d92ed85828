//! The bytes in which a pattern's characters are written.

use std::ops::Range;

use super::frequency::Frequencies;
use crate::encoding::{Char, INVALID_BASE};
use crate::engine::vector::ByteSet;
use crate::syntax::{Ast, SetId};

/// A set with no more characters than this outside ASCII has each of them spelled out.
const MOST_SPELLED: usize = 32;

/// What one byte of a needle can be.
#[derive(Clone, Copy)]
pub(super) struct ByteChoice {
    pub set: ByteSet,
    /// How often a byte of the text is in the set.
    pub chance: f32,
    /// The bits on which all members agree, and their values there.
    pub mask: u8,
    pub value: u8,
}

/// An index into `Spellings::choices`.
pub(super) type ChoiceId = u16;

/// The ways to write a character of one set: for each length in bytes, a choice for each byte.
#[derive(Clone, Default)]
pub(super) struct Spelling {
    pub by_length: [Range<ChoiceId>; 4],
    /// Only a first byte is known, so nothing can be said of what follows.
    pub is_cut_short: bool,
    /// Every combination of the choices is a member.
    pub is_exact: bool,
}

impl Spelling {
    pub fn forms(&self) -> impl Iterator<Item = Range<ChoiceId>> + '_ {
        self.by_length.iter().filter(|form| !form.is_empty()).cloned()
    }

    /// The set adds to a needle without ending it or making two of it.
    pub fn is_plain(&self) -> bool {
        !self.is_cut_short && self.forms().count() == 1
    }
}

/// Works out each set's spelling when it is first asked for.
pub(super) struct Spellings<'a> {
    ast: &'a Ast,
    pub frequencies: &'a Frequencies,
    pub choices: Vec<ByteChoice>,
    known: Vec<Option<Spelling>>,
}

impl<'a> Spellings<'a> {
    pub fn new(ast: &'a Ast, frequencies: &'a Frequencies) -> Self {
        let sets = ast.sets().len();
        Self { ast, frequencies, choices: Vec::with_capacity(32), known: vec![None; sets] }
    }

    pub fn choice(&self, id: ChoiceId) -> &ByteChoice {
        &self.choices[usize::from(id)]
    }

    /// `None` once the ids have run out.
    pub fn of(&mut self, set: SetId) -> Option<Spelling> {
        if self.known[set.index()].is_none() && self.choices.len() + 10 < ChoiceId::MAX.into() {
            self.known[set.index()] = Some(self.spell(set));
        }
        self.known[set.index()].clone()
    }

    /// The members that are one byte long, and the ranges of the others.
    fn split(
        &self,
        set: SetId,
    ) -> (ByteSet, impl DoubleEndedIterator<Item = (Char, Char)> + use<'a>) {
        let (single, has_longer) = ByteSet::of_chars(&self.ast[set], self.ast.encoding);
        let ranges = if has_longer { self.ast[set].ranges() } else { &[] };
        let longer = &ranges[ranges.partition_point(|&(_, last)| last < 0x80)..];
        (single, longer.iter().map(|&(first, last)| (first.max(0x80), last)))
    }

    fn spell(&mut self, set: SetId) -> Spelling {
        let mut spelling = Spelling { is_exact: true, ..Spelling::default() };
        let (single, longer) = self.split(set);
        let members: Vec<Option<char>> = longer
            .flat_map(|(first, last)| first..=last)
            .take(MOST_SPELLED + 1)
            .map(char::from_u32)
            .collect();
        if members.len() > MOST_SPELLED || members.contains(&None) {
            return self.spell_wide(set);
        }
        if !single.is_empty() {
            spelling.by_length[0] = self.add(&[single]);
        }
        for alike in members.chunk_by(|a, b| a.map(char::len_utf8) == b.map(char::len_utf8)) {
            let (mut sets, mut len) = ([ByteSet::EMPTY; 4], 0);
            for c in alike.iter().flatten() {
                len = c.len_utf8();
                for (set, byte) in sets.iter_mut().zip(c.encode_utf8(&mut [0; 4]).bytes()) {
                    set.insert(byte);
                }
            }
            let combinations: u32 = sets[..len].iter().map(ByteSet::len).product();
            spelling.is_exact &= combinations as usize == alike.len();
            spelling.by_length[len - 1] = self.add(&sets[..len]);
        }
        spelling
    }

    /// A set too large to list is known by its first bytes.
    fn spell_wide(&mut self, set: SetId) -> Spelling {
        let (single, mut longer) = self.split(set);
        let (first, end_of_first) = longer.next().unwrap_or_default();
        let last = longer.next_back().map_or(end_of_first, |(_, last)| last);
        let lead = |c| char::from_u32(c).map(|c| c.encode_utf8(&mut [0; 4]).as_bytes()[0]);
        let mut sets = [single; 4];
        // A stray byte can be anything outside ASCII.
        let lowest = lead(first).filter(|_| last < INVALID_BASE).unwrap_or(0x80);
        sets[0].insert_range(lowest..=lead(last).unwrap_or(0xff));
        let (shortest, longest) = self.ast.set_byte_lengths(set);
        let is_cut_short = shortest != longest || last >= INVALID_BASE;
        let len = if is_cut_short { 1 } else { usize::from(longest) };
        sets[1..len].iter_mut().for_each(|continuation| continuation.insert_range(0x80..=0xbf));
        let mut spelling = Spelling { is_cut_short, ..Spelling::default() };
        spelling.by_length[len - 1] = self.add(&sets[..len]);
        spelling
    }

    fn add(&mut self, sets: &[ByteSet]) -> Range<ChoiceId> {
        let first = self.choices.len() as ChoiceId;
        for &set in sets {
            let chance = set.bytes().map(|byte| self.frequencies.of(byte)).sum::<f32>().min(1.0);
            let (mask, value) = set.common_bits();
            self.choices.push(ByteChoice { set, chance, mask, value });
        }
        first..self.choices.len() as ChoiceId
    }
}
