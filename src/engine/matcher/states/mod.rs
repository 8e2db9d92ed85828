//! The bounded cache of states and transitions behind each lazy DFA.

mod loops;

use indexmap::IndexSet;
use loops::Loops;

use crate::engine::support::shortage::memory_is_short;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Header, Search, cost};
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

/// One column, never filled, stops the byte-wise loops at a multi-byte character. Then comes one for
/// each way that a search can end. The last holds the number of the state's loop, if it has one.
const COLUMNS_AFTER_CLASSES: usize = 1 + Side::ALL.len() + 1;

const START_STATES: usize = 2 * Side::ALL.len();

/// The start states, and the passing state.
const LASTING_STATES: usize = START_STATES + 1;

pub(crate) trait Transition: Copy + PartialEq {
    const UNKNOWN: Self;

    /// The edge that leads to `state` and does nothing else, with or without the flag for a loop.
    fn plain(state: StateId, is_flagged: bool) -> Self;

    /// The target of an edge that has no flag.
    fn target(self) -> usize;

    /// A loop may do one thing on every turn, if only the last turn counts. The last cell of its
    /// row says what.
    fn doing_as(self, _last_in_row: Self) -> Self {
        self
    }
}

type Keys = IndexSet<Box<[u32]>, foldhash::fast::RandomState>;

/// A table of states. Each has a row of transitions, and a key that says which threads it holds.
///
/// The start states come first, and outlast every clearing. Those of an unanchored search are the
/// idle states, so a search can tell an idle state by comparing its id with `idle_end`. Then comes
/// the passing state, which has no transitions and whichever key it was last given.
pub(crate) struct States<T> {
    pub transitions: Vec<T>,
    keys: Keys,
    passing_key: Vec<u32>,
    loops: Loops,
    stride: usize,
    /// The pattern has assertions that tell some characters from others.
    has_sides: bool,
    capacity: usize,
    used: usize,
    /// How often ids have changed their meaning, which they first do when the cache overflows.
    pub renumberings: u64,
    /// The bytes that searches have read, and how many of those `building` has been told of.
    bytes_read: u64,
    bytes_settled: u64,
    /// The bytes that a transition must serve to beat the NFA.
    price: usize,
    building: Throttle,
    building_steps: u64,
}

#[inline(never)]
fn start_keys(no_threads: &[u32]) -> Keys {
    let mut keys = Keys::with_capacity_and_hasher(4 * START_STATES, Default::default());
    for index in 0..START_STATES {
        let header = Header::start(Side::ALL[index % Side::ALL.len()], index >= Side::ALL.len());
        keys.insert([&[header.pack()], no_threads].concat().into());
    }
    keys.insert(Box::default());
    keys
}

impl<T: Transition> States<T> {
    /// `no_threads` is what follows the header in the key of a state that holds none. With a
    /// `price` of 0, every transition can be afforded.
    pub fn new(alphabet: &Alphabet, capacity: usize, price: usize, no_threads: &[u32]) -> Self {
        let stride = alphabet.len() + COLUMNS_AFTER_CLASSES;
        let mut transitions = Vec::with_capacity((4 * START_STATES * stride).min(4096));
        transitions.resize(LASTING_STATES * stride, T::UNKNOWN);
        let mut sides = (0..alphabet.len()).map(|class| alphabet.side(class as Class));
        Self {
            transitions,
            keys: start_keys(no_threads),
            passing_key: Vec::new(),
            loops: Loops::NONE,
            stride,
            has_sides: sides.any(|side| side != Side::Other),
            capacity: capacity.min(1 << ID_BITS),
            used: 0,
            renumberings: 0,
            bytes_read: 0,
            bytes_settled: 0,
            price,
            building: Throttle::new(threshold(ALLOWED_TRANSITIONS, 32) * price * cost::NFA_BYTE),
            building_steps: 0,
        }
    }

    pub fn key(&self, id: StateId) -> &[u32] {
        debug_assert_eq!(id as usize % self.stride, 0, "an id is the start of a row");
        if self.is_passing(id) { &self.passing_key } else { &self.keys[id as usize / self.stride] }
    }

    pub fn is_passing(&self, id: StateId) -> bool {
        id as usize == START_STATES * self.stride
    }

    /// Makes the passing state that of `key`, which gets its old key in exchange.
    pub fn pass_through(&mut self, key: &mut Vec<u32>) -> StateId {
        std::mem::swap(&mut self.passing_key, key);
        self.renumberings += 1;
        (START_STATES * self.stride) as StateId
    }

    #[inline(always)]
    pub fn last_in_row(&mut self, id: StateId) -> &mut T {
        &mut self.transitions[id as usize + self.stride - 1]
    }

    #[inline(always)]
    pub fn start(&self, before: Side, anchored: bool) -> StateId {
        ((before as usize + usize::from(anchored) * Side::ALL.len()) * self.stride) as StateId
    }

    /// The state in which to start reading forwards at the start of a search.
    #[inline(always)]
    pub fn start_of(&self, alphabet: &Alphabet, search: &Search<'_>) -> StateId {
        let (at, is_told_apart) = (search.start, self.has_sides || search.start == 0);
        let before = if is_told_apart { search.side_before(alphabet, at) } else { Side::Other };
        self.start(before, search.anchored)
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
        if self.bytes_read >= self.loops.resume_at {
            self.resume_loops();
        }
    }

    /// Notes bytes that the NFA has read, so that a DFA that gave up gets another chance.
    pub fn forgive(&mut self, bytes_read: usize) {
        self.building.elapse(bytes_read.saturating_mul(cost::NFA_BYTE));
    }

    /// The time that reading has taken so far. It wraps round.
    #[inline(always)]
    pub fn cycles(&self) -> u64 {
        self.bytes_read.wrapping_mul(cost::DFA_BYTE as u64).wrapping_sub(self.loops.cycles_saved)
    }

    pub fn usage(&self) -> Usage {
        let spare_rows = self.transitions.capacity() - self.transitions.len();
        let spare_keys = self.keys.capacity() - self.keys.len();
        let rows = (spare_rows + LASTING_STATES * self.stride) * size_of::<T>();
        let keys = (spare_keys + LASTING_STATES) * STATE_OVERHEAD / 2;
        Usage::of(self.used + rows + keys, self.bytes_read + self.building_steps)
    }

    /// Whether one more transition may be built. The search has read `unearned` bytes that it has
    /// yet to tell `earn` of.
    pub fn can_afford(&mut self, from: StateId, unearned: usize) -> bool {
        let now = self.bytes_read.saturating_add(unearned as u64);
        let bytes_read = now.saturating_sub(std::mem::replace(&mut self.bytes_settled, now));
        let saved =
            usize::try_from(bytes_read).unwrap_or(usize::MAX).saturating_mul(cost::NFA_BYTE);
        self.building.elapse(saved);
        let (key_len, is_open) = (self.key(from).len(), self.building.is_open());
        // Until the cache overflows, a transition is kept for good, and so is always worth building.
        if is_open && self.renumberings > 0 {
            self.building.record(saved, self.price * cost::NFA_BYTE);
        }
        count(key_len);
        self.building_steps += (8 * if is_open { self.price } else { 1 } + 4 * key_len) as u64;
        is_open
    }

    /// Interns a state, with `extra` bytes that the caller keeps for the transition to it. Returns
    /// its id, and whether the cache was cleared to make room. An empty cache takes any state.
    #[inline(never)]
    pub fn admit(&mut self, key: &[u32], extra: usize) -> (StateId, bool) {
        let size = STATE_OVERHEAD + size_of_val(key) + self.stride * size_of::<T>();
        let mut known = self.keys.get_index_of(key);
        // Where the system has no more memory to give, the cache counts as full.
        let clears = self.used + extra + if known.is_some() { 0 } else { size } > self.capacity
            || memory_is_short()
            || self.transitions.try_reserve(self.stride).is_err()
            || self.keys.try_reserve(1).is_err();
        if clears {
            self.transitions.truncate(LASTING_STATES * self.stride);
            self.transitions.fill(T::UNKNOWN);
            self.keys.truncate(LASTING_STATES);
            self.loops.clear();
            (self.used, self.renumberings) = (0, self.renumberings + 1);
            known = known.filter(|&index| index < START_STATES);
        }
        self.used += extra;
        let index = known.unwrap_or_else(|| {
            self.used += size;
            self.transitions.resize(self.transitions.len() + self.stride, T::UNKNOWN);
            self.keys.insert_full(key.into()).0
        });
        ((index * self.stride) as StateId, clears)
    }
}
