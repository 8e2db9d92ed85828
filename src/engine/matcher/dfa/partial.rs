//! The untagged DFA on a text that may go on. No other matcher stands behind these runs, so they
//! give up only if the system has no memory for a state.

use std::collections::HashSet;
use std::sync::Arc;

use super::determinize::END_OF_GROUP;
use super::forward::Cursor;
use super::{ACCEPTS, Dfa, Edge, FINISHED, ID_MASK, LOOPS};
use crate::engine::support::states::{GaveUp, Header, StateId};
use crate::engine::support::symbol::Symbol;
use crate::engine::support::{Goal, Search};
use crate::program::{ENTRY, Lookahead, Op, Program};
use crate::syntax::Side;

impl Dfa {
    /// A DFA whose cache holds at least one state, however small `capacity` is.
    pub fn tireless(program: &Arc<Program>, capacity: usize) -> Self {
        let largest_state = 1024 + 8 * (program.insts.len() + program.source.alphabet.len());
        Self::new(Arc::clone(program), capacity.max(largest_state), Goal::Best)
    }

    /// Builds the edge even where a search would leave the work to the NFA.
    fn edge_at_any_price(&mut self, from: StateId, symbol: Symbol) -> Result<Edge, GaveUp> {
        self.states.forgive(usize::MAX);
        self.edge(from, symbol, 0)
    }

    /// For a reversed pattern: gives `report` every offset at which it accepts, from the end down.
    pub fn for_each_start(
        &mut self,
        search: &Search<'_>,
        mut report: impl FnMut(usize),
    ) -> Result<(), GaveUp> {
        let (mut at, mut state) = (search.end, self.states.start(Side::Outside, true));
        loop {
            let (symbol, len) = self.follow_back(search, &mut state, &mut at);
            let edge = self.edge_at_any_price(state, symbol)?;
            if edge & ACCEPTS != 0 {
                report(at);
            }
            (state, at) = (edge & ID_MASK, at - len);
            if edge & FINISHED != 0 {
                self.earn(search.end - at);
                return Ok(());
            }
            if edge & LOOPS != 0 {
                let text = &search.text[..at];
                at = self.loops.skip_back(&mut self.states, state, text, search.start);
            }
        }
    }

    /// The state of an attempt that starts at `at` and has read nothing.
    pub fn attempt(&self, search: &Search<'_>, at: usize) -> StateId {
        self.states.start_at(&self.program.source.alphabet, search, at, true)
    }

    /// Takes an attempt through `text`, which is whole characters. Returns its state, unless its last
    /// thread died, and the bytes read.
    pub fn read_on(
        &mut self,
        state: StateId,
        text: &[u8],
    ) -> Result<(Option<StateId>, usize), GaveUp> {
        let mut cursor = Cursor { state, ..Cursor::default() };
        let outcome = loop {
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            (cursor, ..) = cursor.decode(edges, alphabet, text, 0, 0);
            if cursor.at == text.len() {
                break Some(cursor.state);
            }
            let (class, len) = alphabet.class_at(text, cursor.at);
            let edge = self.edge_at_any_price(cursor.state, Symbol::Char(class))?;
            (cursor.state, cursor.at) = (edge & ID_MASK, cursor.at + len);
            if edge & FINISHED != 0 {
                break None;
            }
            if edge & LOOPS != 0 {
                cursor.at = self.loops.skip(&mut self.states, cursor.state, text, cursor.at);
            }
        };
        self.earn(cursor.at);
        Ok((outcome, cursor.at))
    }

    /// Whether what comes next could change an attempt's match or groups: some thread can read a
    /// character without losing to a match that ends here, or meets an assertion about it.
    pub fn is_undecided(&self, state: StateId) -> bool {
        let key = super::progressions::unpacked(self.states.key(state));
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
