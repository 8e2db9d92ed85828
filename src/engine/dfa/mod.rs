//! The lazy DFA without tags: is there a match, where does it end, and where did it start?

mod determinize;

use determinize::{Determinizer, END_OF_GROUP};

use super::prefilter::Skipper;
use super::states::{GaveUp, Header, ID_BITS, StateId, States, Symbol, Transition};
use super::{DeadEnds, Search};
use crate::program::{Alphabet, Pc, Program};
use crate::syntax::Side;

/// A target state, with flags above `ID_BITS`. Any flag takes the search out of its inner loop.
type Edge = u32;

const ID_MASK: Edge = (1 << ID_BITS) - 1;
const ACCEPTS: Edge = 1 << ID_BITS;
const FINISHED: Edge = 2 << ID_BITS;
const IDLE: Edge = 4 << ID_BITS;

/// Building an edge costs a little more than a step of the NFA.
const EDGE_PRICE: usize = 8;

impl Transition for Edge {
    const UNKNOWN: Self = Edge::MAX;
}

pub(super) struct Dfa {
    states: States<Edge>,
    determinizer: Determinizer,
    /// Whether edges into an idle state carry `IDLE`, which only a prefilter has a use for.
    flags_idle: bool,
    /// The state just past the last match, until the cache may drop it; then its threads.
    past_match: Option<StateId>,
    survivors: Vec<Pc>,
}

impl Dfa {
    /// An `earliest` DFA stops at the first end of any match.
    pub fn new(alphabet: &Alphabet, capacity: usize, earliest: bool) -> Self {
        Self {
            states: States::new(alphabet, capacity, EDGE_PRICE),
            determinizer: Determinizer::new(earliest),
            flags_idle: false,
            past_match: None,
            survivors: Vec::new(),
        }
    }

    pub fn earn(&mut self, bytes_searched: usize) {
        self.states.earn(bytes_searched);
    }

    #[inline]
    pub fn find_end(
        &mut self,
        program: &Program,
        search: &Search<'_>,
        mut skipper: Skipper<'_>,
        mut dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<usize>, GaveUp> {
        let alphabet = &program.source.alphabet;
        self.flag_idle(skipper.is_active());
        self.past_match = None;
        let mut due = dead_ends.as_mut().and_then(|dead_ends| dead_ends.due(search));
        let mut at = search.start;
        if due.is_none() {
            let Some(start) = skipper.next_start(search, at) else { return Ok(None) };
            at = start;
        }
        let mut state = self.start(search.side_before(alphabet, at), search.anchored)?;
        let (mut end, mut past_end) = (None, 0);
        loop {
            let stop = due.unwrap_or(search.end);
            let (edges, text) = (&self.states.transitions[..], &search.text[..stop]);
            (state, at) = scan::<false>(edges, alphabet, text, state, at);
            if alphabet.is_multi_byte_at(text, at) {
                (state, at) = scan::<true>(edges, alphabet, text, state, at);
            }
            if let Some(dead_ends) = dead_ends.as_deref().filter(|_| due == Some(at)) {
                (state, due) = (self.with_dead_ends(state, &dead_ends.states)?, None);
                continue;
            }
            let (symbol, len) = search.symbol_at(alphabet, at);
            let edge = self.edge(program, state, symbol, search.len())?;
            state = edge & ID_MASK;
            if edge & ACCEPTS != 0 {
                (end, past_end, self.past_match) = (Some(at), at + len, Some(state));
            }
            at += len;
            if edge & FINISHED != 0 {
                break;
            }
            if edge & IDLE != 0 && due.is_none() {
                let Some(start) = skipper.next_start(search, at) else { break };
                self.flag_idle(skipper.is_active());
                if start > at {
                    at = start;
                    state = self.start(search.side_before(alphabet, at), false)?;
                }
            }
        }
        self.states.earn(at - search.start);
        if let Some(dead_ends) =
            dead_ends.filter(|d| end.is_some() && d.are_worth_renewing(at - past_end))
        {
            self.keep_survivors();
            dead_ends.renew(past_end, &self.survivors);
        }
        Ok(end)
    }

    /// The leftmost start of a match that ends at `search.end`. `program` is the reversed one.
    #[inline]
    pub fn find_start(
        &mut self,
        program: &Program,
        search: &Search<'_>,
    ) -> Result<Option<usize>, GaveUp> {
        let alphabet = &program.source.alphabet;
        let mut at = search.end;
        let mut state = self.start(search.side_after(alphabet, at), true)?;
        let mut start = None;
        loop {
            let (symbol, len) = loop {
                if at == search.start {
                    break (Symbol::End(search.side_before(alphabet, at)), 0);
                }
                let (class, len) = alphabet.class_before(search.text, at);
                let edge = self.states.transitions[state as usize + usize::from(class)];
                if edge > ID_MASK {
                    break (Symbol::Char(class), len);
                }
                (state, at) = (edge, at - len);
            };
            let edge = self.edge(program, state, symbol, search.len())?;
            if edge & ACCEPTS != 0 {
                start = Some(at);
            }
            (state, at) = (edge & ID_MASK, at - len);
            if edge & FINISHED != 0 {
                self.states.earn(search.end - at);
                return Ok(start);
            }
        }
    }

    #[inline(always)]
    fn start(&mut self, before: Side, anchored: bool) -> Result<StateId, GaveUp> {
        if let Some(id) = *self.states.start(before, anchored) {
            return Ok(id);
        }
        let key = [Header::start(before, anchored).pack(), END_OF_GROUP];
        let id = self.states.admit(&key, 0)?.id;
        Ok(*self.states.start(before, anchored).insert(id))
    }

    #[inline(always)]
    fn edge(
        &mut self,
        program: &Program,
        from: StateId,
        symbol: Symbol,
        search_len: usize,
    ) -> Result<Edge, GaveUp> {
        match self.states.transitions[from as usize + symbol.column(&program.source.alphabet)] {
            Edge::UNKNOWN => self.build(program, from, symbol, search_len),
            edge => Ok(edge),
        }
    }

    #[inline(never)]
    fn build(
        &mut self,
        program: &Program,
        from: StateId,
        symbol: Symbol,
        search_len: usize,
    ) -> Result<Edge, GaveUp> {
        self.states.afford(from, search_len)?;
        self.keep_survivors();
        let outcome = self.determinizer.step(program, self.states.key(from), symbol);
        let target = self.states.admit(&self.determinizer.key, 0)?;
        let flag = |is_set: bool, flag: Edge| if is_set { flag } else { 0 };
        let edge = target.id
            | flag(outcome.accepts, ACCEPTS)
            | flag(outcome.is_finished, FINISHED)
            | flag(outcome.is_idle && self.flags_idle, IDLE);
        if !target.cleared {
            self.states.transitions[from as usize + symbol.column(&program.source.alphabet)] = edge;
        }
        Ok(edge)
    }

    fn keep_survivors(&mut self) {
        if let Some(state) = self.past_match.take() {
            self.survivors.clear();
            self.survivors
                .extend(self.states.key(state)[1..].iter().filter(|&&pc| pc != END_OF_GROUP));
        }
    }

    /// `state` has no dead ends of its own yet.
    #[inline(never)]
    fn with_dead_ends(&mut self, state: StateId, dead_ends: &[Pc]) -> Result<StateId, GaveUp> {
        self.keep_survivors();
        let (header, groups) = self.states.key(state).split_at(1);
        let key = &mut self.determinizer.key;
        key.clear();
        key.extend(header.iter().chain(dead_ends).chain(groups));
        Ok(self.states.admit(key, 0)?.id)
    }

    #[inline]
    fn flag_idle(&mut self, flags_idle: bool) {
        if flags_idle != self.flags_idle {
            self.toggle_idle_flags();
        }
    }

    #[cold]
    fn toggle_idle_flags(&mut self) {
        self.flags_idle = !self.flags_idle;
        let idle_keys = Side::ALL.map(|side| [Header::start(side, false).pack(), END_OF_GROUP]);
        let idle = idle_keys.map(|key| self.states.find(&key));
        for edge in &mut self.states.transitions {
            if *edge != Edge::UNKNOWN && idle.contains(&Some(*edge & ID_MASK)) {
                *edge ^= IDLE;
            }
        }
    }
}

/// Follows plain edges from `at`, and stops before the first that is flagged or unknown.
#[inline(always)]
fn scan<const DECODES: bool>(
    edges: &[Edge],
    alphabet: &Alphabet,
    text: &[u8],
    mut state: StateId,
    mut at: usize,
) -> (StateId, usize) {
    while at < text.len() {
        let (class, len) = alphabet.read::<DECODES>(text, at);
        let edge = edges[state as usize + usize::from(class)];
        if edge > ID_MASK {
            break;
        }
        (state, at) = (edge, at + len);
    }
    (state, at)
}
