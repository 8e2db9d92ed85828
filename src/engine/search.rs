//! One search as the engines see it.

use super::states::Symbol;
use crate::program::{Alphabet, Pc};
use crate::syntax::Side;

/// `start` and `end` are character boundaries, in order, within `text`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search<'t> {
    pub text: &'t [u8],
    pub start: usize,
    pub end: usize,
    pub anchored: bool,
    pub not_bol: bool,
    pub not_eol: bool,
}

impl Search<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// What follows `at`, and its length.
    #[inline(always)]
    pub(super) fn symbol_at(&self, alphabet: &Alphabet, at: usize) -> (Symbol, usize) {
        if at == self.end {
            return (Symbol::End(self.side_after(alphabet, at)), 0);
        }
        let (class, len) = alphabet.class_at(self.text, at);
        (Symbol::Char(class), len)
    }

    #[inline(always)]
    pub fn side_before(&self, alphabet: &Alphabet, at: usize) -> Side {
        if at == 0 {
            return if self.not_bol { Side::OutsideMidLine } else { Side::Outside };
        }
        alphabet.side(alphabet.class_before(self.text, at).0)
    }

    #[inline(always)]
    pub fn side_after(&self, alphabet: &Alphabet, at: usize) -> Side {
        if at == self.text.len() {
            return if self.not_eol { Side::OutsideMidLine } else { Side::Outside };
        }
        alphabet.side(alphabet.class_at(self.text, at).0)
    }
}

/// NFA states from which, at offset `at`, no match can be reached.
///
/// To prove a match the longest, a search reads on until its other threads die. The next search of
/// an iteration inherits those threads and drops any of its own that joins one. So no stretch of
/// text is read twice in the same state, and iterating stays linear.
#[derive(Clone, Debug, Default)]
pub(crate) struct DeadEnds {
    pub at: usize,
    pub states: Vec<Pc>,
}

impl DeadEnds {
    /// A look past the match no longer than this is cheaper to repeat than to remember.
    const WORTH_REMEMBERING: usize = 32;

    /// Where the search must take the states in, if it has any to take.
    #[inline]
    pub fn due(&mut self, search: &Search<'_>) -> Option<usize> {
        if self.at < search.start || self.at > search.end {
            self.states.clear();
        }
        (!self.states.is_empty()).then_some(self.at)
    }

    /// Whether to `renew` after a search that read `overrun` bytes past its match.
    #[inline]
    pub fn are_worth_renewing(&self, overrun: usize) -> bool {
        !self.states.is_empty() || overrun > Self::WORTH_REMEMBERING
    }

    /// Takes over the threads that were alive at `at`, just past a match.
    pub fn renew(&mut self, at: usize, states: &[Pc]) {
        if at != self.at {
            self.states.clear();
        }
        self.at = at;
        self.states.extend(states);
        self.states.sort_unstable();
        self.states.dedup();
    }
}
