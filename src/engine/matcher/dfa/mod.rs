//! The lazy DFA without tags: is there a match, where does it end, and where did it start?

mod backward;
mod determinize;
mod forward;
mod labelled;
mod progressions;
mod successive;
mod walk;

use std::sync::Arc;

use determinize::{Determinizer, END_OF_GROUP, has_no_thread};
pub(crate) use labelled::LabelDfa;
pub(crate) use successive::BatchEdge;

use super::states::{ID_BITS, StateId, States, Transition};
use crate::engine::support::Goal;
use crate::engine::support::symbol::Symbol;
use crate::engine::support::usage::Usage;
use crate::program::Program;

/// A target state, with flags above `ID_BITS`. Any flag takes a search out of its inner loop.
type Edge = u32;

const ID_MASK: Edge = (1 << ID_BITS) - 1;
/// A match ends before the symbol.
const ACCEPTS: Edge = 1 << ID_BITS;
/// That match started where the search was last idle.
const KNOWS_START: Edge = 2 << ID_BITS;
/// No further match is possible.
const FINISHED: Edge = 4 << ID_BITS;
/// The edge is part of a loop that `States::skip` can leave.
const LOOPS: Edge = 8 << ID_BITS;

/// In steps that keep no state. Keeping one costs little more, but most of a thrashing DFA's are
/// never met again.
const EDGE_PRICE: usize = 8;

impl Transition for Edge {
    const UNKNOWN: Self = Edge::MAX;

    #[inline(always)]
    fn plain(state: StateId, is_flagged: bool) -> Self {
        state | flag(is_flagged, LOOPS)
    }

    #[inline(always)]
    fn target(self) -> usize {
        self as usize
    }
}

#[inline(always)]
fn flag(is_set: bool, flag: Edge) -> Edge {
    if is_set { flag } else { 0 }
}

pub(crate) struct Dfa<E = Edge> {
    program: Arc<Program>,
    pub states: States<E>,
    determinizer: Determinizer,
}

impl<E: Transition> Dfa<E> {
    #[cold]
    pub fn new(program: &Arc<Program>, capacity: usize, goal: Goal) -> Box<Self> {
        let states = States::new(&program.source.alphabet, capacity, EDGE_PRICE, &[END_OF_GROUP]);
        let determinizer = Determinizer::new(goal);
        Box::new(Self { program: Arc::clone(program), states, determinizer })
    }

    pub fn usage(&self) -> Usage {
        self.states.usage() + Usage::of(size_of::<Self>() + self.determinizer.heap_size(), 0)
    }

    /// Interns the determinizer's key, and stores the edge that `edge_to` makes for its id.
    fn connect(&mut self, from: StateId, symbol: Symbol, edge_to: impl Fn(StateId) -> E) -> E {
        let (target, has_cleared) = self.states.admit(&self.determinizer.key, 0);
        let (alphabet, mut edge) = (&self.program.source.alphabet, edge_to(target));
        if !has_cleared && !self.states.is_passing(from) {
            if let Some(class) = symbol.class().filter(|_| edge == E::plain(from, false)) {
                edge = self.states.add_to_loop(alphabet, from, class);
            }
            self.states.transitions[from as usize + symbol.column(alphabet)] = edge;
        }
        edge
    }
}

impl Dfa {
    /// `unearned` is what `States::can_afford` asks for.
    #[inline(always)]
    fn edge(&mut self, from: StateId, symbol: Symbol, unearned: usize) -> Edge {
        let column = symbol.column(&self.program.source.alphabet);
        match self.states.transitions[from as usize + column] {
            Edge::UNKNOWN => self.build(from, symbol, unearned),
            edge => edge,
        }
    }

    /// While building does not pay, the edge serves only once, and the DFA works as an NFA would.
    #[inline(never)]
    fn build(&mut self, from: StateId, symbol: Symbol, unearned: usize) -> Edge {
        let is_kept = self.states.can_afford(from, unearned);
        let outcome = self.determinizer.step(&self.program, self.states.key(from), symbol);
        let flags = flag(outcome.accepts, ACCEPTS)
            | flag(outcome.accepts && outcome.knows_start, KNOWS_START)
            | flag(outcome.is_finished, FINISHED);
        let edge = if is_kept || has_no_thread(&self.determinizer.key) {
            self.connect(from, symbol, |target| target | flags)
        } else {
            if !self.states.is_passing(from) {
                self.program.count_fallback();
            }
            self.states.pass_through(&mut self.determinizer.key) | flags
        };
        // Every edge to a state with labels accepts, so it has no loop and this cell is free.
        if let Some(&lowest) = self.determinizer.labels.iter().flatten().next() {
            *self.states.last_in_row(edge & ID_MASK) = lowest;
        }
        edge
    }
}
