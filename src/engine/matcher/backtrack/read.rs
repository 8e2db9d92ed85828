//! Reading characters, copies of groups, and runs.

use std::ops::Range;

use super::attempt::{Attempt, Frame};
use super::completions::cost_of;
use super::memo::Point;
use crate::instrument::{FastPath, takes, threshold};
use crate::program::backtracking::Run;
use crate::program::{Lookahead, Slots};
use crate::syntax::{Cases, SetId};

/// A vector search or a comparison covers this many bytes in about the time of one instruction.
pub(super) const BYTES_PER_STEP: usize = 32;

/// What it counts for to decode two characters and look up their cases.
const STEPS_PER_DECODED_PAIR: u64 = 3;

/// The bytes in a run whose extent is worth remembering.
fn long_run() -> usize {
    threshold(32, 2)
}

impl Attempt<'_> {
    /// Moves the point on to `end`, over characters of the given weight.
    #[inline(always)]
    pub(super) fn consume(&mut self, point: &mut Point, end: usize, weight: u32) {
        debug_assert!((point.at..=self.search.end).contains(&end));
        debug_assert!(self.tables.is_boundary(self.search.text, end));
        if end == point.at {
            return;
        }
        if weight | point.cost != 0 && cost_of(weight) != point.cost {
            point.cost = cost_of(weight);
            self.record(Frame::Cost { cost: point.cost, at: point.at });
        }
        (point.at, point.empty_loops) = (end, 0);
    }

    /// The end of the character at `at`, if it is in `set`, whose lookahead is `members`.
    #[inline(always)]
    pub(super) fn read(&self, set: SetId, members: Lookahead, at: usize) -> Option<usize> {
        if at == self.search.end {
            return None;
        }
        match self.tables.lookaheads[usize::from(self.search.text[at])] {
            class if class.meets(members) => Some(at + 1),
            class if class == Lookahead::default() => self.read_decoded(set, at),
            _ => None,
        }
    }

    #[inline(never)]
    fn read_decoded(&self, set: SetId, at: usize) -> Option<usize> {
        let source = &self.tables.program.source;
        let (class, len) = source.alphabet.class_at(self.search.text, at);
        source.set_has(set, class).then_some(at + len)
    }

    #[inline(always)]
    pub(super) fn group_start(&self, group: u32) -> Option<usize> {
        Some(Slots::decode(self.state.slots[2 * group as usize])? as usize)
    }

    #[inline(always)]
    pub(super) fn group_span(&self, group: u32) -> Option<Range<usize>> {
        let end = Slots::decode(self.state.slots[2 * group as usize + 1])?;
        Some(self.group_start(group)?..end as usize)
    }

    /// Where another copy of the group's text, starting at `at`, ends.
    #[inline(always)]
    pub(super) fn read_copy(&mut self, group: u32, at: usize) -> Option<usize> {
        let span = self.group_span(group)?;
        if let Some(cases) = self.tables.cases {
            return self.read_copy_in_any_case(span, at, cases);
        }
        let text = &self.search.text[..self.search.end];
        let end = at + span.len();
        let (original, copy) = (&text[span], text.get(at..end)?);
        // Most comparisons fail at once, and calling `memcmp` would take longer than that.
        let is_same = match original.len() {
            ..=8 => original.iter().zip(copy).all(|(a, b)| a == b),
            _ => original[0] == copy[0] && self.is_same_long(original, copy),
        };
        // Stray bytes in the group may be the first bytes of a valid character here.
        (is_same && self.tables.is_boundary(text, end)).then_some(end)
    }

    #[inline(never)]
    fn is_same_long(&mut self, original: &[u8], copy: &[u8]) -> bool {
        const CHUNK: usize = 8 * BYTES_PER_STEP;
        original.chunks(CHUNK).zip(copy.chunks(CHUNK)).all(|(a, b)| {
            self.steps += 1 + (a.len() / BYTES_PER_STEP) as u64;
            a == b
        })
    }

    #[inline(never)]
    fn read_copy_in_any_case(
        &mut self,
        span: Range<usize>,
        mut at: usize,
        cases: &Cases,
    ) -> Option<usize> {
        let (text, encoding) = (&self.search.text[..self.search.end], self.tables.encoding());
        let mut from = span.start;
        while from < span.end {
            text.get(at)?;
            let ((a, a_len), (b, b_len)) = (encoding.decode(text, from), encoding.decode(text, at));
            self.steps += if a_len + b_len == 2 { 1 } else { STEPS_PER_DECODED_PAIR };
            (a == b || self.tables.terminator != Some(b) && cases.same(a, b)).then_some(())?;
            (from, at) = (from + a_len, at + b_len);
        }
        Some(at)
    }

    /// How far a run can go from `from`.
    #[inline(always)]
    pub(super) fn last_end(&mut self, number: usize, from: usize) -> usize {
        let run = &self.tables.program.runs[number];
        if run.max.is_some() {
            return self.read_iterations(run, from, self.search.end);
        }

        if !self.state.notes.extents.is_empty() {
            return self.last_end_by_extent(number, from);
        }
        let end = self.read_run(number, from, self.search.end);
        if end - from >= long_run() {
            self.note_extent(number, from..end);
        }
        end
    }

    /// A run that begins inside a known extent, or comes to its start, ends where that one did.
    #[inline(never)]
    fn last_end_by_extent(&mut self, number: usize, from: usize) -> usize {
        let known = self.state.notes.extents[self.extent_index(number, from)].clone();
        if known.contains(&from) {
            return known.end;
        }
        let is_ahead = known.start > from;
        let mut end =
            self.read_run(number, from, if is_ahead { known.start } else { self.search.end });
        if is_ahead && end == known.start {
            end = known.end;
        } else if is_ahead && end > known.start {
            end = self.read_run(number, end, self.search.end);
        }
        if end - from >= long_run() {
            self.note_extent(number, from..end);
        }
        end
    }

    /// A body of several characters has an extent for each way that it can be aligned.
    fn extent_index(&self, number: usize, from: usize) -> usize {
        let run = &self.tables.program.runs[number];
        let alignment = if run.body.len() == 1 { 0 } else { from % run.shortest };
        self.tables.runs[number].first_extent + alignment
    }

    #[inline(never)]
    fn note_extent(&mut self, number: usize, extent: Range<usize>) {
        // Alignment in bytes is alignment in characters only if every character is one byte.
        let run = &self.tables.program.runs[number];
        let is_single_byte = || {
            let index = self.extent_index(number, extent.start);
            let known = self.state.notes.extents.get(index).filter(|known| known.end == extent.end);
            let new = extent.start..known.map_or(extent.end, |known| known.start.max(extent.start));
            self.search.text[new].iter().all(|&byte| self.tables.sides[usize::from(byte)].is_some())
        };
        let is_aligned =
            run.body.len() == 1 || (run.shortest == run.body.len() && is_single_byte());
        if is_aligned && takes(FastPath::RunExtents) {
            let index = self.extent_index(number, extent.start);
            self.state.notes.extents.resize(self.tables.extents, 0..0);
            self.state.notes.extents[index] = extent;
        }
    }

    /// Reads an unlimited run until it ends, or until an iteration ends at `until` or later.
    #[inline(always)]
    fn read_run(&mut self, number: usize, from: usize, until: usize) -> usize {
        let run = &self.tables.program.runs[number];
        let [set] = run.body[..] else { return self.read_iterations(run, from, until) };
        let text = &self.search.text[..until];
        let end = self.tables.runs[number].stops.find(text, from);
        self.steps += ((end - from) / BYTES_PER_STEP) as u64;
        match text.get(end) {
            Some(&byte) if self.tables.sides[usize::from(byte)].is_none() => {
                self.read_run_decoded(set, text, end)
            }
            _ => end,
        }
    }

    #[inline(never)]
    fn read_run_decoded(&mut self, set: SetId, text: &[u8], from: usize) -> usize {
        let source = &self.tables.program.source;
        let end =
            source.alphabet.skip_while::<true>(text, from, |class| source.set_has(set, class));
        self.steps += (end - from) as u64 / 2;
        end
    }

    fn read_iterations(&mut self, run: &Run, from: usize, until: usize) -> usize {
        let alphabet = &self.tables.program.source.alphabet;
        let (mut end, mut left) = (from, run.max.unwrap_or(usize::MAX));
        while left > 0 && end < until {
            let read = |at, &set| self.read(set, alphabet.lookahead(set), at);
            let Some(next) = run.body.iter().try_fold(end, read) else { break };
            (end, left) = (next, left - 1);
        }
        self.steps += ((end - from + run.body.len()) / 2) as u64;
        end
    }
}
