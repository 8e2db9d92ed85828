//! What the rest of a match looks like from a point in the search, and which of two is better.

use std::cmp::Ordering;
use std::num::NonZeroU32;

/// The index of a list's first link. Index 0 is the empty list.
type List = u32;

/// A link only ever leads to an older one.
#[derive(Clone, Copy, Debug, Default)]
struct Link {
    key: u32,
    next: List,
    value: usize,
}

/// A way to complete the match from some point. It does not depend on how the search got there, so
/// it can be remembered. Its lists are in text order, and share their tails with other lists.
#[derive(Clone, Copy, Debug)]
pub(super) struct Completion {
    /// The depth and end of each part that is open at the point, innermost first.
    ends: NonZeroU32,
    /// Each cost that differs from the previous character's, and its offset.
    costs: List,
    /// The slots that are written on the way, and their values.
    writes: List,
}

/// Orders what can happen at an offset: a character outside minimal repetitions is best, then the
/// end of the match, then a character inside one, inside two, and so on.
#[inline(always)]
pub(super) fn cost_of(weight: u32) -> u32 {
    if weight == 0 { 0 } else { weight + 1 }
}

const COST_OF_ENDING: u32 = 1;

/// Links are numbered in 32 bits, with room to spare for those made between two checks.
pub(super) const MOST_BYTES: usize = (u32::MAX as usize).saturating_mul(size_of::<Link>() / 2);

/// The links whose room is kept for the next search.
const KEPT_LINKS: usize = 4096;

/// The links of all completions. A completion is built backwards, as the search returns from a
/// match, and each method named `after_…` puts one earlier event in front of it.
#[derive(Clone, Debug, Default)]
pub(super) struct Completions(Vec<Link>);

impl Completions {
    pub fn clear(&mut self) {
        self.0.clear();
        self.0.shrink_to(KEPT_LINKS);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn bytes_in_use(&self) -> usize {
        size_of_val(&self.0[..])
    }

    pub fn try_reserve(&mut self, links: usize) -> bool {
        self.0.try_reserve(links).is_ok()
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Link>() * self.0.capacity()
    }

    /// Frees every link that none of `kept` uses, and points them at their links' new places.
    pub fn keep_only(&mut self, kept: &mut [&mut Completion]) {
        if kept.is_empty() {
            return self.0.clear();
        }
        // An entry is first a mark that the link is in use, and then the link's new index.
        let mut moved: Vec<List> = vec![0; self.0.len()];
        for completion in kept.iter() {
            for mut list in [completion.ends.get(), completion.costs, completion.writes] {
                while list != 0 && std::mem::replace(&mut moved[list as usize], 1) == 0 {
                    list = self.0[list as usize].next;
                }
            }
        }
        let mut len = 1;
        for index in 1..self.0.len() {
            if moved[index] != 0 {
                let link = self.0[index];
                self.0[len] = Link { next: moved[link.next as usize], ..link };
                (moved[index], len) = (len as List, len + 1);
            }
        }
        self.0.truncate(len);
        for completion in kept {
            let Completion { ends, costs, writes } = **completion;
            let [ends, costs, writes] = [ends.get(), costs, writes].map(|old| moved[old as usize]);
            **completion = Completion { ends: not_empty(ends), costs, writes };
        }
    }

    fn link(&mut self, key: u32, value: usize, next: List) -> List {
        if self.0.is_empty() {
            self.0.push(Link::default());
        }
        debug_assert!((next as usize) < self.0.len());
        self.0.push(Link { key, next, value });
        self.0.len() as List - 1
    }

    fn iter(&self, list: List) -> impl Iterator<Item = Link> + '_ {
        let at = |index: List| (index != 0).then(|| self.0[index as usize]);
        std::iter::successors(at(list), move |link| at(link.next))
    }

    pub fn ending_at(&mut self, at: usize) -> Completion {
        let ends = not_empty(self.link(0, at, 0));
        Completion { ends, costs: self.link(COST_OF_ENDING, at, 0), writes: 0 }
    }

    /// Before a part closes, the later parts at its depth or deeper are not open yet.
    pub fn after_close(&mut self, rest: Completion, depth: u32, at: usize) -> Completion {
        debug_assert!(depth > 0, "the whole match ends only by accepting");
        let mut outer = rest.ends.get();
        while self.0[outer as usize].key >= depth {
            outer = self.0[outer as usize].next;
        }
        Completion { ends: not_empty(self.link(depth, at, outer)), ..rest }
    }

    pub fn after_cost(&mut self, rest: Completion, cost: u32, at: usize) -> Completion {
        Completion { costs: self.link(cost, at, rest.costs), ..rest }
    }

    pub fn after_write(&mut self, rest: Completion, slot: u32, value: u64) -> Completion {
        Completion { writes: self.link(slot, value as usize, rest.writes), ..rest }
    }

    /// Makes the completion's writes, and returns where its match ends.
    pub fn apply(&self, completion: Completion, slots: &mut [u64]) -> usize {
        for write in self.iter(completion.writes) {
            slots[write.key as usize] = write.value as u64;
        }
        self.ends(completion, 0).next().expect("the whole match is always open")
    }

    /// Where the part at `depth` and those around it end, innermost first.
    pub fn ends(&self, completion: Completion, depth: u32) -> impl Iterator<Item = usize> + '_ {
        let ends = self.iter(completion.ends.get());
        ends.skip_while(move |end| end.key > depth).map(|end| end.value)
    }

    /// The cost at offset `at`, where the previous character's was `cost`.
    pub fn first_cost(&self, completion: Completion, at: usize, cost: u32) -> u32 {
        let change = self.0[completion.costs as usize];
        if change.value == at { change.key } else { cost }
    }

    /// `Less` when `a` is cheaper at the first offset where the two differ; and the work it took.
    pub fn compare_costs(&self, a: Completion, b: Completion, mut cost: u32) -> (Ordering, u64) {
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

fn not_empty(ends: List) -> NonZeroU32 {
    NonZeroU32::new(ends).expect("the whole match is always open")
}
