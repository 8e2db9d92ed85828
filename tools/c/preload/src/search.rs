//! Does a search of GNU's interface here, or else in glibc.

use std::ffi::c_int;

use orbit_regex_c_core::gnu::{INTERNAL_ERROR, NO_MATCH, Search};
use orbit_regex_c_core::{Failure, guarded};

use crate::abi::PatternBuffer;
use crate::next;
use crate::pattern::Pattern;

/// # Safety
///
/// The registers are null or as the buffer's `regs_allocated` says, and the buffer's fastmap is
/// null or of full size.
#[inline(always)]
pub unsafe fn run(
    search: Option<Search<'_, c_int>>,
    buffer: &PatternBuffer,
    pattern: &Pattern,
) -> isize {
    let Some(search) = search else { return NO_MATCH };
    // SAFETY: passed on from the caller.
    unsafe {
        guarded(|| run_ours(&search, buffer, pattern)).unwrap_or_else(|failure| match failure {
            Failure::Unable => run_glibcs(search, buffer, pattern),
            Failure::OutOfMemory => INTERNAL_ERROR,
        })
    }
}

#[inline(always)]
unsafe fn run_ours(
    search: &Search<'_, c_int>,
    buffer: &PatternBuffer,
    pattern: &Pattern,
) -> Result<isize, Failure> {
    let Search { text, first, last, stop, .. } = *search;
    if first < last {
        // SAFETY: passed on from the caller.
        unsafe { buffer.fill_fastmap(pattern) };
    }
    let splits = |at| pattern.may_split_a_character(text, at);
    if first > stop || splits(stop) || splits(first) || last < first && splits(last) {
        return Err(Failure::Unable);
    }
    // SAFETY: passed on from the caller.
    match unsafe { search.run(&mut pattern.reader(buffer)?, &buffer.bits, buffer.re_nsub) }? {
        // glibc goes on to look for an empty match beyond the stop.
        NO_MATCH if last > stop => Err(Failure::Unable),
        result => Ok(result),
    }
}

#[cold]
unsafe fn run_glibcs(
    search: Search<'_, c_int>,
    buffer: &PatternBuffer,
    pattern: &Pattern,
) -> isize {
    let Ok(fallback) = pattern.fallback() else { return INTERNAL_ERROR };
    let Search { text, first, last, stop, returns_length, registers } = search;
    let [len, first, last, stop] = [text.len(), first, last, stop].map(|offset| offset as c_int);
    let text = text.as_ptr().cast();
    // SAFETY: passed on from the caller. The second string is empty.
    fallback.lend(buffer, |lent| unsafe {
        if returns_length {
            next::re_match_2()(lent, text, len, text, 0, first, registers, stop)
        } else {
            next::re_search_2()(lent, text, len, text, 0, first, last - first, registers, stop)
        }
    }) as isize
}
