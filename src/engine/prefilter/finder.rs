//! The searchers behind a prefilter.

use std::ops::Range;

use aho_corasick::{Span, packed};
use memchr::memmem;

use crate::encoding::{Encoding, INVALID_BASE};
use crate::syntax::CharSet;

#[derive(Clone)]
pub(super) struct ByteSet([bool; 256]);

impl ByteSet {
    pub const EMPTY: Self = Self([false; 256]);

    /// Adds every byte that can occur in a member. In UTF-8, all non-ASCII bytes go together.
    pub fn add(&mut self, set: &CharSet, encoding: Encoding) {
        let exact_below = if encoding == Encoding::Bytes { INVALID_BASE } else { 0x80 };
        set.chars().take_while(|&c| c < exact_below).for_each(|c| self.0[c as usize] = true);
        if set.ranges().last().is_some_and(|&(_, last)| last >= exact_below) {
            self.0[0x80..].fill(true);
        }
    }

    /// Adds the bytes that a member can start with.
    pub fn add_first(&mut self, set: &CharSet, encoding: Encoding) {
        let first_byte = |c| {
            let mut bytes = Vec::new();
            encoding.encode(c, &mut bytes);
            usize::from(bytes[0])
        };
        for &(first, last) in set.ranges() {
            // First bytes rise with the characters, but not across surrogates or stray bytes.
            let is_ordered = [first, last].iter().all(|&c| char::from_u32(c).is_some());
            let bytes = if is_ordered {
                first_byte(first)..=first_byte(last)
            } else {
                first.min(0x80) as usize..=0xff
            };
            self.0[bytes].fill(true);
        }
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte)]
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> + '_ {
        (0..=u8::MAX).filter(|&byte| self.contains(byte))
    }

    #[inline]
    fn find(&self, text: &[u8]) -> Option<usize> {
        // Unlike a DFA's, these look-ups do not wait for each other, and eight share a branch.
        let first_in = |block: &[u8; 8]| {
            let hits = u64::from_le_bytes(block.map(|byte| self.contains(byte).into()));
            (hits != 0).then(|| hits.trailing_zeros() as usize / 8)
        };
        let Some(last) = text.last_chunk() else {
            return text.iter().position(|&byte| self.contains(byte));
        };
        let mut at = 0;
        while let Some(block) = text[at..].first_chunk() {
            if let Some(index) = first_in(block) {
                return Some(at + index);
            }
            at += block.len();
        }
        first_in(last).map(|index| text.len() - last.len() + index)
    }
}

pub(super) enum Finder {
    OneByte(u8),
    TwoBytes([u8; 2]),
    ThreeBytes([u8; 3]),
    AnyByte(Box<ByteSet>),
    Literal(Box<memmem::Finder<'static>>),
    Literals(packed::Searcher),
}

impl Finder {
    pub fn for_bytes(set: &ByteSet) -> Self {
        match set.bytes().collect::<Vec<u8>>()[..] {
            [a] => Self::OneByte(a),
            [a, b] => Self::TwoBytes([a, b]),
            [a, b, c] => Self::ThreeBytes([a, b, c]),
            _ => Self::AnyByte(Box::new(set.clone())),
        }
    }

    /// `None` where the processor has no vector instructions for several literals.
    pub fn for_literals(literals: &[Vec<u8>]) -> Option<Self> {
        if let [literal] = literals {
            return Some(match literal[..] {
                [byte] => Self::OneByte(byte),
                _ => Self::Literal(Box::new(memmem::Finder::new(literal).into_owned())),
            });
        }
        let mut config = packed::Config::new();
        config.match_kind(packed::MatchKind::LeftmostLongest);
        config.builder().extend(literals).build().map(Self::Literals)
    }

    #[inline]
    pub fn find(&self, text: &[u8], at: usize) -> Option<Range<usize>> {
        let rest = &text[at..];
        let (index, len) = match self {
            &Self::OneByte(a) => (memchr::memchr(a, rest)?, 1),
            &Self::TwoBytes([a, b]) => (memchr::memchr2(a, b, rest)?, 1),
            &Self::ThreeBytes([a, b, c]) => (memchr::memchr3(a, b, c, rest)?, 1),
            Self::AnyByte(set) => (set.find(rest)?, 1),
            Self::Literal(finder) => (finder.find(rest)?, finder.needle().len()),
            Self::Literals(searcher) => {
                return searcher.find_in(text, Span::from(at..text.len())).map(|hit| hit.range());
            }
        };
        Some(at + index..at + index + len)
    }
}
