//! The regex type whose searches cannot fail.

mod edit;
mod inspect;
mod within;

use std::fmt;
use std::io::{self, Read};
use std::str::FromStr;

use super::{
    CaptureLocations, CaptureMatches, Captures, FallibleRegex, Match, MatchStream, Matches,
    RegexBuilder, Stream, StreamMatch, Text, infallible,
};
use crate::engine::Engine;
use crate::error::{Error, ErrorCode};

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

/// # Compiling and searching
impl<T: Text + ?Sized> Regex<T> {
    /// Compiles an ERE for UTF-8 text. [`RegexBuilder`] has the other options, and
    /// [`FallibleRegex`] takes back-references.
    ///
    /// # Errors
    ///
    /// If the pattern is invalid, passes a limit or has a back-reference.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        RegexBuilder::new(pattern).build()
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
    #[inline]
    pub fn find_iter<'r, 't>(&'r self, text: &'t T) -> Matches<'r, 't, T> {
        Matches(self.0.find_iter(text))
    }

    /// The match of [`find`](Self::find), with the groups that POSIX prescribes.
    #[inline]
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
    #[inline]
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

    /// The first offset at which any match ends. The search stops there, so it can cost less than
    /// [`find`](Self::find).
    ///
    /// ```
    /// let regex = orbit_regex::Regex::new("a+")?;
    /// assert_eq!(regex.shortest_match("baaa"), Some(2));
    /// assert_eq!(regex.find("baaa").unwrap().end(), 4);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[inline]
    pub fn shortest_match(&self, text: &T) -> Option<usize> {
        infallible(self.0.shortest_match(text))
    }

    /// Starts a search for all matches in a text that will arrive in chunks, or from a reader.
    pub fn stream_matches(&self) -> MatchStream {
        self.0.stream_matches()
    }

    /// Starts a search for the first match in a text that will arrive in chunks.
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
    ///
    /// # Errors
    ///
    /// If the reader fails. An interrupted read is tried again.
    pub fn find_in_reader(&self, reader: impl Read) -> io::Result<Option<StreamMatch>> {
        self.stream().read_from(reader)
    }
}

impl<T: Text + ?Sized> From<Regex<T>> for FallibleRegex<T> {
    fn from(regex: Regex<T>) -> Self {
        regex.0
    }
}

/// Succeeds unless the pattern needs the backtracker. This opens [`Regex::stream`] to it.
impl<T: Text + ?Sized> TryFrom<FallibleRegex<T>> for Regex<T> {
    type Error = Error;

    fn try_from(regex: FallibleRegex<T>) -> Result<Self, Error> {
        if let Some(span) = regex.compiled.first_backref.clone() {
            let message =
                "a search with a back-reference can run out of budget, so it needs a FallibleRegex";
            return Err(Error::new(ErrorCode::BackReference, span, message));
        }
        if regex.compiled.config().engine == Engine::Backtrack {
            let message = "Engine::Backtrack can run out of budget, so it needs a FallibleRegex";
            return Err(Error::new(ErrorCode::BadPattern, 0..0, message));
        }
        Ok(Self(regex))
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
