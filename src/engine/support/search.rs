//! One search as the engines see it.

use std::ops::Range;

use crate::engine::support::symbol::Symbol;
use crate::program::{Alphabet, SidePairs};
use crate::syntax::{Look, Side};

pub(crate) type Span = Range<usize>;

/// `start` and `end` are character boundaries, in order, within `text`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Search<'t> {
    pub text: &'t [u8],
    pub start: usize,
    pub end: usize,
    pub anchored: bool,
    pub not_bol: bool,
    pub not_eol: bool,
}

/// Which of the matches a search is after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// The one that POSIX prescribes.
    Best,
    /// The one whose end is met first. Where a DFA reads backwards, that is its start.
    FirstEnd,
    /// Whichever is quickest to find.
    Any,
}

impl<'t> Search<'t> {
    #[inline(always)]
    pub fn all_of(text: &'t [u8]) -> Self {
        Self { text, end: text.len(), ..Self::default() }
    }

    /// The search for a match that is known to start where `span` does, and to end within it.
    #[inline(always)]
    pub fn within(&self, Span { start, end }: Span) -> Self {
        Self { start, end, anchored: true, ..*self }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// What follows `at`, and its length.
    #[inline(always)]
    pub(crate) fn symbol_at(&self, alphabet: &Alphabet, at: usize) -> (Symbol, usize) {
        if at == self.end {
            return (Symbol::End(self.side_after(alphabet, at)), 0);
        }
        let (class, len) = alphabet.class_at(self.text, at);
        (Symbol::Char(class), len)
    }

    #[inline]
    pub fn holds(&self, look: Look, alphabet: &Alphabet, at: usize) -> bool {
        look.holds(self.side_before(alphabet, at), self.side_after(alphabet, at))
    }

    #[inline]
    pub fn all_hold(&self, looks: SidePairs, alphabet: &Alphabet, at: usize) -> bool {
        looks.has(self.side_before(alphabet, at), self.side_after(alphabet, at))
    }

    #[inline(always)]
    pub fn side_before(&self, alphabet: &Alphabet, at: usize) -> Side {
        if at == 0 {
            return if self.not_bol { Side::OutsideMidLine } else { Side::Outside };
        }
        alphabet.side_before(self.text, at)
    }

    #[inline(always)]
    pub fn side_after(&self, alphabet: &Alphabet, at: usize) -> Side {
        if at == self.text.len() {
            return if self.not_eol { Side::OutsideMidLine } else { Side::Outside };
        }
        alphabet.side_at(self.text, at)
    }
}
