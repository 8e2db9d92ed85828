//! Many patterns compiled as one.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::iter::{ListCaptureMatches, ListMatches};
use crate::api::{
    CaptureLocations, Captures, Input, Match, MatchStream, RegexBuilder, Template, Text,
};
use crate::engine::Config;
use crate::engine::list::{List, ListError};
use crate::engine::stream::Patterns;
use crate::error::Error;

/// A list of patterns that are searched for together, each with its own group numbers.
///
/// Each pattern has the match that it would have alone. The list's match is the leftmost of those,
/// then the longest, then that of the earliest pattern. It comes with that pattern's index.
///
/// A search fails only when a pattern with a back-reference runs out of budget. A clone is cheap,
/// and threads can share one value.
///
/// ```
/// let list = orbit_regex::RegexList::new(["if", "[a-z]+", r"([0-9])\1"])?;
/// assert_eq!(list.matches("iffy")?, [0, 1]);
/// let mut tokens = Vec::new();
/// for token in list.find_iter("if iffy 12 33") {
///     let (pattern, found) = token?;
///     tokens.push((pattern, found.as_str()));
/// }
/// assert_eq!(tokens, [(0, "if"), (1, "iffy"), (2, "33")]);
/// # Ok::<(), orbit_regex::ListError>(())
/// ```
pub struct RegexList<T: Text + ?Sized> {
    pub(in crate::api) list: Arc<List>,
    text: PhantomData<fn(&T)>,
}

impl<T: Text + ?Sized> RegexList<T> {
    /// Compiles EREs for UTF-8 text. An empty list matches nothing.
    ///
    /// # Errors
    ///
    /// If a pattern is invalid, or it or the list passes a limit.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, ListError> {
        Self::compile(patterns, Config::default())
    }

    /// Compiles every pattern with the options of a builder, whose own pattern plays no part.
    ///
    /// ```
    /// use orbit_regex::{RegexBuilder, RegexList};
    ///
    /// let list = RegexList::with_options(["cat", "dog"], RegexBuilder::default().whole_word(true))?;
    /// assert_eq!(list.matches("a dog in a catalogue")?, [1]);
    /// # Ok::<(), orbit_regex::ListError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a pattern is invalid, or it or the list passes a limit.
    pub fn with_options(
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        options: &RegexBuilder<T>,
    ) -> Result<Self, ListError> {
        Self::compile(patterns, options.config)
    }

    pub(super) fn compile(
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        config: Config,
    ) -> Result<Self, ListError> {
        #[cfg(feature = "rust-syntax")]
        if T::IS_BYTES && config.flags.is_rust() {
            let patterns = Vec::from_iter(patterns);
            let config = config.for_bytes(patterns.iter().map(AsRef::as_ref));
            return Ok(Self {
                list: Arc::new(List::new(patterns.iter(), config)?),
                text: PhantomData,
            });
        }
        Ok(Self { list: Arc::new(List::new(patterns.into_iter(), config)?), text: PhantomData })
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// Whether there is no pattern.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of groups that a match of one pattern reports, with group 0. `None` if the list
    /// has no such pattern.
    pub fn captures_len(&self, pattern: usize) -> Option<usize> {
        (pattern < self.len()).then(|| self.list.reported_groups(pattern))
    }

    /// About how many bytes the list holds on the heap, with the calling thread's caches.
    pub fn memory_usage(&self) -> usize {
        self.list.memory_usage()
    }

    /// How the list is searched, and which patterns have no literal and so cost the most. It is for
    /// people to read, and its wording may change.
    pub fn plan(&self) -> String {
        self.list.describe()
    }

    /// What [`RegexBuilder::warning`] says of each pattern that has something to warn of.
    ///
    /// ```
    /// let list = orbit_regex::RegexList::new(["[[:digit:]]", "x[:digit:]"])?;
    /// let [warning] = &list.warnings()[..] else { unreachable!() };
    /// assert_eq!((warning.pattern(), warning.error().span()), (Some(1), 1..10));
    /// # Ok::<(), orbit_regex::ListError>(())
    /// ```
    pub fn warnings(&self) -> Vec<ListError> {
        self.list.warnings()
    }

    /// Whether any pattern matches anywhere in `text`.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn is_match(&self, text: &T) -> Result<bool, ListError> {
        self.search_is_match(Input::new(text))
    }

    /// The indices of the patterns that match anywhere in `text`, in rising order.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn matches(&self, text: &T) -> Result<Vec<usize>, ListError> {
        self.search_matches(Input::new(text))
    }

    /// [`matches`](Self::matches) into a buffer that the caller keeps, whose contents it replaces.
    /// Once the caches are warm, it allocates nothing.
    ///
    /// ```
    /// let list = orbit_regex::RegexList::new(["error", "disk [0-9]+", "^$"])?;
    /// let (mut counts, mut found) = ([0; 3], Vec::new());
    /// for line in ["error on disk 2", "disk 1 is ready"] {
    ///     list.matches_into(line, &mut found)?;
    ///     found.iter().for_each(|&pattern| counts[pattern] += 1);
    /// }
    /// assert_eq!(counts, [1, 2, 0]);
    /// # Ok::<(), orbit_regex::ListError>(())
    /// ```
    ///
    /// # Errors
    /// A back-reference ran out of budget. The buffer is then empty.
    pub fn matches_into(&self, text: &T, found: &mut Vec<usize>) -> Result<(), ListError> {
        self.search_matches_into(Input::new(text), found)
    }

    /// The index of the first pattern, in the list's order, that matches anywhere in `text`.
    ///
    /// # Errors
    /// A back-reference ran out of budget.
    pub fn first_pattern(&self, text: &T) -> Result<Option<usize>, ListError> {
        self.search_first_pattern(Input::new(text))
    }

    /// The pattern of [`first_pattern`](Self::first_pattern), with the groups of its own match. This
    /// is how a table of rules chooses, where [`captures`](Self::captures) chooses as a lexer does.
    ///
    /// ```
    /// let browsers = orbit_regex::RegexList::new(["(Edg)/([0-9]+)", "(Chrome)/([0-9]+)"])?;
    /// let (pattern, groups) = browsers.first_pattern_captures("Chrome/147 Edg/146")?.unwrap();
    /// assert_eq!((pattern, &groups[1], &groups[2]), (0, "Edg", "146"));
    /// # Ok::<(), orbit_regex::ListError>(())
    /// ```
    ///
    /// # Errors
    /// A back-reference ran out of budget.
    pub fn first_pattern_captures<'t>(
        &self,
        text: &'t T,
    ) -> Result<Option<(usize, Captures<'t, T>)>, ListError> {
        self.search_first_pattern_captures(Input::new(text))
    }

    /// The list's match, after the index of its pattern.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn find<'t>(&self, text: &'t T) -> Result<Option<(usize, Match<'t, T>)>, ListError> {
        self.search(Input::new(text))
    }

    /// The match of [`find`](Self::find), with the groups of its pattern.
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn captures<'t>(&self, text: &'t T) -> Result<Option<(usize, Captures<'t, T>)>, ListError> {
        self.search_captures(Input::new(text))
    }

    /// All matches that do not overlap. An empty match where the previous one ended is left out.
    pub fn find_iter<'r, 't>(&'r self, text: &'t T) -> ListMatches<'r, 't, T> {
        self.search_iter(Input::new(text))
    }

    /// The matches of [`find_iter`](Self::find_iter), with their groups.
    pub fn captures_iter<'r, 't>(&'r self, text: &'t T) -> ListCaptureMatches<'r, 't, T> {
        self.search_captures_iter(Input::new(text))
    }

    /// Starts a search for all matches in a text that will arrive in chunks, or from a reader.
    pub fn stream_matches(&self) -> MatchStream {
        MatchStream::new(Patterns::List(Arc::clone(&self.list)))
    }

    /// Compiles a [`Template`] for the matches of any of the patterns.
    ///
    /// # Errors
    /// It has an unknown escape, or a group that no pattern has.
    pub fn template(&self, template: &T) -> Result<Template<T>, Error> {
        let most = (0..self.len()).map(|pattern| self.list.reported_groups(pattern)).max();
        let lack = if self.len() == 1 { "the pattern has no" } else { "no pattern has a" };
        let names = (0..self.len()).map(|pattern| self.list.group_names(pattern));
        let encoding = self.list.config.flags.text_encoding();
        Template::new(template, encoding, most.unwrap_or(usize::MAX), names, lack)
    }

    /// [`is_match`](Self::is_match) with the options of an [`Input`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn search_is_match(&self, input: Input<'_, T>) -> Result<bool, ListError> {
        let search = input.search(self.list.config.flags.encoding);
        search.map_or(Ok(false), |search| self.list.is_match(&search))
    }

    /// [`matches`](Self::matches) with the options of an [`Input`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn search_matches(&self, input: Input<'_, T>) -> Result<Vec<usize>, ListError> {
        let mut found = Vec::new();
        self.search_matches_into(input, &mut found).map(|()| found)
    }

    /// [`matches_into`](Self::matches_into) with the options of an [`Input`].
    ///
    /// # Errors
    /// A back-reference ran out of budget. The buffer is then empty.
    pub fn search_matches_into(
        &self,
        input: Input<'_, T>,
        found: &mut Vec<usize>,
    ) -> Result<(), ListError> {
        found.clear();
        let Some(search) = input.search(self.list.config.flags.encoding) else { return Ok(()) };
        self.list.matches(&search, found).inspect_err(|_| found.clear())
    }

    /// [`first_pattern`](Self::first_pattern) with the options of an [`Input`].
    ///
    /// # Errors
    /// A back-reference ran out of budget.
    pub fn search_first_pattern(&self, input: Input<'_, T>) -> Result<Option<usize>, ListError> {
        let search = input.search(self.list.config.flags.encoding);
        search.map_or(Ok(None), |search| self.list.first_rule(&search))
    }

    /// [`first_pattern_captures`](Self::first_pattern_captures) with the options of an [`Input`].
    ///
    /// # Errors
    /// A back-reference ran out of budget.
    pub fn search_first_pattern_captures<'t>(
        &self,
        input: Input<'t, T>,
    ) -> Result<Option<(usize, Captures<'t, T>)>, ListError> {
        let Some(search) = input.search(self.list.config.flags.encoding) else { return Ok(None) };
        let Some(pattern) = self.list.first_rule(&search)? else { return Ok(None) };
        let mut locations = CaptureLocations::default();
        let spans = locations.room_for(self.list.reported_groups(pattern));
        let has_matched = self.list.groups_of_rule(&search, pattern, spans)?;
        Ok(has_matched.then_some((
            pattern,
            Captures { text: input.text, locations, names: self.list.group_names(pattern).clone() },
        )))
    }

    /// [`find`](Self::find) with the options of an [`Input`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    #[inline]
    pub fn search<'t>(
        &self,
        input: Input<'t, T>,
    ) -> Result<Option<(usize, Match<'t, T>)>, ListError> {
        self.search_iter(input).next().transpose()
    }

    /// [`captures`](Self::captures) with the options of an [`Input`].
    ///
    /// # Errors
    ///
    /// If a search with a back-reference runs out of budget.
    pub fn search_captures<'t>(
        &self,
        input: Input<'t, T>,
    ) -> Result<Option<(usize, Captures<'t, T>)>, ListError> {
        self.search_captures_iter(input).next().transpose()
    }

    /// [`find_iter`](Self::find_iter) with the options of an [`Input`]. If that is anchored, each
    /// match must start where the one before it ended, as a lexer's tokens do.
    #[inline]
    pub fn search_iter<'r, 't>(&'r self, input: Input<'t, T>) -> ListMatches<'r, 't, T> {
        ListMatches::new(&self.list, input)
    }

    /// The matches of [`search_iter`](Self::search_iter), with their groups.
    pub fn search_captures_iter<'r, 't>(
        &'r self,
        input: Input<'t, T>,
    ) -> ListCaptureMatches<'r, 't, T> {
        ListCaptureMatches(self.search_iter(input))
    }
}

impl<T: Text + ?Sized> Clone for RegexList<T> {
    fn clone(&self) -> Self {
        Self { list: Arc::clone(&self.list), text: PhantomData }
    }
}

impl<T: Text + ?Sized> fmt::Debug for RegexList<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegexList").field("len", &self.len()).finish_non_exhaustive()
    }
}
