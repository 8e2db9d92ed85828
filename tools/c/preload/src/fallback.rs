//! glibc's own compilation of one of our patterns, for the searches that we cannot do exactly.

use std::ffi::CString;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use crate::abi::{FASTMAP_LEN, Field, PatternBuffer};
use crate::next::{lock_syntax_options, next, re_syntax_options};
use crate::source::Source;

pub struct Fallback(PatternBuffer);

impl Fallback {
    /// `None` if glibc runs out of memory.
    pub fn compile(source: &Source<'_>) -> Option<Self> {
        let mut compiled = Self(PatternBuffer::empty());
        let buffer = &raw mut compiled.0;
        // SAFETY: the buffer is empty, and each function gets the pattern in the form it takes.
        let succeeded = source.locale.while_current(|| unsafe {
            if let Some(cflags) = source.cflags {
                let pattern = CString::new(&*source.pattern).expect("it came from a C string");
                return (next().regcomp)(buffer, pattern.as_ptr(), cflags) == 0;
            }
            let _lock = lock_syntax_options();
            let callers_syntax = re_syntax_options;
            re_syntax_options = source.syntax;
            let (pattern, len) = (source.pattern.as_ptr().cast(), source.pattern.len());
            let error = (next().re_compile_pattern)(pattern, len, buffer);
            re_syntax_options = callers_syntax;
            (*buffer).fastmap = libc::malloc(FASTMAP_LEN).cast();
            error.is_null()
                && !(*buffer).fastmap.is_null()
                && (next().re_compile_fastmap)(buffer) == 0
        });
        succeeded.then_some(compiled)
    }

    /// Lends `search` a buffer with glibc's automaton and the fields that the caller has set.
    pub fn lend<T>(
        &self,
        callers: &PatternBuffer,
        search: impl FnOnce(*mut PatternBuffer) -> T,
    ) -> T {
        let mut lent = PatternBuffer {
            fastmap: if callers.fastmap.is_null() { null_mut() } else { self.0.fastmap },
            translate: callers.translate,
            bits: AtomicU8::new(callers.bits.load(Relaxed)),
            ..self.0
        };
        self.describe_fastmap(&lent);
        let result = search(&mut lent);
        callers.set(Field::REGS_ALLOCATED, lent.get(Field::REGS_ALLOCATED));
        result
    }

    /// # Safety
    ///
    /// The caller's fastmap has room for [`FASTMAP_LEN`] bytes.
    pub unsafe fn copy_fastmap_to(&self, callers: &PatternBuffer) {
        // SAFETY: `compile` filled ours, and the caller vouches for the other.
        unsafe { callers.fastmap.copy_from(self.0.fastmap, FASTMAP_LEN) };
        self.describe_fastmap(callers);
    }

    fn describe_fastmap(&self, buffer: &PatternBuffer) {
        buffer.set(Field::FASTMAP_ACCURATE, true);
        buffer.set(Field::CAN_BE_NULL, self.0.has(Field::CAN_BE_NULL));
    }
}

impl Drop for Fallback {
    fn drop(&mut self) {
        // SAFETY: the buffer is empty or was filled by glibc.
        unsafe { (next().regfree)(&mut self.0) }
    }
}
