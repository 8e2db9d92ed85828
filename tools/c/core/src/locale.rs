//! The encoding of the calling thread's locale.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codeset {
    /// The C locale.
    Ascii,
    Utf8,
    Other,
}

impl Codeset {
    #[cfg(unix)]
    pub fn current() -> Self {
        // SAFETY: the result is a C string, valid until this thread's locale changes.
        let name = unsafe { std::ffi::CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) };
        match name.to_bytes() {
            b"UTF-8" => Self::Utf8,
            b"ANSI_X3.4-1968" | b"US-ASCII" | b"ASCII" | b"" => Self::Ascii,
            _ => Self::Other,
        }
    }

    #[cfg(not(unix))]
    pub fn current() -> Self {
        Self::Ascii
    }
}
