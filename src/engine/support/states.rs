//! The bounded cache of states and transitions behind each lazy DFA.

use indexmap::IndexSet;

use crate::engine::support::Search;
use crate::engine::support::cost;
use crate::engine::support::shortage::memory_is_short;
use crate::engine::support::symbol::Starts;
use crate::engine::support::throttle::Throttle;
use crate::instrument::{count, threshold};
use crate::program::{Alphabet, Class};
use crate::syntax::Side;

/// The index of a state's first transition.
pub(crate) type StateId = u32;

/// Ids leave their top bits free for the flags of a transition.
pub(crate) const ID_BITS: u32 = 28;

/// The hash table's share of a state, and its key's allocation.
const STATE_OVERHEAD: usize = 64;

/// The transitions that may be built at a loss, once the cache has overflowed.
const ALLOWED_TRANSITIONS: usize = 4096;

/// The DFA would be slower than the NFA here.
#[derive(Debug)]
pub(crate) struct GaveUp;

pub(crate) trait Transition: Copy + PartialEq {
    const UNKNOWN: Self;
}

/// A table of states. Each has a row of transitions, and a key that says which threads it holds.
///
/// The start states come first, and outlast every clearing. Those of an unanchored search are the
/// idle states, so a search can tell an idle state by comparing its id with `idle_end`.
pub(crate) struct States<T> {
    pub transitions: Vec<T>,
    keys: Keys,
    stride: usize,
    /// The pattern has assertions that tell some characters from others.
    has_sides: bool,
    capacity: usize,
    used: usize,
    /// The bytes that searches have read, and how many of those `building` has been told of.
    bytes_read: u64,
    bytes_settled: u64,
    /// The bytes that a transition must serve to beat the NFA.
    price: usize,
    /// Until the cache overflows, a transition is kept for good, and so is always worth building.
    has_overflowed: bool,
    building: Throttle,
    building_steps: u64,
}

/// One column, never filled, stops the byte-wise loops at a multi-byte character. Then comes one for
/// each way that a search can end. The last belongs to `Loops`.
const COLUMNS_AFTER_CLASSES: usize = 1 + Side::ALL.len() + 1;

const START_STATES: usize = 2 * Side::ALL.len();

type Keys = IndexSet<Box<[u32]>, foldhash::fast::RandomState>;

#[inline(never)]
fn start_keys(no_threads: &[u32]) -> Keys {
    let mut keys = Keys::with_capacity_and_hasher(4 * START_STATES, Default::default());
    for index in 0..START_STATES {
        let header = Header::start(Side::ALL[index % Side::ALL.len()], index >= Side::ALL.len());
        keys.insert([&[header.pack()], no_threads].concat().into());
    }
    keys
}

/// A state's id, and whether all earlier ids were dropped to make room for it.
pub(crate) struct Admitted {
    pub id: StateId,
    pub cleared: bool,
}

impl<T: Transition> States<T> {
    /// `no_threads` is what follows the header in the key of a state that holds none.
    pub fn new(alphabet: &Alphabet, capacity: usize, price: usize, no_threads: &[u32]) -> Self {
        let stride = alphabet.len() + COLUMNS_AFTER_CLASSES;
        let keys = start_keys(no_threads);
        let mut transitions = Vec::with_capacity((4 * START_STATES * stride).min(4096));
        transitions.resize(START_STATES * stride, T::UNKNOWN);
        Self {
            transitions,
            keys,
            stride,
            has_sides: (0..alphabet.len())
                .any(|class| alphabet.side(class as Class) != Side::Other),
            capacity: capacity.min(1 << ID_BITS),
            used: 0,
            bytes_read: 0,
            bytes_settled: 0,
            price,
            has_overflowed: false,
            building: Throttle::new(threshold(ALLOWED_TRANSITIONS, 32) * price * cost::NFA_BYTE),
            building_steps: 0,
        }
    }

    pub fn key(&self, id: StateId) -> &[u32] {
        debug_assert_eq!(id as usize % self.stride, 0, "an id is the start of a row");
        &self.keys[id as usize / self.stride]
    }

    #[inline(always)]
    pub fn last_in_row(&self, id: StateId) -> T {
        self.transitions[id as usize + self.stride - 1]
    }

    pub fn character_edges(&mut self, id: StateId) -> &mut [T] {
        &mut self.transitions[id as usize..][..self.stride - COLUMNS_AFTER_CLASSES]
    }

    pub fn row(&mut self, id: StateId) -> &mut [T] {
        &mut self.transitions[id as usize..][..self.stride]
    }

    #[inline(always)]
    pub fn start(&self, before: Side, anchored: bool) -> StateId {
        ((before as usize + usize::from(anchored) * Side::ALL.len()) * self.stride) as StateId
    }

    /// The state in which to start reading forwards at an offset.
    #[inline(always)]
    pub fn start_at(
        &self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        at: usize,
        anchored: bool,
    ) -> StateId {
        let is_told_apart = self.has_sides || at == 0;
        let before = if is_told_apart { search.side_before(alphabet, at) } else { Side::Other };
        self.start(before, anchored)
    }

    /// The ids below this are those of the states in which no thread is alive, but one may start.
    #[inline(always)]
    pub fn idle_end(&self) -> StateId {
        (Side::ALL.len() * self.stride) as StateId
    }

    /// Notes bytes that the DFA has read, which pay for its transitions.
    #[inline(always)]
    pub fn earn(&mut self, bytes_read: usize) {
        count(bytes_read);
        self.bytes_read += bytes_read as u64;
    }

    /// Notes bytes that the NFA has read, so that a DFA that gave up gets another chance.
    pub fn forgive(&mut self, bytes_read: usize) {
        self.building.elapse(bytes_read.saturating_mul(cost::NFA_BYTE));
    }

    #[inline(always)]
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The work done so far, where reading a byte is one step.
    #[inline(always)]
    pub fn steps(&self) -> u64 {
        self.bytes_read + self.building_steps
    }

    pub fn heap_size(&self) -> usize {
        let spare_rows = self.transitions.capacity() - self.transitions.len();
        let spare_keys = self.keys.capacity() - self.keys.len();
        self.used
            + (spare_rows + START_STATES * self.stride) * size_of::<T>()
            + (spare_keys + START_STATES) * STATE_OVERHEAD / 2
    }

    /// Whether one more transition may be built. The search has read `unearned` bytes that it has
    /// yet to tell `earn` of.
    pub fn afford(&mut self, from: StateId, unearned: usize) -> Result<(), GaveUp> {
        let now = self.bytes_read.saturating_add(unearned as u64);
        let bytes_read = now.saturating_sub(std::mem::replace(&mut self.bytes_settled, now));
        let saved =
            usize::try_from(bytes_read).unwrap_or(usize::MAX).saturating_mul(cost::NFA_BYTE);
        self.building.elapse(saved);
        if !self.building.is_open() {
            return Err(GaveUp);
        }
        if self.has_overflowed {
            self.building.record(saved, self.price * cost::NFA_BYTE);
        }
        let key_len = self.key(from).len();
        count(key_len);
        self.building_steps += (8 * self.price + 4 * key_len) as u64;
        Ok(())
    }

    /// Interns a state, with `extra` bytes that the caller keeps for the transition to it.
    pub fn admit(&mut self, key: &[u32], extra: usize) -> Result<Admitted, GaveUp> {
        let size = STATE_OVERHEAD + size_of_val(key) + self.stride * size_of::<T>();
        if size + extra > self.capacity {
            self.has_overflowed = true;
            return Err(GaveUp);
        }
        let mut known = self.keys.get_index_of(key);
        // Where the system has no more memory to give, the cache counts as full.
        let cleared = self.used + extra + if known.is_some() { 0 } else { size } > self.capacity
            || memory_is_short()
            || self.transitions.try_reserve(self.stride).is_err()
            || self.keys.try_reserve(1).is_err();
        if cleared {
            self.clear();
            known = known.filter(|&index| index < START_STATES);
        }
        self.used += extra;
        let index = known.unwrap_or_else(|| {
            self.used += size;
            self.transitions.resize(self.transitions.len() + self.stride, T::UNKNOWN);
            self.keys.insert_full(key.into()).0
        });
        debug_assert_eq!(self.transitions.len(), self.keys.len() * self.stride);
        Ok(Admitted { id: (index * self.stride) as StateId, cleared })
    }

    fn clear(&mut self) {
        self.transitions.truncate(START_STATES * self.stride);
        self.transitions.fill(T::UNKNOWN);
        self.keys.truncate(START_STATES);
        self.used = 0;
        self.has_overflowed = true;
    }
}

/// The first word of every state's key.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub before: Side,
    pub starts: Starts,
    /// In the tagged DFA: the key ends with a match already found.
    pub has_match: bool,
    /// In the untagged DFA: the first live threads began when the search was last idle.
    pub knows_start: bool,
}

impl Header {
    pub fn new(before: Side, starts: Starts) -> Self {
        Self { before, starts, has_match: false, knows_start: false }
    }

    pub fn start(before: Side, anchored: bool) -> Self {
        Self::new(before, if anchored { Starts::OnlyHere } else { Starts::HereOrLater })
    }

    pub fn may_start_here(self) -> bool {
        self.starts != Starts::Nowhere
    }

    pub fn pack(self) -> u32 {
        (self.before as u32) << 4
            | (self.starts as u32) << 2
            | u32::from(self.knows_start) << 1
            | u32::from(self.has_match)
    }

    pub fn unpack(word: u32) -> Self {
        Self {
            before: Side::ALL[word as usize >> 4],
            starts: [Starts::Nowhere, Starts::OnlyHere, Starts::HereOrLater]
                [word as usize >> 2 & 3],
            knows_start: word & 2 != 0,
            has_match: word & 1 != 0,
        }
    }
}
