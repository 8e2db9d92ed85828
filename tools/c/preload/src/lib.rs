//! `regcomp`, `regexec`, `regerror` and `regfree` in glibc's binary interface, for `LD_PRELOAD`.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod buffer;
mod glibc;

use std::ffi::{CStr, c_char, c_int};

use orbit_regex_c_core::codes::{CLASSIC_CFLAGS, REG_GNU, code_of, message_of};
use orbit_regex_c_core::{Codeset, Compiled, Subject, copy_message, guarded};

use buffer::PatternBuffer;

type RegMatch = orbit_regex_c_core::RegMatch<c_int>;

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
    // SAFETY: passed on from the caller. The buffer is initialised before anything can fail, so
    // a careless `regfree` after an error is as harmless as it is with glibc.
    guarded(|| unsafe {
        let codeset = Codeset::current();
        if codeset == Codeset::Other {
            return (glibc::functions().regcomp)(preg, pattern, cflags);
        }
        preg.write(PatternBuffer::EMPTY);
        // Like glibc, ignore the bits that it does not define.
        let cflags = cflags & CLASSIC_CFLAGS | REG_GNU;
        match Compiled::new(CStr::from_ptr(pattern).to_bytes(), cflags, codeset) {
            Ok(compiled) => {
                preg.write(PatternBuffer::holding(compiled));
                0
            }
            Err(error) => code_of(&error),
        }
    })
}

/// # Safety
///
/// `preg` was compiled here or by glibc. For the rest, see [`Compiled::execute`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regexec(
    preg: *const PatternBuffer,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut RegMatch,
    eflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    guarded(|| unsafe {
        match (*preg).ours() {
            Some(compiled) => {
                compiled.execute(Subject { start: string, len: None }, nmatch, pmatch, eflags)
            }
            None => (glibc::functions().regexec)(preg, string, nmatch, pmatch, eflags),
        }
    })
}

/// Keeps glibc's wording and translations, which scripts and users know.
///
/// # Safety
///
/// `buffer` has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regerror(
    code: c_int,
    preg: *const PatternBuffer,
    buffer: *mut c_char,
    size: usize,
) -> usize {
    // SAFETY: passed on from the caller. glibc does not look at `preg`.
    unsafe {
        match code {
            0..=LAST_GLIBC_CODE => (glibc::functions().regerror)(code, preg, buffer, size),
            _ => copy_message(message_of(code).as_bytes(), buffer, size),
        }
    }
}

/// # Safety
///
/// `preg` was compiled here or by glibc, and no other thread is using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn regfree(preg: *mut PatternBuffer) {
    // SAFETY: passed on from the caller.
    unsafe {
        if !(*preg).free_if_ours() {
            (glibc::functions().regfree)(preg);
        }
    }
}
