//! One search of either interface, which reads no more of the text than its answer needs.
//!
//! The engine wants a text of known length, and the preload must screen whatever the engine reads.
//! To measure or screen all the rest of a long text at each call would make a loop over its matches
//! quadratic. So a search looks at windows that grow until partial matching says that nothing
//! beyond one can change the answer. Mostly a barrier says so sooner: a character that no part of
//! the pattern matches, and that no attempt can therefore pass.

use std::ops::Range;

use orbit_regex::bytes::{FallibleRegex, Input};
use orbit_regex::{Partial, Summary};

use crate::failure::Failure;
use crate::text::Text;

/// Up to this length, taking all the rest of a text costs about as much as one window.
const SHORT_TEXT: usize = 512;
const FIRST_WINDOW: usize = 64;
/// How far before the end of a window a barrier is looked for: a long line.
const BARRIER_DISTANCE: usize = 256;
const GROWTH: usize = 4;
/// A view also has this many bytes on each side of its window: enough for a character that an
/// anchor looks at, and for the first two of a collating element.
const MARGIN: usize = 8;

/// How one form of the interface has a part of a text searched.
pub trait Reader {
    /// Whether `view` takes time in proportion to the part.
    fn looks_at_text(&self) -> bool;

    fn bounds(&self) -> Bounds;

    fn view<'v>(&'v mut self, part: &'v [u8], ends_text: bool) -> Result<View<'v>, Failure>;
}

/// What is known, from a pattern alone, of where its attempts end.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    /// A bit for each ASCII character that is a barrier.
    barriers: u128,
    /// The only attempt is at the start of the text.
    is_anchored: bool,
}

impl Bounds {
    pub fn of(summary: &Summary) -> Self {
        Self { barriers: summary.barriers, is_anchored: summary.is_anchored }
    }

    /// The bounds of a pattern that was summarised without `newline_anchor`, for a search with it
    /// or without. With it, `^` also holds after a newline.
    #[inline]
    pub fn with_newline_anchor(self, newline_anchor: bool) -> Self {
        Self { is_anchored: self.is_anchored && !newline_anchor, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct View<'v> {
    pub regex: &'v FallibleRegex,
    /// The part, or a translation of it.
    pub text: &'v [u8],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Whether,
    Span,
    Groups,
}

#[derive(Clone, Copy)]
pub(crate) struct Query<'t> {
    pub text: Text<'t>,
    /// The first offset at which a match may start.
    pub first: usize,
    /// The last one, which is the lower in a backward search.
    pub last: usize,
    /// No match goes past this offset, which is not before the other two.
    pub stop: usize,
    pub not_bol: bool,
    pub not_eol: bool,
    pub wanted: Wanted,
}

/// Takes the number and the span of each wanted group of the match, in order.
pub(crate) trait Report: FnMut(usize, Option<Range<usize>>) {}

impl<F: FnMut(usize, Option<Range<usize>>)> Report for F {}

/// A view of the text from `base` on. Its methods take and give offsets in the whole text.
#[derive(Clone, Copy)]
struct Window<'v> {
    regex: &'v FallibleRegex,
    text: &'v [u8],
    input: Input<'v>,
    base: usize,
}

impl Query<'_> {
    /// Returns whether there is a match.
    #[inline(always)]
    pub fn run(
        mut self,
        reader: &mut impl Reader,
        mut report: impl Report,
    ) -> Result<bool, Failure> {
        if self.last < self.first {
            return self.run_backwards(reader, report);
        }
        // With few starts to try, an ordinary search might read on far beyond the last.
        let is_wasteful = |len: usize| {
            (1..len.min(self.stop).saturating_sub(self.last)).contains(&(self.last - self.first))
        };
        let text = match self.text.whole() {
            Some(text) if !reader.looks_at_text() && !is_wasteful(text.len()) => text,
            _ => match self.text.prefix(self.first + SHORT_TEXT) {
                text if text.len() < self.first + SHORT_TEXT => text,
                // By value, these would be copied in wider words than they were written, which stalls.
                _ => return self.run_forwards(reader, &mut report),
            },
        };
        self.finish(self.window(reader, text, self.first, true)?, report)
    }

    /// The part of `text` from a little before `start`.
    #[inline(always)]
    fn window<'v>(
        &self,
        reader: &'v mut impl Reader,
        text: &'v [u8],
        start: usize,
        ends_text: bool,
    ) -> Result<Window<'v>, Failure> {
        let base = start.saturating_sub(MARGIN);
        let View { regex, text } = reader.view(&text[base..], ends_text)?;
        let input = Input::new(text).not_bol(self.not_bol).not_eol(self.not_eol);
        Ok(Window { regex, text, input, base })
    }

    /// An ordinary forward search, in a window that has all that matters.
    #[inline(always)]
    fn finish(&self, window: Window<'_>, mut report: impl Report) -> Result<bool, Failure> {
        let Window { regex, base, .. } = window;
        let input = window.within(self.first..self.stop).anchored(self.first == self.last);
        let mut is_in_range = true;
        let mut report = |group, span: Option<Range<usize>>| {
            let span = span.map(|span| base + span.start..base + span.end);
            is_in_range &= group > 0 || span.as_ref().is_some_and(|span| span.start <= self.last);
            if is_in_range {
                report(group, span);
            }
        };
        let is_found = match self.wanted {
            Wanted::Whether => regex.search_is_match(input)?,
            Wanted::Span => {
                regex.search(input)?.map(|found| report(0, Some(found.range()))).is_some()
            }
            Wanted::Groups => regex.search_groups(input, report)?,
        };
        Ok(is_found && is_in_range)
    }

    /// Reports a match whose span is known.
    fn report(
        self,
        window: Window<'_>,
        span: Range<usize>,
        mut report: impl Report,
    ) -> Result<bool, Failure> {
        match self.wanted {
            Wanted::Whether => {}
            Wanted::Groups if window.regex.captures_len() > 1 => {
                let Range { start, end } = span;
                return Self { first: start, last: start, stop: end, ..self }
                    .finish(window, report);
            }
            _ => report(0, Some(span)),
        }
        Ok(true)
    }

    #[inline(never)]
    fn run_forwards(
        &mut self,
        reader: &mut impl Reader,
        report: &mut impl Report,
    ) -> Result<bool, Failure> {
        let (mut size, Bounds { barriers, is_anchored }) = (FIRST_WINDOW, reader.bounds());
        loop {
            // The rest is taken whole once it is little more than the window.
            let (end, reach) = (self.first + size, self.first + 2 * size);
            let text = self.text.prefix(reach);
            let ends_text = text.len() < reach;
            let text = if ends_text { text } else { &text[..end + MARGIN] };
            let window = self.window(reader, text, self.first, ends_text)?;
            size *= GROWTH;
            if ends_text || self.stop <= end {
                return self.finish(window, report);
            }
            if let Some(barrier) = window.last_barrier(self.first..end, barriers) {
                let is_found = Self { stop: barrier, ..*self }.finish(window, &mut *report)?;
                if is_found || is_anchored || self.last <= barrier {
                    return Ok(is_found);
                }
                self.first = barrier + 1;
                continue;
            }
            let input = window.within(self.first..end).anchored(self.first == self.last);
            // Any match will do, though a better one is still undecided.
            if self.wanted == Wanted::Whether && window.regex.search_is_match(input)? {
                return Ok(true);
            }
            match window.regex.search_partial(input)? {
                Partial::Match(found) if window.base + found.start() <= self.last => {
                    return self.report(window, window.span(found.range()), report);
                }
                Partial::Undecided { start } if window.base + start <= self.last => {
                    self.first = self.first.max(window.base + start);
                }
                _ => return Ok(false),
            }
        }
    }

    #[inline(never)]
    fn run_backwards(
        mut self,
        reader: &mut impl Reader,
        report: impl Report,
    ) -> Result<bool, Failure> {
        let text = self.text.prefix(usize::MAX);
        let mut size = if reader.looks_at_text() { FIRST_WINDOW } else { text.len() };
        loop {
            let lowest = self.first.saturating_sub(size).max(self.last);
            let end = self.stop.min(self.first + size);
            let seen = &text[..text.len().min(end + MARGIN)];
            let window = self.window(reader, seen, lowest, seen.len() == text.len())?;
            let found =
                window.regex.rsearch(window.within(lowest..end), self.first - window.base)?;
            let found = found.map(|found| window.span(found.range()));
            let start = found.as_ref().map(|span| span.start);
            if end == self.stop || window.has_decided(lowest..self.first + 1, start, end)? {
                match found {
                    Some(span) => return self.report(window, span, report),
                    None if lowest == self.last => return Ok(false),
                    None => self.first = lowest - 1,
                }
            }
            size = size.saturating_mul(GROWTH);
        }
    }
}

impl<'v> Window<'v> {
    #[inline(always)]
    fn within(self, range: Range<usize>) -> Input<'v> {
        self.input.range(range.start - self.base..range.end - self.base)
    }

    /// The last barrier in `range`, if it is near the end.
    fn last_barrier(self, range: Range<usize>, barriers: u128) -> Option<usize> {
        let from = range.start.max(range.end.saturating_sub(BARRIER_DISTANCE));
        let is_barrier = |byte: &u8| byte.is_ascii() && barriers >> byte & 1 != 0;
        Some(
            from + self.text[from - self.base..range.end - self.base]
                .iter()
                .rposition(is_barrier)?,
        )
    }

    fn span(self, found: Range<usize>) -> Range<usize> {
        self.base + found.start..self.base + found.end
    }

    /// Whether the text up to `end` decides the match at `latest`, and that none of the `starts`
    /// after that has one.
    fn has_decided(
        self,
        starts: Range<usize>,
        latest: Option<usize>,
        end: usize,
    ) -> Result<bool, Failure> {
        let is_open = |from, anchored| {
            let partial = self.regex.search_partial(self.within(from..end).anchored(anchored))?;
            Ok::<_, Failure>(
                matches!(partial, Partial::Undecided { start } if self.base + start < starts.end),
            )
        };
        Ok(!match latest {
            Some(latest) => is_open(latest, true)? || is_open(latest + 1, false)?,
            None => is_open(starts.start, false)?,
        })
    }
}
