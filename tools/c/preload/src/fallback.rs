//! glibc's own compilation of one of our patterns, for the searches that we cannot do exactly.

use std::ffi::CString;
use std::ptr::null_mut;

use orbit_regex_c_core::gnu::{FASTMAP_LEN, Field};

use crate::abi::PatternBuffer;
use crate::source::Source;
use crate::{next, syntax_options};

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
                return next::regcomp()(buffer, pattern.as_ptr(), cflags) == 0;
            }
            let (pattern, len) = (source.pattern.as_ptr().cast(), source.pattern.len());
            let error = syntax_options::lend(source.syntax, || {
                next::re_compile_pattern()(pattern, len, buffer)
            });
            (*buffer).fastmap = libc::malloc(FASTMAP_LEN).cast();
            error.is_null()
                && !(*buffer).fastmap.is_null()
                && next::re_compile_fastmap()(buffer) == 0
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
            bits: callers.bits.clone(),
            ..self.0
        };
        self.describe_fastmap(&lent);
        let result = search(&mut lent);
        callers.bits.set(Field::REGS_ALLOCATED, lent.bits.get(Field::REGS_ALLOCATED));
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

    /// Moves the head of the automaton, to which nothing points but the buffer.
    pub fn move_into(mut self, room: &mut [usize]) {
        if self.0.used <= size_of_val(room) {
            // SAFETY: `used` is the size of the head. The rest now belongs to the copy.
            unsafe {
                self.0.buffer.copy_to_nonoverlapping(room.as_mut_ptr().cast(), self.0.used);
                libc::free(std::mem::replace(&mut self.0.buffer, null_mut()));
            }
        }
    }

    fn describe_fastmap(&self, buffer: &PatternBuffer) {
        buffer.bits.set(Field::FASTMAP_ACCURATE, true);
        buffer.bits.set(Field::CAN_BE_NULL, self.0.bits.has(Field::CAN_BE_NULL));
    }
}

impl Drop for Fallback {
    fn drop(&mut self) {
        // SAFETY: the buffer is empty or was filled by glibc.
        unsafe { next::regfree()(&mut self.0) }
    }
}
