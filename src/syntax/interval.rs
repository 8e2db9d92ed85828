//! The bounds between braces.

use super::lexer::{Lexer, Token};
use crate::encoding::Char;
use crate::error::{Error, ErrorCode};

/// `RE_DUP_MAX`.
const LARGEST_BOUND: u32 = 32_767;

const COMMA: Token = Token::Literal(b',' as Char);

/// Reads up to the closing brace of the interval that opened at `start`.
pub(super) fn parse_interval(
    lexer: &mut Lexer<'_>,
    start: usize,
) -> Result<(u16, Option<u16>), Error> {
    let (min, after_min) = bound(lexer, start)?;
    let (max, after_max) = if after_min == COMMA { bound(lexer, start)? } else { (min, after_min) };
    if after_max == COMMA || (min.is_none() && after_min != COMMA) {
        return Err(malformed(lexer, start));
    }
    let min = min.unwrap_or(0);
    let span = start..lexer.at;
    if max.is_some_and(|max| max < min) {
        let message = "the interval's minimum is above its maximum";
        return Err(Error::new(ErrorCode::BadInterval, span, message));
    }
    if max.unwrap_or(min) > LARGEST_BOUND {
        let code = if lexer.flags.gnu { ErrorCode::Size } else { ErrorCode::BadInterval };
        return Err(Error::new(
            code,
            span,
            format!("an interval's bound is above {LARGEST_BOUND}"),
        ));
    }
    Ok((min as u16, max.map(|max| max as u16)))
}

/// A number, if there is one, and the comma or brace after it.
fn bound(lexer: &mut Lexer<'_>, start: usize) -> Result<(Option<u32>, Token), Error> {
    let mut number = None;
    let mut only_digits = true;
    loop {
        match lexer.next_token() {
            None => {
                let message = "this interval is never closed";
                return Err(Error::new(ErrorCode::Brace, start..lexer.at, message));
            }
            Some(end @ (COMMA | Token::CloseBrace)) if only_digits => return Ok((number, end)),
            Some(COMMA | Token::CloseBrace) => return Err(malformed(lexer, start)),
            Some(Token::Literal(digit @ 0x30..=0x39)) => {
                number = Some((number.unwrap_or(0) * 10 + digit - 0x30).min(LARGEST_BOUND + 1));
            }
            Some(_) => only_digits = false,
        }
    }
}

fn malformed(lexer: &Lexer<'_>, start: usize) -> Error {
    let message = "an interval must be {n}, {n,}, {,m} or {n,m}";
    Error::new(ErrorCode::BadInterval, start..lexer.at, message)
}
