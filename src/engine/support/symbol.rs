//! What an automaton reads in one step, and where it may still start a match.

use crate::program::{Alphabet, Class};
use crate::syntax::Side;

/// What a transition reads: a character, or the end of the search with what lies beyond it.
#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    Char(Class),
    End(Side),
}

impl Symbol {
    #[inline]
    pub fn column(self, alphabet: &Alphabet) -> usize {
        match self {
            Self::Char(class) => class.into(),
            Self::End(side) => alphabet.len() + 1 + side as usize,
        }
    }

    #[inline]
    pub fn side(self, alphabet: &Alphabet) -> Side {
        match self {
            Self::Char(class) => alphabet.side(class),
            Self::End(side) => side,
        }
    }

    #[inline]
    pub fn class(self) -> Option<Class> {
        match self {
            Self::Char(class) => Some(class),
            Self::End(_) => None,
        }
    }
}

/// Where a match may still start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starts {
    Nowhere,
    /// The search is anchored, and has read nothing yet.
    OnlyHere,
    HereOrLater,
}

impl Starts {
    pub fn at_first(anchored: bool) -> Self {
        if anchored { Self::OnlyHere } else { Self::HereOrLater }
    }

    /// The same after one more step, which read a character unless `is_end`.
    pub fn after_step(self, has_matched: bool, is_end: bool) -> Self {
        if self == Self::HereOrLater && !has_matched && !is_end { self } else { Self::Nowhere }
    }
}
