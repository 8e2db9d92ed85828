//! `orbit_regex_t`, which is also GNU's `struct re_pattern_buffer`.

use std::ffi::{CStr, c_int, c_ulong, c_void};
use std::mem::ManuallyDrop;
use std::ptr::null_mut;

use orbit_regex_c_core::gnu::{Bits, FASTMAP_LEN, Field};
use orbit_regex_c_core::{Failure, guarded};

use crate::pattern::{Pattern, PatternReader};
use crate::translate::Table;

/// Stands in `allocated` while `buffer` is a pattern of ours, and not a block of the caller's.
const OURS: usize = usize::MAX;
/// Gives the structure the size that released programs have room for.
const TAIL_SIZE: usize = 112 - 2 * size_of::<usize>();

#[repr(C)]
pub struct RegexT {
    pub re_nsub: usize,
    buffer: *mut c_void,
    pub(crate) fastmap: *mut [u8; FASTMAP_LEN],
    translate: *mut Table,
    tail: Tail,
}

/// Nobody frees a pattern that failed to compile, so the reason is kept inline, over the fields
/// that mean nothing while `buffer` is null.
#[repr(C)]
union Tail {
    fields: ManuallyDrop<Fields>,
    refusal: Refusal,
}

#[repr(C)]
struct Fields {
    allocated: usize,
    used: usize,
    syntax: c_ulong,
    bits: Bits,
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Refusal {
    code: u8,
    message: [u8; TAIL_SIZE - 1],
}

impl RegexT {
    pub(crate) fn empty() -> Self {
        Self::refused(0, b"")
    }

    pub(crate) fn refused(code: c_int, reason: &[u8]) -> Self {
        let mut message = [0; TAIL_SIZE - 1];
        let len = reason.len().min(message.len() - 1);
        message[..len].copy_from_slice(&reason[..len]);
        let tail = Tail { refusal: Refusal { code: code as u8, message } };
        Self { re_nsub: 0, buffer: null_mut(), fastmap: null_mut(), translate: null_mut(), tail }
    }

    /// Why `regcomp` returned `code`, if it did.
    pub(crate) fn reason_for(&self, code: c_int) -> Option<&CStr> {
        // SAFETY: any bytes are a valid refusal.
        let refusal = unsafe { &self.tail.refusal };
        let is_refused = self.buffer.is_null() && code != 0 && c_int::from(refusal.code) == code;
        is_refused.then(|| CStr::from_bytes_until_nul(&refusal.message).ok())?
    }

    #[inline]
    fn fields(&self) -> &Fields {
        // SAFETY: any bytes are valid fields.
        unsafe { &self.tail.fields }
    }

    #[inline]
    pub(crate) fn bits(&self) -> &Bits {
        &self.fields().bits
    }

    #[inline]
    pub(crate) fn table(&self) -> Option<&Table> {
        // SAFETY: callers set the field to null or to a table.
        unsafe { self.translate.as_ref() }
    }

    #[inline]
    pub(crate) fn pattern(&self) -> Option<&Pattern> {
        // SAFETY: only `hold` sets the mark, and the pointer beside it is live until `release`.
        let pattern = || unsafe { self.buffer.cast::<Pattern>().as_ref() };
        (!self.buffer.is_null() && self.fields().allocated == OURS).then(pattern)?
    }

    /// Reads texts by the fields as they are now.
    #[inline(always)]
    pub(crate) fn reader<'b>(&'b self, pattern: &'b Pattern) -> Result<PatternReader<'b>, Failure> {
        pattern.reader(self.bits().has(Field::NEWLINE_ANCHOR), self.table())
    }

    /// Sets the fields as compiling does in glibc. Follows `release`.
    pub(crate) fn hold(&mut self, mut pattern: Box<Pattern>, syntax: c_ulong, bits: Bits) {
        pattern.callers_block = self.buffer;
        self.re_nsub = pattern.group_count;
        self.buffer = Box::into_raw(pattern).cast();
        let fields = Fields { allocated: OURS, used: size_of::<Pattern>(), syntax, bits };
        self.tail.fields = ManuallyDrop::new(fields);
    }

    /// Drops our pattern, if there is one, and puts back the block that `hold` found.
    pub(crate) fn release(&mut self) {
        if self.pattern().is_some() {
            // SAFETY: the pointer came from `Box::into_raw`, and is overwritten next.
            let pattern = unsafe { Box::<Pattern>::from_raw(self.buffer.cast()) };
            self.buffer = pattern.callers_block;
        }
        self.tail = Self::empty().tail;
    }

    /// `regfree`, which in GNU's interface also frees what the caller put in the fields.
    ///
    /// # Safety
    ///
    /// The caller's pointers are null or came from `malloc`.
    pub(crate) unsafe fn free(&mut self) {
        if !self.buffer.is_null() {
            self.release();
        }
        let blocks = [self.buffer, self.fastmap.cast(), self.translate.cast()];
        (self.buffer, self.fastmap, self.translate) = (null_mut(), null_mut(), null_mut());
        // SAFETY: passed on from the caller.
        blocks.into_iter().for_each(|block| unsafe { libc::free(block) });
    }

    /// `re_compile_fastmap`.
    #[cold]
    pub(crate) fn fill_fastmap(&self, pattern: &Pattern) -> Result<(), Failure> {
        let summary = guarded(|| Ok(pattern.builder.summary()?))?;
        if !self.fastmap.is_null() {
            let entry = |may_start: bool| u8::from(may_start || summary.can_be_empty);
            // SAFETY: callers set the field to null or to a fastmap.
            unsafe { self.fastmap.write(summary.first_bytes.map(entry)) };
            self.bits().set(Field::FASTMAP_ACCURATE, true);
        }
        self.bits().set(Field::CAN_BE_NULL, summary.can_be_empty);
        Ok(())
    }
}

#[cfg(target_pointer_width = "64")]
const _: () = assert!(size_of::<RegexT>() == 128);
