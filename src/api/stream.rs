//! Searching a text that is never held whole.

use std::fmt;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use crate::engine::{Compiled, Streamer};

/// A search for the first match in a text that is fed in chunks.
///
/// Memory does not depend on the text's length, and the answer does not depend on where the
/// chunks are cut.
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
    pub(super) fn new(compiled: Arc<Compiled>) -> Self {
        Self { streamer: Streamer::new(compiled) }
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

    pub(super) fn read_from(mut self, mut reader: impl Read) -> io::Result<Option<StreamMatch>> {
        let mut buffer = vec![0; 1 << 16];
        let mut len = 0;
        while !self.feed(&buffer[..len]) {
            len = match reader.read(&mut buffer) {
                Ok(0) => break,
                Ok(len) => len,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
                Err(error) => return Err(error),
            };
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
