//! What stops the work on a subject.

use std::io;

use orbit_regex::{ListError, StreamError};

pub enum Trouble {
    Input(io::Error),
    Search(ListError),
    Stream(StreamError),
    Output(io::Error),
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<ListError> for Trouble {
    fn from(error: ListError) -> Self {
        Self::Search(error)
    }
}

impl From<StreamError> for Trouble {
    fn from(error: StreamError) -> Self {
        Self::Stream(error)
    }
}
