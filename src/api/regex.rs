//! The regex type whose searches cannot fail.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read};
use std::ops::Range;
use std::str::FromStr;

use super::{
    CaptureLocations, CaptureMatches, Captures, FallibleRegex, Input, Match, Matches, RegexBuilder,
    Replacer, Split, Stream, StreamMatch, Text,
};
use crate::error::Error;

/// A compiled pattern without back-references. A search takes time linear in the text.
///
/// A clone is cheap and shares the original's caches. Threads can share one value: each gets a
/// cache of its own, and none waits for another.
///
/// ```
/// let regex = orbit_regex::Regex::new("(a|ab)(c|bcd)(d*)")?;
/// let groups = regex.captures("abcd").unwrap();
/// assert_eq!((&groups[1], &groups[2], &groups[3]), ("ab", "c", "d"));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct Regex<T: Text + ?Sized>(pub(crate) FallibleRegex<T>);

#[inline]
pub(super) fn infallible<R>(result: Result<R, Error>) -> R {
    result.unwrap_or_else(|_| unreachable!("only the backtracker fails, and no Regex uses it"))
}

impl<T: Text + ?Sized> Regex<T> {
    /// Compiles an ERE for UTF-8 text. [`RegexBuilder`] has the other options, and
    /// [`FallibleRegex`] takes back-references.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build()
    }

    /// The number of groups that a match reports, with group 0.
    pub fn captures_len(&self) -> usize {
        self.0.captures_len()
    }

    /// How often a DFA has handed a search to the slower NFA. If this keeps growing, a larger
    /// [`cache_limit`](RegexBuilder::cache_limit) may help.
    pub fn nfa_fallbacks(&self) -> u64 {
        self.0.nfa_fallbacks()
    }

    /// Whether the pattern matches anywhere in `text`.
    ///
    /// ```
    /// assert!(orbit_regex::Regex::new("[[:digit:]]{3}")?.is_match("error 404"));
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn is_match(&self, text: &T) -> bool {
        infallible(self.0.is_match(text))
    }

    /// The leftmost match, and of those the longest.
    ///
    /// ```
    /// let keyword = orbit_regex::Regex::new("in|int|interface")?;
    /// assert_eq!(keyword.find("an interface").unwrap().as_str(), "interface");
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn find<'t>(&self, text: &'t T) -> Option<Match<'t, T>> {
        infallible(self.0.find(text))
    }

    /// All matches that do not overlap, in time linear in the text. As in sed, an empty match
    /// where the previous match ended is left out.
    ///
    /// ```
    /// let regex = orbit_regex::Regex::new("a*")?;
    /// let spans: Vec<_> = regex.find_iter("baac").map(|found| found.range()).collect();
    /// assert_eq!(spans, [0..0, 1..3, 4..4]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn find_iter<'r, 't>(&'r self, text: &'t T) -> Matches<'r, 't, T> {
        Matches(self.0.find_iter(text))
    }

    /// The match of [`find`](Self::find), with the groups that POSIX prescribes.
    pub fn captures<'t>(&self, text: &'t T) -> Option<Captures<'t, T>> {
        infallible(self.0.captures(text))
    }

    /// The matches of [`find_iter`](Self::find_iter), with their groups.
    ///
    /// ```
    /// let pair = orbit_regex::Regex::new("([a-z]+)=([0-9]+)")?;
    /// let keys: Vec<_> = pair.captures_iter("x=1, y=2").map(|pair| pair[1].to_owned()).collect();
    /// assert_eq!(keys, ["x", "y"]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn captures_iter<'r, 't>(&'r self, text: &'t T) -> CaptureMatches<'r, 't, T> {
        CaptureMatches(self.0.captures_iter(text))
    }

    /// Storage for [`captures_read`](Self::captures_read).
    pub fn capture_locations(&self) -> CaptureLocations {
        self.0.capture_locations()
    }

    /// Like [`captures`](Self::captures), into reusable storage. Without a match, every group is
    /// left unset.
    #[inline]
    pub fn captures_read<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
    ) -> Option<Match<'t, T>> {
        infallible(self.0.captures_read(locations, text))
    }

    /// [`captures_read`](Self::captures_read) from the byte offset `start`. Anchors and word
    /// boundaries still see the text before it.
    #[inline]
    pub fn captures_read_at<'t>(
        &self,
        locations: &mut CaptureLocations,
        text: &'t T,
        start: usize,
    ) -> Option<Match<'t, T>> {
        infallible(self.0.captures_read_at(locations, text, start))
    }

    /// [`is_match`](Self::is_match) with the options of an [`Input`].
    #[inline]
    pub fn search_is_match(&self, input: Input<'_, T>) -> bool {
        infallible(self.0.search_is_match(input))
    }

    /// [`find`](Self::find) with the options of an [`Input`].
    #[inline]
    pub fn search<'t>(&self, input: Input<'t, T>) -> Option<Match<'t, T>> {
        infallible(self.0.search(input))
    }

    /// [`captures`](Self::captures) with the options of an [`Input`].
    pub fn search_captures<'t>(&self, input: Input<'t, T>) -> Option<Captures<'t, T>> {
        infallible(self.0.search_captures(input))
    }

    /// Returns whether there is a match. If so, gives `report` the number and span of each group
    /// in order, for the caller to store as it likes.
    ///
    /// ```
    /// use orbit_regex::{Input, Regex};
    ///
    /// let mut spans = [None, None, None];
    /// let regex = Regex::new("(a)|(b)")?;
    /// assert!(regex.search_groups(Input::new("b"), |group, span| spans[group] = span));
    /// assert_eq!(spans, [Some(0..1), None, Some(0..1)]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn search_groups(
        &self,
        input: Input<'_, T>,
        report: impl FnMut(usize, Option<Range<usize>>),
    ) -> bool {
        infallible(self.0.search_groups(input, report))
    }

    /// Replaces the first match, by a sed template or a closure: see [`Replacer`].
    ///
    /// ```
    /// let name = orbit_regex::Regex::new("([^,]+), (.+)")?;
    /// assert_eq!(name.replace("Holmes, Sherlock", r"\2 \1 (&)"), "Sherlock Holmes (Holmes, Sherlock)");
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn replace<'t>(&self, text: &'t T, with: impl Replacer<T>) -> Cow<'t, T> {
        infallible(self.0.replace(text, with))
    }

    /// Replaces every match of [`find_iter`](Self::find_iter).
    ///
    /// ```
    /// use orbit_regex::{Captures, Regex};
    ///
    /// assert_eq!(Regex::new("a*")?.replace_all("baac", "-"), "-b-c-");
    /// let upper = |word: &Captures| word[0].to_uppercase();
    /// assert_eq!(Regex::new(r"\<.")?.replace_all("élan vital", upper), "Élan Vital");
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn replace_all<'t>(&self, text: &'t T, with: impl Replacer<T>) -> Cow<'t, T> {
        infallible(self.0.replace_all(text, with))
    }

    /// Replaces the first `limit` matches, or all of them if `limit` is 0.
    pub fn replacen<'t>(&self, text: &'t T, limit: usize, with: impl Replacer<T>) -> Cow<'t, T> {
        infallible(self.0.replacen(text, limit, with))
    }

    /// The text before, between and after the matches of [`find_iter`](Self::find_iter).
    ///
    /// ```
    /// let comma = orbit_regex::Regex::new(" *, *")?;
    /// assert_eq!(comma.split("a , b,,c").collect::<Vec<_>>(), ["a", "b", "", "c"]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn split<'r, 't>(&'r self, text: &'t T) -> Split<'r, 't, T> {
        Split(self.0.split(text))
    }

    /// Starts a search of a text that will arrive in chunks.
    pub fn stream(&self) -> Stream {
        Stream::new(self.0.compiled.clone())
    }

    /// The first match in all that `reader` gives. Reading stops once the match is certain, which
    /// may be some way past its end.
    ///
    /// ```
    /// let regex = orbit_regex::Regex::new("id=([0-9]+)")?;
    /// let found = regex.find_in_reader(&b"name=x id=42 ..."[..])?.unwrap();
    /// assert_eq!(found.get(1), Some(10..12));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find_in_reader(&self, reader: impl Read) -> io::Result<Option<StreamMatch>> {
        self.stream().read_from(reader)
    }
}

impl Regex<str> {
    /// The pattern.
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0.compiled.pattern).unwrap_or_default()
    }
}

impl<T: Text + ?Sized> From<Regex<T>> for FallibleRegex<T> {
    fn from(regex: Regex<T>) -> Self {
        regex.0
    }
}

impl<T: Text + ?Sized> FromStr for Regex<T> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}

impl<T: Text + ?Sized> Clone for Regex<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Shows the pattern.
impl<T: Text + ?Sized> fmt::Display for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: Text + ?Sized> fmt::Debug for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.to_string()).finish()
    }
}
