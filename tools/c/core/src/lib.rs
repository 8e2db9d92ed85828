//! What the linked and the preloaded C interface share. Both number their flags and codes as
//! glibc does, and differ in the layout of `regex_t` and the width of `regoff_t`.

pub mod codes;
mod execution;
mod locale;

use std::ffi::{c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

use orbit_regex::bytes::{FallibleRegex, RegexBuilder};
use orbit_regex::{Error, Syntax};

use codes::*;
pub use execution::{Execution, Offset, RegMatch, Subject};
pub use locale::Codeset;

pub struct Compiled {
    regex: FallibleRegex,
    reports_spans: bool,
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
    /// As for [`Execution::new`].
    #[inline(always)]
    pub unsafe fn execute<O: Offset>(
        &self,
        subject: Subject,
        nmatch: usize,
        pmatch: *mut RegMatch<O>,
        eflags: c_int,
    ) -> c_int {
        let wanted = if self.reports_spans { nmatch } else { 0 };
        // SAFETY: passed on from the caller.
        let execution = unsafe { Execution::new(subject, wanted, pmatch, eflags) };
        execution.map_or(REG_BADPAT, |execution| execution.run(&self.regex))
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

    #[test]
    fn a_panic_becomes_a_code() {
        assert_eq!(guarded(|| panic!("a fault in the engine")), REG_ESPACE);
    }
}
