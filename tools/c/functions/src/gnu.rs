//! GNU's `re_*` functions.
//!
//! # Safety
//!
//! For all of them: strings are readable for their lengths, a buffer's `fastmap` and `translate`
//! are null or have 256 bytes, and registers are null or as the buffer's `regs_allocated` says.

#![expect(clippy::missing_safety_doc, reason = "the module says it for all")]

use std::ffi::{CStr, c_char, c_int, c_uint, c_ulong};

use orbit_regex::bytes::RegexBuilder;
use orbit_regex::{Error, ErrorCode};
use orbit_regex_c_core::gnu::{
    Bits, Field, INTERNAL_ERROR, NO_MATCH, OUT_OF_MEMORY, RE_NO_SUB, Search, TwoStrings,
};
use orbit_regex_c_core::{bytes, guarded};

use crate::buffer::RegexT;
use crate::pattern::Pattern;
use crate::translate::translated_pattern;

/// `struct orbit_re_registers`.
pub type Registers = orbit_regex_c_core::gnu::Registers<isize>;

/// The syntax bits of the next `re_compile_pattern`. Programs also assign to it directly.
#[unsafe(export_name = "orbit_re_syntax_options")]
pub static mut SYNTAX_OPTIONS: c_ulong = 0;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_set_syntax(syntax: c_ulong) -> c_ulong {
    // SAFETY: as in glibc, threads that use the variable must take turns.
    unsafe { (&raw mut SYNTAX_OPTIONS).replace(syntax) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_compile_pattern(
    pattern: *const c_char,
    len: usize,
    buffer: *mut RegexT,
) -> *const c_char {
    // SAFETY: passed on from the caller, who has set `buffer`, `allocated` and `translate`.
    let (pattern, buffer, syntax) = unsafe { (bytes(pattern, len), &mut *buffer, SYNTAX_OPTIONS) };
    buffer.release();
    let compile = || {
        let translated = buffer.table().map(|table| translated_pattern(pattern, table, syntax));
        let pattern = translated.as_deref().unwrap_or(pattern);
        // Programs take every negative result for no match, so a search has no budget.
        #[allow(clippy::useless_conversion, reason = "a C long has 32 bits on some machines")]
        let set_options = |builder: &mut RegexBuilder| {
            builder.syntax_bits(syntax.into()).backref_work_limit(u64::MAX);
        };
        Ok(Pattern::new(pattern, set_options, true)?.map_err(|error| gnu_message(&error, pattern)))
    };
    match guarded(compile).unwrap_or(Err(OUT_OF_MEMORY)) {
        Ok(pattern) => {
            buffer.hold(pattern, syntax, Bits::compiled(syntax & RE_NO_SUB != 0, true));
            std::ptr::null()
        }
        Err(message) => message.as_ptr(),
    }
}

/// The interface returns no code, so programs and their tests know an error by these words.
fn gnu_message(error: &Error, pattern: &[u8]) -> &'static CStr {
    let culprit = pattern.get(error.span()).unwrap_or_default();
    match error.code() {
        ErrorCode::Collate => c"Invalid collation character",
        ErrorCode::Class => c"Invalid character class name",
        ErrorCode::Escape => c"Trailing backslash",
        ErrorCode::BackReference => c"Invalid back reference",
        ErrorCode::Bracket => c"Unmatched [, [^, [:, [., or [=",
        ErrorCode::Paren if culprit.ends_with(b")") => c"Unmatched ) or \\)",
        ErrorCode::Paren => c"Unmatched ( or \\(",
        ErrorCode::Brace => c"Unmatched \\{",
        ErrorCode::BadInterval => c"Invalid content of \\{\\}",
        ErrorCode::Range => c"Invalid range end",
        ErrorCode::BadRepeat => c"Invalid preceding regular expression",
        ErrorCode::Space | ErrorCode::Size => c"Regular expression too big",
        _ => c"Invalid regular expression",
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_compile_fastmap(buffer: *mut RegexT) -> c_int {
    // SAFETY: passed on from the caller.
    let buffer = unsafe { &*buffer };
    let is_filled = buffer.pattern().is_some_and(|pattern| buffer.fill_fastmap(pattern).is_ok());
    if is_filled { 0 } else { INTERNAL_ERROR as c_int }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_search(
    buffer: *mut RegexT,
    string: *const c_char,
    len: isize,
    start: isize,
    range: isize,
    registers: *mut Registers,
) -> isize {
    let Ok(len) = len.try_into() else { return NO_MATCH };
    // SAFETY: passed on from the caller.
    unsafe { run(&*buffer, Search::new(bytes(string, len), start, Some(range), len, registers)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_match(
    buffer: *mut RegexT,
    string: *const c_char,
    len: isize,
    start: isize,
    registers: *mut Registers,
) -> isize {
    let Ok(len) = len.try_into() else { return NO_MATCH };
    // SAFETY: passed on from the caller.
    unsafe { run(&*buffer, Search::new(bytes(string, len), start, None, len, registers)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_search_2(
    buffer: *mut RegexT,
    head: *const c_char,
    head_len: isize,
    tail: *const c_char,
    tail_len: isize,
    start: isize,
    range: isize,
    registers: *mut Registers,
    stop: isize,
) -> isize {
    let strings = TwoStrings([(head, head_len), (tail, tail_len)]);
    // SAFETY: passed on from the caller.
    unsafe { strings.search(start, Some(range), stop, registers, |search| run(&*buffer, search)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_match_2(
    buffer: *mut RegexT,
    head: *const c_char,
    head_len: isize,
    tail: *const c_char,
    tail_len: isize,
    start: isize,
    registers: *mut Registers,
    stop: isize,
) -> isize {
    let strings = TwoStrings([(head, head_len), (tail, tail_len)]);
    // SAFETY: passed on from the caller.
    unsafe { strings.search(start, None, stop, registers, |search| run(&*buffer, search)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn orbit_re_set_registers(
    buffer: *mut RegexT,
    registers: *mut Registers,
    num_regs: c_uint,
    start: *mut isize,
    end: *mut isize,
) {
    // SAFETY: passed on from the caller.
    unsafe { registers.write(Registers { num_regs, start, end }.given_to((*buffer).bits())) }
}

unsafe fn run(buffer: &RegexT, search: Option<Search<'_, isize>>) -> isize {
    let (Some(pattern), Some(search)) = (buffer.pattern(), search) else { return NO_MATCH };
    let bits = buffer.bits();
    if search.first < search.last && !buffer.fastmap.is_null() && !bits.has(Field::FASTMAP_ACCURATE)
    {
        // Only the caller reads the fastmap, which after a failure is still marked as out of date.
        _ = buffer.fill_fastmap(pattern);
    }
    // SAFETY: passed on from the caller.
    guarded(|| unsafe { search.run(&mut buffer.reader(pattern)?, bits, buffer.re_nsub) })
        .unwrap_or(INTERNAL_ERROR)
}
