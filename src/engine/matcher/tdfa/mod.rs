//! The lazy tagged DFA: the tagged NFA's steps, cached between ranked states.
//!
//! A state holds the threads as they stand before their closure. The closure is run for a known
//! next character, so only threads that survive it write registers, and most loops write none.

mod build;
mod edge;
mod rank;
mod scanner;

use std::sync::Arc;

pub(crate) use edge::Progress;
use edge::{Action, FIRST_REGISTER, NEAR_REGISTERS, NearRegisters, TaggedEdge};
use rank::Ranker;
pub(crate) use scanner::TdfaScanner;

use crate::engine::matcher::nfa::Machine;
use crate::engine::skip::loops::Loops;
use crate::engine::support::states::{GaveUp, StateId, States, Transition};
use crate::engine::support::symbol::Symbol;
use crate::program::{Alphabet, Program, Slots};
use crate::syntax::Side;

/// Building an edge costs about ten steps of the NFA, and most of a thrashing DFA's are never reused.
const EDGE_PRICE: usize = 64;

/// A search in progress.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cursor {
    state: StateId,
    /// Into the text being read.
    pub at: usize,
    /// The offset of that text's first byte in the subject.
    pub base: u64,
}

pub(crate) struct Tdfa {
    program: Arc<Program>,
    pub states: States<TaggedEdge>,
    actions: Vec<Action>,
    loops: Loops,
    registers: Vec<u64>,
    /// How often an edge has had to copy registers, which costs several plain steps.
    pub actions_run: u64,
    ranker: Ranker,
    new_copies: Vec<(u32, u32)>,
}

impl Tdfa {
    pub fn new(program: Arc<Program>, capacity: usize) -> Self {
        Self {
            states: States::new(&program.source.alphabet, capacity, EDGE_PRICE, &[]),
            actions: Vec::new(),
            loops: Loops::default(),
            registers: vec![0; NEAR_REGISTERS.max(FIRST_REGISTER + program.slots)],
            actions_run: 0,
            ranker: Ranker::default(),
            new_copies: Vec::new(),
            program,
        }
    }

    pub fn heap_size(&self) -> usize {
        let scratch = size_of_val(&self.registers[..]) + 4 * self.ranker.key.capacity();
        size_of::<Self>() + self.states.heap_size() + scratch
    }

    /// The slots of the match, once a search has ended in `Progress::Matched`.
    #[inline(always)]
    pub fn slots(&self) -> &[u64] {
        &self.registers[FIRST_REGISTER..]
    }

    #[inline(always)]
    pub fn start(&self, before: Side, anchored: bool, at: usize) -> Cursor {
        Cursor { state: self.states.start(before, anchored), at, base: 0 }
    }

    /// Whether no thread is alive, though one may still start.
    #[inline(always)]
    pub fn is_idle(&self, cursor: Cursor) -> bool {
        cursor.state < self.states.idle_end()
    }

    /// Reads on to the end of `text`, unless the search is over sooner or, with `stops_idle`, falls
    /// idle. After giving up, the cursor is still valid.
    #[inline(always)]
    pub fn read(
        &mut self,
        machine: &mut Machine<()>,
        cursor: &mut Cursor,
        text: &[u8],
        stops_idle: bool,
    ) -> Result<Progress, GaveUp> {
        let from = cursor.at;
        let lowest = if stops_idle { self.states.idle_end() } else { 0 };
        let progress = loop {
            if cursor.state < lowest {
                break Progress::Running;
            }
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            let registers = near(&mut self.registers);
            let (mut edge, mut len) =
                cursor.follow::<false>(edges, registers, alphabet, text, lowest);
            if edge.is_unknown() {
                if alphabet.is_multi_byte_at(text, cursor.at) {
                    (*cursor, edge, len) = cursor.decode(edges, registers, alphabet, text, lowest);
                }
                if cursor.at == text.len() {
                    break Progress::Running;
                } else if edge.is_unknown() {
                    let class;
                    (class, len) = alphabet.class_at(text, cursor.at);
                    edge =
                        self.build(machine, cursor.state, Symbol::Char(class), text.len() - from)?;
                }
            }
            if edge.loops() {
                cursor.at = self.loops.skip(&mut self.states, cursor.state, text, cursor.at + len);
                continue;
            }
            let progress = self.take(edge, cursor);
            cursor.at += len;
            if progress != Progress::Running {
                break progress;
            }
        };
        self.states.earn(cursor.at - from);
        Ok(progress)
    }

    /// Takes the step at the end of a search, beyond which lies `after`.
    #[inline(always)]
    pub fn end(
        &mut self,
        machine: &mut Machine<()>,
        cursor: &mut Cursor,
        after: Side,
    ) -> Result<Progress, GaveUp> {
        let column = Symbol::End(after).column(&self.program.source.alphabet);
        let mut edge = self.states.transitions[cursor.state as usize + column];
        if edge.is_unknown() {
            // One last edge is always worth building: the alternative is to start again.
            edge = self.build(machine, cursor.state, Symbol::End(after), usize::MAX)?;
        }
        Ok(self.take(edge, cursor))
    }

    /// Follows an edge that may have an action.
    #[inline(always)]
    fn take(&mut self, edge: TaggedEdge, cursor: &mut Cursor) -> Progress {
        let position = cursor.position();
        let mut progress = Progress::Running;
        cursor.state = edge.target();
        if let Some(action) = edge.action().map(|index| &self.actions[index]) {
            action.run(&mut self.registers, position);
            (cursor.state, progress) = (action.target, action.progress);
            self.actions_run += 1;
        }
        edge.mark(near(&mut self.registers), position);
        progress
    }
}

#[inline(always)]
fn near(registers: &mut [u64]) -> &mut NearRegisters {
    registers.first_chunk_mut().expect("there are never fewer registers")
}

impl Cursor {
    #[inline(always)]
    fn position(self) -> u64 {
        Slots::encode(self.base + self.at as u64)
    }

    /// Follows edges until one has a flag or leads below `lowest`, and returns that one with the
    /// length of its character. At the end of the text, the edge is the unknown one.
    #[inline(always)]
    fn follow<const DECODES: bool>(
        &mut self,
        edges: &[TaggedEdge],
        registers: &mut NearRegisters,
        alphabet: &Alphabet,
        text: &[u8],
        lowest: StateId,
    ) -> (TaggedEdge, usize) {
        let mut cursor = *self;
        let stopper = loop {
            if cursor.at >= text.len() {
                break (TaggedEdge::UNKNOWN, 0);
            }
            let (class, len) = alphabet.read::<DECODES>(text, cursor.at);
            let edge = &edges[cursor.state as usize + usize::from(class)];
            if !edge.is_plain_from(lowest) {
                break (*edge, len);
            }
            edge.mark(registers, cursor.position());
            (cursor.state, cursor.at) = (edge.target(), cursor.at + len);
        };
        *self = cursor;
        stopper
    }

    /// `follow` for multi-byte characters, kept apart so that the loop for bytes calls nothing.
    #[inline(never)]
    fn decode(
        mut self,
        edges: &[TaggedEdge],
        registers: &mut NearRegisters,
        alphabet: &Alphabet,
        text: &[u8],
        lowest: StateId,
    ) -> (Self, TaggedEdge, usize) {
        let (edge, len) = self.follow::<true>(edges, registers, alphabet, text, lowest);
        (self, edge, len)
    }
}
