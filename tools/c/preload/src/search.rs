//! The one search behind `re_search`, `re_match` and their `_2` forms.

use std::ffi::c_int;
use std::ops::Range;

use orbit_regex::bytes::{FallibleRegex, Input};

use crate::abi::{Field, PatternBuffer, Registers};
use crate::attempt;
use crate::next::next;
use crate::pattern::Pattern;

pub const NO_MATCH: c_int = -1;
pub const INTERNAL_ERROR: c_int = -2;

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
        let regex = pattern.regex_for(buffer, self.text, first.min(last))?;
        let input = Input::new(self.text)
            .not_bol(buffer.has(Field::NOT_BOL))
            .not_eol(buffer.has(Field::NOT_EOL));

        // One search for all the starts reads on to the stop. That is a waste if they are few.
        let mut found = None;
        if first < last && last - first >= (stop - first) / 16 {
            // SAFETY: passed on from the caller.
            found = unsafe { self.find(regex, input.range(first..stop), last, buffer) }.ok()?;
        } else {
            for step in 0..=first.abs_diff(last.min(stop)) {
                let at = if first <= last { first + step } else { first - step };
                // SAFETY: passed on from the caller.
                found =
                    unsafe { self.find(regex, input.range(at..stop).anchored(true), at, buffer) }
                        .ok()?;
                if found.is_some() {
                    break;
                }
            }
        }
        match found {
            Some(span) => Some(if self.range.is_some() { span.start } else { span.len() } as c_int),
            // glibc goes on to look for an empty match beyond the stop.
            None => (last <= stop).then_some(NO_MATCH),
        }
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
