//! glibc's `regex_t`, and how to tell whose pattern it holds.

use std::ffi::{c_uint, c_void};
use std::ptr::null_mut;

use orbit_regex_c_core::Compiled;

/// glibc keeps the small size of its own automaton in `used`, so this value is never there.
const OURS: usize = 0x6f72_6269_742d_7265_u64 as usize;

/// `struct re_pattern_buffer`.
#[repr(C)]
pub struct PatternBuffer {
    buffer: *mut c_void,
    allocated: usize,
    used: usize,
    syntax: usize,
    fastmap: *mut c_void,
    translate: *mut c_void,
    re_nsub: usize,
    bit_fields: c_uint,
}

const _: () = assert!(size_of::<PatternBuffer>() == size_of::<libc::regex_t>());

impl PatternBuffer {
    /// What glibc's `regfree` leaves, and its `re_compile_pattern` can start from.
    pub const EMPTY: Self = Self {
        buffer: null_mut(),
        allocated: 0,
        used: 0,
        syntax: 0,
        fastmap: null_mut(),
        translate: null_mut(),
        re_nsub: 0,
        bit_fields: 0,
    };

    pub fn holding(compiled: Compiled) -> Self {
        let re_nsub = compiled.group_count();
        Self {
            buffer: Box::into_raw(Box::new(compiled)).cast(),
            used: OURS,
            re_nsub,
            ..Self::EMPTY
        }
    }

    #[inline]
    pub fn ours(&self) -> Option<&Compiled> {
        // SAFETY: only `holding` sets the mark, and the pointer beside it is live until it goes.
        (self.used == OURS).then(|| unsafe { &*self.buffer.cast() })
    }

    pub fn free_if_ours(&mut self) -> bool {
        if self.used != OURS {
            return false;
        }
        let held = std::mem::replace(self, Self { re_nsub: self.re_nsub, ..Self::EMPTY });
        // SAFETY: the pointer came from `Box::into_raw`, and the buffer no longer has it.
        drop(unsafe { Box::<Compiled>::from_raw(held.buffer.cast()) });
        true
    }
}
