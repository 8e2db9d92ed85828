//! Reads the spans of groups out of the slots that a thread recorded.

use std::ops::Range;

/// A group as the API keeps it: its start and end, if it is set.
pub(crate) type StoredSpan = Option<(usize, usize)>;

/// One end of a group: the position in a slot, moved by a fixed number of bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Boundary {
    pub slot: u32,
    /// Added to the slot's value, which is one more than an offset.
    pub distance: i64,
}

/// One branch of an alternation whose branches share their slots.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SharedBranch {
    /// One more than an index into `GroupMap::selectors`, or 0 outside any such alternation.
    pub selector: u32,
    pub number: u32,
}

/// Tells which branch wrote the shared slots. Slots can only hold positions, so the branch's
/// number is spelled in binary: a slot that is set is a 1.
#[derive(Clone, Debug)]
pub(super) struct Selector {
    pub bits: Range<u32>,
    /// Where the alternation itself lies. Its bits mean something else in any other branch.
    pub within: SharedBranch,
    /// The groups of each branch, by its number, less those that an inner selector has.
    pub groups: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Group {
    pub boundaries: [Boundary; 2],
    /// If not 0, a hidden group around a repetition. This one is set only if that is not empty.
    pub guard: u32,
    pub within: SharedBranch,
}

impl Group {
    #[inline(always)]
    fn span(&self, slots: &[u64]) -> Option<Range<u64>> {
        let [start, end] = self.boundaries;
        let (from, to) = (slots[start.slot as usize], slots[end.slot as usize]);
        (from != 0)
            .then(|| from.wrapping_add_signed(start.distance)..to.wrapping_add_signed(end.distance))
    }
}

/// Where each group is found among the slots. A slot holds an offset plus one, or 0 when unset.
#[derive(Clone, Debug)]
pub(crate) struct GroupMap {
    /// The pattern's groups, then the hidden ones. `None` is a group that can never match.
    pub(super) groups: Vec<Option<Group>>,
    pub(super) selectors: Vec<Selector>,
    /// The groups that no selector has. It is left empty if there is no selector.
    pub(super) unshared: Vec<u32>,
    /// How many groups the pattern has, without group 0.
    pub(super) written: usize,
}

impl GroupMap {
    /// Group `n` in slots `2n` and `2n + 1`.
    pub fn direct(groups: usize) -> Self {
        let boundary = |slot| Boundary { slot, distance: -1 };
        let group = |n| Group { boundaries: [2 * n, 2 * n + 1].map(boundary), ..Group::default() };
        let all = (0..=groups as u32).map(|n| Some(group(n))).collect();
        Self { groups: all, selectors: Vec::new(), unshared: Vec::new(), written: groups }
    }

    /// Sorts the groups by the branch that they lie in, once all have their places.
    pub(super) fn list_groups_by_branch(&mut self) {
        if self.selectors.is_empty() {
            return;
        }
        for (number, group) in (0..).zip(&self.groups[..=self.written]) {
            let Some(Group { within, .. }) = group else { continue };
            match within.selector.checked_sub(1) {
                Some(index) => {
                    self.selectors[index as usize].groups[within.number as usize].push(number);
                }
                None => self.unshared.push(number),
            }
        }
    }

    /// Fills `spans` with the first so many groups.
    #[inline(always)]
    pub fn store(&self, slots: &[u64], spans: &mut [StoredSpan]) {
        if !self.selectors.is_empty() {
            return self.store_by_branch(slots, spans);
        }
        for (span, group) in spans.iter_mut().zip(&self.groups) {
            *span = self.stored_span(group, slots);
        }
    }

    /// Looks only at the groups of the branches that the match took.
    #[inline(never)]
    fn store_by_branch(&self, slots: &[u64], spans: &mut [StoredSpan]) {
        spans.fill(None);
        let mut store = |groups: &[u32]| {
            for &group in groups {
                if let Some(span) = spans.get_mut(group as usize) {
                    *span = self.stored_span(&self.groups[group as usize], slots);
                }
            }
        };
        store(&self.unshared);
        for (number, selector) in (1..).zip(&self.selectors) {
            store(&selector.groups[self.branch_taken(number, slots).number as usize]);
        }
    }

    #[inline(always)]
    fn stored_span(&self, group: &Option<Group>, slots: &[u64]) -> StoredSpan {
        let span = self.guarded_span(group.as_ref()?, slots)?;
        Some((span.start as usize, span.end as usize))
    }

    /// For each of so many slots, whether its being unset can mean that a group is. The others are
    /// read only after they have been written.
    pub fn slots_that_tell_presence(&self, slots: usize) -> Vec<bool> {
        let starts = self.groups.iter().flatten().map(|group| group.boundaries[0].slot);
        let bits = self.selectors.iter().flat_map(|selector| selector.bits.clone());
        let mut tells = vec![false; slots];
        starts.chain(bits).for_each(|slot| tells[slot as usize] = true);
        tells
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.groups[..]) + size_of_val(&self.selectors[..])
    }

    /// The span of every group, from group 0 on.
    pub fn read(&self, slots: &[u64]) -> Vec<Option<Range<u64>>> {
        let mut spans = Vec::with_capacity(self.written + 1);
        self.for_each(slots, |_, span| spans.push(span));
        spans
    }

    /// Gives `report` the number and span of every group. Neighbouring groups mostly have the same
    /// selector, which is then decoded once.
    #[inline(always)]
    pub fn for_each(&self, slots: &[u64], mut report: impl FnMut(usize, Option<Range<u64>>)) {
        let mut taken = SharedBranch::default();
        for (number, group) in self.groups[..=self.written].iter().enumerate() {
            let group = group.as_ref().filter(|Group { within, .. }| {
                if within.selector != taken.selector {
                    taken = self.branch_taken(within.selector, slots);
                }
                within.number == taken.number
            });
            report(number, group.and_then(|group| self.guarded_span(group, slots)));
        }
    }

    #[inline(always)]
    fn guarded_span(&self, group: &Group, slots: &[u64]) -> Option<Range<u64>> {
        if group.guard != 0 && self.is_empty(group.guard, slots) {
            return None;
        }
        group.span(slots)
    }

    #[inline(never)]
    fn is_empty(&self, guard: u32, slots: &[u64]) -> bool {
        self.groups[guard as usize]
            .and_then(|guard| guard.span(slots))
            .is_none_or(|span| span.is_empty())
    }

    /// The branch has the number 0 if the match went through none that has a group.
    #[inline(never)]
    fn branch_taken(&self, selector: u32, slots: &[u64]) -> SharedBranch {
        let get = |selector: u32| Some(&self.selectors[selector.checked_sub(1)? as usize]);
        let decode = |Selector { bits, .. }: &Selector| {
            let bits = slots[bits.start as usize..bits.end as usize].iter().rev();
            bits.fold(0, |number, &slot| number << 1 | u32::from(slot != 0))
        };
        let mut inner = get(selector);
        let number = inner.map_or(0, decode);
        while let Some(&Selector { within, .. }) = inner {
            inner = get(within.selector);
            if inner.map_or(0, decode) != within.number {
                return SharedBranch { selector, number: 0 };
            }
        }
        SharedBranch { selector, number }
    }
}
