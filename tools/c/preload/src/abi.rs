//! The structures of glibc's `<regex.h>`.

use std::ffi::{c_int, c_uint, c_ulong, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// `regmatch_t`.
pub type RegMatch = orbit_regex_c_core::RegMatch<c_int>;

/// The size of a fastmap, which has an entry for each byte that a match might start with.
pub const FASTMAP_LEN: usize = 256;

/// `struct re_registers`.
#[repr(C)]
pub struct Registers {
    pub num_regs: c_uint,
    pub start: *mut c_int,
    pub end: *mut c_int,
}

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
    /// The bit fields. A search may write to them while other threads search too.
    pub bits: AtomicU8,
}

const _: () = assert!(size_of::<PatternBuffer>() == size_of::<libc::regex_t>());

/// One of the bit fields of a [`PatternBuffer`], as a mask.
#[derive(Clone, Copy)]
pub struct Field(u8);

impl Field {
    pub const CAN_BE_NULL: Self = Self::at(0, 1);
    pub const REGS_ALLOCATED: Self = Self::at(1, 2);
    pub const FASTMAP_ACCURATE: Self = Self::at(3, 1);
    pub const NO_SUB: Self = Self::at(4, 1);
    pub const NOT_BOL: Self = Self::at(5, 1);
    pub const NOT_EOL: Self = Self::at(6, 1);
    pub const NEWLINE_ANCHOR: Self = Self::at(7, 1);

    /// C compilers lay out bit fields from the high end on a big-endian machine.
    const fn at(position: u8, width: u8) -> Self {
        let shift = if cfg!(target_endian = "big") { 8 - position - width } else { position };
        Self(((1 << width) - 1) << shift)
    }
}

impl PatternBuffer {
    /// What `re_compile_pattern` can start from.
    pub const fn empty() -> Self {
        Self {
            buffer: null_mut(),
            allocated: 0,
            used: 0,
            syntax: 0,
            fastmap: null_mut(),
            translate: null_mut(),
            re_nsub: 0,
            bits: AtomicU8::new(0),
        }
    }

    #[inline]
    pub fn get(&self, Field(mask): Field) -> u8 {
        (self.bits.load(Relaxed) & mask) >> mask.trailing_zeros()
    }

    #[inline]
    pub fn has(&self, field: Field) -> bool {
        self.get(field) != 0
    }

    /// Writes only if the value changes, so that threads which share a buffer do not contend.
    #[inline]
    pub fn set(&self, field @ Field(mask): Field, value: impl Into<u8>) {
        let value = value.into();
        if self.get(field) != value {
            let others = self.bits.load(Relaxed) & !mask;
            self.bits.store(others | value << mask.trailing_zeros(), Relaxed);
        }
    }
}
