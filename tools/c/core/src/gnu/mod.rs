//! GNU's `re_*` interface, as far as it is the same in both forms.

mod bits;
mod registers;
mod search;

use std::ffi::{CStr, c_int, c_ulong};

use crate::codes::{REG_EXTENDED, REG_ICASE, REG_NEWLINE};

pub use bits::{Bits, Field};
pub use registers::Registers;
pub use search::{INTERNAL_ERROR, NO_MATCH, Search, TwoStrings};

/// The size of a fastmap, which has an entry for each byte that a match might start with.
pub const FASTMAP_LEN: usize = 256;

/// The result of `re_compile_pattern` in that case.
pub const OUT_OF_MEMORY: &CStr = c"Memory exhausted";

// The syntax bits that the C interface reads itself.
pub const RE_ICASE: c_ulong = 1 << 22;
pub const RE_NO_SUB: c_ulong = 1 << 25;

/// The syntax bits that glibc's `regcomp` compiles with.
pub fn syntax_of_cflags(cflags: c_int) -> c_ulong {
    let (posix_basic, posix_extended) = (0x101_02c6, 0x3_b2fc);
    let (dot_newline, hat_lists_not_newline) = (1 << 6, 1 << 8);
    let has = |flag| cflags & flag != 0;
    let mut syntax = if has(REG_EXTENDED) { posix_extended } else { posix_basic };
    if has(REG_ICASE) {
        syntax |= RE_ICASE;
    }
    if has(REG_NEWLINE) {
        syntax = syntax & !dot_newline | hat_lists_not_newline;
    }
    syntax
}
