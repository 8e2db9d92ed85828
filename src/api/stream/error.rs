//! Why a stream of matches stopped.

use std::{fmt, io};

use crate::error::Error;

/// Why a [`MatchStream`](super::MatchStream) stopped. All that was decided before has been given,
/// and [`held`](super::MatchStream::held) has the rest of what was read.
#[derive(Debug)]
#[non_exhaustive]
pub enum StreamError {
    /// More text is undecided than [`hold_limit`](super::MatchStream::hold_limit) allows.
    #[non_exhaustive]
    HoldLimit {
        /// The offset at which that text starts.
        start: u64,
        /// The limit, in bytes.
        limit: usize,
    },
    /// A search with a back-reference ran out of budget.
    #[non_exhaustive]
    Search {
        /// The index of the pattern in its list, or 0.
        pattern: usize,
        /// The limit that it reached.
        error: Error,
    },
    /// The reader failed.
    Read(io::Error),
    /// The writer failed.
    Write(io::Error),
}

impl fmt::Display for StreamError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HoldLimit { start, limit } => write!(
                f,
                "a match that may start at offset {start} is still undecided after the hold limit \
                 of {limit} bytes; hold_limit raises it"
            ),
            Self::Search { error, .. } => error.fmt(f),
            Self::Read(error) => write!(f, "cannot read the text: {error}"),
            Self::Write(error) => write!(f, "cannot write the text: {error}"),
        }
    }
}

impl std::error::Error for StreamError {}

/// The error of a reader or a writer comes out as it went in.
impl From<StreamError> for io::Error {
    fn from(error: StreamError) -> Self {
        match error {
            StreamError::Read(error) | StreamError::Write(error) => error,
            other => Self::other(other),
        }
    }
}
