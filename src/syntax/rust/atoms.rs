//! What a literal, a dot or a class matches.
//!
//! The sets here hold characters whatever the encoding. A byte beyond ASCII, which only `(?-u)` can
//! name, is in them as a stray byte.

use regex_syntax::ast;
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{self, Class, HirKind};

use super::modes::Modes;
use super::range;
use crate::encoding::{Char, Encoding, INVALID_BASE};
use crate::error::{Error, ErrorCode};
use crate::syntax::members::{Members, cached};
use crate::syntax::{ASCII_END, Cases, CharSet, Flags, Syntax};

pub(super) fn literal(literal: &ast::Literal, modes: Modes) -> CharSet {
    let set = match literal.byte() {
        Some(byte) if !modes.unicode => bytes(byte, byte),
        _ => CharSet::single(literal.c.into()),
    };
    match (modes.ignore_case, modes.unicode) {
        (true, true) => Cases::built_in(Encoding::Utf8).fold(&set),
        (true, false) if set.is_ascii() => Cases::built_in(Encoding::Bytes).fold(&set),
        _ => set,
    }
}

/// The members of a dot or a class, which `regex-syntax` works out.
pub(super) fn class(
    pattern: &str,
    atom: &ast::Ast,
    modes: Modes,
    flags: &Flags,
) -> Result<CharSet, Error> {
    let Modes { ignore_case, dot_matches_newline, unicode, crlf, ignore_whitespace, .. } = modes;
    let switches = [ignore_case, dot_matches_newline, unicode, crlf, ignore_whitespace];
    let key = [&switches.map(u8::from), pattern[range(atom.span())].as_bytes()].concat();
    let build = || {
        let mut builder = TranslatorBuilder::new();
        builder.utf8(false).line_terminator(flags.line_terminator).crlf(crlf).unicode(unicode);
        builder.case_insensitive(ignore_case).dot_matches_new_line(dot_matches_newline);
        let class = builder.build().translate(pattern, atom).map_err(|error| refusal(&error))?;
        Ok(Members { set: members(class.kind()), size: 0 })
    };
    Ok(cached(&key, flags, build)?.set)
}

/// Rust's `\w`, which has marks and connectors where POSIX's has only `_`.
pub(super) fn word_chars() -> Result<CharSet, Error> {
    let flags = Flags { syntax: Syntax::Rust, ..Flags::default() };
    let (pattern, atom) = super::read(br"\w")?;
    class(pattern, &atom, Modes::new(&flags), &flags)
}

fn members(class: &HirKind) -> CharSet {
    match class {
        HirKind::Class(Class::Unicode(class)) => CharSet::from_ranges(
            class.iter().map(|it| (it.start().into(), it.end().into())).collect(),
        ),
        HirKind::Class(Class::Bytes(class)) => {
            CharSet::union_of(&Vec::from_iter(class.iter().map(|it| bytes(it.start(), it.end()))))
        }
        HirKind::Literal(only) => CharSet::single(Encoding::Utf8.decode(&only.0, 0).0),
        _ => unreachable!("a class becomes a class, or a literal if it has one member"),
    }
}

fn bytes(first: u8, last: u8) -> CharSet {
    let (first, last) = (Char::from(first), Char::from(last));
    let ascii = (first, last.min(ASCII_END - 1));
    let stray = (INVALID_BASE + first.max(ASCII_END), INVALID_BASE + last);
    CharSet::from_ranges([ascii, stray].into_iter().filter(|(first, last)| first <= last).collect())
}

fn refusal(error: &hir::Error) -> Error {
    let message = match error.kind() {
        hir::ErrorKind::UnicodeNotAllowed => {
            "this needs Unicode, which is off here; write (?u)".into()
        }
        kind => kind.to_string(),
    };
    Error::new(ErrorCode::Class, range(error.span()), message)
}
