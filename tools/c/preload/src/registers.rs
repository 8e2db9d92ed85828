//! Hands a match's groups to a caller of GNU's interface, allocating as its buffer says to.

use std::ffi::{c_int, c_uint};
use std::ops::Range;

use crate::abi::{Field, PatternBuffer, Registers};

// The values of `regs_allocated`.
const REGS_UNALLOCATED: u8 = 0;
const REGS_REALLOCATE: u8 = 1;

impl Registers {
    /// Makes room for a match, unless the arrays are fixed, and marks every register unset.
    /// Returns false if memory runs out.
    ///
    /// # Safety
    ///
    /// The arrays are as the buffer's `regs_allocated` says.
    #[inline]
    pub unsafe fn prepare(&mut self, buffer: &PatternBuffer) -> bool {
        let mode = buffer.get(Field::REGS_ALLOCATED);
        if mode == REGS_UNALLOCATED {
            *self = Self { num_regs: 0, start: std::ptr::null_mut(), end: std::ptr::null_mut() };
        }
        // Group 0, the pattern's groups, and an unset register that marks the end.
        let needed = buffer.re_nsub + 2;
        if mode <= REGS_REALLOCATE && (self.num_regs as usize) < needed {
            for array in [&mut self.start, &mut self.end] {
                // SAFETY: the array is null or came from `malloc`.
                let grown = unsafe { libc::realloc(array.cast(), needed * size_of::<c_int>()) };
                if grown.is_null() {
                    return false;
                }
                *array = grown.cast();
            }
            self.num_regs = needed as c_uint;
            buffer.set(Field::REGS_ALLOCATED, REGS_REALLOCATE);
        }
        // SAFETY: the arrays now have `num_regs` entries.
        (0..self.num_regs as usize).for_each(|group| unsafe { self.store(group, None) });
        true
    }

    /// Ignores a group that fixed arrays have no room for.
    ///
    /// # Safety
    ///
    /// The arrays have `num_regs` entries.
    #[inline]
    pub unsafe fn store(&mut self, group: usize, span: Option<Range<usize>>) {
        if group < self.num_regs as usize {
            let (start, end) = span.map_or((-1, -1), |span| (span.start as _, span.end as _));
            // SAFETY: the index is in bounds.
            unsafe {
                self.start.add(group).write(start);
                self.end.add(group).write(end);
            }
        }
    }
}
