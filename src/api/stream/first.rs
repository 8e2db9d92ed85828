//! A stream that finds the first match.

use std::fmt;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use super::{CHUNK, read_some};
use crate::engine::Compiled;
use crate::engine::stream::Streamer;

/// A search for the first match in a text that is fed in chunks.
///
/// Memory does not depend on the text's length, and the answer does not depend on where the
/// chunks are cut. A [`MatchStream`](super::MatchStream) gives every match, and their text.
///
/// ```
/// let mut stream = orbit_regex::Regex::new("<([a-z]+)>")?.stream();
/// assert!(!stream.feed(b"text <ti"));
/// assert!(stream.feed(b"tle>"));
/// assert_eq!(stream.finish().unwrap().get(1), Some(6..11));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct Stream {
    streamer: Streamer,
}

impl Stream {
    pub(in crate::api) fn new(compiled: Arc<Compiled>) -> Self {
        Self { streamer: Streamer::new(compiled, &[]) }
    }

    /// Starts the stream afresh in the middle of a text, so that `^` and `\b` see what came before.
    /// Only the last character of `text` matters. Offsets still count from the first byte fed.
    #[must_use]
    pub fn preceded_by(self, text: &[u8]) -> Self {
        Self { streamer: Streamer::new(Arc::clone(self.streamer.compiled()), text) }
    }

    /// Reads the next chunk. Returns `true` once no further text can change the answer.
    pub fn feed(&mut self, chunk: &[u8]) -> bool {
        self.streamer.feed(chunk)
    }

    /// The first match, if the text were to end here. More can still be fed.
    pub fn peek(&mut self) -> Option<StreamMatch> {
        self.streamer.peek().map(StreamMatch)
    }

    /// Ends the text, and returns its first match.
    pub fn finish(mut self) -> Option<StreamMatch> {
        self.peek()
    }

    pub(in crate::api) fn read_from(
        mut self,
        mut reader: impl Read,
    ) -> io::Result<Option<StreamMatch>> {
        let mut buffer = vec![0; CHUNK];
        let mut len = 0;
        while !self.feed(&buffer[..len]) {
            len = read_some(&mut reader, &mut buffer)?;
            if len == 0 {
                break;
            }
        }
        Ok(self.finish())
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

/// The groups of a [`Stream`]'s match, as offsets from the first byte fed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StreamMatch(Vec<Option<Range<u64>>>);

impl StreamMatch {
    /// A group's span, or `None` if it took no part in the match. Group 0 is the whole match.
    pub fn get(&self, group: usize) -> Option<Range<u64>> {
        self.0.get(group)?.clone()
    }

    /// Every group in order, from group 0.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Range<u64>>> + '_ {
        self.0.iter().cloned()
    }
}
