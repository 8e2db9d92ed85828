//! Keeps one of our patterns in a caller's buffer, and tells it from one of glibc's.

use std::ptr::null_mut;

use orbit_regex_c_core::Failure;
use orbit_regex_c_core::gnu::{Bits, FASTMAP_LEN, Field};

use crate::abi::PatternBuffer;
use crate::deep_binding::{self, Room};
use crate::pattern::Pattern;
use crate::{next, recycle};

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
        let buffer = next::are_glibcs().then(|| unsafe { &*buffer })?;
        // SAFETY: only `hold` sets the marks, and the pattern is live until `release`.
        buffer.our_pattern().map(|pattern| (buffer, unsafe { &*pattern }))
    }

    #[inline]
    fn our_pattern(&self) -> Option<*mut Pattern> {
        // If glibc is called directly to compile into one of our buffers, it changes only `used`.
        let is_ours = self.allocated == OURS && self.used == size_of::<Room>();
        // SAFETY: beside the marks stands a room.
        (is_ours && !self.buffer.is_null())
            .then(|| unsafe { (*self.buffer.cast::<Room>()).pattern })
    }

    /// Sets the fields as compiling does in glibc.
    pub fn hold(&mut self, mut pattern: Box<Pattern>) -> Result<(), Failure> {
        debug_assert!(self.our_pattern().is_none());
        pattern.callers_block = (self.buffer, self.allocated);
        let source = &pattern.source;
        (self.syntax, self.re_nsub) = (source.syntax, pattern.group_count);
        self.bits = Bits::compiled(source.no_sub(), source.newline_anchor());
        // SAFETY: the room is written before it is used, and both are freed only by `release`.
        unsafe {
            let room = libc::malloc(size_of::<Room>()).cast::<Room>();
            if room.is_null() {
                return Err(Failure::OutOfMemory);
            }
            room.write(Room::vacant(Box::into_raw(pattern)));
            if !deep_binding::remember(room) {
                drop(Box::from_raw((*room).pattern));
                libc::free(room.cast());
                return Err(Failure::Unable);
            }
            (self.buffer, self.allocated, self.used) = (room.cast(), OURS, size_of::<Room>());
        }
        Ok(())
    }

    /// Lets go of our pattern, if there is one, and puts back the block that `hold` found.
    pub fn release(&mut self) -> bool {
        let Some(pattern) = self.our_pattern() else { return false };
        // SAFETY: the pointer came from `Box::into_raw`, and goes with the room. That holds an
        // automaton only once deep binding has begun.
        let mut pattern = unsafe {
            deep_binding::forget(&*pattern);
            if deep_binding::has_begun() {
                self.free_automaton()
            } else {
                libc::free(self.buffer)
            }
            Box::from_raw(pattern)
        };
        (self.buffer, self.allocated) =
            std::mem::replace(&mut pattern.callers_block, (null_mut(), 0));
        recycle::keep(pattern);
        true
    }

    /// Frees `buffer`, and leaves the fastmap and the translation table.
    ///
    /// # Safety
    ///
    /// `buffer` is an automaton of glibc's.
    pub unsafe fn free_automaton(&mut self) {
        // SAFETY: passed on from the caller.
        unsafe { next::regfree()(&mut Self { buffer: self.buffer, ..Self::empty() }) };
        (self.buffer, self.allocated) = (null_mut(), 0);
    }

    /// Stands in for the fastmap that glibc fills unasked. Our searches do not read it, so it says
    /// that a match might start with any byte, which is never wrong.
    ///
    /// # Safety
    ///
    /// `fastmap` is null or has room for [`FASTMAP_LEN`] bytes.
    #[inline]
    pub unsafe fn fill_fastmap(&self, pattern: &Pattern) {
        if !self.fastmap.is_null() && !self.bits.has(Field::FASTMAP_ACCURATE) {
            // SAFETY: the caller vouches for the room.
            unsafe { self.fastmap.write_bytes(1, FASTMAP_LEN) };
            self.bits.set(Field::CAN_BE_NULL, pattern.can_be_null);
            self.bits.set(Field::FASTMAP_ACCURATE, true);
        }
    }
}
