//! The bit fields of `struct re_pattern_buffer`.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// A search may write to them while other threads search too.
#[repr(transparent)]
#[derive(Default)]
pub struct Bits(AtomicU8);

/// One of the fields, as a mask.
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

impl Bits {
    /// The fields as compiling leaves them.
    pub fn compiled(no_sub: bool, newline_anchor: bool) -> Self {
        let bits = Self::default();
        bits.set(Field::NO_SUB, no_sub);
        bits.set(Field::NEWLINE_ANCHOR, newline_anchor);
        bits
    }

    #[inline]
    pub fn get(&self, Field(mask): Field) -> u8 {
        (self.0.load(Relaxed) & mask) >> mask.trailing_zeros()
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
            let others = self.0.load(Relaxed) & !mask;
            self.0.store(others | value << mask.trailing_zeros(), Relaxed);
        }
    }
}

impl Clone for Bits {
    fn clone(&self) -> Self {
        Self(self.0.load(Relaxed).into())
    }
}
