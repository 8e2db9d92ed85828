//! What the linked and the preloaded C interface share. Both number their flags and codes as
//! glibc does, and differ in the layout of `regex_t` and the width of `regoff_t`.

pub mod codes;
mod locale;

use std::ffi::{CStr, c_char, c_int};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use orbit_regex::bytes::{FallibleRegex, Input, RegexBuilder};
use orbit_regex::{Error, Syntax};

use codes::*;
pub use locale::Codeset;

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

pub struct Compiled {
    regex: FallibleRegex,
    reports_spans: bool,
}

/// The string of a `regexec` call.
#[derive(Clone, Copy)]
pub struct Subject {
    pub start: *const c_char,
    /// `None` if it ends at a NUL.
    pub len: Option<usize>,
}

/// Runs the body of an exported function, so that no panic unwinds into C.
#[inline(always)]
pub fn guarded(body: impl FnOnce() -> c_int) -> c_int {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(REG_ESPACE)
}

impl Compiled {
    pub fn new(pattern: &[u8], cflags: c_int, codeset: Codeset) -> Result<Self, Error> {
        let has = |flag| cflags & flag != 0;
        let grammar = if has(REG_EXTENDED) { Syntax::Extended } else { Syntax::Basic };
        let regex = RegexBuilder::from_bytes(pattern)
            .syntax(if has(REG_NOSPEC) { Syntax::Literal } else { grammar })
            .utf8(codeset == Codeset::Utf8)
            .case_insensitive(has(REG_ICASE))
            .newline(has(REG_NEWLINE))
            .no_groups(has(REG_NOSUB))
            .minimal(has(REG_MINIMAL))
            .gnu(has(REG_GNU))
            .build_fallible()?;
        Ok(Self { regex, reports_spans: !has(REG_NOSUB) })
    }

    /// `re_nsub`.
    pub fn group_count(&self) -> usize {
        self.regex.group_count()
    }

    /// `regexec`.
    ///
    /// # Safety
    ///
    /// `subject` is readable for its length, up to its NUL, or under `REG_STARTEND` up to
    /// `pmatch[0].end`. `pmatch` is null or has room for `nmatch` entries, and under
    /// `REG_STARTEND` its first is set.
    #[inline(always)]
    pub unsafe fn execute<O: Offset>(
        &self,
        subject: Subject,
        nmatch: usize,
        pmatch: *mut RegMatch<O>,
        eflags: c_int,
    ) -> c_int {
        if eflags & !(REG_NOTBOL | REG_NOTEOL | REG_STARTEND) != 0 || subject.start.is_null() {
            return REG_BADPAT;
        }
        let range = if eflags & REG_STARTEND == 0 {
            // SAFETY: without a length, the caller's string ends at a NUL.
            0..subject.len.unwrap_or_else(|| unsafe { CStr::from_ptr(subject.start) }.count_bytes())
        } else {
            // SAFETY: under REG_STARTEND, the caller has set the first entry.
            match unsafe { pmatch.as_ref() }.and_then(|bounds| bounds.within(subject.len)) {
                Some(range) => range,
                None => return REG_BADPAT,
            }
        };
        // SAFETY: the caller vouches for the bytes up to the end of the range.
        let text = unsafe { std::slice::from_raw_parts(subject.start.cast(), range.end) };
        let input = Input::new(text)
            .range(range.start..)
            .not_bol(eflags & REG_NOTBOL != 0)
            .not_eol(eflags & REG_NOTEOL != 0);
        let spans = if self.reports_spans && !pmatch.is_null() {
            // SAFETY: the caller has room for this many, which need not be initialised.
            unsafe { std::slice::from_raw_parts_mut(pmatch.cast(), nmatch) }
        } else {
            &mut []
        };
        self.search::<O>(input, text.len(), spans).unwrap_or_else(|error| code_of(&error))
    }

    #[inline(always)]
    fn search<O: Offset>(
        &self,
        input: Input<'_>,
        text_len: usize,
        spans: &mut [MaybeUninit<RegMatch<O>>],
    ) -> Result<c_int, Error> {
        let entry = |span: Option<Range<usize>>| {
            let Range { start, end } = span.unwrap_or(usize::MAX..usize::MAX);
            MaybeUninit::new(RegMatch {
                start: O::wrapping_from(start),
                end: O::wrapping_from(end),
            })
        };
        if spans.is_empty() {
            return Ok(if self.regex.search_is_match(input)? { 0 } else { REG_NOMATCH });
        }
        // No group ends later than the match, so only its end can fail to fit.
        if spans.len() == 1 || O::try_from(text_len).is_err() {
            match self.regex.search(input)? {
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
            if !self.regex.search_groups(input, store)? {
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

/// The copying and the result of `regerror`: as much as fits with a NUL, and the size of it all.
///
/// # Safety
///
/// `buffer` is null or has room for `size` bytes.
pub unsafe fn copy_message(message: &[u8], buffer: *mut c_char, size: usize) -> usize {
    if size > 0 && !buffer.is_null() {
        let len = message.len().min(size - 1);
        // SAFETY: `len + 1` is at most `size`.
        unsafe {
            buffer.copy_from(message.as_ptr().cast(), len);
            buffer.add(len).write(0);
        }
    }
    message.len() + 1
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
        let compiled = Compiled::new(b"(b)", REG_EXTENDED, Codeset::Ascii).unwrap();
        let mut spans = [MaybeUninit::<RegMatch<i8>>::uninit(); 2];
        for (len, wanted, code) in
            [(126, 2, 0), (127, 2, REG_ESPACE), (127, 1, REG_ESPACE), (127, 0, 0)]
        {
            let text = "a".repeat(len) + "b";
            assert_eq!(
                compiled.search(Input::new(text.as_bytes()), text.len(), &mut spans[..wanted]),
                Ok(code)
            );
        }
    }

    #[test]
    fn a_panic_becomes_a_code() {
        assert_eq!(guarded(|| panic!("a fault in the engine")), REG_ESPACE);
    }
}
