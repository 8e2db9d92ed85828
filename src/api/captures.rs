//! Matches and their groups.

use std::fmt;
use std::ops::{Index, Range};

use super::Text;
use super::template::leading_name;
use crate::program::StoredSpan;
use crate::syntax::GroupNames;

/// A span of the text, in bytes.
pub struct Match<'t, T: Text + ?Sized = str> {
    text: &'t T,
    start: usize,
    end: usize,
}

impl<T: Text + ?Sized> Clone for Match<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Match<'_, T> {}

impl<T: Text + ?Sized> PartialEq for Match<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.range() == other.range() && self.as_bytes() == other.as_bytes()
    }
}

impl<T: Text + ?Sized> Eq for Match<'_, T> {}

impl<'t, T: Text + ?Sized> Match<'t, T> {
    #[inline]
    pub(super) fn new(text: &'t T, span: Range<usize>) -> Self {
        Self { text, start: span.start, end: span.end }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// `start()..end()`.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end - self.start
    }

    /// Whether the span holds nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// The matched bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'t [u8] {
        &self.text.as_ref()[self.range()]
    }

    pub(super) fn as_text(&self) -> &'t T {
        &self.text[self.range()]
    }
}

impl<'t> Match<'t, str> {
    /// The matched text.
    #[inline]
    pub fn as_str(&self) -> &'t str {
        self.as_text()
    }
}

impl<T: Text + ?Sized> fmt::Debug for Match<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Match({:?}, {:?})", self.range(), self.as_text().printable())
    }
}

/// Reusable storage for the spans of groups, so that a search allocates nothing.
///
/// ```
/// let pair = orbit_regex::Regex::new("([a-z]+)=([0-9]+)")?;
/// let mut groups = pair.capture_locations();
/// for line in ["x=1", "size=42"] {
///     assert!(pair.captures_read(&mut groups, line).is_some());
/// }
/// assert_eq!(groups.get(2), Some((5, 7)));
/// # Ok::<(), orbit_regex::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CaptureLocations(pub(super) Vec<StoredSpan>);

impl CaptureLocations {
    /// The start and end of a group, or `None` if it took no part in the last match.
    #[inline]
    pub fn get(&self, group: usize) -> Option<(usize, usize)> {
        *self.0.get(group)?
    }

    /// The number of groups, with group 0.
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "a pattern always has group 0")]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// A place for each of so many groups.
    #[inline]
    pub(super) fn room_for(&mut self, groups: usize) -> &mut [StoredSpan] {
        if self.0.len() != groups {
            self.unset(groups);
        }
        &mut self.0
    }

    /// Kept out of line, so that a search which fails on a short text has few registers to save.
    #[inline(never)]
    pub(super) fn unset(&mut self, groups: usize) {
        self.0.clear();
        self.0.resize(groups, None);
    }
}

/// A match with its groups. Group 0 is the whole match.
///
/// ```
/// let date = orbit_regex::Regex::new("([0-9]{4})-([0-9]{2})(-[0-9]{2})?")?;
/// let groups = date.captures("since 2024-06").unwrap();
/// assert_eq!(&groups[1], "2024");
/// assert_eq!(groups.get(2).unwrap().range(), 11..13);
/// assert_eq!(groups.get(3), None);
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub struct Captures<'t, T: Text + ?Sized = str> {
    pub(super) text: &'t T,
    pub(super) locations: CaptureLocations,
    pub(super) names: GroupNames,
}

impl<'t, T: Text + ?Sized> Captures<'t, T> {
    /// A group, or `None` if it took no part in the match or does not exist.
    #[inline]
    pub fn get(&self, group: usize) -> Option<Match<'t, T>> {
        self.locations.get(group).map(|(start, end)| Match::new(self.text, start..end))
    }

    /// The whole match: group 0.
    #[inline]
    pub fn get_match(&self) -> Match<'t, T> {
        self.get(0).unwrap_or(Match::new(self.text, 0..0))
    }

    /// The number of groups, with group 0.
    #[inline]
    #[expect(clippy::len_without_is_empty, reason = "a match always has group 0")]
    pub fn len(&self) -> usize {
        self.locations.len()
    }

    /// Every group in order, from group 0.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Match<'t, T>>> + '_ {
        (0..self.len()).map(|group| self.get(group))
    }

    /// The text of the match, and that of `N` groups as an array to destructure.
    ///
    /// If the pattern has `N` groups, they are all given, and one that took no part is empty. If it
    /// has more, as `'(.*)'|"(.*)"` has for `N` = 1, those that took part are given.
    ///
    /// # Panics
    ///
    /// If `N` is neither the number of groups nor the number that took part.
    ///
    /// ```
    /// let date = orbit_regex::Regex::new("([0-9]{4})-([0-9]{2})")?;
    /// let (whole, [year, month]) = date.captures("since 2024-06").unwrap().extract();
    /// assert_eq!((whole, year, month), ("2024-06", "2024", "06"));
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    pub fn extract<const N: usize>(&self) -> (&'t T, [&'t T; N]) {
        let gives_all = self.len() == N + 1;
        let mut given = (1..self.len()).filter(|&group| gives_all || self.get(group).is_some());
        let count = given.clone().count();
        assert!(count == N, "extract asks for {N} groups, but {count} took part in the match");
        (self.text_of(0), std::array::from_fn(|_| self.text_of(given.next().unwrap_or_default())))
    }

    pub(super) fn text_of(&self, group: usize) -> &'t T {
        self.get(group).map_or(&self.text[0..0], |found| found.as_text())
    }

    /// Appends a sed template to `out`.
    ///
    /// `&` and `\0` stand for the match, and `\1` to `\9` for groups, which are empty when unset.
    /// If the pattern has named groups, `${name}` is one of them, or empty if none has that name.
    /// A backslash before anything else gives that character: `\&`, `\\`.
    pub fn expand(&self, template: &T, out: &mut T::Owned) {
        let bytes = template.as_ref();
        let (mut copied, mut at) = (0, 0);
        while let Some(skipped) = memchr::memchr3(b'&', b'\\', b'$', &bytes[at..]) {
            at += skipped;
            let (group, len) = match bytes[at..] {
                [b'&', ..] => (Some(0), 1),
                [b'$', ..] => match leading_name(&bytes[at..]).filter(|_| !self.names.is_empty()) {
                    Some(name) => (self.names.group(name).or(Some(usize::MAX)), name.len() + 3),
                    None => {
                        at += 1;
                        continue;
                    }
                },
                [_, digit @ b'0'..=b'9', ..] => (Some(usize::from(digit - b'0')), 2),
                [_] => break,
                _ => (None, 2),
            };
            template[copied..at].append_to(out);
            copied = if group.is_some() { at + len } else { at + 1 };
            at += len;
            if let Some(found) = group.and_then(|group| self.get(group)) {
                found.as_text().append_to(out);
            }
        }
        template[copied..bytes.len()].append_to(out);
    }
}

/// The text of a group. As in sed, a group that took no part in the match is empty.
impl<T: Text + ?Sized> Index<usize> for Captures<'_, T> {
    type Output = T;

    fn index(&self, group: usize) -> &T {
        self.text_of(group)
    }
}

impl<T: Text + ?Sized> Clone for Captures<'_, T> {
    fn clone(&self) -> Self {
        Self { text: self.text, locations: self.locations.clone(), names: self.names.clone() }
    }
}

impl<T: Text + ?Sized> fmt::Debug for Captures<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
