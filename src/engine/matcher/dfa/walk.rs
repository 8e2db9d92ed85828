//! The untagged DFA outside a search for the best match: which threads are alive at an offset, and
//! could they go on?

use std::collections::HashSet;
use std::ops::Range;

use super::determinize::{END_OF_GROUP, key_with_threads};
use super::forward::Cursor;
use super::progressions::unpacked;
use super::{ACCEPTS, Dfa, Edge, FINISHED, ID_MASK, LOOPS};
use crate::engine::matcher::states::{StateId, States, Transition};
use crate::engine::support::symbol::Starts;
use crate::engine::support::{Header, Search};
use crate::program::{ENTRY, Lookahead, Op, Pc};
use crate::syntax::Side;

impl Dfa {
    /// Reads `span`, which is whole characters, and the end of the search if it reaches past that.
    /// At each match, `goes_on` is given the state after it, and its end. Returns the last state,
    /// unless the walk was over early, and how far it got.
    #[inline(always)]
    pub(super) fn walk(
        &mut self,
        search: &Search<'_>,
        state: StateId,
        span: Range<usize>,
        mut goes_on: impl FnMut(&mut States<Edge>, StateId, usize) -> bool,
    ) -> (Option<StateId>, usize) {
        let text = &search.text[..span.end.min(search.end)];
        let mut cursor = Cursor { state, at: span.start, last_idle: 0 };
        let last = loop {
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            let (mut edge, mut len) = cursor.follow::<true>(edges, alphabet, text, 0, 0);
            if cursor.at == span.end {
                break Some(cursor.state);
            } else if edge == Edge::UNKNOWN {
                let symbol;
                (symbol, len) = search.symbol_at(alphabet, cursor.at);
                edge = self.edge(cursor.state, symbol, cursor.at - span.start);
            }
            (cursor.state, cursor.at) = (edge & ID_MASK, cursor.at + len);
            let stops =
                edge & ACCEPTS != 0 && !goes_on(&mut self.states, cursor.state, cursor.at - len);
            if stops || edge & FINISHED != 0 {
                break None;
            } else if edge & LOOPS != 0 {
                cursor.at = self.states.skip(cursor.state, text, cursor.at);
            }
        };
        self.states.earn(cursor.at - span.start);
        (last, cursor.at)
    }

    /// The state of a search that has read nothing.
    #[inline(always)]
    pub fn start(&self, search: &Search<'_>) -> StateId {
        self.states.start_of(&self.program.source.alphabet, search)
    }

    /// Takes a state through `text`, which is whole characters. Returns the next, unless the last
    /// thread died, and the bytes read.
    pub fn read_on(&mut self, state: StateId, text: &[u8]) -> (Option<StateId>, usize) {
        self.walk(&Search::all_of(text), state, 0..text.len(), |_, _, _| true)
    }

    /// Moves threads over a search's text, with those that `starts` adds, and leaves them in order.
    pub fn advance(&mut self, threads: &mut Vec<Pc>, starts: Starts, search: &Search<'_>) {
        let before = search.side_before(&self.program.source.alphabet, search.start);
        key_with_threads(&mut self.determinizer.key, Header::new(before, starts), threads);
        let (state, _) = self.states.admit(&self.determinizer.key, 0);
        threads.clear();
        if let (Some(last), _) = self.read_on(state, &search.text[search.start..search.end]) {
            let key = unpacked(self.states.key(last));
            threads.extend(key[1..].iter().filter(|&&pc| pc != END_OF_GROUP));
        }
        threads.sort_unstable();
    }

    /// Whether what comes next could change an attempt's match or groups: some thread can read a
    /// character without losing to a match that ends here, or meets an assertion about it.
    pub fn is_undecided(&self, state: StateId) -> bool {
        let key = unpacked(self.states.key(state));
        let header = Header::unpack(key[0]);
        let newcomer: &[_] = if header.may_start_here() { &[ENTRY] } else { &[] };
        let mut groups = key[1..].split(|&word| word == END_OF_GROUP).chain([newcomer]);
        let Some(best) = groups.find(|group| !group.is_empty()) else { return false };
        let may_accept = |&pc: &_| self.program.inst(pc).lookahead.meets(Lookahead::MAY_ACCEPT);
        if !best.iter().any(may_accept) {
            return true;
        }
        let mut pending = best.to_vec();
        let mut joins = HashSet::<_, foldhash::fast::RandomState>::default();
        let mut accepts = false;
        while let Some(pc) = pending.pop() {
            let inst = self.program.inst(pc);
            match inst.op {
                _ if inst.is_join && !joins.insert(pc) => {}
                Op::Char { weight: 0, .. } => return true,
                Op::Char { .. } => {}
                Op::Look(look) if look.sees_after() => return true,
                Op::Look(look) if !look.holds(header.before, Side::Outside) => {}
                Op::Accept => accepts = true,
                Op::Split => pending.extend([inst.other, inst.next]),
                _ => pending.push(inst.next),
            }
        }
        !accepts
    }
}
