//! Turns NFA threads into the key of a DFA state, and back.
//!
//! A key is a header, the number of lanes, and then each thread's instruction, lane and tags. The
//! threads are sorted by their tags. Two that differ in one tag never come to be compared on the
//! later tags that they now hold. So it is enough to know at which tag each thread parts from the
//! one before it, and which of the later tags are set. That takes a few bits, and a counted loop
//! has thousands of states with hundreds of threads each, so the fields are packed.

use super::links::Lane;
use crate::engine::matcher::nfa::{Thread, Threads};
use crate::engine::support::Header;
use crate::program::{ENTRY, Program};

/// The bits of the fields whose size depends on the program.
struct Widths {
    /// Also holds a lane, as there are fewer of those than instructions.
    pc: u32,
    tag: u32,
}

impl Widths {
    fn of(program: &Program) -> Self {
        Self { pc: program.insts.len().ilog2() + 1, tag: program.tags.len().ilog2() + 1 }
    }
}

pub(super) fn lanes(key: &[u32]) -> Lane {
    key.get(1).copied().unwrap_or(0)
}

/// The live threads are sorted. `lanes` has their lanes, numbered in order of appearance, and then
/// that of the best match, which is the last.
pub(super) fn encode(
    program: &Program,
    header: Header,
    threads: &Threads,
    lanes: &[Lane],
    key: &mut Vec<u32>,
) {
    key.clear();
    key.push(Header { has_match: threads.best.is_some(), ..header }.pack());
    key.extend(lanes.iter().max());
    let (widths, tags) = (Widths::of(program), program.tags.len());
    let mut out = BitWriter { words: key, pending: 0, len: 0 };
    let (mut previous_row, mut previous_lane, mut newest_lane): (&[u64], _, _) = (&[], 0, 0);
    for (thread, &lane) in threads.live.iter().zip(lanes) {
        out.write(thread.pc, widths.pc);
        out.write((lane > newest_lane).into(), 1);
        if lane <= newest_lane {
            out.write((lane == previous_lane).into(), 1);
            if lane != previous_lane {
                out.write(lane, widths.pc);
            }
        }
        let row = &threads.row(thread)[..tags];
        let mut later = row;
        if !previous_row.is_empty() {
            let agreed = row.iter().zip(previous_row).take_while(|(a, b)| a == b).count();
            out.write(agreed as u32, widths.tag);
            later = &row[tags.min(agreed + 1)..];
        }
        for values in later.chunks(32) {
            out.write(which_are_set(values), values.len() as u32);
        }
        (previous_row, previous_lane, newest_lane) = (row, lane, lane.max(newest_lane));
    }
    out.finish();
}

/// A bit for each value. In a large pattern, most of them are in long stretches of zeros.
fn which_are_set(values: &[u64]) -> u32 {
    if values.iter().fold(0, |any, value| any | value) == 0 {
        return 0;
    }
    values.iter().rfold(0, |bits, &value| bits << 1 | u32::from(value != 0))
}

/// Fills `threads`, with ranks for their tags. `load_slots` is given each one's lane and slots.
pub(super) fn decode(
    program: &Program,
    key: &[u32],
    threads: &mut Threads,
    mut load_slots: impl FnMut(Lane, &mut [u64]),
) -> Header {
    let (widths, tags) = (Widths::of(program), program.tags.len());
    let mut input = BitReader { words: key.get(2..).unwrap_or_default(), pending: 0, len: 0 };
    let (mut lane, mut newest_lane) = (0, 0);
    threads.clear();
    // No thread is at the entry after a character, so the zeros past the last thread end the list.
    while let pc @ 1.. = input.read(widths.pc) {
        if input.read(1) == 1 {
            newest_lane += 1;
            lane = newest_lane;
        } else if input.read(1) == 0 {
            lane = input.read(widths.pc);
        }
        let (mut thread, first_later) = match threads.live.last() {
            Some(&previous) => {
                threads.histories.share(previous.history);
                (Thread { pc, ..previous }, input.read(widths.tag) as usize + 1)
            }
            None => (threads.blank(pc), 0),
        };
        let (ranks, slots) = threads.histories.own_row(&mut thread.history).split_at_mut(tags);
        if let Some(rank) = ranks.get_mut(first_later.wrapping_sub(1)) {
            *rank += 1;
        }
        for ranks in ranks[tags.min(first_later)..].chunks_mut(32) {
            let mut set = input.read(ranks.len() as u32);
            ranks.fill(0);
            while set != 0 {
                ranks[set.trailing_zeros() as usize] = 1;
                set &= set - 1;
            }
        }
        load_slots(lane, slots);
        threads.live.push(thread);
    }
    let header = Header::unpack(key[0]);
    if header.has_match {
        let best = threads.blank(ENTRY);
        load_slots(lanes(key), &mut threads.histories.shared_row(best.history)[tags..]);
        threads.best = Some(best);
    }
    header
}

struct BitWriter<'a> {
    words: &'a mut Vec<u32>,
    pending: u64,
    len: u32,
}

impl BitWriter<'_> {
    fn write(&mut self, value: u32, bits: u32) {
        self.pending |= u64::from(value) << self.len;
        self.len += bits;
        if self.len >= 32 {
            self.words.push(self.pending as u32);
            (self.pending, self.len) = (self.pending >> 32, self.len - 32);
        }
    }

    fn finish(self) {
        self.words.extend((self.len > 0).then_some(self.pending as u32));
    }
}

/// Gives zeros past the end of its words.
struct BitReader<'a> {
    words: &'a [u32],
    pending: u64,
    len: u32,
}

impl BitReader<'_> {
    fn read(&mut self, bits: u32) -> u32 {
        if self.len < bits {
            if let Some((&word, rest)) = self.words.split_first() {
                (self.pending, self.words) = (self.pending | u64::from(word) << self.len, rest);
            }
            self.len += 32;
        }
        let value = self.pending & ((1 << bits) - 1);
        (self.pending, self.len) = (self.pending >> bits, self.len - bits);
        value as u32
    }
}
