//! The lazy tagged DFA: the tagged NFA's steps, cached between ranked states.
//!
//! It is of the multi-pass kind. A state knows only the order of its threads. Reading forwards
//! leaves a trail of the edges that wrote a slot, and a walk back along it follows the winner.
//!
//! A state holds the threads as they stand before their closure. The closure is run for a known
//! next character, so only threads that survive it write slots, and most loops write none.

mod build;
mod edge;
mod key;
mod links;
mod prune;
mod replay;
mod scanner;
mod trail;

use std::sync::Arc;

use edge::{FAILED, MATCHED, TaggedEdge};
use links::{Linker, Links};
use prune::AbsorbingLoops;
use replay::Replay;
pub(crate) use scanner::TdfaScanner;
use trail::{Event, Trail};

use crate::engine::matcher::nfa::Machine;
use crate::engine::skip::loops::Loops;
use crate::engine::support::states::{GaveUp, StateId, States, Transition};
use crate::engine::support::symbol::Symbol;
use crate::instrument::threshold;
use crate::program::{Alphabet, Program, Slots};
use crate::syntax::Side;

/// Building an edge costs about ten steps of the NFA, and most of a thrashing DFA's are never reused.
const EDGE_PRICE: usize = 64;

/// Lanes that run side by side for as many events as there are lanes make folding quadratic in
/// their number. A window of so many events for each keeps that to a few steps an event.
const EVENTS_PER_LANE: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Running,
    Matched,
    Failed,
}

/// Where the search stands. A DFA runs one search at a time.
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
    links: Links,
    loops: Loops,
    trail: Trail,
    /// In events. It keeps the trail to a part of what the cache may take.
    largest_window: usize,
    /// Only in a search for iterations.
    replay: Option<Box<Replay>>,
    absorbing_loops: AbsorbingLoops,
    meets_assertion: Vec<bool>,
    /// The cycles spent on building edges to states that have threads from several starts.
    cost_of_mixed_states: usize,
    /// Scratch for building an edge: the keys of its two ends, and its links.
    source_key: Vec<u32>,
    key: Vec<u32>,
    linker: Linker,
}

impl Tdfa {
    pub fn new(program: Arc<Program>, capacity: usize) -> Self {
        Self {
            states: States::new(&program.source.alphabet, capacity, EDGE_PRICE, &[]),
            links: Links::new(),
            loops: Loops::default(),
            trail: Trail::new(program.position_slots()),
            largest_window: capacity / 8 / size_of::<Event>(),
            replay: None,
            absorbing_loops: AbsorbingLoops::of(&program),
            meets_assertion: build::find_assertions(&program),
            cost_of_mixed_states: 0,
            source_key: Vec::new(),
            key: Vec::new(),
            linker: Linker::new(&program),
            program,
        }
    }

    pub fn heap_size(&self) -> usize {
        let keys = size_of::<u32>() * (self.source_key.capacity() + self.key.capacity());
        let own = size_of::<Self>() + keys + self.meets_assertion.len() + self.links.spare_size();
        own + self.states.heap_size() + self.trail.heap_size()
    }

    /// The slots of the match, once a search has ended in `Progress::Matched`.
    #[inline(always)]
    pub fn slots(&self) -> &[u64] {
        &self.trail.slots
    }

    /// Drops the search in progress.
    #[inline(always)]
    pub fn start(&mut self, before: Side, anchored: bool, at: usize) -> Cursor {
        self.trail.restart(0);
        Cursor { state: self.states.start(before, anchored), at, base: 0 }
    }

    /// Whether no thread is alive, though one may still start.
    #[inline(always)]
    pub fn is_idle(&self, cursor: Cursor) -> bool {
        cursor.state < self.states.idle_end()
    }

    /// Reads on to the end of `text`, unless the search is over sooner or, with `stops_idle`, falls
    /// idle. After giving up, the cursor is still valid.
    #[inline(never)]
    pub fn read(
        &mut self,
        machine: &mut Machine<()>,
        cursor: &mut Cursor,
        text: &[u8],
        stops_idle: bool,
    ) -> Result<Progress, GaveUp> {
        self.read_inline(machine, cursor, text, stops_idle)
    }

    #[inline(always)]
    fn read_inline(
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
            let trail = &mut self.trail;
            let (mut edge, mut len) = cursor.follow::<false>(edges, trail, alphabet, text, lowest);
            if edge.is_unknown() {
                if alphabet.is_multi_byte_at(text, cursor.at) {
                    let (state, at);
                    (Cursor { state, at, .. }, edge, len) =
                        cursor.decode(edges, trail, alphabet, text, lowest);
                    (cursor.state, cursor.at) = (state, at);
                }
                if cursor.at == text.len() {
                    break Progress::Running;
                } else if edge.is_unknown() {
                    let class;
                    (class, len) = alphabet.class_at(text, cursor.at);
                    edge =
                        self.build(machine, *cursor, Symbol::Char(class), Some(cursor.at - from))?;
                }
            }
            if edge.loops() {
                let next = cursor.at + len;
                let end = self.loops.skip(&mut self.states, cursor.state, text, next);
                if edge.links != 0 {
                    // Only the last turn counts, and the turns that were skipped are a byte long.
                    cursor.at = if end > next { end - 1 } else { cursor.at };
                    self.record(edge, *cursor);
                }
                cursor.at = end;
                continue;
            }
            let progress = self.take(edge, cursor);
            cursor.at += len;
            if progress != Progress::Running {
                break progress;
            }
        };
        self.states.earn(cursor.at - from);
        self.loops.resume_if_due(&mut self.states);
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
            edge = self.build(machine, *cursor, Symbol::End(after), None)?;
        }
        Ok(self.take(edge, cursor))
    }

    /// Follows an edge that may end the search, or find the trail full.
    #[inline(always)]
    fn take(&mut self, edge: TaggedEdge, cursor: &mut Cursor) -> Progress {
        if edge.target == FAILED {
            return Progress::Failed;
        }
        self.record(edge, *cursor);
        if edge.target != MATCHED {
            cursor.state = edge.target;
            return Progress::Running;
        }
        if self.replay.is_none() {
            self.trail.finish(&self.links);
        }
        Progress::Matched
    }

    #[inline(always)]
    fn record(&mut self, edge: TaggedEdge, cursor: Cursor) {
        if self.trail.is_full() {
            self.make_room(cursor);
        }
        let trail = &mut self.trail;
        trail.events[trail.len] = Event { position: cursor.position(), links: edge.links };
        trail.len += usize::from(edge.links != 0);
    }

    #[cold]
    fn make_room(&mut self, cursor: Cursor) {
        self.note_source(cursor.state);
        let for_lanes = threshold(EVENTS_PER_LANE, 0) * key::lanes(&self.source_key) as usize;
        let window = self.replay.as_ref().map_or(0, |replay| replay.window());
        if !self.trail.grow(window.max(for_lanes.min(self.largest_window))) {
            self.empty_trail(cursor.at);
        }
    }

    fn note_source(&mut self, state: StateId) {
        self.source_key.clear();
        self.source_key.extend(self.states.key(state));
    }

    /// The search stands at `at`, in the state of `source_key`.
    fn empty_trail(&mut self, at: usize) {
        match &mut self.replay {
            Some(replay) => {
                replay.add_checkpoint(&self.source_key, at);
                self.trail.restart(0);
            }
            None => self.trail.fold(&self.links, key::lanes(&self.source_key)),
        }
    }
}

impl Cursor {
    #[inline(always)]
    fn position(self) -> u64 {
        Slots::encode(self.base + self.at as u64)
    }

    /// Follows edges until one has a flag, leads below `lowest` or finds the trail full, and returns
    /// that one with the length of its character. At the end of the text, it is the unknown edge.
    #[inline(always)]
    fn follow<const DECODES: bool>(
        &mut self,
        edges: &[TaggedEdge],
        trail: &mut Trail,
        alphabet: &Alphabet,
        text: &[u8],
        lowest: StateId,
    ) -> (TaggedEdge, usize) {
        let (mut cursor, events, mut written) = (*self, &mut trail.events[..], trail.len);
        let stopper = loop {
            if cursor.at >= text.len() {
                break (TaggedEdge::UNKNOWN, 0);
            }
            let (class, len) = alphabet.read::<DECODES>(text, cursor.at);
            // Adding the class to the address leaves only the load to wait for the state.
            let edge = edges[class.into()..][cursor.state as usize];
            if !edge.is_plain_from(lowest) || written >= events.len() {
                break (edge, len);
            }
            // Every edge is written, and the next overwrites one that has no links. So the borders
            // of groups cause no branch.
            events[written] = Event { position: cursor.position(), links: edge.links };
            written += usize::from(edge.links != 0);
            (cursor.state, cursor.at) = (edge.target, cursor.at + len);
        };
        (*self, trail.len) = (cursor, written);
        stopper
    }

    /// `follow` for multi-byte characters, kept apart so that the loop for bytes calls nothing.
    #[inline(never)]
    fn decode(
        mut self,
        edges: &[TaggedEdge],
        trail: &mut Trail,
        alphabet: &Alphabet,
        text: &[u8],
        lowest: StateId,
    ) -> (Self, TaggedEdge, usize) {
        let (edge, len) = self.follow::<true>(edges, trail, alphabet, text, lowest);
        (self, edge, len)
    }
}
