//! Keeps one of our patterns in a caller's buffer, and tells it from one of glibc's.

use std::ptr::null_mut;
use std::sync::atomic::AtomicU8;

use crate::abi::{FASTMAP_LEN, Field, PatternBuffer};
use crate::next::next;
use crate::pattern::Pattern;
use crate::recycle;

/// Stands in `allocated`, where glibc keeps a small size. No other field would do: that one and
/// `buffer` are the only two that a caller of `re_compile_pattern` must reset.
const OURS: usize = 0x6f72_6269_742d_7265_u64 as usize;

impl PatternBuffer {
    /// The buffer and its pattern, if that is one of ours.
    ///
    /// # Safety
    ///
    /// `buffer` was compiled, here or by the next library, and outlives the result.
    #[inline]
    pub unsafe fn if_ours<'b>(buffer: *const Self) -> Option<(&'b Self, &'b Pattern)> {
        // SAFETY: beside glibc, the caller's buffer has this type.
        let buffer = next().are_glibcs.then(|| unsafe { &*buffer })?;
        Some((buffer, buffer.ours()?))
    }

    #[inline]
    fn ours(&self) -> Option<&Pattern> {
        // SAFETY: only `hold` sets the mark, and the pointer beside it is live until `release`.
        (self.allocated == OURS).then(|| unsafe { self.buffer.cast::<Pattern>().as_ref() })?
    }

    /// Sets the fields as compiling does in glibc.
    pub fn hold(&mut self, mut pattern: Box<Pattern>) {
        debug_assert!(self.ours().is_none());
        pattern.callers_block = (self.buffer, self.allocated);
        self.syntax = pattern.source.syntax;
        self.re_nsub = pattern.group_count;
        self.bits = AtomicU8::new(0);
        self.set(Field::NO_SUB, pattern.source.no_sub());
        self.set(Field::NEWLINE_ANCHOR, pattern.source.newline_anchor());
        (self.allocated, self.used) = (OURS, size_of::<Pattern>());
        self.buffer = Box::into_raw(pattern).cast();
    }

    /// Lets go of our pattern, if there is one, and puts back the block that `hold` found.
    pub fn release(&mut self) -> bool {
        if self.ours().is_none() {
            return false;
        }
        // SAFETY: the pointer came from `Box::into_raw`, and is overwritten next.
        let mut pattern = unsafe { Box::<Pattern>::from_raw(self.buffer.cast()) };
        (self.buffer, self.allocated) =
            std::mem::replace(&mut pattern.callers_block, (null_mut(), 0));
        recycle::keep(pattern);
        true
    }

    /// Stands in for the fastmap that glibc fills unasked. Our searches do not read it, so it says
    /// that a match might start with any byte, which is never wrong.
    ///
    /// # Safety
    ///
    /// `fastmap` is null or has room for [`FASTMAP_LEN`] bytes.
    #[inline]
    pub unsafe fn fill_fastmap(&self) {
        if !self.fastmap.is_null() && !self.has(Field::FASTMAP_ACCURATE) {
            // SAFETY: the caller vouches for the room.
            unsafe { self.fastmap.write_bytes(1, FASTMAP_LEN) };
            self.set(Field::FASTMAP_ACCURATE, true);
        }
    }
}
