//! The tagged DFA's edges, and the registers that they write.

use crate::engine::skip::loops::LoopEdge;
use crate::engine::support::states::{StateId, Transition};
use crate::program::Program;

/// Takes the writes of the edges that have nothing to write, which spares a branch.
pub(super) const SCRATCH_REGISTER: u8 = 0;
/// Is never written, so copying it unsets a register.
pub(super) const ZERO_REGISTER: u32 = 1;
pub(super) const FIRST_REGISTER: usize = 2;

/// In an edge's target: the edge is part of a loop that `Loops` can skip.
const LOOPS: u32 = 1 << 30;
/// In an edge's target: the rest is an index into the actions.
const HAS_ACTION: u32 = 1 << 31;

/// All slots' first registers are adjacent, so a finished match can be read in place.
pub(super) fn register(program: &Program, slot: usize, rank: u32) -> usize {
    FIRST_REGISTER + (rank as usize - 1) * program.slots + slot
}

/// The registers that an edge can set by itself. A byte names one, so that needs no bounds check.
pub(super) type NearRegisters = [u64; NEAR_REGISTERS];
pub(super) const NEAR_REGISTERS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TaggedEdge {
    target: u32,
    /// Two registers that are set to the position.
    marks: [u8; 2],
}

impl Transition for TaggedEdge {
    const UNKNOWN: Self = Self { target: u32::MAX, marks: [SCRATCH_REGISTER; 2] };
}

impl LoopEdge for TaggedEdge {
    #[inline(always)]
    fn plain(state: StateId, is_flagged: bool) -> Self {
        Self::new(if is_flagged { state | LOOPS } else { state }, [SCRATCH_REGISTER; 2])
    }

    #[inline(always)]
    fn as_number(self) -> usize {
        self.target() as usize
    }
}

impl TaggedEdge {
    #[inline(always)]
    pub(super) fn new(target: StateId, marks: [u8; 2]) -> Self {
        Self { target, marks }
    }

    pub(super) fn with_action(index: usize, marks: [u8; 2]) -> Self {
        debug_assert!(index < LOOPS as usize);
        Self::new(HAS_ACTION | index as u32, marks)
    }

    #[inline(always)]
    pub(super) fn target(self) -> StateId {
        self.target
    }

    /// Whether the edge has no flag, and leads to `lowest` or above.
    #[inline(always)]
    pub(super) fn is_plain_from(self, lowest: StateId) -> bool {
        self.target().wrapping_sub(lowest) < LOOPS - lowest
    }

    #[inline(always)]
    pub(super) fn is_unknown(self) -> bool {
        self.target == Self::UNKNOWN.target
    }

    #[inline(always)]
    pub(super) fn loops(self) -> bool {
        self.target() & LOOPS != 0
    }

    #[inline(always)]
    pub(super) fn action(self) -> Option<usize> {
        self.target().checked_sub(HAS_ACTION).map(|index| index as usize)
    }

    #[inline(always)]
    pub(super) fn mark(&self, registers: &mut NearRegisters, position: u64) {
        registers[usize::from(self.marks[0])] = position;
        registers[usize::from(self.marks[1])] = position;
    }
}

/// What an edge does when two marks are not enough, or when it ends the search.
pub(super) struct Action {
    pub target: StateId,
    /// To, from. The scratch register holds the position while they run.
    pub copies: Box<[(u32, u32)]>,
    pub progress: Progress,
}

impl Action {
    #[inline(always)]
    pub fn run(&self, registers: &mut [u64], position: u64) {
        registers[usize::from(SCRATCH_REGISTER)] = position;
        for &(to, from) in &self.copies {
            registers[to as usize] = registers[from as usize];
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Running,
    Matched,
    Failed,
}
