//! What the first instructions of a program say about where a match can start.

use super::ops::{BacktrackOp, looks_at, straight_line};
use crate::program::SidePairs;
use crate::program::{ENTRY, Inst};

#[derive(Debug)]
pub(crate) struct Opening {
    /// The assertions that hold at the start of every match.
    pub looks: SidePairs,
    /// Every match has the same character at these two distances from its start, which are
    /// counted in characters. For `x(.)(.)\2` they are 2 and 3.
    pub twins: Option<[usize; 2]>,
}

impl Opening {
    pub(super) fn new(insts: &[Inst<BacktrackOp>]) -> Self {
        Self { looks: looks_at(insts, ENTRY), twins: twins(insts) }
    }
}

fn twins(insts: &[Inst<BacktrackOp>]) -> Option<[usize; 2]> {
    let mut saved_at = [None; 20];
    let mut distance = 0;
    for (_, op) in straight_line(insts, ENTRY) {
        match op {
            BacktrackOp::Char { .. } => distance += 1,
            BacktrackOp::Save(slot @ ..20) => saved_at[slot as usize] = Some(distance),
            BacktrackOp::BackRef { group, .. } => {
                let start = saved_at[2 * group as usize]?;
                return (start < saved_at[2 * group as usize + 1]?).then_some([start, distance]);
            }
            _ => {}
        }
    }
    None
}
