//! The untagged DFA reading from left to right.

use super::progressions::unpacked;
use super::{ACCEPTS, Dfa, Edge, FINISHED, ID_MASK, KNOWS_START, LOOPS};
use crate::engine::matcher::reading::{Found, Reading};
use crate::engine::matcher::states::{StateId, Transition};
use crate::engine::support::Search;
use crate::instrument::threshold;
use crate::program::{Alphabet, Pc};

/// In bytes. Leaving the inner loop this often costs nothing that can be measured.
const WINDOW: usize = 8 << 10;

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub state: StateId,
    pub at: usize,
    /// The last offset at which the state was idle. Many matches start just there, and then need
    /// no backward search.
    pub last_idle: usize,
}

impl Dfa {
    /// Reads until the search is decided, or until it is idle at or after `resume`. At that offset
    /// it adds `dead_ends`, which are threads that lead to no match and absorb any that joins them.
    #[inline(never)]
    pub fn read(&mut self, search: &Search<'_>, resume: usize, dead_ends: &[Pc]) -> Reading {
        self.read_inline(search, self.states.idle_end(), resume, dead_ends)
    }

    /// The end of the match, and how far it read. Its copy of the loop need not watch for idle states.
    #[inline(never)]
    pub fn read_anchored(&mut self, search: &Search<'_>) -> (Option<usize>, usize) {
        let Reading { found, reach, .. } = self.read_inline(search, 0, usize::MAX, &[]);
        (found.map(|found| found.end), reach)
    }

    #[inline(always)]
    fn read_inline(
        &mut self,
        search: &Search<'_>,
        idle_end: StateId,
        resume: usize,
        dead_ends: &[Pc],
    ) -> Reading {
        let mut cursor =
            Cursor { state: self.start(search), at: search.start, last_idle: search.start };
        let (mut text, mut earned) = (self.window(search, cursor.at, resume), cursor.at);
        // No state is below `lowest` until `resume` is reached.
        let (mut lowest, mut found) = (0, None);
        let is_idle = loop {
            if cursor.state < lowest {
                break true;
            }
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            let (mut edge, mut len) =
                cursor.follow::<false>(edges, alphabet, text, idle_end, lowest);
            if edge == Edge::UNKNOWN && alphabet.is_multi_byte_at(text, cursor.at) {
                (cursor, edge, len) = cursor.decode(edges, alphabet, text, idle_end, lowest);
            }
            if edge == Edge::UNKNOWN {
                if cursor.at >= text.len() && cursor.at < search.end {
                    self.states.earn(cursor.at - std::mem::replace(&mut earned, cursor.at));
                    if lowest == 0 && cursor.at >= resume {
                        lowest = idle_end;
                        if !dead_ends.is_empty() {
                            cursor.state = self.with_dead_ends(cursor.state, dead_ends);
                        }
                    }
                    let until = if lowest == 0 { resume } else { usize::MAX };
                    text = self.window(search, cursor.at, until);
                    continue;
                }
                cursor.note_if_idle(idle_end);
                let symbol;
                (symbol, len) = search.symbol_at(alphabet, cursor.at);
                edge = self.edge(cursor.state, symbol, cursor.at - earned);
            }
            let end = cursor.at;
            (cursor.state, cursor.at) = (edge & ID_MASK, end + len);
            if edge & ACCEPTS != 0 {
                let start = (edge & KNOWS_START != 0).then_some(cursor.last_idle);
                found = Some(Found { start, end });
            }
            if edge & FINISHED != 0 {
                break false;
            } else if edge & LOOPS != 0 {
                cursor.at = self.states.skip(cursor.state, text, cursor.at);
            }
        };
        self.states.earn(cursor.at - earned);
        Reading { found, reach: cursor.at, is_idle }
    }

    /// The text to read in one go. A long search stops now and then to give its loops another try.
    #[inline(always)]
    fn window<'t>(&self, search: &Search<'t>, at: usize, until: usize) -> &'t [u8] {
        let (end, encoding) =
            (until.min(at + threshold(WINDOW, 16)), self.program.source.ast.encoding);
        if end >= search.end {
            return &search.text[..search.end];
        }
        &search.text[..encoding.boundaries_around(search.text, end).1]
    }

    #[cold]
    fn with_dead_ends(&mut self, state: StateId, dead_ends: &[Pc]) -> StateId {
        let old = unpacked(self.states.key(state));
        let key = [&old[..1], dead_ends, &old[1..]].concat();
        self.states.admit(&key, 0).0
    }
}

impl Cursor {
    #[inline(always)]
    fn note_if_idle(&mut self, idle_end: StateId) {
        self.last_idle = if self.state < idle_end { self.at } else { self.last_idle };
    }

    /// Follows edges until one is flagged or leads below `lowest`, and returns that one with the
    /// length of its character. At the end of the text, the edge is the unknown one.
    #[inline(always)]
    pub fn follow<const DECODES: bool>(
        &mut self,
        edges: &[Edge],
        alphabet: &Alphabet,
        text: &[u8],
        idle_end: StateId,
        lowest: StateId,
    ) -> (Edge, usize) {
        while self.at < text.len() {
            self.note_if_idle(idle_end);
            let (class, len) = alphabet.read::<DECODES>(text, self.at);
            let edge = edges[usize::from(class)..][self.state as usize];
            if edge.wrapping_sub(lowest) > ID_MASK - lowest {
                return (edge, len);
            }
            (self.state, self.at) = (edge, self.at + len);
        }
        (Edge::UNKNOWN, 0)
    }

    /// `follow` for multi-byte characters, kept apart so that the loop for bytes calls nothing.
    #[inline(never)]
    fn decode(
        mut self,
        edges: &[Edge],
        alphabet: &Alphabet,
        text: &[u8],
        idle_end: StateId,
        lowest: StateId,
    ) -> (Self, Edge, usize) {
        let (edge, len) = self.follow::<true>(edges, alphabet, text, idle_end, lowest);
        (self, edge, len)
    }
}
