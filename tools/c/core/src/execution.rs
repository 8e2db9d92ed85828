//! One call of `regexec`: its arguments, and the spans that it fills.

use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;
use std::ops::Range;

use crate::codes::*;
use crate::failure::Failure;
use crate::offset::Offset;
use crate::query::{Query, Reader, Wanted};
use crate::text::{Text, bytes};

/// `regmatch_t`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RegMatch<Offset> {
    pub start: Offset,
    pub end: Offset,
}

/// The string of a `regexec` call.
#[derive(Clone, Copy)]
pub struct Subject {
    pub start: *const c_char,
    /// `None` if it ends at a NUL.
    pub len: Option<usize>,
}

/// The arguments of a `regexec` call, checked.
pub struct Execution<'c, O> {
    text: Text<'c>,
    /// Where the search starts. Anchors also see the text before it.
    start: usize,
    eflags: c_int,
    spans: &'c mut [MaybeUninit<RegMatch<O>>],
}

impl<'c, O: Offset> Execution<'c, O> {
    /// `None` for an unknown flag, invalid bounds, or a null string that is not said to be empty.
    ///
    /// # Safety
    ///
    /// `subject` is readable for its length, up to its NUL, or under `REG_STARTEND` up to
    /// `pmatch[0].end`. `pmatch` is null or has room for `nmatch` entries, and under
    /// `REG_STARTEND` its first is set.
    #[inline(always)]
    pub unsafe fn new(
        subject: Subject,
        nmatch: usize,
        pmatch: *mut RegMatch<O>,
        eflags: c_int,
    ) -> Option<Self> {
        let (start, len) = if eflags & REG_STARTEND == 0 {
            (0, subject.len)
        } else {
            // SAFETY: under REG_STARTEND, the caller has set the first entry.
            let bounds = unsafe { pmatch.as_ref() }?.within(subject.len)?;
            (bounds.start, Some(bounds.end))
        };
        let has_unknown_flag = eflags & !(REG_NOTBOL | REG_NOTEOL | REG_STARTEND) != 0;
        if has_unknown_flag || subject.start.is_null() && len != Some(0) {
            return None;
        }
        // SAFETY: the caller vouches for the bytes up to the end or the NUL.
        let text = unsafe {
            match len {
                Some(len) => Text::counted(bytes(subject.start, len)),
                None => Text::terminated(subject.start),
            }
        };
        let spans = if pmatch.is_null() {
            &mut []
        } else {
            // SAFETY: the caller has room for this many, which need not be initialised.
            unsafe { std::slice::from_raw_parts_mut(pmatch.cast(), nmatch) }
        };
        Some(Self { text, start, eflags, spans })
    }

    /// The text, and where in it the search starts, unless that is at its start.
    #[inline]
    pub fn later_start(&self) -> Option<(&'c [u8], usize)> {
        self.text.whole().filter(|_| self.start > 0).map(|text| (text, self.start))
    }

    /// Searches, and returns 0 or `REG_NOMATCH`.
    #[inline(always)]
    pub fn run(&mut self, reader: &mut impl Reader) -> Result<c_int, Failure> {
        let query = Query {
            text: self.text,
            first: self.start,
            last: usize::MAX,
            stop: usize::MAX,
            not_bol: self.eflags & REG_NOTBOL != 0,
            not_eol: self.eflags & REG_NOTEOL != 0,
            wanted: match self.spans.len() {
                0 => Wanted::Whether,
                1 => Wanted::Span,
                _ => Wanted::Groups,
            },
        };
        let entry = |span| {
            let (start, end) = O::ends_of(span);
            MaybeUninit::new(RegMatch { start, end })
        };
        let (mut entries, mut fits) = (self.spans.iter_mut(), true);
        let store = |group, span: Option<Range<usize>>| {
            // No group ends later than the match, so only its end can fail to fit.
            if group == 0 {
                fits = span.as_ref().is_some_and(|span| O::try_from(span.end).is_ok());
            }
            if let Some(to) = entries.next().filter(|_| fits) {
                *to = entry(span);
            }
        };
        if !query.run(reader, store)? {
            return Ok(REG_NOMATCH);
        }
        if !fits {
            return Err(Failure::Unable);
        }
        entries.for_each(|to| *to = entry(None));
        Ok(0)
    }
}

impl<O: Offset> RegMatch<O> {
    #[inline]
    fn within(&self, len: Option<usize>) -> Option<Range<usize>> {
        let (start, end) = (self.start.try_into().ok()?, self.end.try_into().ok()?);
        (start <= end && len.is_none_or(|len| end <= len)).then_some(start..end)
    }
}

#[cfg(test)]
mod tests {
    use orbit_regex::bytes::FallibleRegex;

    use super::*;
    use crate::query::{Bounds, View};

    impl Offset for i8 {
        fn wrapping_from(offset: usize) -> Self {
            offset as Self
        }
    }

    impl Reader for FallibleRegex {
        fn looks_at_text(&self) -> bool {
            false
        }

        fn bounds(&self) -> Bounds {
            Bounds::default()
        }

        fn view<'v>(&'v mut self, text: &'v [u8], _: bool) -> Result<View<'v>, Failure> {
            Ok(View { regex: self, text })
        }
    }

    #[test]
    fn an_offset_that_does_not_fit_is_an_error_unless_no_span_is_wanted() {
        let mut regex = FallibleRegex::new("(b)").unwrap();
        let mut spans = [MaybeUninit::<RegMatch<i8>>::uninit(); 2];
        let too_far = Err(Failure::Unable);
        for (len, wanted, result) in
            [(126, 2, Ok(0)), (127, 2, too_far), (127, 1, too_far), (127, 0, Ok(0))]
        {
            let text = "a".repeat(len) + "b";
            let (text, spans) = (Text::counted(text.as_bytes()), &mut spans[..wanted]);
            assert_eq!(Execution { text, start: 0, eflags: 0, spans }.run(&mut regex), result);
        }
    }
}
