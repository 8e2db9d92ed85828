//! The one search behind `re_search`, `re_match` and their `_2` forms.

use std::ffi::c_int;
use std::ops::Range;

use orbit_regex::bytes::{FallibleRegex, Input};

use crate::abi::{Field, PatternBuffer, Registers};
use crate::attempt;
use crate::backward::latest_start;
use crate::next::next;
use crate::pattern::Pattern;
use crate::screen::TextKind;

pub const NO_MATCH: c_int = -1;
pub const INTERNAL_ERROR: c_int = -2;

/// A backward search tries this many offsets one at a time, which is cheaper if matches are dense.
const NEAR: usize = 6;

/// The library or `realloc` ran out of memory, so glibc gets the search.
struct OutOfMemory;

#[derive(Clone, Copy)]
pub struct Search<'t> {
    pub text: &'t [u8],
    /// The first offset at which a match may start.
    pub start: c_int,
    /// How far from there the last one is: backwards if negative. `None` for `re_match`, which
    /// tries one offset and returns the match's length instead of its start.
    pub range: Option<c_int>,
    /// No match goes past this offset, though anchors see the text there.
    pub stop: c_int,
    pub registers: *mut Registers,
}

impl Search<'_> {
    /// # Safety
    ///
    /// `registers` is null or as the buffer's `regs_allocated` says, and the buffer's fastmap is
    /// null or of full size.
    #[inline(always)]
    pub unsafe fn run(self, buffer: &PatternBuffer, pattern: &Pattern) -> c_int {
        // SAFETY: passed on from the caller.
        unsafe {
            attempt(|| self.run_ours(buffer, pattern))
                .unwrap_or_else(|| self.run_glibcs(buffer, pattern))
        }
    }

    /// `None` if glibc must search.
    #[inline(always)]
    unsafe fn run_ours(self, buffer: &PatternBuffer, pattern: &Pattern) -> Option<c_int> {
        let len = self.text.len();
        let Some(first) = usize::try_from(self.start).ok().filter(|&start| start <= len) else {
            return Some(NO_MATCH);
        };
        let last = first.saturating_add_signed(self.range.unwrap_or(0) as isize).min(len);
        let stop = len.min(self.stop as usize);
        if first < last {
            // SAFETY: passed on from the caller.
            unsafe { buffer.fill_fastmap() };
        }
        let splits = |at| pattern.may_split_a_character(self.text, at);
        if first > stop || splits(stop) || first > last && splits(first) {
            return None;
        }
        let (text, screen) = (self.text, &pattern.screen);
        let input = Input::new(text)
            .not_bol(buffer.has(Field::NOT_BOL))
            .not_eol(buffer.has(Field::NOT_EOL));
        // SAFETY: passed on from the caller.
        let found = unsafe {
            if first < last && is_worth_reading_on(last - first, stop - first) {
                let regex = pattern.regex_for(buffer, text, first, screen.classify(text, first))?;
                self.find(regex, input.range(first..stop), last, buffer).ok()?
            } else {
                let (last, lowest) = (last.min(stop), first.min(last));
                let kind = screen.classify_if_cheap(text, lowest);
                let regex =
                    pattern.regex_for(buffer, text, lowest, kind.unwrap_or(TextKind::Utf8))?;
                let found = self.find_nearest(regex, input, first, last, stop, buffer).ok()?;
                let reached = found.clone().unwrap_or(last..last);
                let covered = reached.start.min(first)..reached.end.max(first);
                if kind.is_none() && screen.is_for_glibc_around(text, covered) {
                    return None;
                }
                found
            }
        };
        match found {
            Some(span) => Some(if self.range.is_some() { span.start } else { span.len() } as c_int),
            // glibc goes on to look for an empty match beyond the stop.
            None => (last <= stop).then_some(NO_MATCH),
        }
    }

    /// Finds the match that starts nearest to `first` on the way to `last`, and fills the registers.
    #[inline(always)]
    unsafe fn find_nearest(
        self,
        regex: &FallibleRegex,
        input: Input<'_>,
        first: usize,
        last: usize,
        stop: usize,
        buffer: &PatternBuffer,
    ) -> Result<Option<Range<usize>>, OutOfMemory> {
        // SAFETY: passed on from the caller.
        let try_at =
            |at| unsafe { self.find(regex, input.range(at..stop).anchored(true), at, buffer) };
        let searches_windows =
            last + NEAR < first && is_worth_reading_on(first - last, stop - first);
        for step in 0..=if searches_windows { NEAR } else { first.abs_diff(last) } {
            if let Some(span) = try_at(if first <= last { first + step } else { first - step })? {
                return Ok(Some(span));
            }
        }
        if !searches_windows {
            return Ok(None);
        }
        let earliest_from = |from| match regex.search(input.range(from..stop)) {
            Ok(found) => Ok(found.map(|found| found.start())),
            Err(_) => Err(OutOfMemory),
        };
        latest_start(last..first - NEAR, earliest_from)?.map_or(Ok(None), try_at)
    }

    /// Finds a match that starts no later than `last`, and fills the registers.
    #[inline(always)]
    unsafe fn find(
        self,
        regex: &FallibleRegex,
        input: Input<'_>,
        last: usize,
        buffer: &PatternBuffer,
    ) -> Result<Option<Range<usize>>, OutOfMemory> {
        // SAFETY: passed on from the caller.
        let registers = unsafe { self.registers.as_mut() }.filter(|_| !buffer.has(Field::NO_SUB));
        let Some(registers) = registers else {
            let found = regex.search(input).map_err(|_| OutOfMemory)?;
            return Ok(found.map(|found| found.range()).filter(|span| span.start <= last));
        };
        let (mut found, mut has_room) = (None, true);
        // SAFETY: the caller vouches for the registers, and group 0 comes first.
        let store = |group, span: Option<Range<usize>>| unsafe {
            if group == 0 {
                found = span.clone().filter(|span| span.start <= last);
                has_room = found.is_none() || registers.prepare(buffer);
            }
            if found.is_some() && has_room {
                registers.store(group, span);
            }
        };
        regex.search_groups(input, store).map_err(|_| OutOfMemory)?;
        if has_room { Ok(found) } else { Err(OutOfMemory) }
    }

    #[cold]
    unsafe fn run_glibcs(self, buffer: &PatternBuffer, pattern: &Pattern) -> c_int {
        let Some(fallback) = pattern.fallback() else { return INTERNAL_ERROR };
        let Self { text, start, range, stop, registers } = self;
        let (text, len) = (text.as_ptr().cast(), text.len() as c_int);
        // SAFETY: passed on from the caller. The second string is empty.
        fallback.lend(buffer, |lent| unsafe {
            match range {
                Some(range) => {
                    (next().re_search_2)(lent, text, len, text, 0, start, range, registers, stop)
                }
                None => (next().re_match_2)(lent, text, len, text, 0, start, registers, stop),
            }
        })
    }
}

/// One search for many starts may read all the bytes up to the stop. That is a waste if the starts
/// are few enough to be tried one at a time.
fn is_worth_reading_on(starts: usize, bytes: usize) -> bool {
    starts >= bytes / 64
}
