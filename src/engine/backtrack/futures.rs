//! What the rest of a match looks like from a point in the search, and which of two is better.

use std::cmp::Ordering;

/// Index 0 ends a list.
type List = u32;

#[derive(Clone, Copy, Default)]
struct Link {
    key: u32,
    next: List,
    value: usize,
}

/// The best way from some point to the end of the match. It does not depend on how the search
/// got there, so it can be remembered. Its lists are in text order and share their tails.
#[derive(Clone, Copy)]
pub(super) struct Future {
    /// Depth and end of each open scope, innermost first.
    ends: std::num::NonZeroU32,
    /// Each cost that differs from the previous character's, and its offset.
    costs: List,
    /// Slots and their values.
    writes: List,
}

/// Orders what can happen at an offset: a character outside minimal repetitions is best, then the
/// end of the match, then a character inside one, inside two, and so on.
pub(super) fn cost_of(weight: u32) -> u32 {
    if weight == 0 { 0 } else { weight + 1 }
}

const COST_OF_ENDING: u32 = 1;

#[derive(Default)]
pub(super) struct Futures(Vec<Link>);

impl Futures {
    pub fn clear(&mut self) {
        self.0.clear();
        self.0.shrink_to(super::KEPT_BETWEEN_SEARCHES);
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.0[..])
    }

    fn link(&mut self, key: u32, value: usize, next: List) -> std::num::NonZeroU32 {
        if self.0.is_empty() {
            self.0.push(Link::default());
        }
        self.0.push(Link { key, next, value });
        std::num::NonZeroU32::MIN.saturating_add(self.0.len() as u32 - 2)
    }

    fn iter(&self, list: List) -> impl Iterator<Item = Link> + '_ {
        let at = |index: List| (index != 0).then(|| self.0[index as usize]);
        std::iter::successors(at(list), move |link| at(link.next))
    }

    pub fn ending_at(&mut self, at: usize) -> Future {
        Future {
            ends: self.link(0, at, 0),
            costs: self.link(COST_OF_ENDING, at, 0).get(),
            writes: 0,
        }
    }

    pub fn after_close(&mut self, future: Future, depth: u32, at: usize) -> Future {
        let mut outer = future.ends.get();
        while self.0[outer as usize].key >= depth {
            outer = self.0[outer as usize].next;
        }
        Future { ends: self.link(depth, at, outer), ..future }
    }

    pub fn after_cost(&mut self, future: Future, cost: u32, at: usize) -> Future {
        Future { costs: self.link(cost, at, future.costs).get(), ..future }
    }

    pub fn after_write(&mut self, future: Future, slot: u32, value: u64) -> Future {
        Future { writes: self.link(slot, value as usize, future.writes).get(), ..future }
    }

    pub fn apply_writes(&self, future: Future, slots: &mut [u64]) {
        self.iter(future.writes).for_each(|write| slots[write.key as usize] = write.value as u64);
    }

    /// Where the scope at `depth` and those around it end, innermost first.
    pub fn ends(&self, future: Future, depth: u32) -> impl Iterator<Item = usize> + '_ {
        self.iter(future.ends.get()).skip_while(move |end| end.key > depth).map(|end| end.value)
    }

    /// The cost at offset `at`, where the previous character's was `cost`.
    pub fn first_cost(&self, future: Future, at: usize, cost: u32) -> u32 {
        let change = self.0[future.costs as usize];
        if change.value == at { change.key } else { cost }
    }

    /// `Less` when `a` is cheaper at the first offset where the two differ; and the work it took.
    pub fn compare_costs(&self, a: Future, b: Future, mut cost: u32) -> (Ordering, u64) {
        let (mut a, mut b, mut work) = (a.costs, b.costs, 0);
        while a != b {
            let (change_a, change_b) = (self.0[a as usize], self.0[b as usize]);
            let verdict = match change_a.value.cmp(&change_b.value) {
                Ordering::Less => change_a.key.cmp(&cost),
                Ordering::Equal => change_a.key.cmp(&change_b.key),
                Ordering::Greater => cost.cmp(&change_b.key),
            };
            if verdict.is_ne() {
                return (verdict, work);
            }
            (a, b, cost, work) = (change_a.next, change_b.next, change_a.key, work + 1);
        }
        (Ordering::Equal, work)
    }
}
