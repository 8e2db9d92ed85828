//! Remembers how the search turned out from the points that were costly to explore.

use std::collections::HashMap;

use super::completions::Completion;
use crate::engine::support::shortage::memory_is_short;
use crate::program::{Pc, Slots};

/// An entry's share of the table at its emptiest, and what its key's allocation wastes.
const ENTRY_OVERHEAD: usize = 96;

/// The memo is dropped once this many starts in a row have added to it and found nothing in it.
const MOST_FRUITLESS_STARTS: u32 = 16;

/// A state of the search, apart from its slots.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub pc: Pc,
    pub at: usize,
    /// How many of the innermost loops have read nothing in their current iteration. One counter
    /// serves for all, since whatever an inner loop reads, the outer ones have read.
    pub empty_loops: u32,
    /// The cost of the previous character.
    pub cost: u32,
}

impl Point {
    /// The key of an unlimited run that cannot go on past `last_end`. The runs that begin elsewhere
    /// and stop there have their later ends in common, so each end is tried only once. Otherwise
    /// `(.*)*` would try every end from every offset.
    pub fn end_of_run(self, last_end: usize) -> Self {
        Self { at: last_end, ..self }
    }
}

/// The best way to complete the match from a fork.
#[derive(Clone, Copy, Debug)]
pub(super) struct Known {
    /// Of a run's ends, those from this offset on were tried.
    pub from: usize,
    pub best: Option<Completion>,
    pub best_end: usize,
}

/// The slots that a back-reference may still read. Only they can change what follows a point.
#[derive(Clone, Copy)]
pub(super) struct LiveSlots<'a> {
    pub bits: u32,
    pub slots: &'a [u64],
    pub text: &'a [u8],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    entries: HashMap<Box<[u64]>, Known, foldhash::fast::RandomState>,
    key: Vec<u64>,
    bytes: usize,
    /// Bit `pc % 64` is set for each instruction with an entry, which spares most look-ups.
    instructions: u64,
    /// The highest offset in an entry.
    furthest: usize,
    fruitless_starts: u32,
    has_grown: bool,
}

impl Memo {
    pub fn clear(&mut self) {
        if !self.is_empty() {
            *self = Self::default();
        }
    }

    pub fn bytes_in_use(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.instructions == 0
    }

    pub fn furthest(&self) -> usize {
        self.furthest
    }

    #[inline(always)]
    pub fn may_know(&self, pc: Pc) -> bool {
        self.instructions >> (pc % 64) & 1 != 0
    }

    pub fn get(&mut self, point: Point, live: LiveSlots<'_>) -> Option<Known> {
        self.set_key(point, live);
        let known = *self.entries.get(&self.key[..])?;
        self.fruitless_starts = 0;
        Some(known)
    }

    pub fn insert(&mut self, point: Point, live: LiveSlots<'_>, known: Known) {
        // The memo only saves work, so it starts again if the system has no room for it.
        if memory_is_short() || self.entries.try_reserve(1).is_err() {
            return self.clear();
        }
        self.set_key(point, live);
        if self.entries.insert(self.key[..].into(), known).is_none() {
            self.bytes += ENTRY_OVERHEAD + size_of_val(&self.key[..]);
        }
        self.instructions |= 1 << (point.pc % 64);
        self.furthest = self.furthest.max(point.at);
        self.has_grown = true;
    }

    /// Drops the entries if they are of no use to a search that is about to start at `start`.
    pub fn review(&mut self, start: usize) {
        self.fruitless_starts += u32::from(std::mem::take(&mut self.has_grown));
        if start > self.furthest || self.fruitless_starts > MOST_FRUITLESS_STARTS {
            self.clear();
        }
    }

    fn set_key(&mut self, point: Point, live: LiveSlots<'_>) {
        let Point { pc, at, empty_loops, cost } = point;
        self.key.clear();
        self.key.extend([pc.into(), at as u64, u64::from(empty_loops) << 32 | u64::from(cost)]);
        let mut bits = live.bits;
        while bits != 0 {
            let slot = bits.trailing_zeros() as usize;
            if slot % 2 == 0 && bits >> slot & 0b11 == 0b11 {
                self.key.extend(group_key(live.slots[slot], live.slots[slot + 1], live.text));
                bits &= bits - 1;
            } else {
                self.key.push(live.slots[slot]);
            }
            bits &= bits - 1;
        }
    }
}

/// Once a group has ended, only its text matters. A short one is known by that text, so that what
/// was learned with one `a` serves for every other. Its first word is too large to be an offset.
fn group_key(start: u64, end: u64, text: &[u8]) -> [u64; 2] {
    let span = Slots::decode(start).zip(Slots::decode(end));
    match span.and_then(|(start, end)| text.get(start as usize..end as usize)) {
        Some(group) if group.len() <= 8 => {
            let packed = group.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            [u64::MAX - group.len() as u64, packed]
        }
        _ => [start, end],
    }
}
