//! The functions of `include/orbit_regex.h`, which documents them.

use std::ffi::{CStr, c_char, c_int};

use orbit_regex_c_core::codes::{ALL_CFLAGS, REG_BADPAT, code_of, message_of};
use orbit_regex_c_core::{Codeset, Compiled, Subject, copy_message, guarded};

const MESSAGE_SIZE: usize = 108;

/// `orbit_regex_t`.
#[repr(C)]
pub struct RegexT {
    pub re_nsub: usize,
    compiled: Option<Box<Compiled>>,
    /// Why compiling failed. It is kept inline because nobody frees a pattern that failed.
    error: c_int,
    message: [u8; MESSAGE_SIZE],
}

/// `orbit_regmatch_t`.
pub type RegMatch = orbit_regex_c_core::RegMatch<isize>;

impl RegexT {
    fn compile(&mut self, pattern: Option<&[u8]>, cflags: c_int) -> c_int {
        let Some(pattern) = pattern.filter(|_| cflags & !ALL_CFLAGS == 0) else {
            return REG_BADPAT;
        };
        match Compiled::new(pattern, cflags, Codeset::current()) {
            Ok(compiled) => {
                self.re_nsub = compiled.group_count();
                self.compiled = Some(Box::new(compiled));
            }
            Err(error) => {
                self.error = code_of(&error);
                let message = error.to_string();
                self.message[..MESSAGE_SIZE - 1]
                    .iter_mut()
                    .zip(message.bytes())
                    .for_each(|(to, byte)| *to = byte);
            }
        }
        self.error
    }
}

/// # Safety
///
/// `preg` is null or writable, and `pattern` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regcomp(
    preg: *mut RegexT,
    pattern: *const c_char,
    cflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let len = if pattern.is_null() { 0 } else { CStr::from_ptr(pattern).count_bytes() };
        orbit_regncomp(preg, pattern, len, cflags)
    }
}

/// # Safety
///
/// `preg` is null or writable, and `pattern` is null or readable for `len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regncomp(
    preg: *mut RegexT,
    pattern: *const c_char,
    len: usize,
    cflags: c_int,
) -> c_int {
    if preg.is_null() {
        return REG_BADPAT;
    }
    // SAFETY: `preg` is writable, and is initialised before it is borrowed.
    let preg = unsafe {
        preg.write(RegexT { re_nsub: 0, compiled: None, error: 0, message: [0; MESSAGE_SIZE] });
        &mut *preg
    };
    // SAFETY: the caller vouches for the length.
    let pattern =
        (!pattern.is_null()).then(|| unsafe { std::slice::from_raw_parts(pattern.cast(), len) });
    guarded(|| preg.compile(pattern, cflags))
}

/// # Safety
///
/// `preg` is null or has been through `orbit_regcomp`. For the rest, see [`Compiled::execute`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regexec(
    preg: *const RegexT,
    string: *const c_char,
    nmatch: usize,
    pmatch: *mut RegMatch,
    eflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe { execute(preg, Subject { start: string, len: None }, nmatch, pmatch, eflags) }
}

/// # Safety
///
/// As for [`orbit_regexec`], with `string` readable for `len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regnexec(
    preg: *const RegexT,
    string: *const c_char,
    len: usize,
    nmatch: usize,
    pmatch: *mut RegMatch,
    eflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe { execute(preg, Subject { start: string, len: Some(len) }, nmatch, pmatch, eflags) }
}

#[inline(always)]
unsafe fn execute(
    preg: *const RegexT,
    subject: Subject,
    nmatch: usize,
    pmatch: *mut RegMatch,
    eflags: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    guarded(|| unsafe {
        let compiled = preg.as_ref().and_then(|preg| preg.compiled.as_ref());
        compiled.map_or(REG_BADPAT, |compiled| compiled.execute(subject, nmatch, pmatch, eflags))
    })
}

/// # Safety
///
/// `preg` is null or has been through `orbit_regcomp`, and `buffer` has room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regerror(
    code: c_int,
    preg: *const RegexT,
    buffer: *mut c_char,
    size: usize,
) -> usize {
    // SAFETY: passed on from the caller.
    unsafe {
        let failed = preg.as_ref().filter(|preg| code != 0 && preg.error == code);
        let detail = failed.and_then(|preg| CStr::from_bytes_until_nul(&preg.message).ok());
        copy_message(detail.map_or(message_of(code).as_bytes(), CStr::to_bytes), buffer, size)
    }
}

/// # Safety
///
/// `preg` is null or has been through `orbit_regcomp`, and no other thread is using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regfree(preg: *mut RegexT) {
    // SAFETY: passed on from the caller.
    if let Some(preg) = unsafe { preg.as_mut() } {
        preg.compiled = None;
    }
}
