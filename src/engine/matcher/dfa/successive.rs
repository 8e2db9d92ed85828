//! A DFA that finds match after match without a branch, for texts in which they lie close together.
//!
//! The edge that ends a match also starts the next search, on the same character. Every edge stores
//! the offset as a start and as an end, and most of those stores are overwritten later.

use std::sync::Arc;

use super::EDGE_PRICE;
use super::determinize::{Determinizer, END_OF_GROUP, key_with_threads};
use crate::engine::support::batch::Batch;
use crate::engine::support::states::{GaveUp, Header, StateId, States, Transition};
use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::{Goal, Search};
use crate::program::{Alphabet, Program};

/// In place of a target: the match needs a backward search, or ended before the last character.
const TOO_HARD: StateId = StateId::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct BatchEdge {
    target: StateId,
    /// A match ends before the symbol.
    ends_match: bool,
    /// The next match is still to start where it was to.
    keeps_start: bool,
    /// Otherwise it starts with the symbol, or after it if this is 1.
    passes_symbol: u8,
}

impl Transition for BatchEdge {
    const UNKNOWN: Self =
        Self { target: StateId::MAX, ends_match: false, keeps_start: true, passes_symbol: 0 };
}

pub(crate) struct BatchDfa {
    program: Arc<Program>,
    pub states: States<BatchEdge>,
    determinizer: Determinizer,
    idle_key: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Cursor {
    state: StateId,
    at: usize,
    /// The matches so far. The span after them has the start of the next.
    found: usize,
}

impl BatchDfa {
    pub fn new(program: Arc<Program>, capacity: usize) -> Self {
        let states = States::new(&program.source.alphabet, capacity, EDGE_PRICE, &[END_OF_GROUP]);
        Self { program, states, determinizer: Determinizer::new(Goal::Best), idle_key: Vec::new() }
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + self.states.heap_size() + self.determinizer.heap_size()
    }

    /// Fills `batch` with the matches of an unanchored search that are decided before `until`, the
    /// start of a character. It may stop anywhere. Returns how many bytes it read.
    pub fn fill(&mut self, search: &Search<'_>, until: usize, batch: &mut Batch) -> usize {
        let text = &search.text[..until];
        let state =
            self.states.start_at(&self.program.source.alphabet, search, search.start, false);
        let mut cursor = Cursor { state, at: search.start, found: 0 };
        batch.spans[0][0] = search.start;
        loop {
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            cursor = cursor.follow::<false>(edges, alphabet, text, batch);
            if alphabet.is_multi_byte_at(text, cursor.at) {
                cursor = cursor.follow::<true>(edges, alphabet, text, batch);
            }
            if cursor.found == Batch::ROOM || (cursor.at == until && until < search.end) {
                break;
            }
            let (symbol, len) = search.symbol_at(alphabet, cursor.at);
            let mut edge = edges[cursor.state as usize + symbol.column(alphabet)];
            if edge.target == BatchEdge::UNKNOWN.target {
                let built = self.build(cursor.state, symbol, cursor.at - search.start);
                edge = built.unwrap_or(edge);
            }
            if edge.target >= TOO_HARD {
                break;
            }
            // The step at the end passes it, which tells the iteration that it is over.
            cursor.take(&edge, len.max(1), batch);
            if len == 0 {
                break;
            }
        }
        batch.begin(cursor.found, batch.spans[cursor.found][0]);
        self.states.earn(cursor.at - search.start);
        cursor.at - search.start
    }

    #[inline(never)]
    fn build(&mut self, from: StateId, symbol: Symbol, read: usize) -> Result<BatchEdge, GaveUp> {
        self.states.afford(from, read)?;
        let (program, determinizer) = (&*self.program, &mut self.determinizer);
        let header = Header::unpack(self.states.key(from)[0]);
        let mut outcome = determinizer.step(program, self.states.key(from), symbol);
        let ends_match = outcome.is_finished && outcome.accepts && outcome.knows_start;
        let has_matched = outcome.accepts || header.starts == Starts::Nowhere;
        let is_too_hard = outcome.is_finished && has_matched && !ends_match;
        if ends_match {
            key_with_threads(&mut self.idle_key, Header::start(header.before, false), &[]);
            outcome = determinizer.step(program, &self.idle_key, symbol);
        }
        // If that was an empty match, it touches the one before and does not count.
        if outcome.is_finished {
            let idle = Header::start(symbol.side(&program.source.alphabet), false);
            key_with_threads(&mut determinizer.key, idle, &[]);
        }
        let admitted = self.states.admit(&determinizer.key, 0)?;
        let is_idle = admitted.id < self.states.idle_end();
        let edge = BatchEdge {
            target: if is_too_hard { TOO_HARD } else { admitted.id },
            ends_match,
            keeps_start: !ends_match && !is_idle,
            passes_symbol: is_idle.into(),
        };
        if !admitted.cleared {
            self.states.row(from)[symbol.column(&program.source.alphabet)] = edge;
        }
        Ok(edge)
    }
}

impl Cursor {
    #[inline(always)]
    fn take(&mut self, edge: &BatchEdge, len: usize, batch: &mut Batch) {
        batch.spans[self.found][1] = self.at;
        self.found += usize::from(edge.ends_match);
        let start = self.at + len * usize::from(edge.passes_symbol);
        batch.spans[self.found + usize::from(edge.keeps_start)][0] = start;
        (self.state, self.at) = (edge.target, self.at + len);
    }

    #[inline(never)]
    fn follow<const DECODES: bool>(
        mut self,
        edges: &[BatchEdge],
        alphabet: &Alphabet,
        text: &[u8],
        batch: &mut Batch,
    ) -> Self {
        while self.at < text.len() && self.found < Batch::ROOM {
            let (class, len) = alphabet.read::<DECODES>(text, self.at);
            let edge = &edges[usize::from(class)..][self.state as usize];
            if edge.target >= TOO_HARD {
                break;
            }
            self.take(edge, len, batch);
        }
        self
    }
}
