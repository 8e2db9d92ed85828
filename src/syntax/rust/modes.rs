//! The inline flags, such as `(?i)`, that hold at one place in a pattern.

use regex_syntax::ast::{self, AssertionKind, Flag};

use crate::encoding::Encoding;
use crate::syntax::{Flags, Look};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Modes {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_matches_newline: bool,
    pub swap_greed: bool,
    pub unicode: bool,
    pub crlf: bool,
    /// The parser has seen to this one, but it changes what the spelling of a class means.
    pub ignore_whitespace: bool,
}

impl Modes {
    /// The builder's options give the modes with which a pattern starts.
    pub fn new(flags: &Flags) -> Self {
        Self {
            ignore_case: flags.ignore_case,
            multi_line: flags.newline,
            dot_matches_newline: false,
            swap_greed: flags.minimal,
            unicode: flags.text_encoding() == Encoding::Utf8,
            crlf: false,
            ignore_whitespace: false,
        }
    }

    pub fn set(&mut self, flags: &ast::Flags) {
        for (flag, mode) in [
            (Flag::CaseInsensitive, &mut self.ignore_case),
            (Flag::MultiLine, &mut self.multi_line),
            (Flag::DotMatchesNewLine, &mut self.dot_matches_newline),
            (Flag::SwapGreed, &mut self.swap_greed),
            (Flag::Unicode, &mut self.unicode),
            (Flag::CRLF, &mut self.crlf),
            (Flag::IgnoreWhitespace, &mut self.ignore_whitespace),
        ] {
            *mode = flags.flag_state(flag).unwrap_or(*mode);
        }
    }

    /// `None` for the edge of a Unicode word in a text of bytes, where one byte cannot tell it.
    pub fn look(self, kind: &AssertionKind, flags: &Flags) -> Option<Look> {
        use AssertionKind::*;
        let [unicode, ascii] = match kind {
            StartLine | StartText if flags.within_lines => return Some(Look::LineStart),
            EndLine | EndText if flags.within_lines => return Some(Look::LineEnd),
            StartLine => return Some(if self.multi_line { Look::LineStart } else { Look::Start }),
            EndLine => return Some(if self.multi_line { Look::LineEnd } else { Look::End }),
            StartText => return Some(Look::BufferStart),
            EndText => return Some(Look::BufferEnd),
            WordBoundary => [Look::WordBoundary, Look::AsciiWordBoundary],
            NotWordBoundary => [Look::NotWordBoundary, Look::NotAsciiWordBoundary],
            WordBoundaryStart | WordBoundaryStartAngle => [Look::WordStart, Look::AsciiWordStart],
            WordBoundaryEnd | WordBoundaryEndAngle => [Look::WordEnd, Look::AsciiWordEnd],
            WordBoundaryStartHalf => [Look::NoWordBefore, Look::NoAsciiWordBefore],
            WordBoundaryEndHalf => [Look::NoWordAfter, Look::NoAsciiWordAfter],
        };
        match (flags.encoding, self.unicode) {
            (Encoding::Utf8, false) => Some(ascii),
            (Encoding::Bytes, true) => None,
            // Among bytes, only those of ASCII are word characters anyway.
            (Encoding::Utf8, true) | (Encoding::Bytes, false) => Some(unicode),
        }
    }
}
