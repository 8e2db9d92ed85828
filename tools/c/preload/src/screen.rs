//! Looks over the part of a text that a search is about to read, to choose who searches it.
//!
//! ASCII is searched as bytes, which needs none of the locale's large tables. A text is left to
//! glibc if that might divide it into other characters than we do. It reads as one character a
//! collating element such as the Czech `ch`, the UTF-8 form of a surrogate or of a number above
//! U+10FFFF, and, when it ignores case, a character that the text's end cuts off.

use crate::locale::GlibcLocale;
use crate::source::Source;

/// The longest character in glibc's UTF-8.
const LONGEST_CHAR: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum TextKind {
    Bytes,
    Utf8,
    ForGlibc,
}

pub struct Screen {
    locale: &'static GlibcLocale,
    ignores_case: bool,
    /// Whether the pattern means the same on ASCII text when both are read as bytes.
    allows_bytes: bool,
    /// Whether glibc might match a collating element with one bracket expression of the pattern.
    minds_elements: bool,
}

impl Screen {
    pub fn new(source: &Source<'_>) -> Self {
        let (pattern, locale) = (&*source.pattern, source.locale);
        let ignores_case = source.ignores_case();
        // Only a range or a negated set matches an element. This errs on the side of finding one.
        let minds_elements = locale.collates()
            && (pattern.contains(&b'[') && pattern.contains(&b'-')
                || pattern.windows(2).any(|pair| matches!(pair, b"[^" | br"\W" | br"\S")));
        let allows_bytes = !locale.is_utf8()
            || pattern.is_ascii() && (!ignores_case || locale.upper_cases_of_ascii_are_ascii());
        Self { locale, ignores_case, allows_bytes, minds_elements }
    }

    pub fn allows_bytes(&self) -> bool {
        self.allows_bytes
    }

    #[inline(always)]
    pub fn classify(&self, part: &[u8], ends_text: bool) -> TextKind {
        if !self.locale.is_utf8() {
            return TextKind::Bytes;
        }
        let is_ascii = is_ascii(part);
        let may_have_element = self.minds_elements
            && !(is_ascii && self.allows_bytes && !self.locale.has_ascii_elements());
        let minds_cut = ends_text && self.ignores_case;
        if may_have_element && self.locale.elements(self.ignores_case).occur_in(part)
            || !is_ascii && (has_non_scalar(part) || minds_cut && is_cut_off(part))
        {
            TextKind::ForGlibc
        } else if is_ascii && self.allows_bytes {
            TextKind::Bytes
        } else {
            TextKind::Utf8
        }
    }
}

/// The standard test takes up to 63 bytes one at a time, which is a fifth of a short search.
#[inline(always)]
fn is_ascii(text: &[u8]) -> bool {
    let Some(&last) = text.last_chunk() else { return text.is_ascii() };
    let chunks = text.chunks_exact(size_of::<u128>()).flat_map(<[u8]>::first_chunk);
    let all =
        chunks.fold(u128::from_ne_bytes(last), |all, &chunk| all | u128::from_ne_bytes(chunk));
    all & u128::from_ne_bytes([0x80; 16]) == 0
}

/// Whether the text has the start of a surrogate, or of a number above U+10FFFF.
#[inline(never)]
fn has_non_scalar(text: &[u8]) -> bool {
    // With no branch and no early exit, the compiler makes this a vector loop.
    text.iter().zip(&text[1..]).fold(false, |found, (&lead, &next)| {
        let is_out_of_range = (lead == 0xed) & (next >= 0xa0)
            | (lead == 0xf4) & (next >= 0x90)
            | (0xf5..=0xfd).contains(&lead);
        found | is_out_of_range & (next & 0xc0 == 0x80)
    })
}

/// Whether the text ends before its last character does.
fn is_cut_off(text: &[u8]) -> bool {
    let mut from_the_end = (1..).zip(text.iter().rev().take(LONGEST_CHAR));
    let lead = from_the_end.find(|(_, byte)| **byte & 0xc0 != 0x80);
    lead.is_some_and(|(len, lead)| len < lead.leading_ones())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_byte_outside_ascii_is_seen_wherever_it_stands() {
        for len in 0..70 {
            let mut text = vec![0x7f; len];
            assert!(super::is_ascii(&text));
            for at in 0..len {
                text[at] = 0x80;
                assert!(!super::is_ascii(&text), "{at} of {len}");
                text[at] = 0x7f;
            }
        }
    }
}
