//! The tagged DFA's edges.

use super::links::LinksId;
use crate::engine::matcher::states::{StateId, Transition};

/// In an edge's target: the edge is part of a loop that `States::skip` can leave.
const LOOPS: u32 = 1 << 30;

/// The targets of the edges that end a search.
pub(super) const MATCHED: StateId = 1 << 31;
pub(super) const FAILED: StateId = MATCHED + 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TaggedEdge {
    pub(super) target: StateId,
    pub(super) links: LinksId,
}

impl Transition for TaggedEdge {
    const UNKNOWN: Self = Self { target: FAILED + 1, links: 0 };

    #[inline(always)]
    fn plain(state: StateId, is_flagged: bool) -> Self {
        Self { target: if is_flagged { state | LOOPS } else { state }, links: 0 }
    }

    #[inline(always)]
    fn target(self) -> usize {
        self.target as usize
    }

    fn doing_as(self, last_in_row: Self) -> Self {
        Self { links: last_in_row.links, ..self }
    }
}

impl TaggedEdge {
    #[inline(always)]
    pub(super) fn is_plain(self) -> bool {
        self.target < LOOPS
    }

    #[inline(always)]
    pub(super) fn is_unknown(self) -> bool {
        self.target == Self::UNKNOWN.target
    }

    #[inline(always)]
    pub(super) fn loops(self) -> bool {
        self.target & LOOPS != 0
    }
}
