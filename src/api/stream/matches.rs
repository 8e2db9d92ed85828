//! A stream of all matches.

use std::fmt;
use std::io::{Read, Write};

use super::{CHUNK, Piece, PieceReader, Pieces, StreamError, read_some};
use crate::api::{CaptureLocations, Replacer};
use crate::engine::stream::{Patterns, Splitter};

const DEFAULT_HOLD_LIMIT: usize = 64 << 20;

/// Splits a text that arrives in chunks into its matches and the text between them.
///
/// The matches are those of `find_iter` on the whole text, wherever the chunks are cut. Each
/// [`Piece`] is given once no further text could change it, and only undecided text is kept.
///
/// ```
/// use orbit_regex::{Piece, Regex};
///
/// let mut stream = Regex::new("[0-9]+")?.stream_matches();
/// let mut numbers = Vec::new();
/// for chunk in [Some("7 and 1"), Some("2 and 5"), None] {
///     let mut pieces = match chunk {
///         Some(chunk) => stream.feed(chunk.as_bytes()),
///         None => stream.finish(),
///     };
///     while let Some(piece) = pieces.next_piece()? {
///         if let Piece::Match(found) = piece {
///             numbers.push(found.range());
///         }
///     }
/// }
/// assert_eq!(numbers, [0..1, 6..8, 13..14]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct MatchStream {
    pub(super) splitter: Box<Splitter>,
}

impl MatchStream {
    pub(in crate::api) fn new(patterns: Patterns) -> Self {
        Self { splitter: Box::new(Splitter::new(patterns, DEFAULT_HOLD_LIMIT)) }
    }

    /// The most bytes that may stay undecided after a chunk: 64 MiB unless set. Past it comes
    /// [`StreamError::HoldLimit`], after which the stream can go on with a higher limit.
    #[must_use]
    pub fn hold_limit(mut self, bytes: usize) -> Self {
        self.splitter.hold_limit = bytes;
        self
    }

    /// Starts the stream afresh in the middle of a text, so that `^` and `\b` see what came before.
    /// Only the last character of `text` matters. Offsets still count from the first byte fed.
    #[must_use]
    pub fn preceded_by(mut self, text: &[u8]) -> Self {
        self.splitter.restart(0, text);
        self
    }

    /// Takes the next chunk, and gives the pieces that it decides. Any that are not asked for are
    /// held, and come with the next chunk.
    pub fn feed<'s>(&'s mut self, chunk: &'s [u8]) -> Pieces<'s> {
        Pieces::new(&mut self.splitter, chunk, false)
    }

    /// Ends the text, and gives its last pieces. Once they are taken, a chunk starts a new text.
    pub fn finish(&mut self) -> Pieces<'_> {
        Pieces::new(&mut self.splitter, &[], true)
    }

    /// The text that has been fed, but not yet given in a piece.
    pub fn held(&self) -> &[u8] {
        let undecided = self.splitter.undecided();
        &undecided.text[undecided.start..]
    }

    /// Takes the rest of the text from a reader, which is read only when no piece is left.
    pub fn read_from<R: Read>(self, reader: R) -> PieceReader<R> {
        PieceReader::new(self, reader)
    }

    /// Copies the rest of the text from `reader` to `writer` with every match replaced, and returns
    /// their number. The writer is flushed before each read, so no output waits for input.
    ///
    /// ```
    /// let mut stream = orbit_regex::Regex::new("([a-z]+)=([0-9]+)")?.stream_matches();
    /// let mut out = Vec::new();
    /// assert_eq!(stream.replace_all(&b"x=1, y=2"[..], &mut out, br"\2=\1")?, 2);
    /// assert_eq!(out, b"1=x, 2=y");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Any [`StreamError`]. All that was decided has been written, unless that is what failed.
    pub fn replace_all(
        &mut self,
        mut reader: impl Read,
        mut writer: impl Write,
        mut with: impl Replacer<[u8]>,
    ) -> Result<u64, StreamError> {
        let (mut buffer, mut count) = (vec![0; CHUNK], 0);
        loop {
            let len = read_some(&mut reader, &mut buffer).map_err(StreamError::Read)?;
            let pieces = Pieces::new(&mut self.splitter, &buffer[..len], len == 0);
            let replaced = replace_pieces(pieces, &mut writer, &mut with);
            writer.flush().map_err(StreamError::Write)?;
            count += replaced?;
            if len == 0 {
                return Ok(count);
            }
        }
    }
}

/// Gathers small pieces, as the writer may have no buffer of its own.
fn replace_pieces(
    mut pieces: Pieces<'_>,
    writer: &mut dyn Write,
    with: &mut dyn Replacer<[u8]>,
) -> Result<u64, StreamError> {
    let (mut out, mut locations, mut count) = (Vec::new(), CaptureLocations::default(), 0);
    let outcome = loop {
        let found = match pieces.next_piece() {
            Ok(Some(Piece::Match(found))) => found,
            Ok(Some(Piece::Between(text))) => {
                out.extend(text);
                continue;
            }
            Ok(None) => break Ok(count),
            Err(error) => break Err(error),
        };
        match found.captures_in(locations) {
            Ok(groups) => {
                with.replace_append(&groups, &mut out);
                (locations, count) = (groups.locations, count + 1);
            }
            Err(error) => {
                out.extend(found.as_bytes());
                break Err(error);
            }
        }
        if out.len() >= CHUNK {
            writer.write_all(&out).map_err(StreamError::Write)?;
            out.clear();
        }
    };
    writer.write_all(&out).map_err(StreamError::Write)?;
    outcome
}

impl fmt::Debug for MatchStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatchStream").finish_non_exhaustive()
    }
}
