//! The options that change what a pattern means.

use super::cases::Cases;
use super::dialect::{DOT_NEWLINE, Dialect, HAT_LISTS_NOT_NEWLINE, Switches, Syntax};
use super::locale::LocaleRef;
use crate::encoding::{Char, Encoding};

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
    /// Set with `Syntax::Rust`. It also says what a word is, where a literal is parsed on its behalf.
    #[cfg(feature = "rust-syntax")]
    pub rust: Option<super::rust::RustParser>,
    /// The encoding is bytes only because some pattern can match a part of a character.
    #[cfg(feature = "rust-syntax")]
    pub is_utf8_read_as_bytes: bool,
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
            #[cfg(feature = "rust-syntax")]
            rust: None,
            #[cfg(feature = "rust-syntax")]
            is_utf8_read_as_bytes: false,
        }
    }
}

impl Flags {
    #[inline(always)]
    pub fn set_syntax(&mut self, syntax: Syntax) {
        self.syntax = syntax;
        #[cfg(feature = "rust-syntax")]
        {
            self.rust = (syntax == Syntax::Rust).then_some(super::rust::RustParser::ONLY);
        }
    }

    /// Whether the syntax is the `regex` crate's, in which a pattern can change its own flags.
    pub fn is_rust(&self) -> bool {
        !matches!(self.syntax, Syntax::Extended | Syntax::Basic | Syntax::Literal)
    }

    /// How the text is encoded, even if the automata read it a byte at a time.
    pub fn text_encoding(&self) -> Encoding {
        #[cfg(feature = "rust-syntax")]
        if self.is_utf8_read_as_bytes {
            return Encoding::Utf8;
        }
        self.encoding
    }

    /// Which characters are the same when case is ignored.
    pub fn cases(&self) -> &'static Cases {
        self.locale.map_or_else(|| Cases::built_in(self.encoding), Cases::of_locale)
    }

    /// The line terminator, if sets leave it out. They then keep its other case, if it has one.
    pub fn terminator_left_out(&self) -> Option<Char> {
        let switches = self.switches();
        let is_left_out = self.newline
            || self.within_lines
            || !switches.has(DOT_NEWLINE)
            || switches.has(HAT_LISTS_NOT_NEWLINE);
        is_left_out.then_some(self.line_terminator.into())
    }

    pub(super) fn switches(&self) -> Switches {
        if self.is_rust() {
            // What is plain text in such an ERE is so in the Rust syntax, and needs no escape there.
            return Dialect::Default.switches(Syntax::Extended);
        }
        let row = self.dialect.switches(self.syntax);
        match self.syntax_bits {
            Some(bits) => Switches::from_glibc(bits),
            None if self.newline => row.without(DOT_NEWLINE).with(HAT_LISTS_NOT_NEWLINE),
            None => row,
        }
    }
}
