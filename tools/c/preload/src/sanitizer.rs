//! Lets a program that was built with AddressSanitizer start.

use std::ffi::c_char;

/// The sanitizer stops a program in which any library comes before its own, in case that library
/// replaces `malloc`. This one does not, and passes every call on to the sanitizer's `regcomp`.
#[unsafe(no_mangle)]
extern "C" fn __asan_default_options() -> *const c_char {
    c"verify_asan_link_order=0".as_ptr()
}
