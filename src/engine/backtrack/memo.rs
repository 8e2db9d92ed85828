//! Remembers how the search ended from the points that were dear to explore.

use std::collections::HashMap;

use super::Point;
use super::futures::Future;
use crate::hash::BuildWordHasher;

/// An entry's share of the table at its emptiest, and its key's allocation.
const ENTRY_OVERHEAD: usize = 96;

#[derive(Default)]
pub(super) struct Memo {
    outcomes: HashMap<Box<[u64]>, Option<Future>, BuildWordHasher>,
    key: Vec<u64>,
    memory: usize,
}

impl Memo {
    pub fn clear(&mut self) {
        if self.memory > 0 {
            (self.outcomes, self.memory) = Default::default();
        }
    }

    pub fn memory(&self) -> usize {
        self.memory
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.memory == 0
    }

    pub fn get(&mut self, point: Point, live: u32, slots: &[u64]) -> Option<Option<Future>> {
        self.set_key(point, live, slots);
        self.outcomes.get(&self.key[..]).copied()
    }

    pub fn insert(&mut self, point: Point, live: u32, slots: &[u64], outcome: Option<Future>) {
        self.set_key(point, live, slots);
        self.memory += ENTRY_OVERHEAD + size_of_val(&self.key[..]);
        self.outcomes.insert(self.key[..].into(), outcome);
    }

    /// Only the slots that a back-reference may still read can change what follows.
    fn set_key(&mut self, point: Point, mut live: u32, slots: &[u64]) {
        let Point { pc, at, empty_loops, cost } = point;
        self.key.clear();
        self.key.extend([pc.into(), at as u64, u64::from(empty_loops) << 32 | u64::from(cost)]);
        while live != 0 {
            self.key.push(slots[live.trailing_zeros() as usize]);
            live &= live - 1;
        }
    }
}
