//! The untagged DFA reading from left to right.

use super::progressions::unpacked;
use super::{ACCEPTS, Dfa, Edge, FINISHED, ID_MASK, KNOWS_START, LOOPS};
use crate::engine::matcher::scanner::{Found, GaveUp, Inherits, Scanner, Stop};
use crate::engine::matcher::states::{StateId, Transition};
use crate::engine::support::Search;
use crate::instrument::threshold;
use crate::program::{Alphabet, Pc};

/// In bytes. Leaving the inner loop this often costs nothing that can be measured.
const WINDOW: usize = 8 << 10;

pub(crate) struct DfaScanner<'d> {
    dfa: &'d mut Dfa,
    cursor: Cursor,
    found: Option<Found>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub state: StateId,
    pub at: usize,
    /// The last offset at which the state was idle. Many matches start just there, and then need
    /// no backward search.
    pub last_idle: usize,
}

impl Dfa {
    #[inline(always)]
    pub fn scanner(&mut self) -> DfaScanner<'_> {
        DfaScanner { dfa: self, cursor: Cursor::default(), found: None }
    }

    /// The text to read in one go. A long search stops now and then to give its loops another try.
    #[inline(always)]
    fn window<'t>(&self, search: &Search<'t>, at: usize, until: usize) -> &'t [u8] {
        let window = threshold(WINDOW, 16);
        if until <= at + window {
            return &search.text[..until];
        }
        let encoding = self.program.source.ast.encoding;
        &search.text[..encoding.boundaries_around(search.text, at + window).0]
    }
}

impl Scanner for DfaScanner<'_> {
    #[inline(always)]
    fn begin(&mut self, search: &Search<'_>) {
        let (state, at) = (self.dfa.start(search), search.start);
        self.cursor = Cursor { state, at, last_idle: at };
        self.found = None;
    }

    #[inline(always)]
    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp> {
        let dfa = &mut *self.dfa;
        let until = until.min(search.end);
        let mut text = dfa.window(search, self.cursor.at, until);
        let idle_end = dfa.states.idle_end();
        let lowest = if stops_idle { idle_end } else { 0 };
        let mut cursor = self.cursor;
        let stop = loop {
            if cursor.state < lowest {
                break Stop::Idle;
            }
            let (edges, alphabet) = (&dfa.states.transitions[..], &dfa.program.source.alphabet);
            let (mut edge, mut len) =
                cursor.follow::<false>(edges, alphabet, text, idle_end, lowest);
            if edge == Edge::UNKNOWN {
                if alphabet.is_multi_byte_at(text, cursor.at) {
                    (cursor, edge, len) = cursor.decode(edges, alphabet, text, idle_end, lowest);
                }
                if edge == Edge::UNKNOWN {
                    if cursor.at >= text.len() && cursor.at < search.end {
                        if cursor.at >= until {
                            break Stop::Paused;
                        }
                        dfa.states.earn(cursor.at - self.cursor.at);
                        self.cursor = cursor;
                        text = dfa.window(search, cursor.at, until);
                        continue;
                    }
                    cursor.note_if_idle(idle_end);
                    let symbol;
                    (symbol, len) = search.symbol_at(alphabet, cursor.at);
                    edge = dfa.edge(cursor.state, symbol, cursor.at - self.cursor.at)?;
                }
            }
            let end = cursor.at;
            (cursor.state, cursor.at) = (edge & ID_MASK, end + len);
            if edge & ACCEPTS != 0 {
                let start = (edge & KNOWS_START != 0).then_some(cursor.last_idle);
                self.found = Some(Found { start, end });
            }
            if edge & FINISHED != 0 {
                break Stop::Over;
            }
            if edge & LOOPS != 0 {
                cursor.at = dfa.states.skip(cursor.state, text, cursor.at);
            }
        };
        dfa.states.earn(cursor.at - self.cursor.at);
        self.cursor = cursor;
        Ok(stop)
    }

    #[inline(always)]
    fn at(&self) -> usize {
        self.cursor.at
    }

    #[inline(always)]
    fn found(&self) -> Option<Found> {
        self.found
    }
}

impl Inherits for DfaScanner<'_> {
    fn add_dead_ends(&mut self, dead_ends: &[Pc]) {
        let old = unpacked(self.dfa.states.key(self.cursor.state));
        let key = [&old[..1], dead_ends, &old[1..]].concat();
        self.cursor.state = self.dfa.states.admit(&key, 0).0;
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
