//! Keeps long patterns, texts and lists short enough to read.

use orbit_regex::trace::Span;

use crate::terminal::abridged;

/// Of a longer list, only the first and last few are shown.
const MOST_SHOWN: usize = 12;

/// Cuts short, safe excerpts from the pattern and the text.
#[derive(Clone, Copy)]
pub struct Quoter<'a> {
    pub pattern: &'a [u8],
    pub text: &'a [u8],
}

impl Quoter<'_> {
    pub fn pattern(self, [start, end]: Span) -> String {
        abridged(&self.pattern[start..end], 36)
    }

    pub fn text(self, [start, end]: Span) -> String {
        format!("\"{}\"", abridged(&self.text[start..end], 30))
    }

    pub fn text_or_gap(self, span: Option<&Span>) -> String {
        span.map_or("…".into(), |&span| self.text(span))
    }
}

/// The items to show, with `None` in place of those left out.
pub fn sample<T>(items: &[T]) -> Vec<Option<&T>> {
    if items.len() <= MOST_SHOWN {
        return items.iter().map(Some).collect();
    }
    let (first, last) = (&items[..MOST_SHOWN / 2], &items[items.len() - MOST_SHOWN / 2..]);
    first.iter().map(Some).chain([None]).chain(last.iter().map(Some)).collect()
}
