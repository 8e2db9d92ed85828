//! What an edge does to the threads' slots.
//!
//! The threads of a state that have written the same slots at the same places form a *lane*. For
//! each lane of its target, an edge has a *link*: the lane that it came from, and what it wrote on
//! the way. An edge that leaves every lane as it was has no links.

use std::ops::Range;

use super::GaveUp;
use crate::engine::matcher::nfa::{Thread, Threads};
use crate::program::{END_SLOT, Note, Program, START_SLOT};

/// Lanes are numbered from 1.
pub(super) type Lane = u32;

/// Where a lane comes from if its match starts at this edge.
pub(super) const FRESH: Lane = 0;

/// A slot that is set to the position, or with `UNSETS` is unset. In a program for iterations, it
/// may also be a note. A fresh lane implies its start, so `START_SLOT` stands for no write.
pub(super) type Write = u32;
pub(super) const UNSETS: Write = 1 << 31;

/// A link is one word: a write in its low half, and above that the source lane plus one, or 0 if
/// the lane stays in its place. Or else it has this bit, and gives the distance from the edge's
/// links to a record: the source less the lane, the number of writes, and the writes. Neighbouring
/// lanes often share a record.
const HAS_RECORD: u32 = 1 << 31;

/// Stands for the current position while an edge is built: later than every rank and lane.
pub(super) const NOW: u64 = u32::MAX as u64;

/// The index of an edge's links. 0 is an edge that has none.
pub(super) type LinksId = u32;

/// Some slots, where those 32 apart count as one.
pub(super) type SlotMask = u32;

pub(super) fn mask_of(slot: usize) -> SlotMask {
    1 << (slot % SlotMask::BITS as usize)
}

/// The links of all the edges in the cache. Those of one edge are a mask of the slots that it
/// writes, a word for each lane, and the records.
pub(super) struct Links(Vec<u32>);

impl Links {
    pub fn new() -> Self {
        Self(vec![0])
    }

    pub fn clear(&mut self) {
        self.0.truncate(1);
    }

    /// The bytes that are not charged to any edge.
    pub fn spare_size(&self) -> usize {
        size_of::<u32>() * (self.0.capacity() - self.0.len())
    }

    /// Fails where the system has no more memory to give.
    pub fn make_room(&mut self, words: usize) -> Result<(), GaveUp> {
        self.0.try_reserve(words).or(Err(GaveUp))
    }

    pub fn add(&mut self, words: &[u32]) -> LinksId {
        let id = if words.is_empty() { 0 } else { self.0.len() };
        // Links can be most of the cache, so doubling would take it far past its limit.
        if self.0.capacity() - self.0.len() < words.len() {
            self.0.reserve_exact(words.len() + 256 + self.0.len() / 4);
        }
        self.0.extend(words);
        id as LinksId
    }

    /// Whether `words` would do just what the links at `id` do, on an edge to the same state.
    pub fn are(&self, id: LinksId, words: &[u32]) -> bool {
        (id == 0) == words.is_empty() && self.0[id as usize..].starts_with(words)
    }

    pub fn slots_written(&self, id: LinksId) -> SlotMask {
        self.0[id as usize]
    }

    /// The lane that `lane` came from. `visit` is given its writes, the last first.
    #[inline(always)]
    pub fn follow(&self, id: LinksId, lane: Lane, mut visit: impl FnMut(Write)) -> Lane {
        let link = self.0[id as usize + lane as usize];
        // Whether a lane stays in its place cannot be guessed, so that takes no branch.
        if link & HAS_RECORD == 0 {
            visit(link & 0xffff);
            return (link >> 16).checked_sub(1).unwrap_or(lane);
        }
        let record = &self.0[id as usize + (link - HAS_RECORD) as usize..];
        record[2..][..record[1] as usize].iter().rev().for_each(|&write| visit(write));
        lane.wrapping_add(record[0])
    }
}

struct NewLane {
    source: Lane,
    writes: Range<usize>,
    /// The lane before this one that has the same source, or 0.
    sibling: Lane,
}

/// Sorts the threads that a step has left into lanes, and works out the edge's links.
#[derive(Default)]
pub(super) struct Linker {
    /// The lane of each live thread, and then of the best match.
    pub lanes_of_threads: Vec<Lane>,
    /// Empty if the edge needs no links.
    pub words: Vec<u32>,
    lanes: Vec<NewLane>,
    writes: Vec<Write>,
    /// For each source, the last lane that comes from it, or 0.
    last_from: Vec<Lane>,
    /// For each slot, whether it matters that it is unset.
    tells_presence: Vec<bool>,
}

impl Linker {
    pub fn new(program: &Program) -> Self {
        Self {
            tells_presence: program.groups.slots_that_tell_presence(program.slots),
            ..Self::default()
        }
    }

    /// Prepares a thread's slots for a step, so that they will show its lane and its writes.
    pub fn load_slots(program: &Program, lane: Lane, slots: &mut [u64]) {
        let (positions, notes) = slots.split_at_mut(program.position_slots());
        positions.fill(lane.into());
        notes.fill(0);
    }

    /// The step began with `sources` lanes.
    pub fn link(&mut self, program: &Program, threads: &Threads, sources: Lane) {
        self.lanes_of_threads.clear();
        self.lanes.clear();
        self.writes.clear();
        self.last_from.clear();
        self.last_from.resize(sources as usize + 1, 0);
        for thread in threads.live.iter().chain(&threads.best) {
            let first_write = self.writes.len();
            let source = self.list_writes(program, threads, thread);
            let lane = self.lane_for(source, first_write);
            self.lanes_of_threads.push(lane);
        }
        self.words.clear();
        if !self.writes.is_empty() || !self.keeps_lanes() {
            self.encode();
        }
    }

    /// Whether taking the edge twice in a row has the effect of taking it the second time alone.
    pub fn is_idempotent(&self) -> bool {
        let is_untouched = |lane: Lane| {
            let new = self.lanes.get(lane as usize - 1);
            new.is_some_and(|new| new.source == lane && new.writes.is_empty())
        };
        let mut sources = (1..).zip(&self.lanes).map(|(lane, new)| (lane, new.source));
        sources.all(|(lane, source)| source == lane || source == FRESH || is_untouched(source))
    }

    fn keeps_lanes(&self) -> bool {
        (1..).zip(&self.lanes).all(|(lane, new)| new.source == lane)
    }

    /// Returns the thread's source.
    fn list_writes(&mut self, program: &Program, threads: &Threads, thread: &Thread) -> Lane {
        let slots = &threads.row(thread)[program.tags.len()..];
        let (positions, notes) = slots.split_at(program.position_slots());
        if let [last_note] = *notes {
            let first = self.writes.len();
            self.writes.extend(threads.notes_back_from(last_note).map(Note::number));
            self.writes[first..].reverse();
        }
        let source =
            if positions[START_SLOT] == NOW { FRESH } else { positions[START_SLOT] as Lane };
        // A large pattern has many slots, and a step writes few of them.
        let differences =
            |values: &[u64]| values.iter().fold(0, |all, value| all | (value ^ u64::from(source)));
        for (first, values) in (END_SLOT..).step_by(16).zip(positions[END_SLOT..].chunks(16)) {
            for (slot, &value) in (first..).zip(if differences(values) == 0 { &[] } else { values })
            {
                if value == NOW {
                    self.writes.push(slot as Write);
                } else if value != source.into() && self.tells_presence[slot] {
                    self.writes.push(slot as Write | UNSETS);
                }
            }
        }
        source
    }

    /// The lane that comes from `source` with the writes from `first_write` on.
    fn lane_for(&mut self, source: Lane, first_write: usize) -> Lane {
        let sibling = self.last_from[source as usize];
        let mut lane = sibling;
        while let Some(known) = lane.checked_sub(1).map(|index| &self.lanes[index as usize]) {
            if self.writes[known.writes.clone()] == self.writes[first_write..] {
                self.writes.truncate(first_write);
                return lane;
            }
            lane = known.sibling;
        }
        self.lanes.push(NewLane { source, writes: first_write..self.writes.len(), sibling });
        self.last_from[source as usize] = self.lanes.len() as Lane;
        self.lanes.len() as Lane
    }

    fn encode(&mut self) {
        let words = &mut self.words;
        let fresh = self.lanes.iter().filter(|lane| lane.source == FRESH).map(|_| START_SLOT);
        let written = self.writes.iter().map(|&write| (write & !UNSETS) as usize).chain(fresh);
        words.push(written.fold(0, |mask, slot| mask | mask_of(slot)));
        words.resize(1 + self.lanes.len(), 0);
        let mut last_record = None;
        for (lane, &NewLane { source, ref writes, .. }) in (1..).zip(&self.lanes) {
            let writes = &self.writes[writes.clone()];
            let write = writes.first().copied().unwrap_or(START_SLOT as Write);
            if writes.len() <= 1 && write <= 0xffff && source + 1 < HAS_RECORD >> 16 {
                words[lane] =
                    if source as usize == lane { write } else { (source + 1) << 16 | write };
                continue;
            }
            let shift = source.wrapping_sub(lane as Lane);
            let is_alike = |&at: &usize| words[at] == shift && words[at + 2..] == *writes;
            let record = last_record.filter(is_alike).unwrap_or(words.len());
            if record == words.len() {
                words.extend([shift, writes.len() as u32]);
                words.extend(writes);
            }
            (words[lane], last_record) = (HAS_RECORD | record as u32, Some(record));
        }
    }
}
