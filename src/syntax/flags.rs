//! The options that change what a pattern means.

use super::cases::Cases;
use super::dialect::{DOT_NEWLINE, Dialect, HAT_LISTS_NOT_NEWLINE, Switches, Syntax};
use super::locale::LocaleRef;
use crate::encoding::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flags {
    pub syntax: Syntax,
    pub dialect: Dialect,
    /// glibc's `RE_*` bits, which then stand in for the dialect's row of switches.
    pub syntax_bits: Option<u32>,
    pub encoding: Encoding,
    pub locale: Option<LocaleRef>,
    pub ignore_case: bool,
    pub newline: bool,
    pub minimal: bool,
    /// The character that ends a line, for `newline` and `within_lines`.
    pub line_terminator: u8,
    /// The text is a buffer of lines, each to be matched as if it were the whole text: no set
    /// holds the terminator, and every anchor holds at the edges of a line.
    pub within_lines: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self {
            syntax: Syntax::Extended,
            dialect: Dialect::Default,
            syntax_bits: None,
            encoding: Encoding::Utf8,
            locale: None,
            ignore_case: false,
            newline: false,
            minimal: false,
            line_terminator: b'\n',
            within_lines: false,
        }
    }
}

impl Flags {
    /// Which characters are the same when case is ignored.
    pub fn cases(&self) -> &'static Cases {
        self.locale.map_or_else(|| Cases::built_in(self.encoding), Cases::of_locale)
    }

    pub(super) fn switches(&self) -> Switches {
        let row = self.dialect.switches(self.syntax);
        match self.syntax_bits {
            Some(bits) => Switches::from_glibc(bits),
            None if self.newline => row.without(DOT_NEWLINE).with(HAT_LISTS_NOT_NEWLINE),
            None => row,
        }
    }
}
