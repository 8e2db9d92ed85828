//! The flags, the error codes and their messages. `orbit_regex.h` repeats the numbers.

use std::ffi::{c_char, c_int};

use orbit_regex::{Error, ErrorCode};

pub const REG_EXTENDED: c_int = 1;
pub const REG_ICASE: c_int = 2;
pub const REG_NEWLINE: c_int = 4;
pub const REG_NOSUB: c_int = 8;
pub const REG_NOSPEC: c_int = 16;
pub const REG_MINIMAL: c_int = 32;
pub const REG_GNU: c_int = 64;

pub const ALL_CFLAGS: c_int =
    REG_EXTENDED | REG_ICASE | REG_NEWLINE | REG_NOSUB | REG_NOSPEC | REG_MINIMAL | REG_GNU;

pub const REG_NOTBOL: c_int = 1;
pub const REG_NOTEOL: c_int = 2;
pub const REG_STARTEND: c_int = 4;

pub const REG_NOMATCH: c_int = 1;
pub const REG_BADPAT: c_int = 2;
pub const REG_ESPACE: c_int = 12;

const ERRORS: [(c_int, ErrorCode, &str); 13] = [
    (REG_BADPAT, ErrorCode::BadPattern, "invalid regular expression or argument"),
    (3, ErrorCode::Collate, "unknown collating element"),
    (4, ErrorCode::Class, "unknown character class"),
    (5, ErrorCode::Escape, "trailing backslash or unknown escape"),
    (6, ErrorCode::BackReference, "back-reference to a group that is not there"),
    (7, ErrorCode::Bracket, "unclosed bracket expression"),
    (8, ErrorCode::Paren, "unbalanced parentheses"),
    (9, ErrorCode::Brace, "unclosed interval"),
    (10, ErrorCode::BadInterval, "invalid bounds in an interval"),
    (11, ErrorCode::Range, "invalid range in a bracket expression"),
    (REG_ESPACE, ErrorCode::Space, "a limit on size, memory or back-reference work was reached"),
    (13, ErrorCode::BadRepeat, "repetition operator with nothing to repeat"),
    (15, ErrorCode::Size, "interval bound too large"),
];

pub fn code_of(error: &Error) -> c_int {
    ERRORS.iter().find(|known| known.1 == error.code()).map_or(REG_BADPAT, |known| known.0)
}

pub fn message_of(code: c_int) -> &'static str {
    match code {
        0 => "success",
        REG_NOMATCH => "no match",
        _ => ERRORS
            .iter()
            .find(|known| known.0 == code)
            .map_or("unknown error code", |known| known.2),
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
