//! The ways in which a pattern can be searched for. `plan` gives each pattern one of them.

pub(super) mod backtrack;
pub(super) mod forward;

use std::ops::{Add, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::automata::Automata;
use super::{DeadEnds, Search};
use crate::error::Error;
use crate::program::GroupMap;

/// Every strategy gives the same answers. Only one that backtracks can return an error.
///
/// A search that is part of an iteration comes with that iteration's dead ends.
pub(crate) trait Strategy: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// What the strategy does, in a few lines for a person to read.
    fn describe(&self) -> String;

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error>;

    /// The first offset at which any match ends. The backtracker may give a later end.
    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error>;

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error>;

    /// Returns whether there is a match, and if so calls `report` once.
    fn captures(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error>;

    fn usage(&self) -> Usage;

    /// What a stream runs on. The backtracker has nothing that can read a text in pieces.
    fn automata(&self) -> Option<&Automata> {
        None
    }
}

/// The groups of a match, borrowed from the engine that found it.
#[derive(Clone, Copy)]
pub(crate) enum Groups<'a> {
    /// The pattern has no group but group 0.
    Whole(usize, usize),
    Slots(&'a GroupMap, &'a [u64]),
}

impl Groups<'_> {
    #[inline(always)]
    pub fn get(self, group: usize) -> Option<Range<usize>> {
        match self {
            Self::Whole(start, end) => (group == 0).then_some(start..end),
            Self::Slots(map, slots) => {
                map.span(group, slots).map(|span| span.start as usize..span.end as usize)
            }
        }
    }
}

/// What a pattern has cost so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    /// Bytes on the heap: the compiled pattern, and the calling thread's caches.
    pub memory: usize,
    /// The work of the calling thread's searches, in units of about one byte read by a DFA.
    pub steps: u64,
    /// Searches that a DFA handed to the NFA, on any thread.
    pub nfa_fallbacks: u64,
}

impl Add for Usage {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            memory: self.memory + other.memory,
            steps: self.steps + other.steps,
            nfa_fallbacks: self.nfa_fallbacks + other.nfa_fallbacks,
        }
    }
}
