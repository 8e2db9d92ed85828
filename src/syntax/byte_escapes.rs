//! The escapes by which sed and awk write bytes, such as `\t` and `\x41`.
//!
//! Both tools replace these before they parse a pattern. So `\xc3\xa9` is one character in UTF-8,
//! and `\x2a` is the operator `*`. The same is done here.

use std::ops::Range;

use super::dialect::{AWK_ESCAPES, SED_ESCAPES, SED_ESCAPES_IN_LISTS, Switches};
use crate::error::{Error, ErrorCode};

/// A pattern with its escapes replaced.
pub(super) struct Expanded {
    pub pattern: Vec<u8>,
    /// For each offset in `pattern`, its end included, the offset in what the user wrote.
    origins: Vec<u32>,
}

impl Expanded {
    /// `None` when there is nothing to replace.
    pub fn new(written: &[u8], switches: Switches) -> Result<Option<Self>, Error> {
        if !switches.has(SED_ESCAPES | AWK_ESCAPES) || !written.contains(&b'\\') {
            return Ok(None);
        }
        let mut pattern = Vec::with_capacity(written.len());
        let mut origins = Vec::with_capacity(written.len() + 1);
        let spares_brackets = !switches.has(SED_ESCAPES_IN_LISTS | AWK_ESCAPES);
        let mut at = 0;
        while at < written.len() {
            let rest = &written[at..];
            let escape = match rest {
                [b'\\', ..] if switches.has(AWK_ESCAPES) => awk_escape(&rest[1..]),
                [b'\\', ..] => sed_escape(&rest[1..], at)?,
                _ => None,
            };
            if let Some((byte, len)) = escape {
                pattern.push(byte);
                origins.push(at as u32);
                at += 1 + len;
                continue;
            }
            let copied = match rest {
                // awk's `\b` is a backspace, so it has another letter for the edge of a word.
                [b'\\', b'y', ..] if switches.has(AWK_ESCAPES) => br"\b",
                [b'\\', _, ..] => &rest[..2],
                [b'[', ..] if spares_brackets => &rest[..bracket_len(rest)],
                _ => &rest[..1],
            };
            pattern.extend_from_slice(copied);
            origins.extend(at as u32..(at + copied.len()) as u32);
            at += copied.len();
        }
        origins.push(at as u32);
        Ok(Some(Self { pattern, origins }))
    }

    pub fn written_span(&self, span: Range<usize>) -> Range<usize> {
        self.origins[span.start] as usize..self.origins[span.end] as usize
    }
}

/// The byte that the text after the backslash at `at` stands for, and that text's length.
fn sed_escape(after: &[u8], at: usize) -> Result<Option<(u8, usize)>, Error> {
    const CONTROL_BIT: u8 = 0x40;
    Ok(match after {
        [b'd', ..] => Some(after_letter(after, 10, 3)),
        [b'o', ..] => Some(after_letter(after, 8, 3)),
        [b'x', ..] => Some(after_letter(after, 16, 2)),
        [b'c', b'\\', b'\\', ..] => Some((b'\\' ^ CONTROL_BIT, 3)),
        [b'c', b'\\', ..] => {
            let message = r"\c cannot be followed by another escape";
            return Err(Error::new(ErrorCode::Escape, at..at + 3, message));
        }
        [b'c', byte, ..] => Some((byte.to_ascii_uppercase() ^ CONTROL_BIT, 2)),
        [b'c'] => {
            return Err(Error::new(
                ErrorCode::Escape,
                at..at + 2,
                r"\c needs a character after it",
            ));
        }
        [b'\n', ..] => Some((b'\n', 1)),
        _ => control(after),
    })
}

fn awk_escape(after: &[u8]) -> Option<(u8, usize)> {
    match after {
        [b'0'..=b'7', ..] => number(after, 8, 3),
        [digit @ (b'8' | b'9'), ..] => Some((*digit, 1)),
        [b'x', ..] => Some(after_letter(after, 16, 2)),
        [b'b', ..] => Some((0x08, 1)),
        _ => control(after),
    }
}

fn control(after: &[u8]) -> Option<(u8, usize)> {
    let byte = match after.first()? {
        b'a' => 0x07,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        _ => return None,
    };
    Some((byte, 1))
}

/// A letter that no digit follows stands for itself.
fn after_letter(after: &[u8], radix: u32, most_digits: usize) -> (u8, usize) {
    number(&after[1..], radix, most_digits).map_or((after[0], 1), |(byte, len)| (byte, len + 1))
}

/// A number above 255 wraps around, as in the tools.
fn number(text: &[u8], radix: u32, most_digits: usize) -> Option<(u8, usize)> {
    let digits = text.iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix));
    let (value, len) = digits.fold((0, 0), |(value, len), digit| (value * radix + digit, len + 1));
    (len > 0).then_some((value as u8, len))
}

/// The length of the bracket expression that `text` starts with, or of `text` if it is not closed.
fn bracket_len(text: &[u8]) -> usize {
    let first_member = if text.starts_with(b"[^") { 2 } else { 1 };
    let mut at = first_member;
    loop {
        match &text[at..] {
            [] => return at,
            [b']', ..] if at > first_member => return at + 1,
            [b'[', mark @ (b'.' | b'=' | b':'), inside @ ..] => {
                let name = inside.windows(2).position(|pair| pair == [*mark, b']']);
                at = name.map_or(text.len(), |len| at + len + 4);
            }
            _ => at += 1,
        }
    }
}
