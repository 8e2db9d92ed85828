//! Searches of a text that may go on, and searches from right to left.

use super::{Captures, FallibleRegex, Input, Match, Regex, Text, infallible};
use crate::engine::{Decision, Search};
use crate::error::Error;

/// What is known of a search when only the start of its text has been seen.
#[derive(Debug)]
pub enum Partial<'t, T: Text + ?Sized = str> {
    /// This is the match, however the text goes on or ends. Its groups are decided too.
    Match(Match<'t, T>),
    /// There is no match, however the text goes on.
    NoMatch,
    /// The answer depends on what follows.
    Undecided {
        /// No match starts before this offset, so a later search may begin there.
        start: usize,
    },
}

impl<T: Text + ?Sized> Clone for Partial<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Partial<'_, T> {}

/// # Partial matching and searching backwards
impl<T: Text + ?Sized> Regex<T> {
    /// Partial matching: [`search`](Self::search) in a text that may go on after the end of the
    /// input's range. Nothing past that end is read, and it may lie inside a character.
    ///
    /// The answer errs towards [`Partial::Undecided`] for a pattern that can never match, has a
    /// back-reference, or is of bounded length with over 1,000 characters once written out.
    ///
    /// ```
    /// use orbit_regex::{Input, Partial, Regex};
    ///
    /// // Could more typing still make this a date?
    /// let date = Regex::new("^[0-9]{4}-[0-9]{2}$")?;
    /// assert!(matches!(date.search_partial(Input::new("2024-")), Partial::Undecided { .. }));
    /// assert!(matches!(date.search_partial(Input::new("2024/")), Partial::NoMatch));
    ///
    /// let number = Regex::new("[0-9]+")?;
    /// assert!(matches!(number.search_partial(Input::new("x=12")), Partial::Undecided { start: 2 }));
    /// assert!(matches!(number.search_partial(Input::new("x=12;")), Partial::Match(_)));
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn search_partial<'t>(&self, input: Input<'t, T>) -> Partial<'t, T> {
        infallible(self.0.search_partial(input))
    }

    /// The match with the latest start, and the longest from there. It may lie inside a match that
    /// [`find_iter`](Self::find_iter) gives.
    ///
    /// ```
    /// let word = orbit_regex::Regex::new(r"\<[a-z]+")?;
    /// assert_eq!(word.rfind("one two.").unwrap().as_str(), "two");
    /// assert_eq!(orbit_regex::Regex::new("[a-z]+")?.rfind("one two.").unwrap().as_str(), "o");
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn rfind<'t>(&self, text: &'t T) -> Option<Match<'t, T>> {
        infallible(self.0.rfind(text))
    }

    /// Searches backwards from the offset `from`: the match in the input's range with the latest
    /// start that is not after it. The match may end after `from`. An anchored one starts just there.
    ///
    /// The cost follows the distance covered, and what attempts read beyond `from`.
    ///
    /// ```
    /// use orbit_regex::{Input, Regex};
    ///
    /// let (word, text) = (Regex::new(r"\<[a-z]+")?, "one two three");
    /// assert_eq!(word.rsearch(Input::new(text), 5).unwrap().range(), 4..7);
    /// assert_eq!(word.rsearch(Input::new(text), 3).unwrap().range(), 0..3);
    /// assert!(word.rsearch(Input::new(text).range(1..), 3).is_none());
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn rsearch<'t>(&self, input: Input<'t, T>, from: usize) -> Option<Match<'t, T>> {
        infallible(self.0.rsearch(input, from))
    }

    /// The match of [`rsearch`](Self::rsearch), with its groups.
    pub fn rsearch_captures<'t>(
        &self,
        input: Input<'t, T>,
        from: usize,
    ) -> Option<Captures<'t, T>> {
        infallible(self.0.rsearch_captures(input, from))
    }
}

/// # Partial matching and searching backwards
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::search_partial`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn search_partial<'t>(&self, input: Input<'t, T>) -> Result<Partial<'t, T>, Error> {
        let decision = match input.unfinished_search(self.compiled.encoding()) {
            Ok(search) => self.compiled.decide(&search)?,
            Err(decision) => decision,
        };
        Ok(match decision {
            Decision::Final(Some(span)) => Partial::Match(Match::new(input.text, span)),
            Decision::Final(None) => Partial::NoMatch,
            Decision::OpenFrom(start) => Partial::Undecided { start },
        })
    }

    /// See [`Regex::rfind`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn rfind<'t>(&self, text: &'t T) -> Result<Option<Match<'t, T>>, Error> {
        self.rsearch(Input::new(text), usize::MAX)
    }

    /// See [`Regex::rsearch`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn rsearch<'t>(
        &self,
        input: Input<'t, T>,
        from: usize,
    ) -> Result<Option<Match<'t, T>>, Error> {
        self.at_latest_start(input, from)?.map_or(Ok(None), |input| self.search(input))
    }

    /// See [`Regex::rsearch_captures`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn rsearch_captures<'t>(
        &self,
        input: Input<'t, T>,
        from: usize,
    ) -> Result<Option<Captures<'t, T>>, Error> {
        self.at_latest_start(input, from)?.map_or(Ok(None), |input| self.search_captures(input))
    }

    /// The input, anchored at the only start that a backward search has left to try.
    fn at_latest_start<'t>(
        &self,
        input: Input<'t, T>,
        from: usize,
    ) -> Result<Option<Input<'t, T>>, Error> {
        let encoding = self.compiled.encoding();
        let Some(search) = input.anchored(false).search(encoding) else { return Ok(None) };
        let Search { text, start, end, .. } = search;
        let last = encoding.boundaries_around(text, from.min(end)).0;
        let latest = if last < start {
            None
        } else if input.anchored {
            Some(from)
        } else {
            self.compiled.latest_start(&search, last)?
        };
        Ok(latest.map(|start| input.range(start..end).anchored(true)))
    }
}
