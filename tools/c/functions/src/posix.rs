//! POSIX's four functions, and their forms for counted strings.

use std::ffi::{CStr, c_char, c_int};

use orbit_regex::Syntax;
use orbit_regex::bytes::RegexBuilder;
use orbit_regex_c_core::codes::*;
use orbit_regex_c_core::gnu::{Bits, FASTMAP_LEN, Field, syntax_of_cflags};
use orbit_regex_c_core::{Execution, Failure, Subject, bytes, guarded};

use crate::buffer::RegexT;
use crate::pattern::Pattern;

/// `orbit_regmatch_t`.
pub type RegMatch = orbit_regex_c_core::RegMatch<isize>;

fn set_options(builder: &mut RegexBuilder, cflags: c_int) {
    let has = |flag| cflags & flag != 0;
    let grammar = if has(REG_EXTENDED) { Syntax::Extended } else { Syntax::Basic };
    builder
        .syntax(if has(REG_NOSPEC) { Syntax::Literal } else { grammar })
        .case_insensitive(has(REG_ICASE))
        .no_groups(has(REG_NOSUB))
        .minimal(has(REG_MINIMAL))
        .gnu(has(REG_GNU));
}

/// Fills an empty `preg`, and returns the result of `regcomp`.
fn compile(preg: &mut RegexT, pattern: &[u8], cflags: c_int) -> Result<c_int, Failure> {
    let has = |flag| cflags & flag != 0;
    match Pattern::new(pattern, |builder| set_options(builder, cflags), has(REG_NEWLINE))? {
        Ok(pattern) => {
            let bits = Bits::compiled(has(REG_NOSUB), has(REG_NEWLINE));
            preg.hold(pattern, syntax_of_cflags(cflags), bits);
        }
        Err(error) => {
            *preg = RegexT::refused(code_of(&error), error.to_string().as_bytes());
            return Ok(code_of(&error));
        }
    }
    // glibc's `regcomp` makes a fastmap. That takes a second parse, which other callers are spared.
    if has(REG_GNU) {
        // SAFETY: any size may be asked for.
        preg.fastmap = unsafe { libc::malloc(FASTMAP_LEN) }.cast();
        preg.fill_fastmap(preg.pattern().expect("it was just compiled"))?;
    }
    Ok(0)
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
    // SAFETY: `preg` is writable, and is initialised before it is borrowed. The caller vouches for
    // the length.
    unsafe {
        preg.write(RegexT::empty());
        if pattern.is_null() || cflags & !ALL_CFLAGS != 0 {
            return REG_BADPAT;
        }
        guarded(|| compile(&mut *preg, bytes(pattern, len), cflags)).unwrap_or_else(|_| {
            (*preg).free();
            REG_ESPACE
        })
    }
}

/// # Safety
///
/// `preg` is null or has been compiled. For the rest, see [`Execution::new`].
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
    let Some(preg) = (unsafe { preg.as_ref() }) else { return REG_BADPAT };
    let Some(pattern) = preg.pattern() else { return REG_BADPAT };
    let wanted = if preg.bits().has(Field::NO_SUB) { 0 } else { nmatch };
    // SAFETY: passed on from the caller.
    let execution = unsafe { Execution::new(subject, wanted, pmatch, eflags) };
    let Some(mut execution) = execution else { return REG_BADPAT };
    guarded(|| execution.run(&mut preg.reader(pattern)?)).unwrap_or(REG_ESPACE)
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
        let reason = preg.as_ref().and_then(|preg| preg.reason_for(code));
        copy_message(reason.map_or(message_of(code).as_bytes(), CStr::to_bytes), buffer, size)
    }
}

/// # Safety
///
/// `preg` is null or has been through a compiling function, and no other thread is using it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_regfree(preg: *mut RegexT) {
    // SAFETY: passed on from the caller.
    unsafe { preg.as_mut().into_iter().for_each(|preg| preg.free()) }
}
