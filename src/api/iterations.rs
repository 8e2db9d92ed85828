//! Every iteration of every group.

use std::fmt;
use std::ops::Range;

use super::{FallibleRegex, Input, Match, Regex, Text, infallible};
use crate::engine::IterationTable;
use crate::error::Error;

/// # Every iteration of a group
impl<T: Text + ?Sized> Regex<T> {
    /// The match of [`captures`](Self::captures), with every span that each group matched on the
    /// way. Time is linear in the text, and memory is in proportion to the answer.
    ///
    /// ```
    /// let path = orbit_regex::Regex::new("(/([^/]+))+")?;
    /// let found = path.iterations("/usr/local/bin").unwrap();
    /// let names: Vec<_> = found.group(2).map(|name| name.as_str()).collect();
    /// assert_eq!(names, ["usr", "local", "bin"]);
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn iterations<'t>(&self, text: &'t T) -> Option<Iterations<'t, T>> {
        infallible(self.0.iterations(text))
    }

    /// [`iterations`](Self::iterations) with the options of an [`Input`].
    pub fn search_iterations<'t>(&self, input: Input<'t, T>) -> Option<Iterations<'t, T>> {
        infallible(self.0.search_iterations(input))
    }
}

/// # Every iteration of a group
impl<T: Text + ?Sized> FallibleRegex<T> {
    /// See [`Regex::iterations`]. If the pattern has both a back-reference and a group that can
    /// match twice, this fails with [`ErrorCode::BackReference`](crate::ErrorCode::BackReference),
    /// whatever the text.
    ///
    /// # Errors
    ///
    /// If a back-reference runs out of budget, or stands beside a repeated group.
    pub fn iterations<'t>(&self, text: &'t T) -> Result<Option<Iterations<'t, T>>, Error> {
        self.search_iterations(Input::new(text))
    }

    /// [`iterations`](Self::iterations) with the options of an [`Input`].
    ///
    /// # Errors
    ///
    /// If a back-reference runs out of budget, or stands beside a repeated group.
    pub fn search_iterations<'t>(
        &self,
        input: Input<'t, T>,
    ) -> Result<Option<Iterations<'t, T>>, Error> {
        let table = self.compiled.iterations(input.search(self.compiled.encoding()))?;
        Ok(table.map(|table| Iterations { text: input.text, table }))
    }
}

/// A match with every iteration of its groups. Group 0 has one: the whole match.
///
/// An iteration counts even if a later one of an enclosing group leaves the group unset.
///
/// ```
/// let found = orbit_regex::Regex::new("((a)|b)*")?.iterations("ab").unwrap();
/// assert!(found.group(1).map(|each| each.range()).eq([0..1, 1..2]));
/// assert!(found.group(2).map(|each| each.range()).eq([0..1]));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct Iterations<'t, T: Text + ?Sized = str> {
    text: &'t T,
    table: IterationTable,
}

impl<'t, T: Text + ?Sized> Iterations<'t, T> {
    /// The whole match.
    pub fn get_match(&self) -> Match<'t, T> {
        Iteration { all: self, group: 0, index: 0 }.get_match()
    }

    /// The number of groups, with group 0.
    #[expect(clippy::len_without_is_empty, reason = "a match always has group 0")]
    pub fn len(&self) -> usize {
        self.table.groups()
    }

    /// The iterations of a group, in order. One that never matched, or does not exist, has none.
    pub fn group<'a>(
        &'a self,
        group: usize,
    ) -> impl ExactSizeIterator<Item = Iteration<'a, 't, T>> + DoubleEndedIterator + Clone {
        self.some_of(group, 0..self.table.count(group))
    }

    fn some_of<'a>(
        &'a self,
        group: usize,
        indices: Range<usize>,
    ) -> impl ExactSizeIterator<Item = Iteration<'a, 't, T>> + DoubleEndedIterator + Clone {
        indices.map(move |index| Iteration { all: self, group, index })
    }
}

/// One span that a group matched.
///
/// Offsets cannot tell where an empty span lies if it is on the border of two iterations.
/// [`within`](Self::within) and [`group`](Self::group) can.
///
/// ```
/// let rows = orbit_regex::Regex::new("((([0-9]+),?)*;)*")?;
/// let found = rows.iterations("1;2,3;4;").unwrap();
/// let three = found.group(3).nth(2).unwrap();
/// let row = three.within(1).unwrap();
/// assert_eq!((three.as_str(), row.as_str(), row.index()), ("3", "2,3;", 1));
/// assert!(row.group(3).map(|cell| cell.as_str()).eq(["2", "3"]));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct Iteration<'a, 't, T: Text + ?Sized = str> {
    all: &'a Iterations<'t, T>,
    group: usize,
    index: usize,
}

impl<'a, 't, T: Text + ?Sized> Iteration<'a, 't, T> {
    /// Its place among all the iterations of its group in the match, from 0.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The span, in bytes.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.all.table.span(self.group, self.index)
    }

    /// The span with its text.
    #[inline]
    pub fn get_match(&self) -> Match<'t, T> {
        Match::new(self.all.text, self.range())
    }

    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'t [u8] {
        self.get_match().as_bytes()
    }

    /// The iteration of `group` that this one lies in. `None` unless that group's parentheses
    /// enclose those of this one. Group 0 encloses all others.
    pub fn within(&self, group: usize) -> Option<Self> {
        let index = self.all.table.around(self.group, self.index, group)?;
        Some(Self { all: self.all, group, index })
    }

    /// The iterations of `group` that lie in this one, in order. There are none unless this
    /// group's parentheses enclose that one's.
    pub fn group(
        &self,
        group: usize,
    ) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone + use<'a, 't, T> {
        self.all.some_of(group, self.all.table.inside(self.group, self.index, group))
    }
}

impl<'t> Iteration<'_, 't, str> {
    /// The matched text.
    #[inline]
    pub fn as_str(&self) -> &'t str {
        self.get_match().as_str()
    }
}

impl<T: Text + ?Sized> Clone for Iteration<'_, '_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Iteration<'_, '_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Iteration<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get_match().fmt(f)
    }
}

impl<T: Text + ?Sized> Clone for Iterations<'_, T> {
    fn clone(&self) -> Self {
        Self { text: self.text, table: self.table.clone() }
    }
}

impl<T: Text + ?Sized> fmt::Debug for Iterations<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = (0..self.len()).map(|group| self.group(group).collect::<Vec<_>>());
        f.debug_list().entries(groups).finish()
    }
}
