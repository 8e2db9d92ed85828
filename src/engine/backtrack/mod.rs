//! The depth-first search for patterns with back-references.
//!
//! The first match found is not always the POSIX one. So each choice looks at the best match down
//! either way, and keeps the one whose open scopes end better. It skips the second way when no
//! scope could end any later than on the first.

mod advance;
mod futures;
mod memo;
mod unwind;

use futures::{Future, Futures};
use memo::Memo;

use super::Search;
use crate::limits::Limits;
use crate::program::backtracking::BacktrackProgram;
use crate::program::{ENTRY, Pc};

/// Reading a long text is not the blow-up that the work limit guards against.
const FREE_STEPS_PER_BYTE: u64 = 32;

/// What a look-up in the memo counts for, so that steps stay a fair measure of time.
const MEMO_STEPS: u64 = 8;

/// Frames and links whose room is not given back after a search.
const KEPT_BETWEEN_SEARCHES: usize = 4096;

pub(super) enum Spent {
    Work,
    Memory,
}

/// A state of the search, apart from its slots.
#[derive(Clone, Copy)]
struct Point {
    pc: Pc,
    at: usize,
    /// How many of the innermost loops have read nothing in their current iteration. One counter
    /// serves for all, since whatever an inner loop reads, the outer ones have read.
    empty_loops: u32,
    /// Of the previous character.
    cost: u32,
}

enum Frame {
    Write { slot: u32, old: u64 },
    Close { depth: u32, at: usize },
    Cost { cost: u32, at: usize },
    Fork(Fork),
}

/// A choice or a run with ways left to try.
#[derive(Clone, Copy)]
struct Fork {
    point: Point,
    /// The offset from which the next way goes on, if one is left.
    cursor: Option<usize>,
    best: Option<Future>,
    /// `Attempt::unremembered_steps` on arrival.
    arrived: u32,
}

#[derive(Default)]
pub(super) struct Backtracker {
    slots: Vec<u64>,
    stack: Vec<Frame>,
    futures: Futures,
    memo: Memo,
}

impl Backtracker {
    pub fn begin<'a>(
        &'a mut self,
        program: &'a BacktrackProgram,
        search: &'a Search<'a>,
        limits: &Limits,
        any_match: bool,
    ) -> Attempt<'a> {
        self.slots.resize(2 * (program.source.ast.groups + 1), 0);
        let free_steps = FREE_STEPS_PER_BYTE.saturating_mul(search.len() as u64);
        Attempt {
            program,
            search,
            state: self,
            any_match,
            steps: 0,
            remembered_steps: 0,
            next_check: 0,
            step_limit: limits.backref_work.saturating_add(free_steps),
            // Links are numbered in 32 bits.
            memory_limit: limits.backref_memory.min((u32::MAX as usize).saturating_mul(8)),
        }
    }

    /// The slots of the match that the last attempt found.
    pub fn slots(&self) -> &[u64] {
        &self.slots
    }
}

/// One search, whose starts share a budget and a memo.
pub(super) struct Attempt<'a> {
    program: &'a BacktrackProgram,
    search: &'a Search<'a>,
    state: &'a mut Backtracker,
    any_match: bool,
    steps: u64,
    /// Those that the memo would now spare, were they taken again.
    remembered_steps: u64,
    next_check: u64,
    step_limit: u64,
    memory_limit: usize,
}

impl Attempt<'_> {
    #[inline]
    pub fn starts_at(&mut self, at: usize) -> Result<bool, Spent> {
        let is_possible = self.program.leading_look.is_none_or(|look| self.holds(look, at))
            && self.is_viable(ENTRY, self.lookahead_at(at));
        if is_possible { self.explore(at) } else { Ok(false) }
    }

    #[inline(never)]
    fn explore(&mut self, at: usize) -> Result<bool, Spent> {
        self.state.slots.fill(0);
        let mut point = Point { pc: ENTRY, at, empty_loops: 0, cost: 0 };
        loop {
            let mut outcome = self.advance(point)?;
            if outcome.is_some() && self.any_match {
                return Ok(true);
            }
            match self.unwind(&mut outcome)? {
                Some(resumed) => point = resumed,
                None => {
                    let Backtracker { futures, slots, .. } = self.state;
                    return Ok(outcome.map(|future| futures.apply_writes(future, slots)).is_some());
                }
            }
        }
    }

    /// Only differences matter, so the low bits will do.
    fn unremembered_steps(&self) -> u32 {
        (self.steps - self.remembered_steps) as u32
    }

    #[inline]
    fn spend(&mut self, steps: u64) -> Result<(), Spent> {
        self.steps += steps;
        if self.steps < self.next_check { Ok(()) } else { self.check_budget() }
    }

    fn check_budget(&mut self) -> Result<(), Spent> {
        self.next_check = self.steps + 64;
        let needed = size_of_val(&self.state.stack[..]) + self.state.futures.memory();
        if needed + self.state.memo.memory() > self.memory_limit {
            // The memo only saves work, so it gives way first.
            self.state.memo.clear();
        }
        if needed > self.memory_limit {
            Err(Spent::Memory)
        } else if self.steps > self.step_limit {
            Err(Spent::Work)
        } else {
            Ok(())
        }
    }
}

impl Drop for Attempt<'_> {
    fn drop(&mut self) {
        self.state.stack.clear();
        self.state.stack.shrink_to(KEPT_BETWEEN_SEARCHES);
        self.state.futures.clear();
        self.state.memo.clear();
    }
}
