//! The structures of glibc's `<regex.h>`.

use std::ffi::{c_int, c_ulong, c_void};
use std::ptr::null_mut;

use orbit_regex_c_core::gnu::Bits;

/// `regmatch_t`.
pub type RegMatch = orbit_regex_c_core::RegMatch<c_int>;

/// `struct re_registers`.
pub type Registers = orbit_regex_c_core::gnu::Registers<c_int>;

/// `struct re_pattern_buffer`, which is also `regex_t`.
#[repr(C)]
pub struct PatternBuffer {
    pub buffer: *mut c_void,
    pub allocated: usize,
    pub used: usize,
    pub syntax: c_ulong,
    pub fastmap: *mut u8,
    pub translate: *mut u8,
    pub re_nsub: usize,
    pub bits: Bits,
}

const _: () = assert!(size_of::<PatternBuffer>() == size_of::<libc::regex_t>());

impl PatternBuffer {
    /// What `re_compile_pattern` can start from.
    pub fn empty() -> Self {
        Self {
            buffer: null_mut(),
            allocated: 0,
            used: 0,
            syntax: 0,
            fastmap: null_mut(),
            translate: null_mut(),
            re_nsub: 0,
            bits: Bits::default(),
        }
    }
}
