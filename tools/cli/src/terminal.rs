//! Text made safe to show on a terminal, and measured in its columns.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// Controls, and the marks that reorder or break a line.
fn drives_terminal(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `bytes` with every control character and invalid byte written as an escape.
pub fn visible(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(clean) =
        std::str::from_utf8(bytes).ok().filter(|text| !text.contains(drives_terminal))
    {
        return clean.into();
    }
    let mut shown = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                _ if !drives_terminal(c) => shown.push(c),
                '\0'..='\x7f' => shown.extend((c as u8).escape_ascii().map(char::from)),
                _ => shown.extend(c.escape_unicode()),
            }
        }
        let _ = write!(shown, "{}", chunk.invalid().escape_ascii());
    }
    shown.into()
}

pub fn width(bytes: &[u8]) -> usize {
    visible(bytes).width()
}

/// The nearest offset at or before `at` that is not inside a UTF-8 character.
pub fn char_start(bytes: &[u8], at: usize) -> usize {
    let is_start = |&index: &usize| bytes.get(index).is_none_or(|byte| byte & 0xc0 != 0x80);
    (at.saturating_sub(3)..=at).rev().find(is_start).unwrap_or(at)
}

/// `bytes` made visible, with its middle cut out if it is much over `len` bytes.
pub fn abridged(bytes: &[u8], len: usize) -> String {
    if bytes.len() <= len + 4 {
        return visible(bytes).into_owned();
    }
    let (head, tail) = (char_start(bytes, len / 2), char_start(bytes, bytes.len() - len / 2));
    format!("{}…{}", visible(&bytes[..head]), visible(&bytes[tail..]))
}

/// Two lines: the part of `bytes` around `span`, and carets under the span.
pub fn underlined(bytes: &[u8], span: Range<usize>) -> String {
    let (before, after) = (abridged(&bytes[..span.start], 60), abridged(&bytes[span.end..], 30));
    let marked = abridged(&bytes[span], 40);
    let (indent, carets) = (" ".repeat(before.width()), "^".repeat(marked.width().max(1)));
    format!("  {before}{marked}{after}\n  {indent}{carets}")
}
