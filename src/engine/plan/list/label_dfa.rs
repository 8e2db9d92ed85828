//! A lazy DFA that tells which patterns of a list end at each offset.
//!
//! It runs a program in which every pattern ends in a label, which is its index plus one. A
//! state's key is a header, the number of labels passed just before the last symbol, those labels,
//! and then the instructions of the threads.

use std::collections::HashSet;

use crate::engine::support::Search;
use crate::engine::support::states::{Header, StateId, States, Transition};
use crate::engine::support::symbol::Symbol;
use crate::program::{ENTRY, Lookahead, Op, Pc, Program};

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
pub(super) struct TooLong;

pub(super) struct LabelDfa {
    states: States<LabelEdge>,
    /// The states whose labels the current search has reported already.
    reported: HashSet<StateId, foldhash::fast::RandomState>,
    /// For each instruction, the last value of `edges_built` at which a closure reached it.
    reached: Vec<u64>,
    edges_built: u64,
    pending: Vec<Pc>,
    threads: Vec<Pc>,
    key: Vec<u32>,
    found: Vec<u32>,
}

impl LabelDfa {
    pub fn new(program: &Program, cache_limit: usize) -> Self {
        let alphabet = &program.source.alphabet;
        // There is no NFA to fall back on, so the cache must hold the largest state. One that is
        // cleared at every step makes this DFA work like an NFA.
        let largest_state =
            1024 + program.insts.len() * size_of::<Pc>() + alphabet.len() * size_of::<LabelEdge>();
        let states = States::new(alphabet, cache_limit.max(largest_state), 1, &[0]);
        let (reported, pending, threads, key, found) = Default::default();
        let reached = vec![0; program.insts.len()];
        Self { states, reported, reached, edges_built: 0, pending, threads, key, found }
    }

    pub fn heap_size(&self) -> usize {
        self.states.heap_size() + size_of_val(&self.reached[..])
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
        let edge = self.states.transitions[from as usize + symbol.column(&program.source.alphabet)];
        if edge.target == LabelEdge::UNKNOWN.target {
            self.build(program, from, symbol)
        } else {
            edge
        }
    }

    #[cold]
    fn build(&mut self, program: &Program, from: StateId, symbol: Symbol) -> LabelEdge {
        let alphabet = &program.source.alphabet;
        let key = self.states.key(from);
        let header = Header::unpack(key[0]);
        self.pending.extend(labels_and_threads(key).1);
        self.pending.extend(header.may_start_here().then_some(ENTRY));
        let starts = header.starts.after_step(false, symbol.class().is_none());
        let next = Header::new(symbol.side(alphabet), starts);
        self.key.clear();
        self.key.extend([next.pack(), 0]);
        self.follow(program, header, symbol);
        self.key[1] = self.key.len() as u32 - 2;
        self.key[2..].sort_unstable();
        let first_label = self.key.get(2).copied().unwrap_or(0);
        let is_last = self.threads.is_empty() && !next.may_start_here();
        self.threads.sort_unstable();
        self.threads.dedup();
        self.key.append(&mut self.threads);

        let admitted = self.states.admit(&self.key, 0).expect("the cache holds the largest state");
        let edge = LabelEdge { target: admitted.id, first_label, is_last };
        if admitted.cleared {
            self.reported.clear();
        } else {
            self.states.row(from)[symbol.column(alphabet)] = edge;
        }
        edge
    }

    /// Takes the `pending` threads over the symbol into `threads`, and their labels into `key`.
    fn follow(&mut self, program: &Program, header: Header, symbol: Symbol) {
        self.edges_built += 1;
        let after = symbol.side(&program.source.alphabet);
        let wanted = symbol.class().map(Lookahead::of).unwrap_or_default() | Lookahead::MAY_ACCEPT;
        while let Some(pc) = self.pending.pop() {
            let inst = program.inst(pc);
            let last_reached = std::mem::replace(&mut self.reached[pc as usize], self.edges_built);
            if last_reached == self.edges_built || !inst.lookahead.meets(wanted) {
                continue;
            }
            match inst.op {
                Op::Char { set, .. } => {
                    let reads =
                        symbol.class().is_some_and(|class| program.source.set_has(set, class));
                    self.threads.extend(reads.then_some(inst.next));
                }
                Op::Branch { number, .. } => self.key.push(number),
                Op::Look(look) if !look.holds(header.before, after) => {}
                Op::Split => self.pending.extend([inst.other, inst.next]),
                _ => self.pending.push(inst.next),
            }
        }
    }
}

fn labels_and_threads(key: &[u32]) -> (&[u32], &[Pc]) {
    key[2..].split_at(key[1] as usize)
}
