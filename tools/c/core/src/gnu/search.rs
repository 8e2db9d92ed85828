//! The one search behind `re_search`, `re_match` and their `_2` forms.

use std::borrow::Cow;
use std::ffi::c_char;
use std::ops::Range;

use super::{Bits, Field, Registers};
use crate::failure::Failure;
use crate::offset::Offset;
use crate::query::{Query, Reader, Wanted};
use crate::text::{Text, bytes};

pub const NO_MATCH: isize = -1;
pub const INTERNAL_ERROR: isize = -2;

#[derive(Clone, Copy)]
pub struct Search<'t, O> {
    pub text: &'t [u8],
    /// The first offset at which a match may start.
    pub first: usize,
    /// The last one, which is the lower in a backward search.
    pub last: usize,
    /// No match goes past this offset, though anchors see the text there.
    pub stop: usize,
    /// `re_match` returns the match's length, and `re_search` its start.
    pub returns_length: bool,
    pub registers: *mut Registers<O>,
}

impl<'t, O: Offset> Search<'t, O> {
    /// Takes the caller's numbers, with no range for `re_match`. `None` if the start lies outside
    /// the text, which is no match.
    #[inline(always)]
    pub fn new(
        text: &'t [u8],
        start: isize,
        range: Option<isize>,
        stop: usize,
        registers: *mut Registers<O>,
    ) -> Option<Self> {
        let first = usize::try_from(start).ok().filter(|&start| start <= text.len())?;
        let last = first.saturating_add_signed(range.unwrap_or(0)).min(text.len());
        let (stop, returns_length) = (stop.min(text.len()), range.is_none());
        Some(Self { text, first, last, stop, returns_length, registers })
    }

    /// The result for the caller, who has a buffer with these bits and this `re_nsub`.
    ///
    /// # Safety
    ///
    /// `registers` is null or as the buffer's `regs_allocated` says.
    #[inline(always)]
    pub unsafe fn run(
        &self,
        reader: &mut impl Reader,
        bits: &Bits,
        group_count: usize,
    ) -> Result<isize, Failure> {
        if self.first.min(self.last) > self.stop {
            return Ok(NO_MATCH);
        }
        // SAFETY: passed on from the caller.
        let mut registers = unsafe { self.registers.as_mut() }.filter(|_| !bits.has(Field::NO_SUB));
        let query = Query {
            text: Text::counted(self.text),
            first: self.first.min(self.stop),
            last: self.last.min(self.stop),
            stop: self.stop,
            not_bol: bits.has(Field::NOT_BOL),
            not_eol: bits.has(Field::NOT_EOL),
            wanted: if registers.is_some() { Wanted::Groups } else { Wanted::Span },
        };
        let (mut result, mut has_room) = (NO_MATCH, true);
        // SAFETY: the caller vouches for the registers, and group 0 comes first.
        let store = |group, span: Option<Range<usize>>| unsafe {
            if let (0, Some(span)) = (group, &span) {
                result = if self.returns_length { span.len() } else { span.start } as isize;
                has_room = registers.as_mut().is_none_or(|to| to.prepare(bits, group_count));
            }
            if let Some(registers) = registers.as_mut().filter(|_| has_room) {
                registers.store(group, span);
            }
        };
        query.run(reader, store)?;
        if has_room { Ok(result) } else { Err(Failure::OutOfMemory) }
    }
}

/// The text of `re_search_2` and `re_match_2`: two strings, each with its length.
pub struct TwoStrings<O>(pub [(*const c_char, O); 2]);

impl<O: Offset> TwoStrings<O> {
    /// Gives `run` the result of [`Search::new`] on the two strings as one.
    ///
    /// # Safety
    ///
    /// The strings are readable for their lengths.
    pub unsafe fn search(
        self,
        start: isize,
        range: Option<isize>,
        stop: O,
        registers: *mut Registers<O>,
        run: impl FnOnce(Option<Search<'_, O>>) -> isize,
    ) -> isize {
        // SAFETY: passed on from the caller.
        match (unsafe { self.joined() }, stop.try_into()) {
            (Some(text), Ok(stop)) => run(Search::new(&text, start, range, stop, registers)),
            _ => INTERNAL_ERROR,
        }
    }

    /// `None` if a length is negative, their sum is too large, or memory runs out.
    unsafe fn joined<'s>(self) -> Option<Cow<'s, [u8]>> {
        let [(head, head_len), (tail, tail_len)] = self.0;
        let (head_len, tail_len): (usize, usize) =
            (head_len.try_into().ok()?, tail_len.try_into().ok()?);
        O::try_from(head_len + tail_len).ok()?;
        // SAFETY: passed on from the caller.
        match unsafe { [bytes(head, head_len), bytes(tail, tail_len)] } {
            [only, []] | [[], only] => Some(only.into()),
            both => {
                let mut text = Vec::new();
                text.try_reserve_exact(head_len + tail_len).ok()?;
                both.iter().for_each(|part| text.extend_from_slice(part));
                Some(text.into())
            }
        }
    }
}
