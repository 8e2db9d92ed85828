//! The lazy DFA without tags: is there a match, where does it end, and where did it start?

mod backward;
mod determinize;
mod forward;
mod labelled;
mod partial;
mod progressions;
mod replay;
mod successive;

use std::sync::Arc;

use determinize::{Determinizer, END_OF_GROUP};
pub(crate) use labelled::LabelDfa;
pub(crate) use successive::BatchDfa;

use crate::engine::skip::loops::{LOOP_SIZE, LoopEdge, Loops};
use crate::engine::support::states::{GaveUp, ID_BITS, StateId, States, Transition};
use crate::engine::support::symbol::Symbol;
use crate::engine::support::{Goal, cost};
use crate::program::{Pc, Program};

/// A target state, with flags above `ID_BITS`. Any flag takes a search out of its inner loop.
type Edge = u32;

const ID_MASK: Edge = (1 << ID_BITS) - 1;
/// A match ends before the symbol.
const ACCEPTS: Edge = 1 << ID_BITS;
/// That match started where the search was last idle.
const KNOWS_START: Edge = 2 << ID_BITS;
/// No further match is possible.
const FINISHED: Edge = 4 << ID_BITS;
/// The edge is part of a loop that `Loops` can skip.
const LOOPS: Edge = 8 << ID_BITS;

/// Building an edge costs a little more than a step of the NFA.
const EDGE_PRICE: usize = 8;

impl Transition for Edge {
    const UNKNOWN: Self = Edge::MAX;
}

impl LoopEdge for Edge {
    #[inline(always)]
    fn plain(state: StateId, is_flagged: bool) -> Self {
        state | flag(is_flagged, LOOPS)
    }

    #[inline(always)]
    fn as_number(self) -> usize {
        self as usize
    }
}

#[inline(always)]
fn flag(is_set: bool, flag: Edge) -> Edge {
    if is_set { flag } else { 0 }
}

pub(crate) struct Dfa {
    program: Arc<Program>,
    pub states: States<Edge>,
    loops: Loops,
    /// By skipping loops. It wraps round if that has been a loss.
    cycles_saved: u64,
    determinizer: Determinizer,
}

impl Dfa {
    pub fn new(program: Arc<Program>, capacity: usize, goal: Goal) -> Self {
        Self {
            states: States::new(&program.source.alphabet, capacity, EDGE_PRICE, &[END_OF_GROUP]),
            program,
            loops: Loops::default(),
            cycles_saved: 0,
            determinizer: Determinizer::new(goal),
        }
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + self.states.heap_size() + self.determinizer.heap_size()
    }

    /// The time that its searches have taken so far.
    #[inline(always)]
    pub fn cycles(&self) -> u64 {
        self.states.bytes_read().wrapping_mul(cost::DFA_BYTE as u64).wrapping_sub(self.cycles_saved)
    }

    /// Notes bytes that the DFA has read.
    #[inline(always)]
    fn earn(&mut self, bytes_read: usize) {
        self.states.earn(bytes_read);
        self.loops.resume_if_due(&mut self.states);
    }

    #[inline(always)]
    fn edge(&mut self, from: StateId, symbol: Symbol, unearned: usize) -> Result<Edge, GaveUp> {
        let column = symbol.column(&self.program.source.alphabet);
        match self.states.transitions[from as usize + column] {
            Edge::UNKNOWN => self.build(from, symbol, unearned),
            edge => Ok(edge),
        }
    }

    #[inline(never)]
    fn build(&mut self, from: StateId, symbol: Symbol, unearned: usize) -> Result<Edge, GaveUp> {
        self.states.afford(from, unearned)?;
        let outcome = self.determinizer.step(&self.program, self.states.key(from), symbol);
        let may_add_loop = self.determinizer.key == self.states.key(from);
        let (target, cleared) = self.admit(if may_add_loop { LOOP_SIZE } else { 0 })?;
        let mut edge = target
            | flag(outcome.accepts, ACCEPTS)
            | flag(outcome.accepts && outcome.knows_start, KNOWS_START)
            | flag(outcome.is_finished, FINISHED);
        if !cleared {
            let alphabet = &self.program.source.alphabet;
            if let Some(class) = symbol.class().filter(|_| edge == from) {
                edge = self.loops.add(&mut self.states, alphabet, from, class);
            }
            self.states.transitions[from as usize + symbol.column(alphabet)] = edge;
        }
        Ok(edge)
    }

    /// Interns the determinizer's key. Returns its id, and whether the cache was cleared for it.
    fn admit(&mut self, extra: usize) -> Result<(StateId, bool), GaveUp> {
        let admitted = self.states.admit(&self.determinizer.key, extra)?;
        if admitted.cleared {
            self.loops.clear();
        }
        Ok((admitted.id, admitted.cleared))
    }

    /// `state` has no dead ends of its own yet.
    #[inline(never)]
    fn with_dead_ends(&mut self, state: StateId, dead_ends: &[Pc]) -> Result<StateId, GaveUp> {
        let old = progressions::unpacked(self.states.key(state));
        let (header, groups) = old.split_at(1);
        debug_assert_eq!(groups[0], END_OF_GROUP);
        let key = &mut self.determinizer.key;
        key.clear();
        key.extend(header.iter().chain(dead_ends).chain(groups));
        Ok(self.admit(0)?.0)
    }
}
