//! The syntax of the `regex` crate. `regex-syntax` parses it, and its tree is translated into ours.
//!
//! The tree is the one that mirrors the pattern as written. That crate's simplified form merges
//! branches and repetitions which the matching rule tells apart, so it serves only to work out the
//! members of a single class.

mod atoms;
mod modes;
mod names;
mod translate;

use std::ops::Range;

use regex_syntax::ast::{self, ErrorKind};

use super::{Ast, CharSet, Flags};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorCode};
use crate::limits::Limits;
use translate::Translator;

const NEEDS_BYTES: &str = "this can match a part of a character, so it needs the API for bytes";

/// Leads to all the code that uses `regex-syntax`. Cargo turns a feature on for a whole build, but
/// only a program that names `Syntax::Rust` makes one of these, so the linker drops that code and
/// its tables from the others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RustParser(pub(super) &'static EntryPoints);

#[derive(Debug)]
pub(super) struct EntryPoints {
    pub parse: fn(&[u8], &Flags, &Limits) -> Result<Ast, Error>,
    pub group_names: fn(&[u8]) -> Vec<Option<Box<str>>>,
    pub word_chars: fn() -> Result<CharSet, Error>,
}

/// There is only one.
impl PartialEq for RustParser {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for RustParser {}

impl RustParser {
    pub const ONLY: Self = Self(&EntryPoints {
        parse,
        group_names: names::group_names,
        word_chars: atoms::word_chars,
    });

    /// Whether the pattern can match a part of a character, so that UTF-8 must be read as bytes.
    pub fn splits_characters(self, pattern: &[u8], flags: &Flags, limits: &Limits) -> bool {
        // Only a flag group that turns `u` off allows that.
        let negates_unicode = |at: usize| {
            pattern[at + 1..]
                .iter()
                .take_while(|byte| byte.is_ascii_alphabetic())
                .any(|&b| b == b'u')
        };
        flags.encoding == Encoding::Utf8
            && memchr::memchr_iter(b'-', pattern).any(negates_unicode)
            && (self.0.parse)(pattern, flags, limits)
                .is_err_and(|error| error.message() == NEEDS_BYTES)
    }
}

fn parse(pattern: &[u8], flags: &Flags, limits: &Limits) -> Result<Ast, Error> {
    let (pattern, written) = read(pattern)?;
    ast::visit(&written, Translator::new(pattern, flags, limits))
}

fn read(pattern: &[u8]) -> Result<(&str, ast::Ast), Error> {
    let pattern = std::str::from_utf8(pattern).map_err(|error| {
        let message = r"the pattern is not valid UTF-8; write a byte as (?-u:\xFF)";
        Error::new(ErrorCode::BadPattern, error.valid_up_to()..error.valid_up_to() + 1, message)
    })?;
    // Neither the parser nor the visitor recurses, and the translator has a limit of its own.
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(u32::MAX).build();
    Ok((pattern, parser.parse(pattern).map_err(|error| refusal(&error))?))
}

fn range(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

fn refusal(error: &ast::Error) -> Error {
    use ErrorKind::*;
    let code = match error.kind() {
        ClassUnclosed => ErrorCode::Bracket,
        ClassRangeInvalid | ClassRangeLiteral => ErrorCode::Range,
        UnicodeClassInvalid => ErrorCode::Class,
        GroupUnclosed | GroupUnopened => ErrorCode::Paren,
        RepetitionMissing => ErrorCode::BadRepeat,
        RepetitionCountUnclosed => ErrorCode::Brace,
        RepetitionCountInvalid | RepetitionCountDecimalEmpty | DecimalEmpty | DecimalInvalid => {
            ErrorCode::BadInterval
        }
        UnsupportedBackreference => ErrorCode::BackReference,
        ClassEscapeInvalid
        | EscapeHexEmpty
        | EscapeHexInvalid
        | EscapeHexInvalidDigit
        | EscapeUnexpectedEof
        | EscapeUnrecognized => ErrorCode::Escape,
        _ => ErrorCode::BadPattern,
    };
    let message = match error.kind() {
        UnsupportedBackreference => {
            "the Rust syntax has no back-references or octal escapes; an ERE has back-references"
                .into()
        }
        UnsupportedLookAround => "look-ahead and look-behind are not supported".into(),
        kind => kind.to_string(),
    };
    Error::new(code, range(error.span()), message)
}
