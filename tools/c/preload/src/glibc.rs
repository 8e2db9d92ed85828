//! The C library's own four functions, for the patterns that are not ours.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::sync::OnceLock;

use crate::{PatternBuffer, RegMatch};

pub struct Functions {
    pub regcomp: unsafe extern "C" fn(*mut PatternBuffer, *const c_char, c_int) -> c_int,
    pub regexec: unsafe extern "C" fn(
        *const PatternBuffer,
        *const c_char,
        usize,
        *mut RegMatch,
        c_int,
    ) -> c_int,
    pub regerror: unsafe extern "C" fn(c_int, *const PatternBuffer, *mut c_char, usize) -> usize,
    pub regfree: unsafe extern "C" fn(*mut PatternBuffer),
}

pub fn functions() -> &'static Functions {
    static FUNCTIONS: OnceLock<Functions> = OnceLock::new();
    // SAFETY: each type is that of the function of that name in <regex.h>.
    FUNCTIONS.get_or_init(|| unsafe {
        Functions {
            regcomp: next(c"regcomp"),
            regexec: next(c"regexec"),
            regerror: next(c"regerror"),
            regfree: next(c"regfree"),
        }
    })
}

/// # Safety
///
/// `Function` is the pointer type of the symbol.
unsafe fn next<Function>(name: &CStr) -> Function {
    // SAFETY: both strings are C strings, and the caller vouches for the type.
    unsafe {
        // Older glibcs give `dlsym` the first version of `regexec`, which ignores REG_STARTEND.
        let mut address: *mut c_void =
            libc::dlvsym(libc::RTLD_NEXT, name.as_ptr(), c"GLIBC_2.3.4".as_ptr());
        if address.is_null() {
            address = libc::dlsym(libc::RTLD_NEXT, name.as_ptr());
        }
        assert!(!address.is_null(), "this library is linked to a glibc, which has {name:?}");
        std::mem::transmute_copy(&address)
    }
}
