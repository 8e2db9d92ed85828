//! The bounded cache of states and transitions behind each lazy DFA.

use indexmap::IndexSet;

use crate::hash::BuildWordHasher;
use crate::program::{Alphabet, Class};
use crate::syntax::Side;

/// The index of a state's first transition.
pub(super) type StateId = u32;

/// Ids leave their top bits free for the flags of a transition.
pub(super) const ID_BITS: u32 = 28;

/// The hash table's share of a state, and its key's allocation.
const STATE_OVERHEAD: usize = 64;

/// Transitions that may be built before any text has paid for them.
const FIRST_CREDIT: usize = 4096;

/// How much dearer building becomes once the cache has overflowed without paying off.
const THRASHING_SURCHARGE: usize = 8;

/// The DFA would be slower than the NFA here.
#[derive(Debug)]
pub(super) struct GaveUp;

/// What a transition reads: a character, or the end of the search with what lies beyond it.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Char(Class),
    End(Side),
}

impl Symbol {
    #[inline]
    pub fn column(self, alphabet: &Alphabet) -> usize {
        match self {
            Self::Char(class) => class.into(),
            Self::End(side) => alphabet.len() + 1 + side as usize,
        }
    }

    #[inline]
    pub fn side(self, alphabet: &Alphabet) -> Side {
        match self {
            Self::Char(class) => alphabet.side(class),
            Self::End(side) => side,
        }
    }

    #[inline]
    pub fn class(self) -> Option<Class> {
        match self {
            Self::Char(class) => Some(class),
            Self::End(_) => None,
        }
    }
}

pub(super) trait Transition: Copy {
    const UNKNOWN: Self;
}

pub(super) struct States<T> {
    pub transitions: Vec<T>,
    keys: IndexSet<Box<[u32]>, BuildWordHasher>,
    /// By the side before the start, then by whether the search is anchored.
    starts: [[Option<StateId>; 2]; Side::ALL.len()],
    stride: usize,
    capacity: usize,
    used: usize,
    /// Bytes still to be searched before the transitions built so far have paid off.
    debt: usize,
    /// The bytes to search for each transition built.
    price: usize,
    surcharge: usize,
}

/// A state's id, and whether all earlier ids were dropped to make room for it.
pub(super) struct Admitted {
    pub id: StateId,
    pub cleared: bool,
}

impl<T: Transition> States<T> {
    pub fn new(alphabet: &Alphabet, capacity: usize, price: usize) -> Self {
        Self {
            transitions: Vec::new(),
            keys: IndexSet::default(),
            starts: Default::default(),
            // One column, never filled, stops the byte-wise loops at a multi-byte character.
            stride: alphabet.len() + 1 + Side::ALL.len(),
            capacity: capacity.min(1 << ID_BITS),
            used: 0,
            debt: 0,
            price,
            surcharge: 1,
        }
    }

    pub fn key(&self, id: StateId) -> &[u32] {
        &self.keys[id as usize / self.stride]
    }

    pub fn find(&self, key: &[u32]) -> Option<StateId> {
        self.keys.get_index_of(key).map(|index| (index * self.stride) as StateId)
    }

    #[inline]
    pub fn start(&mut self, before: Side, anchored: bool) -> &mut Option<StateId> {
        &mut self.starts[before as usize][usize::from(anchored)]
    }

    #[inline]
    pub fn earn(&mut self, bytes_searched: usize) {
        self.debt = self.debt.saturating_sub(bytes_searched);
    }

    /// Whether one more transition may be built, in a search over `search_len` bytes.
    pub fn afford(&mut self, from: StateId, search_len: usize) -> Result<(), GaveUp> {
        if self.debt > (FIRST_CREDIT * self.price).saturating_add(search_len) {
            return Err(GaveUp);
        }
        self.debt += self.price * self.surcharge * (1 + self.key(from).len() / 256);
        Ok(())
    }

    /// Interns a state, with `extra` bytes that the caller keeps for the transition to it.
    pub fn admit(&mut self, key: &[u32], extra: usize) -> Result<Admitted, GaveUp> {
        let size = STATE_OVERHEAD + size_of_val(key) + self.stride * size_of::<T>();
        if size + extra > self.capacity {
            self.debt += FIRST_CREDIT * self.price;
            return Err(GaveUp);
        }
        let mut known = self.keys.get_index_of(key);
        let cleared = self.used + extra + if known.is_some() { 0 } else { size } > self.capacity;
        if cleared {
            self.clear();
            known = None;
        }
        self.used += extra;
        let index = known.unwrap_or_else(|| {
            self.used += size;
            self.transitions.resize(self.transitions.len() + self.stride, T::UNKNOWN);
            self.keys.insert_full(key.into()).0
        });
        Ok(Admitted { id: (index * self.stride) as StateId, cleared })
    }

    fn clear(&mut self) {
        self.transitions.clear();
        self.keys.clear();
        self.starts = Default::default();
        self.used = 0;
        let is_thrashing = self.debt > FIRST_CREDIT * self.price / 2;
        self.surcharge = if is_thrashing { THRASHING_SURCHARGE } else { 1 };
    }
}

/// The first word of every state's key.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub before: Side,
    /// A match may still start here or later.
    pub seeding: bool,
    /// No character was read yet, so a match may start here even in an anchored search.
    pub fresh: bool,
    /// The key ends with a match already found.
    pub has_match: bool,
}

impl Header {
    pub fn start(before: Side, anchored: bool) -> Self {
        Self { before, seeding: !anchored, fresh: anchored, has_match: false }
    }

    pub fn pack(self) -> u32 {
        (self.before as u32) << 3
            | u32::from(self.seeding) << 2
            | u32::from(self.fresh) << 1
            | u32::from(self.has_match)
    }

    pub fn unpack(word: u32) -> Self {
        Self {
            before: Side::ALL[word as usize >> 3],
            seeding: word & 4 != 0,
            fresh: word & 2 != 0,
            has_match: word & 1 != 0,
        }
    }
}
