//! Replacing matches, and splitting at them.

use std::borrow::Cow;

use super::Regex;
use crate::api::{Replacer, Split, SplitN, Text, infallible};

/// # Replacing and splitting
impl<T: Text + ?Sized> Regex<T> {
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

    /// At most `limit` fields of [`split`](Self::split), the last of which is the rest of the text.
    ///
    /// ```
    /// let blanks = orbit_regex::Regex::new(" +")?;
    /// assert_eq!(blanks.splitn("say  it twice", 2).collect::<Vec<_>>(), ["say", "it twice"]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn splitn<'r, 't>(&'r self, text: &'t T, limit: usize) -> SplitN<'r, 't, T> {
        SplitN(self.0.splitn(text, limit))
    }
}
