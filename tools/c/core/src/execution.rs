//! One call of `regexec`: its arguments, and the spans that it fills.

use std::ffi::{CStr, c_char, c_int};
use std::mem::MaybeUninit;
use std::ops::Range;

use orbit_regex::Error;
use orbit_regex::bytes::{FallibleRegex, Input};

use crate::codes::*;

/// `regmatch_t`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RegMatch<Offset> {
    pub start: Offset,
    pub end: Offset,
}

/// `regoff_t`.
pub trait Offset: Copy + TryFrom<usize> + TryInto<usize> {
    /// `usize::MAX` becomes -1.
    fn wrapping_from(offset: usize) -> Self;
}

impl Offset for c_int {
    #[inline]
    fn wrapping_from(offset: usize) -> Self {
        offset as Self
    }
}

impl Offset for isize {
    #[inline]
    fn wrapping_from(offset: usize) -> Self {
        offset as Self
    }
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
    pub text: &'c [u8],
    /// Where the search starts. Anchors also see the text before it.
    pub start: usize,
    eflags: c_int,
    spans: &'c mut [MaybeUninit<RegMatch<O>>],
}

impl<O: Offset> Execution<'_, O> {
    /// `None` for a null string, an unknown flag or invalid bounds.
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
        if eflags & !(REG_NOTBOL | REG_NOTEOL | REG_STARTEND) != 0 || subject.start.is_null() {
            return None;
        }
        let Range { start, end } = if eflags & REG_STARTEND == 0 {
            // SAFETY: without a length, the caller's string ends at a NUL.
            0..subject.len.unwrap_or_else(|| unsafe { CStr::from_ptr(subject.start) }.count_bytes())
        } else {
            // SAFETY: under REG_STARTEND, the caller has set the first entry.
            unsafe { pmatch.as_ref() }?.within(subject.len)?
        };
        // SAFETY: the caller vouches for the bytes up to the end.
        let text = unsafe { std::slice::from_raw_parts(subject.start.cast(), end) };
        let spans = if pmatch.is_null() {
            &mut []
        } else {
            // SAFETY: the caller has room for this many, which need not be initialised.
            unsafe { std::slice::from_raw_parts_mut(pmatch.cast(), nmatch) }
        };
        Some(Self { text, start, eflags, spans })
    }

    /// Searches, and returns the result of `regexec`.
    #[inline(always)]
    pub fn run(self, regex: &FallibleRegex) -> c_int {
        self.search(regex).unwrap_or_else(|error| code_of(&error))
    }

    #[inline(always)]
    fn search(self, regex: &FallibleRegex) -> Result<c_int, Error> {
        let Self { text, start, eflags, spans } = self;
        let input = Input::new(text)
            .range(start..)
            .not_bol(eflags & REG_NOTBOL != 0)
            .not_eol(eflags & REG_NOTEOL != 0);
        let entry = |span: Option<Range<usize>>| {
            let Range { start, end } = span.unwrap_or(usize::MAX..usize::MAX);
            MaybeUninit::new(RegMatch {
                start: O::wrapping_from(start),
                end: O::wrapping_from(end),
            })
        };
        if spans.is_empty() {
            return Ok(if regex.search_is_match(input)? { 0 } else { REG_NOMATCH });
        }
        // No group ends later than the match, so only its end can fail to fit.
        if spans.len() == 1 || O::try_from(text.len()).is_err() {
            match regex.search(input)? {
                None => return Ok(REG_NOMATCH),
                Some(found) if O::try_from(found.end()).is_err() => return Ok(REG_ESPACE),
                Some(found) => spans[0] = entry(Some(found.range())),
            }
        }
        if spans.len() > 1 {
            let mut entries = spans.iter_mut();
            let store = |_, span| {
                if let Some(to) = entries.next() {
                    *to = entry(span);
                }
            };
            if !regex.search_groups(input, store)? {
                return Ok(REG_NOMATCH);
            }
            entries.for_each(|to| *to = entry(None));
        }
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
    use super::*;

    impl Offset for i8 {
        fn wrapping_from(offset: usize) -> Self {
            offset as Self
        }
    }

    #[test]
    fn an_offset_that_does_not_fit_is_an_error_unless_no_span_is_wanted() {
        let regex = FallibleRegex::new("(b)").unwrap();
        let mut spans = [MaybeUninit::<RegMatch<i8>>::uninit(); 2];
        for (len, wanted, code) in
            [(126, 2, 0), (127, 2, REG_ESPACE), (127, 1, REG_ESPACE), (127, 0, 0)]
        {
            let text = "a".repeat(len) + "b";
            let (text, spans) = (text.as_bytes(), &mut spans[..wanted]);
            assert_eq!(Execution { text, start: 0, eflags: 0, spans }.run(&regex), code);
        }
    }
}
