//! A caller's text, which is measured only as far as a search asks.

use std::ffi::c_char;

#[derive(Clone, Copy)]
pub struct Text<'t> {
    start: *const c_char,
    /// The bytes that are known to belong to the text.
    known: &'t [u8],
    /// If not, the text goes on to a NUL.
    is_measured: bool,
}

impl<'t> Text<'t> {
    #[inline]
    pub fn counted(bytes: &'t [u8]) -> Self {
        Self { start: bytes.as_ptr().cast(), known: bytes, is_measured: true }
    }

    /// # Safety
    ///
    /// `start` is a C string that outlives the result.
    #[inline]
    pub unsafe fn terminated(start: *const c_char) -> Self {
        Self { start, known: &[], is_measured: false }
    }

    /// All of the text, if its length is known.
    #[inline]
    pub(crate) fn whole(&self) -> Option<&'t [u8]> {
        self.is_measured.then_some(self.known)
    }

    /// The first `len` bytes, or all of a shorter text.
    #[inline]
    pub(crate) fn prefix(&mut self, len: usize) -> &'t [u8] {
        let known = self.known.len();
        if !self.is_measured && known < len {
            // SAFETY: no byte so far was the NUL, so the string goes on from there.
            self.known = unsafe {
                bytes(self.start, known + libc::strnlen(self.start.add(known), len - known))
            };
            self.is_measured = self.known.len() < len;
        }
        &self.known[..len.min(self.known.len())]
    }
}

/// # Safety
///
/// `start` is readable for `len` bytes. An empty string may be null.
#[inline]
pub unsafe fn bytes<'s>(start: *const c_char, len: usize) -> &'s [u8] {
    // SAFETY: passed on from the caller.
    if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start.cast(), len) } }
}
