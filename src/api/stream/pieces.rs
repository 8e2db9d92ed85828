//! What a stream of matches gives, and the two ways to take it.

use std::fmt;
use std::io::Read;
use std::ops::Range;

use super::{CHUNK, MatchStream, StreamError, read_some};
use crate::api::{CaptureLocations, Captures};
use crate::engine::stream::{Failure, Halt, Part, Splitter};

/// A decided part of a stream. In order, the pieces make up the whole text.
#[derive(Debug)]
pub enum Piece<'s> {
    /// Text in no match. It is never empty, and what lies between two matches may come in several.
    Between(&'s [u8]),
    /// A whole match.
    Match(PieceMatch<'s>),
}

impl<'s> Piece<'s> {
    #[inline(always)]
    fn new(splitter: &'s Splitter, chunk: &'s [u8], part: Part) -> Self {
        let window = splitter.window(chunk);
        match part {
            Part::Between(span) => Self::Between(&window[span]),
            Part::Match((pattern, span)) => {
                Self::Match(PieceMatch { splitter, window, pattern, span })
            }
        }
    }
}

/// A match in a [`MatchStream`].
pub struct PieceMatch<'s> {
    splitter: &'s Splitter,
    window: &'s [u8],
    pattern: usize,
    span: Range<usize>,
}

impl<'s> PieceMatch<'s> {
    /// The index of the pattern in its list, or 0.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The span, in offsets from the first byte fed.
    #[inline]
    pub fn range(&self) -> Range<u64> {
        self.splitter.offset(self.span.start)..self.splitter.offset(self.span.end)
    }

    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'s [u8] {
        &self.window[self.span.clone()]
    }

    /// Finds the groups. Their offsets count from the start of the match.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn captures(&self) -> Result<Captures<'s, [u8]>, StreamError> {
        self.captures_in(CaptureLocations::default())
    }

    /// Like [`captures`](Self::captures), into reusable storage.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn captures_read(&self, locations: &mut CaptureLocations) -> Result<(), StreamError> {
        *locations = self.captures_in(std::mem::take(locations))?.locations;
        Ok(())
    }

    #[inline]
    pub(super) fn captures_in(
        &self,
        mut locations: CaptureLocations,
    ) -> Result<Captures<'s, [u8]>, StreamError> {
        let patterns = &self.splitter.patterns;
        let spans = locations.room_for(patterns.reported_groups(self.pattern));
        patterns
            .groups(self.window, (self.pattern, self.span.clone()), spans)
            .map_err(of_search)?;
        for (start, end) in spans.iter_mut().flatten() {
            (*start, *end) = (*start - self.span.start, *end - self.span.start);
        }
        Ok(Captures {
            text: self.as_bytes(),
            locations,
            names: patterns.group_names(self.pattern).clone(),
        })
    }
}

impl fmt::Debug for PieceMatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PieceMatch({:?}, {:?})", self.range(), String::from_utf8_lossy(self.as_bytes()))
    }
}

fn of_search((pattern, error): Failure) -> StreamError {
    StreamError::Search { pattern, error }
}

#[inline(always)]
fn next_part(splitter: &mut Splitter, chunk: &[u8]) -> Result<Option<Part>, StreamError> {
    splitter.next(chunk).map_err(|halt| of_halt(splitter, halt))
}

#[cold]
fn of_halt(splitter: &Splitter, halt: Halt) -> StreamError {
    match halt {
        Halt::Search(failure) => of_search(failure),
        Halt::Full => {
            let start = splitter.offset(splitter.undecided().start);
            StreamError::HoldLimit { start, limit: splitter.hold_limit }
        }
    }
}

/// The pieces that one chunk decides. It is no `Iterator`, as each piece borrows from it.
#[must_use = "the chunk is held whole until its pieces are asked for"]
pub struct Pieces<'s> {
    splitter: &'s mut Splitter,
    chunk: &'s [u8],
}

impl<'s> Pieces<'s> {
    pub(super) fn new(splitter: &'s mut Splitter, chunk: &'s [u8], is_last: bool) -> Self {
        splitter.begin_chunk(is_last);
        Self { splitter, chunk }
    }

    /// The next piece, or `None` once the rest is undecided.
    ///
    /// # Errors
    ///
    /// [`StreamError::HoldLimit`] or [`StreamError::Search`], after every piece before it.
    #[inline(always)]
    pub fn next_piece(&mut self) -> Result<Option<Piece<'_>>, StreamError> {
        let part = next_part(self.splitter, self.chunk)?;
        Ok(part.map(|part| Piece::new(self.splitter, self.chunk, part)))
    }
}

impl Drop for Pieces<'_> {
    fn drop(&mut self) {
        self.splitter.end_chunk(self.chunk);
    }
}

impl fmt::Debug for Pieces<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pieces").finish_non_exhaustive()
    }
}

/// The pieces of all that a reader gives.
///
/// ```
/// use orbit_regex::{Piece, RegexList};
///
/// let rules = RegexList::new(["[a-z]+", "[0-9]+"])?;
/// let mut pieces = rules.stream_matches().read_from(&b"width 80"[..]);
/// let mut tokens = Vec::new();
/// while let Some(piece) = pieces.next_piece()? {
///     if let Piece::Match(token) = piece {
///         tokens.push((token.pattern(), token.range()));
///     }
/// }
/// assert_eq!(tokens, [(0, 0..5), (1, 6..8)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PieceReader<R> {
    stream: MatchStream,
    reader: R,
    buffer: Box<[u8]>,
    filled: usize,
    is_exhausted: bool,
}

impl<R: Read> PieceReader<R> {
    pub(super) fn new(mut stream: MatchStream, reader: R) -> Self {
        stream.splitter.begin_chunk(false);
        Self { stream, reader, buffer: vec![0; CHUNK].into(), filled: 0, is_exhausted: false }
    }

    /// The next piece, or `None` at the end of the text.
    ///
    /// # Errors
    ///
    /// Any [`StreamError`] but `Write`, after every piece before it. A read that failed is tried
    /// again by the next call.
    #[inline]
    pub fn next_piece(&mut self) -> Result<Option<Piece<'_>>, StreamError> {
        let splitter = &mut self.stream.splitter;
        let part = loop {
            match next_part(splitter, &self.buffer[..self.filled])? {
                Some(part) => break part,
                None if self.is_exhausted => return Ok(None),
                None => {}
            }
            self.filled =
                read_some(&mut self.reader, &mut self.buffer).map_err(StreamError::Read)?;
            self.is_exhausted = self.filled == 0;
            splitter.begin_chunk(self.is_exhausted);
        };
        Ok(Some(Piece::new(splitter, &self.buffer[..self.filled], part)))
    }

    /// The stream, which holds what was read but not given, and the reader.
    pub fn into_parts(mut self) -> (MatchStream, R) {
        self.stream.splitter.end_chunk(&self.buffer[..self.filled]);
        (self.stream, self.reader)
    }
}

impl<R> fmt::Debug for PieceReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PieceReader").finish_non_exhaustive()
    }
}
