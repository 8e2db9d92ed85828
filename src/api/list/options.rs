//! The options that say what must surround a match, and where a line ends.

use crate::api::{RegexBuilder, Text};

impl<T: Text + ?Sized> RegexBuilder<T> {
    /// grep's `-w`: no word character may touch the match on either side. Groups keep their numbers.
    ///
    /// ```
    /// let regex = orbit_regex::RegexBuilder::new("(in)t?|-x").whole_word(true).build()?;
    /// let words: Vec<_> = regex.find_iter("print int a-x -x").map(|found| found.range()).collect();
    /// assert_eq!(words, [6..9, 14..16]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn whole_word(&mut self, yes: bool) -> &mut Self {
        self.config.whole_word = yes;
        self
    }

    /// grep's `-x`: the match must be the whole text, or for a [`LineSearcher`](crate::LineSearcher)
    /// the whole line. Groups keep their numbers.
    ///
    /// ```
    /// let regex = orbit_regex::RegexBuilder::new("a|ab").whole_text(true).build()?;
    /// assert!(regex.is_match("ab") && !regex.is_match("abc"));
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn whole_text(&mut self, yes: bool) -> &mut Self {
        self.config.whole_text = yes;
        self
    }

    /// For a [`LineSearcher`](crate::LineSearcher): a CR just before a terminator is no part of its
    /// line. `$`, `.` and [`whole_text`](Self::whole_text) then leave it out, as does the line that
    /// is returned. Any other CR is an ordinary character.
    ///
    /// ```
    /// use orbit_regex::{LineSearcher, RegexBuilder};
    ///
    /// let searcher = LineSearcher::with_options(["^a.?$"], RegexBuilder::default().crlf(true))?;
    /// let lines = searcher.lines("ab\r\nabc\r\na\n").map(|line| line.map(|line| line.as_str()));
    /// assert_eq!(lines.collect::<Result<Vec<_>, _>>()?, ["ab", "a"]);
    /// # Ok::<(), orbit_regex::ListError>(())
    /// ```
    pub fn crlf(&mut self, yes: bool) -> &mut Self {
        self.config.crlf = yes;
        self
    }
}

/// The default options and the empty pattern. It is the place to start for
/// [`RegexList::with_options`](crate::generic::RegexList::with_options).
impl<T: Text + ?Sized> Default for RegexBuilder<T> {
    fn default() -> Self {
        Self::new("")
    }
}
