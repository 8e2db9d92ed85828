//! The bounds between braces.

use super::dialect::{GLIBC_DETAILS, INVALID_INTERVAL_ORD, NO_BK_BRACES};
use super::lexer::{Lexer, Token};
use crate::encoding::Char;
use crate::error::{Error, ErrorCode};

/// `RE_DUP_MAX`.
pub(super) const LARGEST_BOUND: u32 = 32_767;

const COMMA: Token = Token::Literal(b',' as Char);

/// The fewest and the most iterations of a repetition.
pub(super) type Bounds = (u16, Option<u16>);

/// Reads up to the closing brace of the interval that opened at `start`. Where the dialect takes
/// the opening brace for an ordinary character, reads nothing and returns `None`.
pub(super) fn parse_interval(lexer: &mut Lexer<'_>, start: usize) -> Result<Option<Bounds>, Error> {
    let after_brace = lexer.at;
    let bounds = bound(lexer).and_then(|(min, end)| match end {
        COMMA => bound(lexer).map(|(max, end)| (min.or(Some(0)), max, end)),
        _ => Some((min, min, end)),
    });
    let (min, max) = match bounds {
        Some((Some(min), max, Token::CloseBrace)) => (min, max),
        Some(_) => return Err(malformed(lexer, start)),
        None if lexer.switches.has(INVALID_INTERVAL_ORD) => {
            lexer.at = after_brace;
            return Ok(None);
        }
        None => return Err(not_an_interval(lexer, start)),
    };
    let span = start..lexer.at;
    if max.is_some_and(|max| max < min) {
        let message = "the interval's minimum is above its maximum";
        return Err(Error::new(ErrorCode::BadInterval, span, message));
    }
    if max.unwrap_or(min) > LARGEST_BOUND {
        let is_glibc = lexer.switches.has(GLIBC_DETAILS);
        let code = if is_glibc { ErrorCode::Size } else { ErrorCode::BadInterval };
        let message = format!("an interval's bound is above {LARGEST_BOUND}");
        return Err(Error::new(code, span, message));
    }
    Ok(Some((min as u16, max.map(|max| max as u16))))
}

/// A number, if there is one, and the comma or brace after it. `None` if anything else comes.
fn bound(lexer: &mut Lexer<'_>) -> Option<(Option<u32>, Token)> {
    let mut number = None;
    loop {
        let digit = match lexer.next_token()? {
            end @ (COMMA | Token::CloseBrace) => return Some((number, end)),
            Token::Literal(c) => char::from_u32(c)?.to_digit(10)?,
            Token::UnknownEscape(byte) if lexer.switches.has(GLIBC_DETAILS) => {
                char::from(byte).to_digit(10)?
            }
            _ => return None,
        };
        number = Some((number.unwrap_or(0) * 10 + digit).min(LARGEST_BOUND + 1));
    }
}

/// The code depends on whether the faulty bound ever ends.
fn not_an_interval(lexer: &mut Lexer<'_>, start: usize) -> Error {
    if std::iter::from_fn(|| lexer.next_token()).any(|t| matches!(t, COMMA | Token::CloseBrace)) {
        return malformed(lexer, start);
    }
    let message = format!("this interval is never closed{}", brace_advice(lexer));
    Error::new(ErrorCode::Brace, start..lexer.at, message)
}

fn malformed(lexer: &Lexer<'_>, start: usize) -> Error {
    let advice = brace_advice(lexer);
    let message = format!("an interval must be {{n}}, {{n,}}, {{,m}} or {{n,m}}{advice}");
    Error::new(ErrorCode::BadInterval, start..lexer.at, message)
}

pub(super) fn brace_advice(lexer: &Lexer<'_>) -> &'static str {
    match (lexer.switches.has(NO_BK_BRACES), lexer.switches.has(INVALID_INTERVAL_ORD)) {
        (true, false) => r"; for a brace, write \{ or use the grep dialect",
        (true, true) => r"; for a brace, write \{",
        (false, _) => r"; write a\{n,m\} for an interval, or { for a brace",
    }
}
