//! GNU's `re_*` functions, which the glibc and gnulib manuals document.
//!
//! # Safety
//!
//! For all of them: strings are readable for their lengths, a buffer's `fastmap` is null or has
//! 256 bytes, and registers are null or as the buffer's `regs_allocated` says.

use std::borrow::Cow;
use std::ffi::{c_char, c_int, c_uint, c_ulong};

use crate::abi::{PatternBuffer, Registers};
use crate::next::{lock_syntax_options, next, re_syntax_options};
use crate::search::{INTERNAL_ERROR, NO_MATCH, Search};
use crate::source::Source;
use crate::{attempt, recycle};

#[unsafe(no_mangle)]
unsafe extern "C" fn re_set_syntax(syntax: c_ulong) -> c_ulong {
    let _lock = lock_syntax_options();
    // SAFETY: it only sets the variable.
    unsafe { (next().re_set_syntax)(syntax) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn re_compile_pattern(
    pattern: *const c_char,
    len: usize,
    buffer: *mut PatternBuffer,
) -> *const c_char {
    // SAFETY: passed on from the caller, who has set `buffer`, `allocated` and `translate`.
    unsafe {
        if !next().are_glibcs {
            return (next().re_compile_pattern)(pattern, len, buffer);
        }
        (*buffer).release();
        let _lock = lock_syntax_options();
        let compile = || {
            recycle::reuse_or_compile(Source::from_syntax(bytes(pattern, len), re_syntax_options)?)
        };
        match (*buffer).translate.is_null().then(|| attempt(compile)).flatten() {
            Some(compiled) => {
                (*buffer).hold(compiled);
                std::ptr::null()
            }
            None => (next().re_compile_pattern)(pattern, len, buffer),
        }
    }
}

/// A caller who asks for the fastmap may read it, so it gets exactly glibc's.
#[unsafe(no_mangle)]
unsafe extern "C" fn re_compile_fastmap(buffer: *mut PatternBuffer) -> c_int {
    // SAFETY: passed on from the caller.
    unsafe {
        let Some((buffer, pattern)) = PatternBuffer::if_ours(buffer) else {
            return (next().re_compile_fastmap)(buffer);
        };
        match pattern.fallback() {
            Some(fallback) if !buffer.fastmap.is_null() => {
                fallback.copy_fastmap_to(buffer);
                0
            }
            _ => INTERNAL_ERROR,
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
            return (next().re_search)(buffer, string, len, start, range, registers);
        };
        let Ok(size) = len.try_into() else { return NO_MATCH };
        Search { text: bytes(string, size), start, range: Some(range), stop: len, registers }
            .run(buffer, pattern)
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
            return (next().re_match)(buffer, string, len, start, registers);
        };
        let Ok(size) = len.try_into() else { return NO_MATCH };
        Search { text: bytes(string, size), start, range: None, stop: len, registers }
            .run(buffer, pattern)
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
            let pass_on = next().re_search_2;
            return pass_on(buffer, head, head_len, tail, tail_len, start, range, registers, stop);
        };
        let Some(text) = joined(head, head_len, tail, tail_len).filter(|_| stop >= 0) else {
            return INTERNAL_ERROR;
        };
        Search { text: &text, start, range: Some(range), stop, registers }.run(buffer, pattern)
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
            let pass_on = next().re_match_2;
            return pass_on(buffer, head, head_len, tail, tail_len, start, registers, stop);
        };
        let Some(text) = joined(head, head_len, tail, tail_len).filter(|_| stop >= 0) else {
            return INTERNAL_ERROR;
        };
        Search { text: &text, start, range: None, stop, registers }.run(buffer, pattern)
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
    unsafe { (next().re_set_registers)(buffer, registers, count, starts, ends) }
}

/// An empty string may be null.
#[inline]
unsafe fn bytes<'s>(string: *const c_char, len: usize) -> &'s [u8] {
    // SAFETY: the caller vouches for the length.
    if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(string.cast(), len) } }
}

/// The two strings as one. `None` if a length is negative, or their sum is too large.
unsafe fn joined<'s>(
    head: *const c_char,
    head_len: c_int,
    tail: *const c_char,
    tail_len: c_int,
) -> Option<Cow<'s, [u8]>> {
    head_len.checked_add(tail_len)?;
    let (head_len, tail_len) = (head_len.try_into().ok()?, tail_len.try_into().ok()?);
    // SAFETY: the caller vouches for the lengths.
    Some(match unsafe { (bytes(head, head_len), bytes(tail, tail_len)) } {
        (only, []) | ([], only) => only.into(),
        (head, tail) => [head, tail].concat().into(),
    })
}
