//! Which characters are the same when case is ignored.

use std::borrow::Cow;
use std::fmt;

use once_cell::race::OnceBox;

use super::charset::CharSet;
use super::locale::LocaleRef;
use super::packed;
use crate::encoding::{Char, Encoding};

static OTHER_CASES: &[u8] = &include!(concat!(env!("OUT_DIR"), "/other_cases.rs"));

const ASCII_OTHER_CASES: [(Char, Char); 52] = {
    let mut pairs = [(0, 0); 52];
    let mut letter = 0;
    while letter < 26 {
        let (upper, lower) = ('A' as Char + letter as Char, 'a' as Char + letter as Char);
        (pairs[letter], pairs[26 + letter]) = ((upper, lower), (lower, upper));
        letter += 1;
    }
    pairs
};

pub(crate) struct Cases {
    /// Sorted pairs, where the first character in a set makes the set match the second.
    pairs: Cow<'static, [(Char, Char)]>,
    /// For a locale, the characters that `towupper` changes. The text is read in upper case
    /// there, so these match only through `pairs`, and not by being in a set themselves.
    lower_case: Option<CharSet>,
    /// Threads race to fill this. One that waited might, after a `fork`, wait for ever.
    representatives: OnceBox<Representatives>,
}

impl Cases {
    const fn new(pairs: Cow<'static, [(Char, Char)]>, lower_case: Option<CharSet>) -> Self {
        Self { pairs, lower_case, representatives: OnceBox::new() }
    }

    /// ASCII's cases for bytes, and Unicode's simple case folding for UTF-8.
    pub(super) fn built_in(encoding: Encoding) -> &'static Self {
        static ASCII: Cases = Cases::new(Cow::Borrowed(&ASCII_OTHER_CASES), None);
        static UNICODE: OnceBox<Cases> = OnceBox::new();
        let unpack = || Box::new(Self::new(packed::pairs(OTHER_CASES).collect(), None));
        match encoding {
            Encoding::Bytes => &ASCII,
            Encoding::Utf8 => UNICODE.get_or_init(unpack),
        }
    }

    /// A locale lives as long as the process, and so do its cases, in a list that only grows.
    pub(super) fn of_locale(locale: LocaleRef) -> &'static Self {
        struct Link(LocaleRef, Cases, OnceBox<Link>);
        static FIRST: OnceBox<Link> = OnceBox::new();
        let mut slot = &FIRST;
        loop {
            match slot.get() {
                Some(Link(owner, cases, _)) if *owner == locale => return cases,
                Some(Link(_, _, next)) => slot = next,
                // If another thread fills the slot first, the next turn finds its link there.
                None => _ = slot.set(Box::new(Link(locale, Self::ask(locale), OnceBox::new()))),
            }
        }
    }

    fn ask(locale: LocaleRef) -> Self {
        let mut pairs: Vec<(Char, Char)> =
            locale.0.case_pairs().into_iter().map(|(c, upper)| (upper.into(), c.into())).collect();
        let lower_case = CharSet::from_ranges(pairs.iter().map(|&(_, c)| (c, c)).collect());
        pairs.sort();
        Self::new(pairs.into(), Some(lower_case))
    }

    #[inline]
    pub fn same(&self, a: Char, b: Char) -> bool {
        a == b || self.representative(a) == self.representative(b)
    }

    /// The character that stands for all the cases of `c`. In a locale it is the upper case.
    #[inline]
    pub fn representative(&self, c: Char) -> Char {
        self.representatives.get_or_init(|| Representatives::new(self).into()).of(c)
    }

    /// The characters that match `set` when case is ignored.
    pub(super) fn fold(&self, set: &CharSet) -> CharSet {
        let kept = self.lower_case.as_ref().map_or_else(|| set.clone(), |lower| set.minus(lower));
        let mut added: Vec<(Char, Char)> = Vec::new();
        let mut rest = &self.pairs[..];
        // Neighbouring letters mostly have neighbouring cases, so one search serves for many.
        let mut last_found = 0..0;
        for &(first, last) in set.ranges() {
            if rest.first().is_some_and(|pair| pair.0 < first) {
                rest = &rest[rest.partition_point(|pair| pair.0 < first)..];
            }
            for &(_, other) in rest.iter().take_while(|pair| pair.0 <= last) {
                if last_found.contains(&other) {
                    continue;
                }
                match (kept.range_around(other), added.last_mut()) {
                    (Some((first, last)), _) => last_found = first..last + 1,
                    (None, Some(run)) if run.1 + 1 == other => run.1 = other,
                    (None, _) => added.push((other, other)),
                }
            }
        }
        kept.plus(&CharSet::from_ranges(added))
    }
}

impl fmt::Debug for Cases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cases").field("pairs", &self.pairs.len()).finish_non_exhaustive()
    }
}

const BLOCK: usize = 128;

/// A two-level table of the bits in which each character differs from its representative.
struct Representatives {
    /// Block 0 is all zeros, and serves every block of characters that have no case.
    block_numbers: Vec<u16>,
    blocks: Vec<[Char; BLOCK]>,
}

impl Representatives {
    fn new(cases: &Cases) -> Self {
        let mut table = Self { block_numbers: Vec::new(), blocks: vec![[0; BLOCK]] };
        // Unicode lists each pair both ways, and the lowest of a letter's cases stands for them.
        // It comes last in this order, and so overwrites the others.
        for &(representative, c) in cases.pairs.iter().rev() {
            if cases.lower_case.is_some() || representative < c {
                table.block_for(c)[c as usize % BLOCK] = c ^ representative;
            }
        }
        table
    }

    fn block_for(&mut self, c: Char) -> &mut [Char; BLOCK] {
        let index = c as usize / BLOCK;
        self.block_numbers.resize(self.block_numbers.len().max(index + 1), 0);
        if self.block_numbers[index] == 0 {
            self.block_numbers[index] = self.blocks.len() as u16;
            self.blocks.push([0; BLOCK]);
        }
        &mut self.blocks[usize::from(self.block_numbers[index])]
    }

    #[inline]
    fn of(&self, c: Char) -> Char {
        let number = self.block_numbers.get(c as usize / BLOCK).copied().unwrap_or(0);
        c ^ self.blocks[usize::from(number)][c as usize % BLOCK]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comparing_agrees_with_folding_and_with_std() {
        let cases = Cases::built_in(Encoding::Utf8);
        for c in ('\0'..'\u{2_0000}').map(Char::from) {
            let folded = cases.fold(&CharSet::single(c));
            assert!(folded.chars().all(|other| cases.same(c, other)), "U+{c:04X}");
            assert!(folded.contains(cases.representative(c)), "U+{c:04X}");
        }
        // Later scripts are left out, since std and the tables may differ in Unicode version.
        for c in ('\0'..'\u{530}').filter(|&c| c != 'İ' && c != 'ı') {
            let lower = c.to_lowercase().next().unwrap();
            assert!(cases.same(c.into(), lower.into()), "{c}");
        }
    }

    #[test]
    fn folding_a_set_is_folding_each_member() {
        let cases = Cases::built_in(Encoding::Utf8);
        for step in [3, 17, 200, 3000] {
            let ranges = (0..0x2200).step_by(step).map(|first| (first, first + step as Char / 2));
            let set = CharSet::from_ranges(ranges.collect());
            let each: Vec<_> = set.chars().map(|c| cases.fold(&CharSet::single(c))).collect();
            assert_eq!(cases.fold(&set), CharSet::union_of(&each));
        }
    }
}
