//! A lazy DFA that tells which patterns of a list end at each offset.
//!
//! It runs a program in which every pattern ends in a label, which is its index plus one. A
//! state's key is the determinizer's, then the labels passed just before the last symbol, and then
//! their number.

use std::collections::HashSet;

use super::determinize::{Determinizer, END_OF_GROUP};
use crate::engine::support::states::{StateId, States, Transition};
use crate::engine::support::symbol::Symbol;
use crate::engine::support::{Goal, Search};
use crate::instrument::count;
use crate::program::{Pc, Program};

#[derive(Clone, Copy, PartialEq)]
struct LabelEdge {
    target: StateId,
    /// The lowest label passed before the symbol, or 0.
    first_label: u32,
    /// No thread is left, and none can start.
    is_last: bool,
}

impl Transition for LabelEdge {
    const UNKNOWN: Self = Self { target: StateId::MAX, first_label: 0, is_last: false };
}

/// The search would have had to read past the offset that it was allowed to.
pub(crate) struct TooLong;

pub(crate) struct LabelDfa {
    states: States<LabelEdge>,
    /// The states whose labels the current search has reported already.
    reported: HashSet<StateId, foldhash::fast::RandomState>,
    determinizer: Determinizer,
    found: Vec<u32>,
}

impl LabelDfa {
    pub fn new(program: &Program, cache_limit: usize) -> Self {
        let alphabet = &program.source.alphabet;
        // There is no NFA to fall back on, so the cache must hold the largest state. One that is
        // cleared at every step makes this DFA work like an NFA.
        let largest_state =
            1024 + program.insts.len() * size_of::<Pc>() + alphabet.len() * size_of::<LabelEdge>();
        let states = States::new(alphabet, cache_limit.max(largest_state), 1, &[END_OF_GROUP, 0]);
        let (reported, found) = Default::default();
        Self { states, reported, determinizer: Determinizer::new(Goal::FirstEnd), found }
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + self.states.heap_size() + self.determinizer.heap_size()
    }

    /// The end of the longest match at `search.start`, and the first pattern that has it.
    #[inline]
    pub fn longest(
        &mut self,
        program: &Program,
        search: &Search<'_>,
        read_until: usize,
    ) -> Result<Option<(usize, usize)>, TooLong> {
        let alphabet = &program.source.alphabet;
        let mut state = self.states.start(search.side_before(alphabet, search.start), true);
        let (mut at, mut label, mut end) = (search.start, 0, 0);
        while at <= read_until {
            let (symbol, len) = search.symbol_at(alphabet, at);
            let edge = self.edge(program, state, symbol);
            if edge.first_label != 0 {
                (label, end) = (edge.first_label as usize, at);
            }
            if edge.is_last {
                return Ok(label.checked_sub(1).map(|pattern| (pattern, end)));
            }
            (state, at) = (edge.target, at + len);
        }
        Err(TooLong)
    }

    /// The labels of the rules that match, in order. There are `most` in all.
    pub fn labels(&mut self, program: &Program, search: &Search<'_>, most: usize) -> &[u32] {
        let alphabet = &program.source.alphabet;
        let ast = &program.source.ast;
        let anchored = search.anchored || ast.shape(ast.root).anchored_start;
        let mut state = self.states.start(search.side_before(alphabet, search.start), anchored);
        let mut at = search.start;
        self.reported.clear();
        self.found.clear();
        loop {
            let (symbol, len) = search.symbol_at(alphabet, at);
            let edge = self.edge(program, state, symbol);
            if edge.first_label != 0 && self.reported.insert(edge.target) {
                let (labels, _) = labels_and_threads(self.states.key(edge.target));
                self.found.extend(labels);
                self.found.sort_unstable();
                self.found.dedup();
            }
            if edge.is_last || self.found.len() == most {
                return &self.found;
            }
            (state, at) = (edge.target, at + len);
        }
    }

    #[inline(always)]
    fn edge(&mut self, program: &Program, from: StateId, symbol: Symbol) -> LabelEdge {
        count(1);
        let edge = self.states.transitions[from as usize + symbol.column(&program.source.alphabet)];
        if edge.target == LabelEdge::UNKNOWN.target {
            self.build(program, from, symbol)
        } else {
            edge
        }
    }

    #[cold]
    fn build(&mut self, program: &Program, from: StateId, symbol: Symbol) -> LabelEdge {
        let threads = labels_and_threads(self.states.key(from)).1;
        self.determinizer.labels.get_or_insert_default().clear();
        let is_last = self.determinizer.step(program, threads, symbol).is_finished;
        let Determinizer { key, labels, .. } = &mut self.determinizer;
        let labels = labels.get_or_insert_default();
        labels.sort_unstable();
        key.extend(labels.iter().chain([&(labels.len() as u32)]));
        // The cache holds the largest state, so only a lack of memory can refuse one.
        let admitted = self.states.admit(key, 0).expect("there is memory for one more state");
        let edge = LabelEdge {
            target: admitted.id,
            first_label: labels.first().copied().unwrap_or(0),
            is_last,
        };
        if admitted.cleared {
            self.reported.clear();
        } else {
            self.states.row(from)[symbol.column(&program.source.alphabet)] = edge;
        }
        edge
    }
}

fn labels_and_threads(key: &[u32]) -> (&[u32], &[u32]) {
    let end = key.len() - 1;
    let (threads, labels) = key[..end].split_at(end - key[end] as usize);
    (labels, threads)
}
