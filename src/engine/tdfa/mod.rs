//! The lazy tagged DFA: the tagged NFA's steps, cached between ranked states.
//!
//! A state holds the threads as they stand before their closure. The closure is run for a known
//! next character, so only threads that survive it write registers, and most loops write none.

mod build;
mod rank;

use rank::Ranker;

use super::Search;
use super::nfa::Machine;
use super::states::{GaveUp, Header, StateId, States, Symbol, Transition};
use crate::program::{Alphabet, Program};
use crate::syntax::Side;

/// Takes the writes of the edges that have nothing to write, which spares a branch.
const SCRATCH_REGISTER: u16 = 0;
const ZERO_REGISTER: u32 = 1;
const FIRST_REGISTER: usize = 2;

/// Building an edge costs about ten steps of the NFA, and most of a thrashing DFA's are never reused.
const EDGE_PRICE: usize = 64;

/// In an edge's target: the rest is an index into `actions`.
const HAS_ACTION: u32 = 1 << 31;

/// A target, and two registers that are set to the position. One word, to be compared at once.
#[derive(Clone, Copy, PartialEq, Eq)]
struct TaggedEdge(u64);

impl Transition for TaggedEdge {
    const UNKNOWN: Self = Self(u32::MAX as u64);
}

impl TaggedEdge {
    #[inline(always)]
    fn new(target: u32, marks: [u16; 2]) -> Self {
        Self(u64::from(target) | u64::from(marks[0]) << 32 | u64::from(marks[1]) << 48)
    }

    #[inline(always)]
    fn target(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn follow(self, actions: &[Action], registers: &mut [u64], offset: u64) -> (StateId, Progress) {
        let mut next = (self.target(), Progress::Running);
        if self.target() >= HAS_ACTION {
            let action = &actions[(self.target() - HAS_ACTION) as usize];
            registers[usize::from(SCRATCH_REGISTER)] = offset + 1;
            for &(to, from) in &action.copies {
                registers[to as usize] = registers[from as usize];
            }
            next = (action.target, action.progress);
        }
        registers[usize::from((self.0 >> 32) as u16)] = offset + 1;
        registers[usize::from((self.0 >> 48) as u16)] = offset + 1;
        next
    }
}

/// What an edge does when two marks are not enough.
struct Action {
    target: StateId,
    /// To, from. The scratch register holds the position while they run.
    copies: Box<[(u32, u32)]>,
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
    states: States<TaggedEdge>,
    actions: Vec<Action>,
    /// On any edge built so far that does not end the search.
    pub most_copies: usize,
    registers: Vec<u64>,
    ranker: Ranker,
    new_copies: Vec<(u32, u32)>,
}

impl Tdfa {
    pub fn new(program: &Program, capacity: usize) -> Self {
        Self {
            states: States::new(&program.source.alphabet, capacity, EDGE_PRICE),
            actions: Vec::new(),
            most_copies: 0,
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
        let from = cursor.at;
        let progress = loop {
            let alphabet = &program.source.alphabet;
            let mut progress = self.scan::<false>(alphabet, cursor, text);
            if progress == Progress::Running && alphabet.is_multi_byte_at(text, cursor.at) {
                progress = self.scan::<true>(alphabet, cursor, text);
            }
            if progress != Progress::Running || cursor.at == text.len() {
                break progress;
            }
            let (class, len) = alphabet.class_at(text, cursor.at);
            let progress =
                self.take(program, machine, cursor, Symbol::Char(class), text.len() - from)?;
            cursor.at += len;
            if progress != Progress::Running {
                break progress;
            }
        };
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

    /// Follows the edges that are built.
    #[inline(never)]
    fn scan<const DECODES: bool>(
        &mut self,
        alphabet: &Alphabet,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> Progress {
        let Cursor { mut state, mut at, base } = *cursor;
        let (edges, registers) = (&self.states.transitions[..], &mut self.registers[..]);
        let mut progress = Progress::Running;
        while at < text.len() {
            let (class, len) = alphabet.read::<DECODES>(text, at);
            let edge = edges[state as usize + usize::from(class)];
            let plain_loop = TaggedEdge::new(state, [SCRATCH_REGISTER; 2]);
            if edge == plain_loop {
                let row = &edges[state as usize..];
                at = alphabet.skip_while::<DECODES>(text, at + len, |class| {
                    row[usize::from(class)] == plain_loop
                });
                continue;
            }
            if edge == TaggedEdge::UNKNOWN {
                break;
            }
            (state, progress) = edge.follow(&self.actions, registers, base + at as u64);
            at += len;
            if progress != Progress::Running {
                break;
            }
        }
        (cursor.state, cursor.at) = (state, at);
        progress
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
        if edge == TaggedEdge::UNKNOWN {
            edge = self.build(program, machine, cursor.state, symbol, search_len)?;
        }
        let offset = cursor.base + cursor.at as u64;
        let (state, progress) = edge.follow(&self.actions, &mut self.registers, offset);
        cursor.state = state;
        Ok(progress)
    }
}

/// All slots' first registers are adjacent, so a finished match can be read in place.
fn register(program: &Program, slot: usize, rank: u32) -> usize {
    FIRST_REGISTER + (rank as usize - 1) * program.slots + slot
}
