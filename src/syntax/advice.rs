//! Refusals whose likely cause is a pattern written for another tool, with the way out.

use std::ops::Range;

use super::interval::brace_advice;
use super::lexer::{Lexer, Token};
use crate::error::{Error, ErrorCode, ErrorKind};

const RUST_SYNTAX: &str = ", or use the Rust syntax (--rust-syntax, Syntax::Rust)";

pub(super) fn unknown_escape(letter: u8, span: Range<usize>) -> Error {
    let advice = match letter {
        b'd' => "; write [0-9]",
        b'D' => "; write [^0-9]",
        b'h' => "; write [[:blank:]]",
        b't' => "; write [[.tab.]] or use the sed dialect",
        b'n' => "; write [[.newline.]] or use the sed dialect",
        b'r' => "; write [[.carriage-return.]] or use the sed dialect",
        b'a' | b'f' | b'v' | b'x' | b'o' | b'c' => "; use the sed dialect",
        b'0' => "; for an octal escape, use the awk dialect",
        b'y' => r"; write \b or use the awk dialect",
        b'A' => r"; write \` for the start of the text",
        b'z' | b'Z' => r"; write \' for the end of the text",
        b'p' | b'P' => "; write a class such as [[:alpha:]]",
        _ => "",
    };
    let is_rust = b"dDpPAz".contains(&letter);
    let (letter, or) = (char::from(letter), if is_rust { RUST_SYNTAX } else { "" });
    Error::new(ErrorCode::Escape, span, format!("\\{letter} is not a POSIX escape{advice}{or}"))
}

/// For the repetition operator from `start` to where the lexer is.
pub(super) fn nothing_to_repeat(lexer: &Lexer<'_>, operator: Token, start: usize) -> Error {
    let opens_group = lexer.pattern[..start].ends_with(b"(") && operator == Token::Question;
    let advice = match lexer.rest() {
        [b':', ..] if opens_group => "; (?:...) is Perl syntax, so write a plain group",
        [b'i', ..] if opens_group => "; (?i) is Perl syntax, so use the option to ignore case",
        [b'm', ..] if opens_group => "; (?m) is Perl syntax, so use the newline option",
        [b'=' | b'!', ..] | [b'<', b'=' | b'!', ..] if opens_group => {
            "; look-around is Perl syntax, which POSIX has no form of"
        }
        [b'<' | b'P' | b'\'', ..] if opens_group => {
            "; a named group is Perl syntax, so write a plain group"
        }
        _ if opens_group => "; (?...) is Perl syntax, so leave it out",
        _ if operator == Token::OpenBrace => brace_advice(lexer),
        _ if operator == Token::Star && start == 0 => r"; write .* for any text, or \* for a star",
        _ => "; for the character, put it in brackets",
    };
    let looks_around = matches!(lexer.rest(), [b'=' | b'!', ..] | [b'<', b'=' | b'!', ..]);
    let or = if opens_group && !looks_around { RUST_SYNTAX } else { "" };
    let message = format!("there is nothing to repeat{advice}{or}");
    Error::new(ErrorCode::BadRepeat, start..lexer.at, message)
}

/// For a dialect that accepts the operator, though it has nothing to repeat.
pub(super) fn leading_repetition(operator: Token, span: Range<usize>) -> Error {
    let name = match operator {
        Token::Star => "*",
        Token::Plus => "+",
        Token::Question => "?",
        _ => "an interval",
    };
    let message = format!("{name} at the start of an expression has nothing to repeat");
    Error::new(ErrorCode::BadRepeat, span, message).of_kind(ErrorKind::LeadingRepetition)
}
