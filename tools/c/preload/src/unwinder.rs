//! Links in the unwinder, so that no process has to load libgcc_s for this library's sake.

use std::ffi::{c_int, c_void};

use crate::next;

#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

// Keeps the function below out of the library's exports.
std::arch::global_asm!(".hidden __wrap__dl_find_object");

/// Takes the unwinder's calls of `_dl_find_object`. musl lacks that function, and would not start a
/// program whose preload asked for it by name.
#[unsafe(no_mangle)]
unsafe extern "C" fn __wrap__dl_find_object(address: *mut c_void, result: *mut c_void) -> c_int {
    type FindObject = unsafe extern "C" fn(*mut c_void, *mut c_void) -> c_int;
    // SAFETY: that is its type, and the arguments are passed on from the caller.
    unsafe {
        next::symbol::<Option<FindObject>>(libc::RTLD_NEXT, c"_dl_find_object")
            .map_or(-1, |find| find(address, result))
    }
}
