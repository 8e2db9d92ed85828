//! POSIX's four functions.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::null_mut;

use orbit_regex_c_core::codes::{REG_BADPAT, REG_NOMATCH, message_of};
use orbit_regex_c_core::{Execution, Subject, copy_message};

use crate::abi::{FASTMAP_LEN, Field, PatternBuffer, RegMatch};
use crate::next::next;
use crate::source::Source;
use crate::{attempt, recycle};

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
        let compile = || {
            let source = Source::from_cflags(CStr::from_ptr(pattern).to_bytes(), cflags)?;
            recycle::reuse_or_compile(source)
        };
        let Some(compiled) = next().are_glibcs.then(|| attempt(compile)).flatten() else {
            return (next().regcomp)(preg, pattern, cflags);
        };
        let fastmap = libc::malloc(FASTMAP_LEN).cast();
        preg.write(PatternBuffer { fastmap, ..PatternBuffer::empty() });
        (*preg).hold(compiled);
        (*preg).fill_fastmap();
        0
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
        let pass_on = |preg| (next().regexec)(preg, string, nmatch, pmatch, eflags);
        let Some((buffer, pattern)) = PatternBuffer::if_ours(preg) else { return pass_on(preg) };
        let wanted = if buffer.has(Field::NO_SUB) { 0 } else { nmatch };
        let subject = Subject { start: string, len: None };
        let Some(execution) = Execution::new(subject, wanted, pmatch, eflags) else {
            return REG_BADPAT;
        };
        let search = || {
            let (text, start) = (execution.text, execution.start);
            let regex =
                pattern.regex_for(buffer, text, start, pattern.screen.classify(text, start))?;
            Some(execution.run(regex)).filter(|&code| code == 0 || code == REG_NOMATCH)
        };
        // glibc's `regexec` also reports a lack of memory as no match.
        attempt(search)
            .or_else(|| Some(pattern.fallback()?.lend(buffer, pass_on)))
            .unwrap_or(REG_NOMATCH)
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
        if next().are_glibcs && !(0..=LAST_GLIBC_CODE).contains(&code) {
            return copy_message(message_of(code).as_bytes(), buffer, size);
        }
        (next().regerror)(code, preg, buffer, size)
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
        if next().are_glibcs && (*preg).release() {
            libc::free(std::mem::replace(&mut (*preg).buffer, null_mut()));
        }
        (next().regfree)(preg);
    }
}
