//! Looks over a text before a search, to choose who searches it.
//!
//! ASCII is searched as bytes, which needs none of the locale's large tables. A text is left to
//! glibc if that might divide it into other characters than we do. It reads as one character a
//! collating element such as the Czech `ch`, the UTF-8 form of a surrogate or of a number above
//! U+10FFFF, and, when it ignores case, a character that the text's end cuts off.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::locale::GlibcLocale;
use crate::source::Source;

/// The longest character in glibc's UTF-8. Anchors see one character before the start.
const LONGEST_CHAR: usize = 6;
/// Up to this length, screening a text again at every search costs little.
const SHORT_TEXT: usize = 512;
/// How much long text one pattern screens whole for searches that look at a small part of it.
const WHOLE_TEXT_ALLOWANCE: usize = 1 << 20;
/// After that, how far beyond such a search's own bytes the text is screened.
const MARGIN: usize = 256;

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
    last_long_text: Mutex<Option<Screened>>,
    allowance: AtomicUsize,
}

/// The end of a text that was screened, and the verdict on it.
struct Screened {
    addresses: Range<usize>,
    last_bytes: [u8; 32],
    is_for_glibc: bool,
}

impl Screened {
    fn new(text: &[u8], is_for_glibc: bool) -> Self {
        let addresses = text.as_ptr().addr()..text.as_ptr().addr() + text.len();
        Self { addresses, last_bytes: *text.last_chunk().expect("the text is long"), is_for_glibc }
    }

    /// Whether `text` looks like the rest of the same text. A program that reads lines into one
    /// buffer searches each from its beginning, so the same start counts only if it `is_inside`.
    /// sed comes back to such a start after each empty match.
    fn goes_on_in(&self, text: &[u8], is_inside: bool) -> bool {
        let Self { addresses, last_bytes, .. } = Self::new(text, false);
        (addresses.end, last_bytes) == (self.addresses.end, self.last_bytes)
            && (addresses.start > self.addresses.start
                || addresses.start == self.addresses.start && is_inside)
    }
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
        let (last_long_text, allowance) = (None.into(), WHOLE_TEXT_ALLOWANCE.into());
        Self { locale, ignores_case, allows_bytes, minds_elements, last_long_text, allowance }
    }

    pub fn allows_bytes(&self) -> bool {
        self.allows_bytes
    }

    /// Who can find the matches that start at `from` or later.
    #[inline(always)]
    pub fn classify(&self, text: &[u8], from: usize) -> TextKind {
        if !self.locale.is_utf8() {
            return TextKind::Bytes;
        }
        let rest = &text[from.saturating_sub(LONGEST_CHAR)..];
        if rest.len() <= SHORT_TEXT {
            self.read(rest)
        } else {
            self.read_or_recall(rest, from > LONGEST_CHAR)
        }
    }

    /// As `classify`, for a search that is anchored or goes backwards. ptx and tac make one for each
    /// word or line, in texts whose ends keep moving, so reading each text whole would be quadratic.
    /// With `None`, the caller searches in UTF-8 and then asks `is_for_glibc_around`.
    #[inline(always)]
    pub fn classify_if_cheap(&self, text: &[u8], from: usize) -> Option<TextKind> {
        if !self.locale.is_utf8() {
            return Some(TextKind::Bytes);
        }
        let rest = &text[from.saturating_sub(LONGEST_CHAR)..];
        let spend = |left: usize| left.checked_sub(rest.len());
        let is_cheap = rest.len() <= SHORT_TEXT
            || self.allowance.fetch_update(Relaxed, Relaxed, spend).is_ok();
        is_cheap.then(|| self.read(rest))
    }

    /// Whether glibc must redo a search whose starts and match lay within `covered`.
    pub fn is_for_glibc_around(&self, text: &[u8], covered: Range<usize>) -> bool {
        let mut end = text.len().min(covered.end + MARGIN);
        // Stopping inside a character would make the text look cut off.
        let continuation = text[end..].iter().take(LONGEST_CHAR);
        end += continuation.take_while(|&&byte| byte & 0xc0 == 0x80).count();
        self.read(&text[covered.start.saturating_sub(LONGEST_CHAR)..end]) == TextKind::ForGlibc
    }

    #[inline(always)]
    fn read(&self, text: &[u8]) -> TextKind {
        let is_ascii = text.is_ascii();
        let may_have_element = self.minds_elements
            && !(is_ascii && self.allows_bytes && !self.locale.has_ascii_elements());
        if may_have_element && self.locale.elements(self.ignores_case).occur_in(text)
            || !is_ascii && (has_non_scalar(text) || self.ignores_case && is_cut_off(text))
        {
            TextKind::ForGlibc
        } else if is_ascii && self.allows_bytes {
            TextKind::Bytes
        } else {
            TextKind::Utf8
        }
    }

    /// A program finds all the matches in a text by searching from ever later starts. Reading the
    /// rest each time would be quadratic, so a later part of the same text keeps its verdict.
    ///
    /// The program could have changed the text meanwhile. So a recalled verdict is never `Bytes`,
    /// which is the only one that would then give an answer that POSIX forbids.
    fn read_or_recall(&self, text: &[u8], is_inside: bool) -> TextKind {
        let Ok(mut last) = self.last_long_text.try_lock() else { return self.read(text) };
        let kind = match last.as_ref().filter(|last| last.goes_on_in(text, is_inside)) {
            Some(last) if last.is_for_glibc => TextKind::ForGlibc,
            Some(_) => TextKind::Utf8,
            None => self.read(text),
        };
        *last = Some(Screened::new(text, kind == TextKind::ForGlibc));
        kind
    }
}

/// Whether the text has the start of a surrogate, or of a number above U+10FFFF.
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
    use super::Screened;

    #[test]
    fn a_verdict_is_kept_only_for_the_rest_of_the_same_text() {
        let mut text = vec![b'a'; 1000];
        let screened = Screened::new(&text[10..], false);
        assert!(screened.goes_on_in(&text[11..], true));
        assert!(screened.goes_on_in(&text[11..], false));
        assert!(screened.goes_on_in(&text[10..], true));
        assert!(!screened.goes_on_in(&text[10..], false));
        assert!(!screened.goes_on_in(&text[9..], true));
        assert!(!screened.goes_on_in(&text[11..999], true));
        text[999] = b'b';
        assert!(!screened.goes_on_in(&text[11..], true));
    }
}
