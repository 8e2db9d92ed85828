//! What the first instructions of a program say about where a match can start.

use super::SidePairs;
use super::ops::{BacktrackOp, Run, looks_at, straight_line};
use crate::program::{ENTRY, Inst};

#[derive(Debug)]
pub(crate) struct Opening {
    /// The assertions that hold at the start of every match.
    pub looks: SidePairs,
    /// Every match has the same character at these two distances from its start, which are
    /// counted in characters. For `x(.)(.)\2` they are 2 and 3.
    pub twins: Option<[usize; 2]>,
    /// The pattern begins with this run, as `.*(.)\1` does, and no back-reference depends on where
    /// it began. If one start fails, so does every later one that the run would cover.
    pub covering_run: Option<u32>,
}

impl Opening {
    pub(super) fn new(insts: &[Inst<BacktrackOp>], runs: &[Run], live_slots: &[u32]) -> Self {
        Self {
            looks: looks_at(insts, ENTRY),
            twins: twins(insts),
            covering_run: covering_run(insts, runs, live_slots),
        }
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

fn covering_run(insts: &[Inst<BacktrackOp>], runs: &[Run], live_slots: &[u32]) -> Option<u32> {
    let (pc, BacktrackOp::Run(number)) = straight_line(insts, ENTRY).last()? else { return None };
    let run = &runs[number as usize];
    let belongs_to_run = |(_, op)| match op {
        BacktrackOp::Char { set, .. } => run.body == [set],
        op => matches!(op, BacktrackOp::Save(_) | BacktrackOp::Run(_)),
    };
    let covers = run.body.len() == 1 && run.max.is_none() && live_slots[pc as usize] == 0;
    (covers && straight_line(insts, ENTRY).all(belongs_to_run)).then_some(number)
}
