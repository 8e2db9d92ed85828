//! Searches of a text that is never held whole.

mod error;
mod first;
mod matches;
mod pieces;

pub use error::StreamError;
pub use first::{Stream, StreamMatch};
pub use matches::MatchStream;
pub use pieces::{Piece, PieceMatch, PieceReader, Pieces};

use std::io::{self, Read};

/// Runs the examples of the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/streams.md")]
struct StreamsPage;

/// The bytes asked of a reader at a time.
const CHUNK: usize = 1 << 16;

/// Returns 0 only at the end of the input.
fn read_some(reader: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
