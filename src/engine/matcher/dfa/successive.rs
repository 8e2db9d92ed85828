//! A DFA that finds match after match without a branch, for texts in which they lie close together.
//!
//! The edge that ends a match also starts the next search, on the same character. Every edge stores
//! the offset as a start and as an end, and most of those stores are overwritten later.

use super::determinize::key_with_threads;
use super::{Dfa, Edge, ID_MASK, LOOPS};
use crate::engine::matcher::states::{StateId, Transition};
use crate::engine::support::batch::Batch;
use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::{Header, Search};
use crate::program::Alphabet;

/// In place of a target: the match needs a backward search, or ended before the last character.
const TOO_HARD: StateId = StateId::MAX - 1;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct BatchEdge {
    target: StateId,
    /// A match ends before the symbol.
    ends_match: bool,
    /// A match is under way. Otherwise the next may start at the symbol.
    is_busy: bool,
}

impl Transition for BatchEdge {
    const UNKNOWN: Self = Self { target: StateId::MAX, ends_match: false, is_busy: true };

    /// A turn of a loop starts no match that lasts, so it need not store the offset.
    #[inline(always)]
    fn plain(state: StateId, is_flagged: bool) -> Self {
        Self { target: Edge::plain(state, is_flagged), ..Self::UNKNOWN }
    }

    #[inline(always)]
    fn target(self) -> usize {
        self.target as usize
    }
}

#[derive(Clone, Copy)]
struct Cursor {
    state: StateId,
    at: usize,
    /// The matches so far. The span after them has the start of the next.
    found: usize,
}

impl Dfa<BatchEdge> {
    /// Fills `batch` with the matches of an unanchored search that are decided before `until`, the
    /// start of a character. It may stop anywhere. Returns how many bytes it read.
    pub fn fill(&mut self, search: &Search<'_>, until: usize, batch: &mut Batch) -> usize {
        let text = &search.text[..until];
        let state = self.states.start_of(&self.program.source.alphabet, search);
        let mut cursor = Cursor { state, at: search.start, found: 0 };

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
            if edge == BatchEdge::UNKNOWN
                && self.states.can_afford(cursor.state, cursor.at - search.start)
            {
                edge = self.build(cursor.state, symbol);
            }
            if edge.target >= TOO_HARD {
                break;
            }
            // The step at the end passes it, which tells the iteration that it is over.
            cursor.take(&BatchEdge { target: edge.target & ID_MASK, ..edge }, len.max(1), batch);
            if len == 0 {
                break;
            } else if edge.target & LOOPS != 0 {
                cursor.at = self.states.skip(cursor.state, text, cursor.at);
            }
        }
        let is_idle = cursor.state < self.states.idle_end();
        batch.begin(cursor.found, if is_idle { cursor.at } else { batch.starts[cursor.found] });
        self.states.earn(cursor.at - search.start);
        cursor.at - search.start
    }

    #[inline(never)]
    fn build(&mut self, from: StateId, symbol: Symbol) -> BatchEdge {
        let (program, determinizer) = (&*self.program, &mut self.determinizer);
        let header = Header::unpack(self.states.key(from)[0]);
        let mut outcome = determinizer.step(program, self.states.key(from), symbol);
        let ends_match = outcome.is_finished && outcome.accepts && outcome.knows_start;
        let has_matched = outcome.accepts || header.starts == Starts::Nowhere;
        let is_too_hard = outcome.is_finished && has_matched && !ends_match;
        if ends_match {
            let idle = self.states.key(self.states.start(header.before, false));
            outcome = determinizer.step(program, idle, symbol);
        }
        // If that was an empty match, it touches the one before and does not count.
        if outcome.is_finished {
            let idle = Header::start(symbol.side(&program.source.alphabet), false);
            key_with_threads(&mut determinizer.key, idle, &[]);
        }
        let is_idle = from < self.states.idle_end();
        self.connect(from, symbol, |target| BatchEdge {
            target: if is_too_hard { TOO_HARD } else { target },
            ends_match,
            is_busy: !is_idle || (target == from && !ends_match),
        })
    }
}

impl Cursor {
    #[inline(always)]
    fn take(&mut self, edge: &BatchEdge, len: usize, batch: &mut Batch) {
        batch.starts[self.found + usize::from(edge.is_busy)] = self.at;
        batch.ends[self.found] = self.at;
        self.found += usize::from(edge.ends_match);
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
            if edge.target > ID_MASK {
                break;
            }
            self.take(edge, len, batch);
        }
        self
    }
}
