//! The matching lines of a buffer.

use std::fmt;
use std::iter::FusedIterator;

use super::regex_list::RegexList;
use crate::api::{Match, RegexBuilder, Text};
use crate::engine::list::{LineScan, ListError};

/// One or more patterns, compiled to pick out the lines of a buffer as grep does.
///
/// A line matches if a pattern would match it alone, without its terminator. No match crosses a
/// line end, and every anchor holds at the ends of each line. With a few patterns, the buffer is
/// nonetheless searched as a whole, so lines that do not match are never even found.
///
/// ```
/// let searcher = orbit_regex::LineSearcher::new(["^b", "a[[:space:]]c"])?;
/// let lines = searcher.lines("a\nc\nbe\na c").map(|line| line.map(|line| line.as_str()));
/// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["be", "a c"]);
/// # Ok::<(), orbit_regex::ListError>(())
/// ```
pub struct LineSearcher<T: Text + ?Sized>(RegexList<T>);

impl<T: Text + ?Sized> LineSearcher<T> {
    /// Compiles EREs for lines of UTF-8 that end in `\n`. An empty list matches no line.
    ///
    /// # Errors
    ///
    /// If a pattern is invalid, or it or the list passes a limit.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, ListError> {
        Self::with_options(patterns, &RegexBuilder::default())
    }

    /// Compiles every pattern with the options of a builder, whose own pattern plays no part.
    /// [`line_terminator`](RegexBuilder::line_terminator) and [`crlf`](RegexBuilder::crlf) say
    /// where lines end.
    ///
    /// # Errors
    ///
    /// If a pattern is invalid, or it or the list passes a limit.
    pub fn with_options(
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &RegexBuilder<T>,
    ) -> Result<Self, ListError> {
        let mut config = options.config;
        config.flags.within_lines = true;
        RegexList::compile(patterns, config).map(Self)
    }

    /// The matching lines in order, each without its terminator. The last line needs none, and an
    /// empty buffer has no line.
    #[inline]
    pub fn lines<'r, 't>(&'r self, buffer: &'t T) -> MatchingLines<'r, 't, T> {
        MatchingLines { scan: LineScan::new(&self.0.list, buffer.as_ref()), buffer }
    }

    /// The patterns as a list, to ask which of them match a line, where, and with what groups.
    pub fn as_list(&self) -> &RegexList<T> {
        &self.0
    }
}

impl<T: Text + ?Sized> Clone for LineSearcher<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Text + ?Sized> fmt::Debug for LineSearcher<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("LineSearcher").field(&self.0).finish()
    }
}

/// The iterator of [`LineSearcher::lines`].
///
/// A line on which a back-reference runs out of budget gives an error, and the search then goes on
/// with the next line.
pub struct MatchingLines<'r, 't, T: Text + ?Sized = str> {
    scan: LineScan<'r, 't>,
    buffer: &'t T,
}

impl<'t, T: Text + ?Sized> Iterator for MatchingLines<'_, 't, T> {
    type Item = Result<Match<'t, T>, ListError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(self.scan.next_line().transpose()?.map(|line| Match::new(self.buffer, line)))
    }
}

impl<T: Text + ?Sized> FusedIterator for MatchingLines<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for MatchingLines<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatchingLines").finish_non_exhaustive()
    }
}
