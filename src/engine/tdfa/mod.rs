//! The lazy tagged DFA: the tagged NFA's steps, cached between ranked states.
//!
//! A state holds the threads as they stand before their closure. The closure is run for a known
//! next character, so only threads that survive it write registers, and most loops write none.

mod build;
mod rank;

use std::ops::Range;

use rank::Ranker;

use super::Search;
use super::nfa::Machine;
use super::states::{GaveUp, Header, StateId, States, Symbol, Transition};
use crate::nfa::{Alphabet, Program};
use crate::syntax::Side;

/// Takes the writes of the edges that have nothing to write, which spares a branch.
const SCRATCH_REGISTER: u16 = 0;
const ZERO_REGISTER: u32 = 1;
const FIRST_REGISTER: usize = 2;

/// In an edge's target: the rest is an index into `actions`.
const HAS_ACTION: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Edge {
    target: u32,
    /// Registers that are set to the position.
    marks: [u16; 2],
}

impl Transition for Edge {
    const UNKNOWN: Self = Self { target: u32::MAX, marks: [SCRATCH_REGISTER; 2] };
}

/// What an edge does when two marks are not enough.
struct Action {
    target: StateId,
    /// Into `copies`. The scratch register holds the position while they run.
    copies: Range<usize>,
    progress: Progress,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Running,
    Matched,
    Failed,
}

/// A search in progress.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    state: StateId,
    /// Into the text being read.
    pub at: usize,
    /// The offset of that text's first byte in the subject.
    pub base: u64,
}

pub(super) struct Tdfa {
    states: States<Edge>,
    actions: Vec<Action>,
    /// To, from.
    copies: Vec<(u32, u32)>,
    registers: Vec<u64>,
    ranker: Ranker,
    new_copies: Vec<(u32, u32)>,
}

impl Tdfa {
    pub fn new(program: &Program, capacity: usize) -> Self {
        Self {
            states: States::new(&program.source.alphabet, capacity),
            actions: Vec::new(),
            copies: Vec::new(),
            registers: vec![0; FIRST_REGISTER + program.slots],
            ranker: Ranker::default(),
            new_copies: Vec::new(),
        }
    }

    pub fn earn(&mut self, bytes_searched: usize) {
        self.states.earn(bytes_searched);
    }

    /// The slots of the match, once a search has ended in `Progress::Matched`.
    #[inline]
    pub fn slots(&self) -> &[u64] {
        &self.registers[FIRST_REGISTER..]
    }

    #[inline]
    pub fn search(
        &mut self,
        program: &Program,
        machine: &mut Machine<()>,
        search: &Search<'_>,
    ) -> Result<bool, GaveUp> {
        let alphabet = &program.source.alphabet;
        let mut cursor = self.start(search.side_before(alphabet, search.start), search.anchored)?;
        cursor.at = search.start;
        let mut progress = self.read(program, machine, &mut cursor, &search.text[..search.end])?;
        if progress == Progress::Running {
            progress =
                self.end(program, machine, &mut cursor, search.side_after(alphabet, search.end))?;
        }
        Ok(progress == Progress::Matched)
    }

    #[inline]
    pub fn start(&mut self, before: Side, anchored: bool) -> Result<Cursor, GaveUp> {
        let state = match *self.states.start(before, anchored) {
            Some(state) => state,
            None => {
                self.ranker.key = vec![Header::start(before, anchored).pack()];
                let state = self.admit(0)?.id;
                *self.states.start(before, anchored).insert(state)
            }
        };
        Ok(Cursor { state, at: 0, base: 0 })
    }

    /// Reads on to the end of `text`, unless the search is over sooner. After giving up, the
    /// cursor is still valid.
    #[inline]
    pub fn read(
        &mut self,
        program: &Program,
        machine: &mut Machine<()>,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> Result<Progress, GaveUp> {
        let alphabet = &program.source.alphabet;
        let from = cursor.at;
        let mut progress = Progress::Running;
        while progress == Progress::Running {
            self.scan(alphabet, cursor, text);
            if cursor.at == text.len() {
                break;
            }
            let (class, len) = alphabet.class_at(text, cursor.at);
            progress =
                self.take(program, machine, cursor, Symbol::Char(class), text.len() - from)?;
            cursor.at += len;
        }
        self.states.earn(cursor.at - from);
        Ok(progress)
    }

    #[inline]
    pub fn end(
        &mut self,
        program: &Program,
        machine: &mut Machine<()>,
        cursor: &mut Cursor,
        after: Side,
    ) -> Result<Progress, GaveUp> {
        // One last edge is always worth building: the alternative is to start again.
        self.take(program, machine, cursor, Symbol::End(after), usize::MAX)
    }

    /// Follows the edges that have no action.
    #[inline(always)]
    fn scan(&mut self, alphabet: &Alphabet, cursor: &mut Cursor, text: &[u8]) {
        let Cursor { mut state, mut at, base } = *cursor;
        let (edges, registers) = (&self.states.transitions[..], &mut self.registers[..]);
        while at < text.len() {
            let (class, len) = alphabet.class_at(text, at);
            let edge = &edges[state as usize + usize::from(class)];
            if edge.target >= HAS_ACTION {
                break;
            }
            for register in edge.marks {
                registers[usize::from(register)] = base + at as u64 + 1;
            }
            (state, at) = (edge.target, at + len);
        }
        (cursor.state, cursor.at) = (state, at);
    }

    /// Follows any edge, building it first if need be.
    #[inline(always)]
    fn take(
        &mut self,
        program: &Program,
        machine: &mut Machine<()>,
        cursor: &mut Cursor,
        symbol: Symbol,
        search_len: usize,
    ) -> Result<Progress, GaveUp> {
        let column = symbol.column(&program.source.alphabet);
        let mut edge = self.states.transitions[cursor.state as usize + column];
        if edge.target == Edge::UNKNOWN.target {
            edge = self.build(program, machine, cursor.state, symbol, search_len)?;
        }
        let position = cursor.base + cursor.at as u64 + 1;
        let mut progress = Progress::Running;
        cursor.state = edge.target;
        if edge.target >= HAS_ACTION {
            let action = &self.actions[(edge.target - HAS_ACTION) as usize];
            self.registers[usize::from(SCRATCH_REGISTER)] = position;
            for &(to, from) in &self.copies[action.copies.clone()] {
                self.registers[to as usize] = self.registers[from as usize];
            }
            (cursor.state, progress) = (action.target, action.progress);
        }
        for register in edge.marks {
            self.registers[usize::from(register)] = position;
        }
        Ok(progress)
    }
}

/// All slots' first registers are adjacent, so a finished match can be read in place.
fn register(program: &Program, slot: usize, rank: u32) -> usize {
    FIRST_REGISTER + (rank as usize - 1) * program.slots + slot
}
