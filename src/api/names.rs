//! Groups by name, as the Rust syntax has them.

use std::ops::Index;

use super::{Captures, FallibleRegex, Match, Regex, RegexList, Text};

/// # Named groups
impl<T: Text + ?Sized> Regex<T> {
    /// The name of each group that a match reports, from group 0. Only [`Syntax::Rust`](crate::Syntax::Rust)
    /// has names. Their positions are the numbers that streams, iterations and
    /// [`CaptureLocations`](crate::CaptureLocations) go by.
    ///
    /// ```
    /// use orbit_regex::{RegexBuilder, Syntax};
    ///
    /// let date = RegexBuilder::new(r"(?<year>\d{4})-(\d\d)").syntax(Syntax::Rust).build()?;
    /// assert!(date.capture_names().eq([None, Some("year"), None]));
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> + Clone {
        self.0.capture_names()
    }
}

/// # Named groups
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::capture_names`].
    pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> + Clone {
        (0..self.captures_len()).map(|group| self.compiled.names.name(group))
    }
}

/// # Named groups
impl<T: Text + ?Sized> RegexList<T> {
    /// [`Regex::capture_names`] for one pattern. There are none if the list has no such pattern.
    pub fn capture_names(
        &self,
        pattern: usize,
    ) -> impl ExactSizeIterator<Item = Option<&str>> + Clone {
        let groups = 0..self.captures_len(pattern).unwrap_or(0);
        groups.map(move |group| self.list.group_names(pattern).name(group))
    }
}

impl<'t, T: Text + ?Sized> Captures<'t, T> {
    /// The group of that name, or `None` if it took no part in the match or does not exist.
    pub fn name(&self, name: &str) -> Option<Match<'t, T>> {
        self.get(self.names.group(name.as_bytes())?)
    }

    /// The name of each group, in the order of [`iter`](Self::iter).
    pub fn names(&self) -> impl ExactSizeIterator<Item = Option<&str>> + Clone {
        (0..self.len()).map(|group| self.names.name(group))
    }
}

/// The text of a named group, which is empty if the group took no part in the match.
///
/// # Panics
///
/// If the pattern has no group of that name.
impl<T: Text + ?Sized> Index<&str> for Captures<'_, T> {
    type Output = T;

    fn index(&self, name: &str) -> &T {
        let group = self.names.group(name.as_bytes());
        self.text_of(group.unwrap_or_else(|| panic!("no group is named {name:?}")))
    }
}
