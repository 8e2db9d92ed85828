//! Works out one transition of an untagged DFA.
//!
//! A state's key is a header and then groups of NFA states, each closed by `END_OF_GROUP`. The
//! first group holds the dead ends, or else the labels passed just before the last symbol. The others
//! are in order of preference: an earlier start first, then lighter characters. A match drops every
//! group after its own. A long key is packed.

use super::progressions::{pack, unpacked};
use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::{Goal, Header};
use crate::instrument::count;
use crate::program::{ENTRY, Lookahead, Op, Pc, Program};
use crate::syntax::Side;

pub(super) const END_OF_GROUP: u32 = u32::MAX;

/// Makes `key` that of a state whose threads are all equally good.
pub(super) fn key_with_threads(key: &mut Vec<u32>, header: Header, threads: &[Pc]) {
    key.clear();
    key.extend([header.pack(), END_OF_GROUP]);
    key.extend(threads);
    key.extend((!threads.is_empty()).then_some(END_OF_GROUP));
}

pub(super) fn has_no_thread(key: &[u32]) -> bool {
    key.len() == 2
}

pub(super) struct Outcome {
    /// A match ends before the symbol, and is not certain to be outdone after it.
    pub accepts: bool,
    /// That match started where the search was last idle.
    pub knows_start: bool,
    /// No further match is possible.
    pub is_finished: bool,
}

pub(super) struct Determinizer {
    pub key: Vec<u32>,
    /// If it is kept, a match ends nothing: the threads go on, and this gets the labels passed.
    pub labels: Option<Vec<u32>>,
    /// Any match will do, so threads need no order.
    is_unordered: bool,
    /// The transition in which each instruction was last reached, and last stepped onto.
    reached: Vec<[u64; 2]>,
    transition: u64,
    pending: Vec<Pc>,
    /// The weights and targets of the current group's threads that read the symbol.
    moves: Vec<(u32, Pc)>,
}

impl Determinizer {
    pub fn new(goal: Goal) -> Self {
        let is_unordered = goal != Goal::Best;
        let (key, reached, pending, moves) = Default::default();
        Self { key, labels: None, is_unordered, reached, transition: 0, pending, moves }
    }

    /// Leaves the next state in `key`.
    pub fn step(&mut self, program: &Program, from: &[u32], symbol: Symbol) -> Outcome {
        self.reached.resize(program.insts.len(), [0; 2]);
        self.transition += 1;
        let from = unpacked(from);
        let header = Header::unpack(from[0]);
        let sides = (header.before, symbol.side(&program.source.alphabet));
        let newcomer: &[Pc] = if header.may_start_here() { &[ENTRY] } else { &[] };
        let mut groups = from[1..].split(|&word| word == END_OF_GROUP).chain([newcomer]);

        self.key.clear();
        self.key.push(0);
        let dead_ends = groups.next().filter(|_| self.labels.is_none());
        self.labels.iter_mut().for_each(Vec::clear);
        self.follow(program, dead_ends.unwrap_or_default(), sides, symbol);
        self.moves.iter_mut().for_each(|(weight, _)| *weight = 0);
        self.push_groups();
        if self.key.len() == 1 {
            self.key.push(END_OF_GROUP);
        }
        let first_live = self.key.len();

        // Out of an idle state, the only threads are those that start here.
        let was_idle = header.starts == Starts::HereOrLater && has_no_thread(&from);
        let mut is_start_known = !self.is_unordered && (was_idle || header.knows_start);
        let (mut accepts, mut keeps_start) = (false, false);
        for group in groups.filter(|group| !group.is_empty()) {
            accepts = self.follow(program, group, sides, symbol);
            if accepts {
                self.moves.retain(|&(weight, _)| weight == 0);
            }
            if !self.is_unordered {
                self.push_groups();
            }
            keeps_start |= is_start_known && self.key.len() > first_live;
            if accepts {
                break;
            }
            is_start_known = false;
        }
        self.push_groups();

        let starts = header.starts.after_step(accepts, symbol.class().is_none());
        self.key[0] = Header { knows_start: keeps_start, ..Header::new(sides.1, starts) }.pack();
        let live = &self.key[first_live..];
        let is_outdone = || live.iter().any(|&pc| pc != END_OF_GROUP && program.will_accept(pc));
        let mut outcome = Outcome {
            accepts: accepts && (self.is_unordered || !is_outdone()),
            knows_start: is_start_known,
            is_finished: (live.is_empty() && starts == Starts::Nowhere)
                || (accepts && self.is_unordered),
        };
        if let Some(labels) = &mut self.labels {
            labels.sort_unstable();
            self.key.extend(&*labels);
            self.key[1..].rotate_right(labels.len());
            outcome.accepts = !labels.is_empty();
        }
        pack(&mut self.key);
        outcome
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.reached[..]) + 4 * (self.key.capacity() + self.pending.capacity())
    }

    /// The closure of one group, less what earlier groups reached. Returns whether it accepts.
    fn follow(
        &mut self,
        program: &Program,
        group: &[Pc],
        sides: (Side, Side),
        symbol: Symbol,
    ) -> bool {
        let wanted = symbol.class().map(Lookahead::of).unwrap_or_default() | Lookahead::MAY_ACCEPT;
        let (mut accepts, is_exact) = (false, program.source.alphabet.has_exact_lookaheads());
        // Taking the threads in their order leaves the moves nearly sorted.
        let mut group = group.iter().copied();
        while let Some(pc) = self.pending.pop().or_else(|| group.next()) {
            count(1);
            let inst = program.inst(pc);
            if !inst.lookahead.meets(wanted) || !self.is_first_time(pc, 0) {
                continue;
            }
            match inst.op {
                Op::Char { set, weight } => {
                    if symbol
                        .class()
                        .is_some_and(|class| is_exact || program.source.set_has(set, class))
                    {
                        self.moves.push((if self.is_unordered { 0 } else { weight }, inst.next));
                    }
                }
                Op::Accept => accepts = true,
                Op::Branch { number, .. } if self.labels.is_some() => {
                    self.labels.get_or_insert_default().push(number);
                }
                Op::Look(look) if !look.holds(sides.0, sides.1) => {}
                Op::Split => self.pending.extend([inst.other, inst.next]),
                _ => self.pending.push(inst.next),
            }
        }
        accepts
    }

    /// Empties `moves` into the key, one group for each weight.
    fn push_groups(&mut self) {
        let mut moves = std::mem::take(&mut self.moves);
        moves.sort();
        for group in moves.chunk_by(|a, b| a.0 == b.0) {
            let len = self.key.len();
            for &(_, pc) in group {
                if self.is_first_time(pc, 1) {
                    self.key.push(pc);
                }
            }
            if self.key.len() > len {
                self.key.push(END_OF_GROUP);
            }
        }
        moves.clear();
        self.moves = moves;
    }

    fn is_first_time(&mut self, pc: Pc, phase: usize) -> bool {
        std::mem::replace(&mut self.reached[pc as usize][phase], self.transition) != self.transition
    }
}
