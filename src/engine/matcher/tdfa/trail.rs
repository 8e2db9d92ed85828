//! The edges with links that a search has taken, and the walk back along them that finds its slots.

use super::links::{FRESH, Lane, Links, LinksId, UNSETS, Write, mask_of};
use crate::instrument::{count, threshold};
use crate::program::START_SLOT;

/// A walk meets a slot's last write first. Until then the slot is 0; if that write unsets it, this.
const UNSET: u64 = u64::MAX;

/// So many slots are cleared without a call.
const FEW_SLOTS: usize = 16;

/// A walk asks after so many events whether it has every slot.
const STRETCH: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Event {
    pub position: u64,
    pub links: LinksId,
}

/// Walks back on behalf of one lane, or of several whose histories have joined.
#[derive(Clone, Copy)]
struct Walker {
    lane: Lane,
    /// Its index among the rows.
    row: usize,
}

pub(super) struct Trail {
    /// The window: only the first `len` have been written.
    pub events: Vec<Event>,
    pub len: usize,
    /// The position at which every match starts, or 0 if the search is not anchored.
    origin: u64,
    /// The slots in a row.
    width: usize,
    /// A row for each lane that there was before the first event.
    folded: Vec<u64>,
    /// The slots of the match, and perhaps some spare ones.
    pub slots: Vec<u64>,
    /// Scratch for `fold`: a row for each walker, and for each the walker that goes on for it.
    rows: Vec<u64>,
    heirs: Vec<usize>,
    walkers: Vec<Walker>,
    /// For each lane, the index in `walkers` of the last one to arrive there.
    seats: Vec<usize>,
    in_doubt: Vec<usize>,
}

impl Trail {
    pub fn new(width: usize) -> Self {
        let (folded, rows, heirs, walkers, seats, in_doubt) = Default::default();
        let (events, slots) =
            (vec![Event::default(); threshold(64, 4)], vec![0; width.max(FEW_SLOTS)]);
        Self {
            events,
            len: 0,
            origin: 0,
            width,
            folded,
            slots,
            rows,
            heirs,
            walkers,
            seats,
            in_doubt,
        }
    }

    pub fn heap_size(&self) -> usize {
        let words = self.folded.capacity() + self.slots.len() + self.rows.capacity();
        size_of_val(&self.events[..])
            + size_of::<u64>() * words
            + size_of::<usize>() * (self.heirs.capacity() + self.seats.capacity())
            + size_of::<Walker>() * self.walkers.capacity()
    }

    #[inline(always)]
    pub fn restart(&mut self, origin: u64) {
        (self.len, self.origin) = (0, origin);
        self.folded.clear();
    }

    /// Goes on from lanes that have these slots.
    pub fn restart_from<'a>(&mut self, lanes: impl Iterator<Item = &'a [u64]>) {
        self.restart(0);
        lanes.for_each(|slots| self.folded.extend(slots));
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len == self.events.len()
    }

    /// Doubles the window, unless it has `most` events already or the system has no memory.
    pub fn grow(&mut self, most: usize) -> bool {
        let len = self.events.len();
        let may_grow = len < most && self.events.try_reserve(len).is_ok();
        if may_grow {
            self.events.resize(2 * len, Event::default());
        }
        may_grow
    }

    /// Fills `slots`, once the match is the only lane left.
    #[inline(never)]
    pub fn finish(&mut self, links: &Links) {
        let slots = &mut self.slots[..];
        let (few, more) = slots.split_at_mut(FEW_SLOTS);
        few.fill(0);
        if !more.is_empty() {
            clear(more);
        }
        let (mut events, mut lane, mut has_unset) = (&self.events[..self.len], 1, false);
        'walk: loop {
            let (earlier, stretch) =
                events.split_at(events.len().saturating_sub(threshold(STRETCH, 1)));
            count(stretch.len());
            for event in stretch.iter().rev() {
                lane = step_back(event, links, lane, slots, &mut has_unset);
                if lane == FRESH {
                    break 'walk;
                }
            }
            let slots = &mut slots[..self.width];
            if earlier.is_empty() {
                inherit(slots, row(&self.folded, self.width, lane));
                return make_plain(slots);
            }
            // Groups show only the last iteration, so a long loop need not be walked to its start.
            if self.origin != 0 && slots[START_SLOT + 1..].iter().all(|&slot| slot != 0) {
                slots[START_SLOT] = self.origin;
                break;
            }
            events = earlier;
        }
        if has_unset {
            make_plain(slots);
        }
    }

    /// The slots of a lane, just after `fold`.
    pub fn copy_folded(&self, lane: Lane, slots: &mut [u64]) {
        slots.copy_from_slice(row(&self.folded, self.width, lane));
        make_plain(slots);
    }

    /// Lists the slots that a walker must have before it can stop, and returns whether it then can.
    /// All lanes agree on the other slots, and no event writes them.
    fn find_slots_in_doubt(&mut self, links: &Links) -> bool {
        let written = |mask, event: &Event| mask | links.slots_written(event.links);
        let written = self.events[..self.len].iter().fold(0, written);
        let is_in_doubt = |&slot: &usize| {
            let mut values = self.folded.iter().skip(slot).step_by(self.width);
            written & mask_of(slot) != 0 || values.any(|&value| value != self.folded[slot])
        };
        self.in_doubt.clear();
        self.in_doubt.extend((START_SLOT + 1..self.width).filter(is_in_doubt));
        self.origin != 0 || !is_in_doubt(&START_SLOT)
    }

    /// Empties the trail into the slots of the `lanes` that there are at its end. They walk back
    /// side by side, and where two meet, one walker goes on for both.
    pub fn fold(&mut self, links: &Links, lanes: Lane) {
        if self.len == 0 {
            return;
        }
        count(self.len);
        let stretch = threshold(STRETCH, 1);
        let may_stop = self.len > stretch && self.find_slots_in_doubt(links);
        let Self { width, folded, rows, heirs, walkers, seats, in_doubt, .. } = self;
        let (width, mut events) = (*width, &self.events[..std::mem::take(&mut self.len)]);
        if folded.is_empty() {
            folded.resize(width, 0);
            folded[START_SLOT] = self.origin;
        }
        rows.clear();
        rows.resize(lanes as usize * width, 0);
        heirs.clear();
        heirs.resize(lanes as usize, 0);
        walkers.clear();
        walkers.extend((1..=lanes).map(|lane| Walker { lane, row: lane as usize - 1 }));
        while let Some((event, earlier)) = events.split_last().filter(|_| !walkers.is_empty()) {
            count(walkers.len());
            let mut kept = 0;
            for index in 0..walkers.len() {
                let Walker { lane, row } = walkers[index];
                let lane =
                    step_back(event, links, lane, &mut rows[row * width..][..width], &mut false);
                if seats.len() <= lane as usize {
                    seats.resize(lane as usize + 1, 0);
                }
                let seat = &mut seats[lane as usize];
                if let Some(met) = walkers[..kept].get_mut(*seat).filter(|met| met.lane == lane) {
                    let heir = heirs.len();
                    (heirs[row], heirs[met.row], met.row) = (heir, heir, heir);
                    heirs.push(0);
                    rows.resize(rows.len() + width, 0);
                } else if lane != FRESH {
                    (walkers[kept], *seat) = (Walker { lane, row }, kept);
                    kept += 1;
                }
            }
            walkers.truncate(kept);
            events = earlier;
            if may_stop && events.len() % stretch == 0 {
                walkers.retain(|walker| {
                    let slots = &mut rows[walker.row * width..][..width];
                    let goes_on = in_doubt.iter().any(|&slot| slots[slot] == 0);
                    if !goes_on {
                        inherit(slots, &folded[..width]);
                    }
                    goes_on
                });
            }
        }
        for walker in walkers {
            inherit(&mut rows[walker.row * width..][..width], row(folded, width, walker.lane));
        }
        for (index, &heir) in heirs.iter().enumerate().rev().filter(|&(_, &heir)| heir != 0) {
            let (own, earlier) = rows.split_at_mut(heir * width);
            inherit(&mut own[index * width..][..width], &earlier[..width]);
        }
        folded.clear();
        folded.extend(&rows[..lanes as usize * width]);
    }
}

fn row(rows: &[u64], width: usize, lane: Lane) -> &[u64] {
    &rows[(lane as usize - 1) * width..][..width]
}

#[inline(never)]
fn clear(slots: &mut [u64]) {
    slots.fill(0);
}

#[inline(never)]
fn make_plain(slots: &mut [u64]) {
    slots.iter_mut().for_each(|slot| *slot = if *slot == UNSET { 0 } else { *slot });
}

/// Until the lane turns out fresh, the start's slot takes the writes that stand for none.
#[inline(always)]
fn step_back(
    event: &Event,
    links: &Links,
    lane: Lane,
    slots: &mut [u64],
    has_unset: &mut bool,
) -> Lane {
    let position = event.position;
    let source = links.follow(event.links, lane, |write: Write| {
        let unsets = write & UNSETS != 0;
        let slot = &mut slots[(write & !UNSETS) as usize];
        let value = if unsets { UNSET } else { position };
        *slot |= value & u64::from(*slot == 0).wrapping_neg();
        *has_unset |= unsets;
    });
    if source == FRESH {
        slots[START_SLOT] = position;
    }
    source
}

/// Completes a row from that of the history before it.
#[inline(never)]
fn inherit(slots: &mut [u64], earlier: &[u64]) {
    slots[START_SLOT] = 0;
    slots
        .iter_mut()
        .zip(earlier)
        .filter(|(slot, _)| **slot == 0)
        .for_each(|(slot, &old)| *slot = old);
}
