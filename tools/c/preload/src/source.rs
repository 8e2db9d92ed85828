//! Everything that decides what a pattern means.

use std::borrow::Cow;
use std::ffi::{c_int, c_ulong};

use orbit_regex_c_core::codes::{REG_EXTENDED, REG_ICASE, REG_NEWLINE, REG_NOSUB};

use crate::locale::GlibcLocale;

// From <regex.h>.
const RE_SYNTAX_POSIX_BASIC: c_ulong = 0x101_02c6;
const RE_SYNTAX_POSIX_EXTENDED: c_ulong = 0x3_b2fc;
const RE_DOT_NEWLINE: c_ulong = 1 << 6;
const RE_HAT_LISTS_NOT_NEWLINE: c_ulong = 1 << 8;
const RE_ICASE: c_ulong = 1 << 22;
const RE_NO_SUB: c_ulong = 1 << 25;

#[derive(PartialEq)]
pub struct Source<'p> {
    pub syntax: c_ulong,
    /// The flags of `regcomp`, or `None` for `re_compile_pattern`.
    pub cflags: Option<c_int>,
    pub locale: &'static GlibcLocale,
    pub pattern: Cow<'p, [u8]>,
}

impl<'p> Source<'p> {
    /// `None` if only glibc can serve the current locale.
    pub fn from_cflags(pattern: &'p [u8], cflags: c_int) -> Option<Self> {
        let has = |flag| cflags & flag != 0;
        let mut syntax =
            if has(REG_EXTENDED) { RE_SYNTAX_POSIX_EXTENDED } else { RE_SYNTAX_POSIX_BASIC };
        if has(REG_ICASE) {
            syntax |= RE_ICASE;
        }
        if has(REG_NEWLINE) {
            syntax = syntax & !RE_DOT_NEWLINE | RE_HAT_LISTS_NOT_NEWLINE;
        }
        Some(Self { cflags: Some(cflags), ..Self::from_syntax(pattern, syntax)? })
    }

    /// `None` if only glibc can serve the current locale.
    pub fn from_syntax(pattern: &'p [u8], syntax: c_ulong) -> Option<Self> {
        let locale = GlibcLocale::current()?;
        Some(Self { syntax, cflags: None, locale, pattern: pattern.into() })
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
