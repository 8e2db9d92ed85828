//! Character classes: characters that the pattern cannot tell apart share one.
//!
//! The automata step over characters, not bytes. A Unicode bracket is thus one instruction, and
//! a word boundary needs only the classes on its two sides.

mod ascii;
mod class;
mod non_ascii;
mod partition;

use std::sync::Arc;

use ascii::AsciiClasses;
pub(crate) use class::{Class, Lookahead};
use non_ascii::NonAscii;

use crate::encoding::{Char, Encoding};
use crate::sort;
use crate::syntax::{ASCII_END, Ast, CharSet, SetId, Side};

#[derive(Debug)]
pub(crate) struct Alphabet {
    /// A byte that is not a whole character has the class after the last.
    by_byte: [Class; 256],
    /// Its classes are numbered first, so that its tables serve any pattern that shares it.
    non_ascii: Arc<NonAscii>,
    /// For each class, one of its characters and what assertions see in it.
    classes: Vec<(Char, Side)>,
    set_lookaheads: Vec<Lookahead>,
}

/// A set, divided at the end of ASCII.
struct Halves {
    ascii: u128,
    non_ascii: Lookahead,
}

impl Alphabet {
    /// `words` and `newline` are the sets that the pattern's assertions look for, or empty. Returns
    /// `None` when telling the sets apart takes more than `work_limit` steps or too many classes.
    pub fn new(ast: &Ast, words: &CharSet, newline: &CharSet, work_limit: usize) -> Option<Self> {
        let (non_ascii, sets) = divide(ast.sets().chain([words, newline]), work_limit)?;
        let partition = &non_ascii.partition;
        let ascii = AsciiClasses::new(sets.iter().map(|set| set.ascii));
        let described = |c| match (newline.contains(c), words.contains(c)) {
            (true, true) => (c, Side::WordNewline),
            (true, false) => (c, Side::Newline),
            (false, true) => (c, Side::Word),
            (false, false) => (c, Side::Other),
        };
        let mut classes = Vec::with_capacity(partition.samples.len() + ascii.most_classes());
        classes.extend(partition.samples.iter().copied().map(described));

        let mut by_byte = [0; 256];
        let mut unclassed = u128::MAX;
        // An ASCII character joins a class from beyond ASCII that is in the very same sets. That
        // only saves the automata a column, so it is skipped where the bits cannot tell.
        if classes.len() <= Lookahead::CLASS_BITS.into() {
            for class in 0..classes.len() as Class {
                let alike = sets.iter().fold(u128::MAX, |alike, set| {
                    let holds_class = set.non_ascii.meets(Lookahead::of(class));
                    alike & if holds_class { set.ascii } else { !set.ascii }
                });
                ascii::fill(&mut by_byte, alike, class);
                unclassed &= !alike;
            }
        }
        let mut samples: u128 = 0;
        for members in ascii.iter().filter(|members| members & unclassed != 0) {
            ascii::fill(&mut by_byte, members, classes.len() as Class);
            classes.push(described(members.trailing_zeros()));
            samples |= 1 << members.trailing_zeros();
        }
        let upper_half = &mut by_byte[ASCII_END as usize..];
        match ast.encoding {
            Encoding::Bytes => partition.fill(ASCII_END, upper_half),
            Encoding::Utf8 => upper_half.fill(classes.len() as Class),
        }

        let lookahead = |set: &Halves| {
            let classes = ascii::members(set.ascii & samples).map(|c| Lookahead::of(by_byte[c]));
            classes.fold(set.non_ascii, |all, class| all | class)
        };
        let set_lookaheads = sets[..ast.sets().len()].iter().map(lookahead).collect();
        Some(Self { by_byte, non_ascii, classes, set_lookaheads })
    }

    /// Revises the side of each class, given one of its characters.
    #[cfg(feature = "rust-syntax")]
    pub fn with_sides(mut self, revise: impl Fn(Char, Side) -> Side) -> Self {
        self.classes.iter_mut().for_each(|(c, side)| *side = revise(*c, *side));
        self
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// With its share of the tables beyond ASCII.
    pub fn heap_size(&self) -> usize {
        self.classes.capacity() * size_of::<(Char, Side)>()
            + size_of_val(&self.set_lookaheads[..])
            + self.non_ascii.heap_share()
    }

    #[inline]
    pub fn side(&self, class: Class) -> Side {
        self.classes[usize::from(class)].1
    }

    /// The class of each byte. A byte that is not a whole character has the class `len()`.
    #[inline]
    pub fn byte_classes(&self) -> &[Class; 256] {
        &self.by_byte
    }

    pub fn sample(&self, class: Class) -> Char {
        self.classes[usize::from(class)].0
    }

    #[inline]
    pub fn lookahead(&self, set: SetId) -> Lookahead {
        self.set_lookaheads[set.index()]
    }

    /// Whether no two classes share a bit of a `Lookahead`.
    pub fn has_exact_lookaheads(&self) -> bool {
        self.len() <= Lookahead::CLASS_BITS.into()
    }

    /// The class of the character that starts at `at`, and its length.
    #[inline(always)]
    pub fn class_at(&self, text: &[u8], at: usize) -> (Class, usize) {
        let first = text[at];
        let class = self.by_byte[usize::from(first)];
        if usize::from(class) < self.len() {
            return (class, 1);
        }
        // The table knows every character of a single-byte encoding, so this is UTF-8.
        if let Some(&second) = text.get(at + 1) {
            if let Some(class) = self.non_ascii.of_two_bytes(first, second) {
                return (class, 2);
            }
            if let Some(&third) = text.get(at + 2) {
                if let Some(class) = self.non_ascii.of_three_bytes(first, second, third) {
                    return (class, 3);
                }
            }
        }
        self.rare_class_at(text, at)
    }

    /// Like `class_at`, but unless `DECODES`, a multi-byte character has the class `len()`. A
    /// loop that stops at that class has nothing to call, and so keeps its state in registers.
    #[inline(always)]
    pub fn read<const DECODES: bool>(&self, text: &[u8], at: usize) -> (Class, usize) {
        if DECODES { self.class_at(text, at) } else { (self.by_byte[usize::from(text[at])], 1) }
    }

    #[inline(always)]
    pub fn is_multi_byte_at(&self, text: &[u8], at: usize) -> bool {
        text.get(at).is_some_and(|&byte| usize::from(self.by_byte[usize::from(byte)]) == self.len())
    }

    /// The first offset from `at` on whose character's class fails `stays`.
    ///
    /// A DFA that follows a loop this way need not wait for each look-up before the next.
    #[inline(always)]
    pub fn skip_while<const DECODES: bool>(
        &self,
        text: &[u8],
        mut at: usize,
        stays: impl Fn(Class) -> bool,
    ) -> usize {
        while at < text.len() {
            let (class, len) = self.read::<DECODES>(text, at);
            if !stays(class) {
                break;
            }
            at += len;
        }
        at
    }

    /// The class of the character that ends at `at`, and its length.
    #[inline(always)]
    pub fn class_before(&self, text: &[u8], at: usize) -> (Class, usize) {
        let last = text[at - 1];
        let class = self.by_byte[usize::from(last)];
        if usize::from(class) < self.len() {
            return (class, 1);
        }
        if let Some(&middle) = text.get(at.wrapping_sub(2)) {
            if let Some(class) = self.non_ascii.of_two_bytes(middle, last) {
                return (class, 2);
            }
            if let Some(&first) = text.get(at.wrapping_sub(3)) {
                if let Some(class) = self.non_ascii.of_three_bytes(first, middle, last) {
                    return (class, 3);
                }
            }
        }
        self.rare_class_before(text, at)
    }

    /// The side of the character that starts at `at`.
    #[inline(always)]
    pub fn side_at(&self, text: &[u8], at: usize) -> Side {
        self.side_of_byte(text[at]).unwrap_or_else(|| self.wide_side_at(text, at))
    }

    /// The side of the character that ends at `at`.
    #[inline(always)]
    pub fn side_before(&self, text: &[u8], at: usize) -> Side {
        self.side_of_byte(text[at - 1]).unwrap_or_else(|| self.wide_side_before(text, at))
    }

    #[inline(never)]
    fn wide_side_at(&self, text: &[u8], at: usize) -> Side {
        self.side(self.class_at(text, at).0)
    }

    #[inline(never)]
    fn wide_side_before(&self, text: &[u8], at: usize) -> Side {
        self.side(self.class_before(text, at).0)
    }

    #[inline(always)]
    fn side_of_byte(&self, byte: u8) -> Option<Side> {
        self.classes.get(usize::from(self.by_byte[usize::from(byte)])).map(|&(_, side)| side)
    }

    /// For a four-byte character, or a byte that is not valid UTF-8.
    #[inline(never)]
    fn rare_class_at(&self, text: &[u8], at: usize) -> (Class, usize) {
        let (c, len) = Encoding::Utf8.decode(text, at);
        (self.non_ascii.partition.class_of(c), len)
    }

    #[inline(never)]
    fn rare_class_before(&self, text: &[u8], at: usize) -> (Class, usize) {
        let (c, len) = Encoding::Utf8.decode_before(text, at);
        (self.non_ascii.partition.class_of(c), len)
    }
}

/// The classes that `sets` make beyond ASCII, and the two halves of each set.
fn divide<'s>(
    sets: impl Iterator<Item = &'s CharSet>,
    work_limit: usize,
) -> Option<(Arc<NonAscii>, Vec<Halves>)> {
    let mut halves = Vec::with_capacity(sets.size_hint().0);
    let mut by_hash = Vec::new();
    for (index, set) in sets.enumerate() {
        halves.push(Halves { ascii: set.ascii_bits(), non_ascii: Lookahead::default() });
        if !set.is_ascii() {
            by_hash.push((set.non_ascii_hash(), index, set));
        }
    }
    sort::by_key(&mut by_hash, |&(hash, index, _)| (hash, index));
    let mut distinct: Vec<&CharSet> = Vec::new();
    for (key, _, set) in &mut by_hash {
        if !distinct.last().is_some_and(|last| last.same_beyond_ascii(set)) {
            distinct.push(set);
        }
        // The hash has done its job, and makes way for the set's place among the distinct ones.
        *key = distinct.len() as u64 - 1;
    }
    let non_ascii = NonAscii::shared(&distinct, work_limit)?;
    for (place, index, _) in by_hash {
        halves[index].non_ascii = non_ascii.partition.set_lookaheads[place as usize];
    }
    Some((non_ascii, halves))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limits;
    use crate::syntax::{Flags, parse};

    /// Checks every step through `text`, in both directions, against the decoder and the sets.
    fn check(pattern: &str, flags: Flags, text: &[u8]) {
        let ast = parse(pattern.as_bytes(), flags, &Limits::default()).unwrap();
        let none = CharSet::default();
        let alphabet = Alphabet::new(&ast, &none, &none, usize::MAX).unwrap();
        let mut at = 0;
        while at < text.len() {
            let (c, len) = flags.encoding.decode(text, at);
            let class = alphabet.class_at(text, at).0;
            assert_eq!(alphabet.class_at(text, at).1, len);
            assert_eq!(alphabet.class_before(text, at + len), (class, len));
            for (set, lookahead) in ast.sets().zip(&alphabet.set_lookaheads) {
                let is_member = set.contains(c);
                assert_eq!(set.contains(alphabet.sample(class)), is_member, "{pattern} {c:x}");
                if is_member || alphabet.has_exact_lookaheads() {
                    assert_eq!(lookahead.meets(Lookahead::of(class)), is_member, "{pattern} {c:x}");
                }
            }
            at += len;
        }
    }

    #[test]
    fn a_class_tells_which_sets_hold_a_character() {
        let characters = ('\0'..'\u{1_0400}').chain('\u{1_f000}'..'\u{1_f800}').chain([char::MAX]);
        let mut text = characters.collect::<String>().into_bytes();
        text.extend(b"\xc0\x80\xe0\x9f\xbf\xed\xa0\x80\xf4\x90\x80\x80\xe4\xb8a\xff\xe4\xb8");
        let many: String = ('一'..).step_by(61).take(70).chain('a'..='z').collect();
        for pattern in ["a", r"\w[[:alpha:]-]\s.", "[^[:print:]]k[é-漢]😀", "[~-\u{800}]", &many]
        {
            check(pattern, Flags::default(), &text);
            check(pattern, Flags { ignore_case: true, ..Flags::default() }, &text);
        }
        let bytes = Flags { encoding: Encoding::Bytes, ..Flags::default() };
        check(r"\wé[^a-z][~-é].", bytes, &Vec::from_iter(0..=u8::MAX));
    }
}
