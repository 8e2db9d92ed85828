//! POSIX's four functions.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::null_mut;

use orbit_regex_c_core::codes::{REG_BADPAT, REG_ESPACE, copy_message, message_of};
use orbit_regex_c_core::gnu::{FASTMAP_LEN, Field};
use orbit_regex_c_core::{Execution, Failure, Subject, guarded};

use crate::abi::{PatternBuffer, RegMatch};
use crate::source::Source;
use crate::{next, recycle};

/// glibc's `regerror` aborts on a code above this.
const LAST_GLIBC_CODE: c_int = 16;

/// # Safety
///
/// `preg` is writable, and `pattern` is a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regcomp(
    preg: *mut PatternBuffer,
    pattern: *const c_char,
    cflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller. The buffer is initialised before it is borrowed.
    unsafe {
        if !next::are_glibcs() {
            return next::regcomp()(preg, pattern, cflags);
        }
        preg.write(PatternBuffer::empty());
        let compile = || {
            let source = Source::from_cflags(CStr::from_ptr(pattern).to_bytes(), cflags)?;
            (*preg).hold(recycle::reuse_or_compile(source)?)
        };
        match guarded(compile) {
            Ok(()) => {
                (*preg).fastmap = libc::malloc(FASTMAP_LEN).cast();
                PatternBuffer::if_ours(preg).inspect(|(preg, pattern)| preg.fill_fastmap(pattern));
                0
            }
            Err(Failure::OutOfMemory) => REG_ESPACE,
            Err(Failure::Unable) => next::regcomp()(preg, pattern, cflags),
        }
    }
}

/// # Safety
///
/// `preg` is compiled. For the rest, see [`Execution::new`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regexec(
    preg: *mut PatternBuffer,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut RegMatch,
    eflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let pass_on = |preg| next::regexec()(preg, string, nmatch, pmatch, eflags);
        let Some((buffer, pattern)) = PatternBuffer::if_ours(preg) else { return pass_on(preg) };
        let wanted = if buffer.bits.has(Field::NO_SUB) { 0 } else { nmatch };
        let subject = Subject { start: string, len: None };
        let Some(mut execution) = Execution::new(subject, wanted, pmatch, eflags) else {
            return REG_BADPAT;
        };
        let search = || match execution.later_start() {
            Some((text, start)) if pattern.may_split_a_character(text, start) => {
                Err(Failure::Unable)
            }
            _ => execution.run(&mut pattern.reader(buffer)?),
        };
        let result = guarded(search).or_else(|failure| match failure {
            Failure::Unable => Ok(pattern.fallback()?.lend(buffer, pass_on)),
            // glibc's `regexec` would report its own lack of memory as no match.
            Failure::OutOfMemory => Err(failure),
        });
        result.unwrap_or(REG_ESPACE)
    }
}

/// Keeps glibc's wording and translations, which scripts and users know.
///
/// # Safety
///
/// `buffer` has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regerror(
    code: c_int,
    preg: *mut PatternBuffer,
    buffer: *mut c_char,
    size: usize,
) -> usize {
    // SAFETY: passed on from the caller. glibc does not look at `preg`.
    unsafe {
        if next::are_glibcs() && !(0..=LAST_GLIBC_CODE).contains(&code) {
            return copy_message(message_of(code).as_bytes(), buffer, size);
        }
        next::regerror()(code, preg, buffer, size)
    }
}

/// # Safety
///
/// `preg` is compiled, and no other thread is using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regfree(preg: *mut PatternBuffer) {
    // SAFETY: passed on from the caller. What glibc is left with are the fastmap and the
    // translation table, which it frees.
    unsafe {
        if next::are_glibcs() && (*preg).release() {
            libc::free(std::mem::replace(&mut (*preg).buffer, null_mut()));
        }
        next::regfree()(preg);
    }
}
