//! Everything that decides what a pattern means.

use std::borrow::Cow;
use std::ffi::{c_int, c_ulong};

use orbit_regex_c_core::Failure;
use orbit_regex_c_core::codes::{REG_NEWLINE, REG_NOSUB};
use orbit_regex_c_core::gnu::{RE_ICASE, RE_NO_SUB, syntax_of_cflags};

use crate::locale::GlibcLocale;

#[derive(PartialEq)]
pub struct Source<'p> {
    pub syntax: c_ulong,
    /// The flags of `regcomp`, or `None` for `re_compile_pattern`.
    pub cflags: Option<c_int>,
    pub locale: &'static GlibcLocale,
    pub pattern: Cow<'p, [u8]>,
}

impl<'p> Source<'p> {
    /// Fails if only glibc can serve the current locale.
    pub fn from_cflags(pattern: &'p [u8], cflags: c_int) -> Result<Self, Failure> {
        Ok(Self { cflags: Some(cflags), ..Self::from_syntax(pattern, syntax_of_cflags(cflags))? })
    }

    /// Fails if only glibc can serve the current locale.
    pub fn from_syntax(pattern: &'p [u8], syntax: c_ulong) -> Result<Self, Failure> {
        Ok(Self { syntax, cflags: None, locale: GlibcLocale::current()?, pattern: pattern.into() })
    }

    pub fn into_owned(self) -> Source<'static> {
        let Self { syntax, cflags, locale, pattern } = self;
        Source { syntax, cflags, locale, pattern: pattern.into_owned().into() }
    }

    pub fn ignores_case(&self) -> bool {
        self.syntax & RE_ICASE != 0
    }

    pub fn no_sub(&self) -> bool {
        self.cflags.map_or(self.syntax & RE_NO_SUB != 0, |cflags| cflags & REG_NOSUB != 0)
    }

    /// The value that compiling gives the buffer's field. The caller may change it afterwards.
    pub fn newline_anchor(&self) -> bool {
        self.cflags.is_none_or(|cflags| cflags & REG_NEWLINE != 0)
    }
}
