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
mod search;
mod trail;

use std::sync::Arc;

use edge::{FAILED, MATCHED, TaggedEdge};
use links::{Linker, Links};
use prune::AbsorbingLoops;
use replay::Replay;
use trail::{Event, Trail};

use crate::engine::matcher::nfa::Machine;
use crate::engine::matcher::states::{StateId, States, Transition};
use crate::engine::support::symbol::Symbol;
use crate::engine::support::usage::Usage;
use crate::instrument::threshold;
use crate::program::{Alphabet, Program, Slots};

/// Building an edge costs about ten steps of the NFA, and most of a thrashing DFA's are never reused.
const EDGE_PRICE: usize = 64;

/// Lanes that run side by side for as many events as there are lanes make folding quadratic in
/// their number. A window of so many events for each keeps that to a few steps an event.
const EVENTS_PER_LANE: usize = 256;

/// The tagged DFA would be slower than the NFA here.
#[derive(Debug)]
pub(crate) struct GaveUp;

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
    trail: Trail,
    /// In events. It keeps the trail to a part of what the cache may take.
    largest_window: usize,
    /// Only in a search for iterations.
    replay: Option<Replay>,
    absorbing_loops: AbsorbingLoops,
    meets_assertion: Vec<bool>,
    /// Scratch for building an edge: the keys of its two ends, and its links.
    source_key: Vec<u32>,
    key: Vec<u32>,
    linker: Linker,
}

impl Tdfa {
    /// For a program with notes, it serves `replay` and never gives up.
    #[cold]
    pub fn new(program: &Arc<Program>, capacity: usize) -> Box<Self> {
        let replay = (program.slots > program.position_slots()).then(Replay::default);
        let price = if replay.is_some() { 0 } else { EDGE_PRICE };
        Box::new(Self {
            states: States::new(&program.source.alphabet, capacity, price, &[]),
            links: Links::new(),
            trail: Trail::new(program.position_slots()),
            largest_window: capacity / 8 / size_of::<Event>(),
            replay,
            absorbing_loops: AbsorbingLoops::of(program),
            meets_assertion: build::find_assertions(program),
            source_key: Vec::new(),
            key: Vec::new(),
            linker: Linker::new(program),
            program: Arc::clone(program),
        })
    }

    pub fn usage(&self) -> Usage {
        let keys = size_of::<u32>() * (self.source_key.capacity() + self.key.capacity());
        let own = size_of::<Self>() + keys + self.meets_assertion.len() + self.links.spare_size();
        self.states.usage() + Usage::of(own + self.trail.heap_size(), 0)
    }

    /// The slots of the match, once a search has ended in `Progress::Matched`.
    #[inline(always)]
    pub fn slots(&self) -> &[u64] {
        &self.trail.slots
    }

    /// Whether no thread is alive, though one may still start.
    #[inline(always)]
    pub fn is_idle(&self, cursor: Cursor) -> bool {
        cursor.state < self.states.idle_end()
    }

    /// Reads on to the end of `text`, unless the search is over sooner. After giving up, the cursor
    /// is still valid.
    #[inline(never)]
    pub fn read(
        &mut self,
        machine: &mut Machine,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> Result<Progress, GaveUp> {
        self.read_inline(machine, cursor, text)
    }

    #[inline(always)]
    fn read_inline(
        &mut self,
        machine: &mut Machine,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> Result<Progress, GaveUp> {
        let from = cursor.at;
        let progress = loop {
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            let trail = &mut self.trail;
            let (mut edge, mut len) = cursor.follow::<false>(edges, trail, alphabet, text);
            if edge.is_unknown() {
                if alphabet.is_multi_byte_at(text, cursor.at) {
                    let (state, at);
                    (Cursor { state, at, .. }, edge, len) =
                        cursor.decode(edges, trail, alphabet, text);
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
                let end = self.states.skip(cursor.state, text, next);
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
        Ok(progress)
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

    /// Follows edges until one has a flag or finds the trail full, and returns
    /// that one with the length of its character. At the end of the text, it is the unknown edge.
    #[inline(always)]
    fn follow<const DECODES: bool>(
        &mut self,
        edges: &[TaggedEdge],
        trail: &mut Trail,
        alphabet: &Alphabet,
        text: &[u8],
    ) -> (TaggedEdge, usize) {
        let (mut cursor, events, mut written) = (*self, &mut trail.events[..], trail.len);
        let stopper = loop {
            if cursor.at >= text.len() {
                break (TaggedEdge::UNKNOWN, 0);
            }
            let (class, len) = alphabet.read::<DECODES>(text, cursor.at);
            // Adding the class to the address leaves only the load to wait for the state.
            let edge = edges[class.into()..][cursor.state as usize];
            if !edge.is_plain() || written >= events.len() {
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
    ) -> (Self, TaggedEdge, usize) {
        let (edge, len) = self.follow::<true>(edges, trail, alphabet, text);
        (self, edge, len)
    }
}
