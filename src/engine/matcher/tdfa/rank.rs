//! Turns NFA threads into a DFA state and back.
//!
//! A state's key is a header, then each thread's instruction and columns, then the slots of the
//! match found so far. Every column holds a rank instead of an offset, and 0 still means "unset".
//! The offsets behind a slot's ranks live in that slot's registers, oldest first.

use crate::engine::matcher::nfa::Threads;
use crate::engine::support::states::Header;
use crate::program::{ENTRY, Program};

#[derive(Default)]
pub(super) struct Ranker {
    pub key: Vec<u32>,
    /// Slot, rank, and the value that the rank replaced, in rising order.
    pub slot_values: Vec<(usize, u32, u64)>,
    values: Vec<u64>,
}

impl Ranker {
    pub fn rank(&mut self, program: &Program, threads: &mut Threads<()>, header: Header) {
        keep_best_at_each_state(program, threads);
        threads.compress(program);
        let tags = program.tags.len();
        let histories = &threads.histories;
        threads
            .live
            .sort_unstable_by_key(|thread| (&histories.row(thread.history)[..tags], thread.pc));

        let has_match = threads.best.is_some();
        self.key.clear();
        self.key.push(Header { has_match, ..header }.pack());
        self.rank_tags(program, threads);
        if has_match {
            self.key.resize(self.key.len() + program.slots, 0);
        }
        self.slot_values.clear();
        for slot in 0..program.slots {
            self.rank_slot(program, threads, slot);
        }
    }

    /// Two threads that differ in a tag never come to be compared on the later tags that they hold
    /// now. So each tag is ranked only among the threads that agree on all before it.
    fn rank_tags(&mut self, program: &Program, threads: &Threads<()>) {
        let (tags, width) = (program.tags.len(), 1 + program.columns());
        let mut previous: Option<&[u64]> = None;
        for thread in &threads.live {
            let row = &threads.row(thread)[..tags];
            self.key.push(thread.pc);
            let first = self.key.len();
            if let Some(previous) = previous {
                let agreed = row.iter().zip(previous).take_while(|(a, b)| a == b).count();
                self.key.extend_from_within(first - width..first - width + tags.min(agreed + 1));
                if agreed < tags {
                    self.key[first + agreed] += 1;
                }
            }
            let ranked = self.key.len() - first;
            self.key.extend(row[ranked..].iter().map(|&value| u32::from(value != 0)));
            self.key.resize(first + program.columns(), 0);
            previous = Some(row);
        }
    }

    fn rank_slot(&mut self, program: &Program, threads: &Threads<()>, slot: usize) {
        let (column, width) = (program.tags.len() + slot, 1 + program.columns());
        let values = || threads.live.iter().chain(&threads.best).map(|t| threads.row(t)[column]);
        self.values.clear();
        self.values.extend(values().filter(|&value| value != 0));
        if self.values.is_empty() {
            return;
        }
        self.values.sort_unstable();
        self.values.dedup();
        for (index, value) in values().enumerate() {
            let in_thread = if index < threads.live.len() { 1 + column } else { slot };
            let rank = self.values.partition_point(|&other| other <= value);
            self.key[1 + index * width + in_thread] = rank as u32;
        }
        self.slot_values.extend((1..).zip(&self.values).map(|(rank, &value)| (slot, rank, value)));
    }
}

/// Threads that stepped onto one state would meet there at once, so settle that now.
fn keep_best_at_each_state(program: &Program, threads: &mut Threads<()>) {
    let mut live = std::mem::take(&mut threads.live);
    live.sort_unstable_by_key(|thread| thread.pc);
    live.dedup_by(|next, kept| {
        let verdict = || threads.deciding_tag(program, next.history, kept.history);
        if next.pc == kept.pc && verdict().is_some_and(|(_, next_wins)| next_wins) {
            std::mem::swap(next, kept);
        }
        next.pc == kept.pc
    });
    threads.live = live;
}

/// Fills `threads` from a key. `slot_value` is given each set slot and its rank.
pub(super) fn load(
    program: &Program,
    key: &[u32],
    threads: &mut Threads<()>,
    slot_value: impl Fn(usize, u32) -> u64,
) -> Header {
    let header = Header::unpack(key[0]);
    let match_len = if header.has_match { program.slots } else { 0 };
    let (live, best) = key[1..].split_at(key.len() - 1 - match_len);
    let tags = program.tags.len();
    let load_slots = |row: &mut [u64], ranks: &[u32]| {
        for (slot, &rank) in ranks.iter().enumerate().filter(|&(_, &rank)| rank != 0) {
            row[tags + slot] = slot_value(slot, rank);
        }
    };
    threads.clear();
    for words in live.chunks(1 + program.columns()) {
        let thread = threads.blank(words[0]);
        let row = threads.histories.shared_row(thread.history);
        row.iter_mut().zip(&words[1..=tags]).for_each(|(value, &rank)| *value = rank.into());
        load_slots(row, &words[1 + tags..]);
        threads.live.push(thread);
    }
    if header.has_match {
        let thread = threads.blank(ENTRY);
        load_slots(threads.histories.shared_row(thread.history), best);
        threads.best = Some(thread);
    }
    header
}
