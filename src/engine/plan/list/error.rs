//! An error that says which pattern of a list it is about.

use std::fmt;
use std::ops::Range;

use crate::error::Error;

/// A refused list of patterns, or a search with a list that ran out of budget.
///
/// ```
/// use orbit_regex::{ErrorCode, RegexList};
///
/// let error = RegexList::new(["ok", "x[z-a]"]).unwrap_err();
/// assert_eq!(error.pattern(), Some(1));
/// assert_eq!((error.error().code(), error.error().span()), (ErrorCode::Range, 2..5));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    error: Error,
    pattern: Option<usize>,
    line: Option<Range<usize>>,
}

impl ListError {
    #[cold]
    pub(super) fn new(pattern: impl Into<Option<usize>>, error: Error) -> Self {
        Self(Box::new(Details { error, pattern: pattern.into(), line: None }))
    }

    pub(super) fn in_line(mut self, line: Range<usize>) -> Self {
        self.0.line = Some(line);
        self
    }

    /// The cause. Its span lies in the pattern at fault.
    pub fn error(&self) -> &Error {
        &self.0.error
    }

    /// The index of the pattern at fault, or `None` if only the list as a whole passes a limit.
    pub fn pattern(&self) -> Option<usize> {
        self.0.pattern
    }

    /// In a search for lines, the bytes of the line on which the budget ran out.
    pub fn line(&self) -> Option<Range<usize>> {
        self.0.line.clone()
    }
}

impl fmt::Display for ListError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.pattern {
            Some(index) => write!(f, "pattern {index} of the list: {}", self.0.error),
            None => write!(f, "the list as a whole: {}", self.0.error),
        }
    }
}

impl std::error::Error for ListError {}
