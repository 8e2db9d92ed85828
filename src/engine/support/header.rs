//! Where an automaton stands, besides its threads. It is the first word of every DFA state's key.

use crate::engine::support::symbol::Starts;
use crate::syntax::Side;

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub before: Side,
    pub starts: Starts,
    /// In the tagged DFA: the key ends with a match already found.
    pub has_match: bool,
    /// In the untagged DFA: the first live threads began when the search was last idle.
    pub knows_start: bool,
}

impl Header {
    pub fn new(before: Side, starts: Starts) -> Self {
        Self { before, starts, has_match: false, knows_start: false }
    }

    pub fn start(before: Side, anchored: bool) -> Self {
        Self::new(before, Starts::at_first(anchored))
    }

    pub fn may_start_here(self) -> bool {
        self.starts != Starts::Nowhere
    }

    pub fn pack(self) -> u32 {
        (self.before as u32) << 4
            | (self.starts as u32) << 2
            | u32::from(self.knows_start) << 1
            | u32::from(self.has_match)
    }

    pub fn unpack(word: u32) -> Self {
        Self {
            before: Side::ALL[word as usize >> 4],
            starts: [Starts::Nowhere, Starts::OnlyHere, Starts::HereOrLater]
                [word as usize >> 2 & 3],
            knows_start: word & 2 != 0,
            has_match: word & 1 != 0,
        }
    }
}
