//! Hands a match's groups to a caller of GNU's interface, allocating as its buffer says to.

use std::ffi::c_uint;
use std::ops::Range;
use std::ptr::null_mut;

use super::{Bits, Field};
use crate::offset::Offset;

// The values of `regs_allocated`.
const REGS_UNALLOCATED: u8 = 0;
const REGS_REALLOCATE: u8 = 1;

/// `struct re_registers`.
#[repr(C)]
pub struct Registers<O> {
    pub num_regs: c_uint,
    pub start: *mut O,
    pub end: *mut O,
}

impl<O: Offset> Registers<O> {
    const NONE: Self = Self { num_regs: 0, start: null_mut(), end: null_mut() };

    /// `re_set_registers`: these registers, or none if there are 0, for a buffer with these bits.
    pub fn given_to(self, bits: &Bits) -> Self {
        let (mode, registers) = match self.num_regs {
            0 => (REGS_UNALLOCATED, Self::NONE),
            _ => (REGS_REALLOCATE, self),
        };
        bits.set(Field::REGS_ALLOCATED, mode);
        registers
    }

    /// Makes room for a match, unless the arrays are fixed, and marks every register unset.
    /// Returns false if memory runs out.
    ///
    /// # Safety
    ///
    /// The arrays are as the buffer's `regs_allocated` says.
    #[inline]
    pub(super) unsafe fn prepare(&mut self, bits: &Bits, group_count: usize) -> bool {
        let mode = bits.get(Field::REGS_ALLOCATED);
        if mode == REGS_UNALLOCATED {
            *self = Self::NONE;
        }
        // Group 0, the pattern's groups, and an unset register that marks the end.
        let needed = group_count + 2;
        // SAFETY: arrays that are not fixed are null or came from `malloc`. In the end they have
        // `num_regs` entries.
        unsafe {
            if mode <= REGS_REALLOCATE && (self.num_regs as usize) < needed {
                if !self.grow(needed, mode) {
                    return false;
                }
                bits.set(Field::REGS_ALLOCATED, REGS_REALLOCATE);
            }
            (0..self.num_regs as usize).for_each(|group| self.store(group, None));
        }
        true
    }

    #[cold]
    unsafe fn grow(&mut self, len: usize, mode: u8) -> bool {
        let grow = |array: &mut *mut O| {
            // SAFETY: passed on from the caller.
            let grown = unsafe { libc::realloc(array.cast(), len * size_of::<O>()) };
            (!grown.is_null()).then(|| *array = grown.cast()).is_some()
        };
        let has_grown = grow(&mut self.start) && grow(&mut self.end);
        if has_grown {
            self.num_regs = len as c_uint;
        } else if mode == REGS_UNALLOCATED {
            // SAFETY: this call allocated it, and the caller will not know to free it.
            unsafe { libc::free(std::mem::replace(&mut self.start, null_mut()).cast()) };
        }
        has_grown
    }

    /// Ignores a group that fixed arrays have no room for.
    ///
    /// # Safety
    ///
    /// The arrays have `num_regs` entries.
    #[inline]
    pub(super) unsafe fn store(&mut self, group: usize, span: Option<Range<usize>>) {
        if group < self.num_regs as usize {
            let (start, end) = O::ends_of(span);
            // SAFETY: the index is in bounds.
            unsafe {
                self.start.add(group).write(start);
                self.end.add(group).write(end);
            }
        }
    }
}
