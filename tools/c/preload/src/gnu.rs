//! GNU's `re_*` functions, which the glibc and gnulib manuals document.
//!
//! # Safety
//!
//! For all of them: strings are readable for their lengths, a buffer's `fastmap` is null or has
//! 256 bytes, and registers are null or as the buffer's `regs_allocated` says.

use std::ffi::{c_char, c_int, c_uint, c_ulong};

use orbit_regex_c_core::gnu::{INTERNAL_ERROR, NO_MATCH, OUT_OF_MEMORY, Search, TwoStrings};
use orbit_regex_c_core::{Failure, bytes, guarded};

use crate::abi::{PatternBuffer, Registers};
use crate::search::run;
use crate::source::Source;
use crate::{next, recycle, syntax_options};

#[unsafe(no_mangle)]
unsafe extern "C" fn re_set_syntax(syntax: c_ulong) -> c_ulong {
    // SAFETY: it only sets a variable.
    let pass_on = || unsafe { next::re_set_syntax()(syntax) };
    if next::are_glibcs() { syntax_options::replace(syntax) } else { pass_on() }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_compile_pattern(
    pattern: *const c_char,
    len: usize,
    buffer: *mut PatternBuffer,
) -> *const c_char {
    // SAFETY: passed on from the caller, who has set `buffer`, `allocated` and `translate`.
    unsafe {
        if !next::are_glibcs() {
            return next::re_compile_pattern()(pattern, len, buffer);
        }
        (*buffer).release();
        let compile = || {
            let source = Source::from_syntax(bytes(pattern, len), syntax_options::current())?;
            (*buffer).hold(recycle::reuse_or_compile(source)?)
        };
        match (*buffer).translate.is_null().then(|| guarded(compile)) {
            Some(Ok(())) => std::ptr::null(),
            Some(Err(Failure::OutOfMemory)) => OUT_OF_MEMORY.as_ptr(),
            _ => syntax_options::compile_in_glibc(pattern, len, buffer),
        }
    }
}

/// A caller who asks for the fastmap may read it, so it gets exactly glibc's.
#[unsafe(no_mangle)]
unsafe extern "C" fn re_compile_fastmap(buffer: *mut PatternBuffer) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let Some((buffer, pattern)) = PatternBuffer::if_ours(buffer) else {
            return next::re_compile_fastmap()(buffer);
        };
        match pattern.fallback() {
            Ok(fallback) if !buffer.fastmap.is_null() => {
                fallback.copy_fastmap_to(buffer);
                0
            }
            _ => INTERNAL_ERROR as c_int,
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_search(
    buffer: *mut PatternBuffer,
    string: *const c_char,
    len: c_int,
    start: c_int,
    range: c_int,
    registers: *mut Registers,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let Some((buffer, pattern)) = PatternBuffer::if_ours(buffer) else {
            return next::re_search()(buffer, string, len, start, range, registers);
        };
        let Ok(len) = len.try_into() else { return NO_MATCH as c_int };
        let search = Search::new(bytes(string, len), start as _, Some(range as _), len, registers);
        run(search, buffer, pattern) as c_int
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_match(
    buffer: *mut PatternBuffer,
    string: *const c_char,
    len: c_int,
    start: c_int,
    registers: *mut Registers,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let Some((buffer, pattern)) = PatternBuffer::if_ours(buffer) else {
            return next::re_match()(buffer, string, len, start, registers);
        };
        let Ok(len) = len.try_into() else { return NO_MATCH as c_int };
        let search = Search::new(bytes(string, len), start as _, None, len, registers);
        run(search, buffer, pattern) as c_int
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_search_2(
    buffer: *mut PatternBuffer,
    head: *const c_char,
    head_len: c_int,
    tail: *const c_char,
    tail_len: c_int,
    start: c_int,
    range: c_int,
    registers: *mut Registers,
    stop: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let Some((buffer, pattern)) = PatternBuffer::if_ours(buffer) else {
            let pass_on = next::re_search_2();
            return pass_on(buffer, head, head_len, tail, tail_len, start, range, registers, stop);
        };
        let strings = TwoStrings([(head, head_len), (tail, tail_len)]);
        strings.search(start as _, Some(range as _), stop, registers, |search| {
            run(search, buffer, pattern)
        }) as c_int
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_match_2(
    buffer: *mut PatternBuffer,
    head: *const c_char,
    head_len: c_int,
    tail: *const c_char,
    tail_len: c_int,
    start: c_int,
    registers: *mut Registers,
    stop: c_int,
) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let Some((buffer, pattern)) = PatternBuffer::if_ours(buffer) else {
            let pass_on = next::re_match_2();
            return pass_on(buffer, head, head_len, tail, tail_len, start, registers, stop);
        };
        let strings = TwoStrings([(head, head_len), (tail, tail_len)]);
        strings.search(start as _, None, stop, registers, |search| run(search, buffer, pattern))
            as c_int
    }
}

/// This touches only the fields that our buffers share with glibc's, so glibc's serves for both.
#[unsafe(no_mangle)]
unsafe extern "C" fn re_set_registers(
    buffer: *mut PatternBuffer,
    registers: *mut Registers,
    count: c_uint,
    starts: *mut c_int,
    ends: *mut c_int,
) {
    // SAFETY: passed on from the caller.
    unsafe { next::re_set_registers()(buffer, registers, count, starts, ends) }
}
