//! Classes, case and collation that the caller supplies.

use std::fmt;
use std::ops::RangeInclusive;
use std::panic::RefUnwindSafe;

/// A C library's locale, to be used in place of Unicode's classes and code-point order.
///
/// Ranges may come in any order, and may overlap. An answer of `None` refuses the pattern, which
/// the caller can then give to another matcher. Only what a pattern uses is asked for, and answers
/// may be kept for the life of the process, so they must never change. Without
/// [`utf8`](crate::generic::RegexBuilder::utf8), a byte is the `char` with its number.
///
/// ```
/// use std::ops::RangeInclusive;
/// use orbit_regex::{Locale, RegexBuilder};
///
/// struct Turkish;
///
/// impl Locale for Turkish {
///     fn class(&self, name: &str) -> Option<Vec<RangeInclusive<char>>> {
///         (name == "digit").then(|| vec!['0'..='9'])
///     }
///     fn case_pairs(&self) -> Vec<(char, char)> {
///         vec![('i', 'İ'), ('ı', 'I')]
///     }
///     fn range(&self, _first: &[u8], _last: &[u8]) -> Option<Vec<RangeInclusive<char>>> {
///         None
///     }
///     fn equivalents(&self, _element: &[u8]) -> Option<Vec<RangeInclusive<char>>> {
///         None
///     }
/// }
///
/// let regex = RegexBuilder::new("ı").locale(&Turkish).case_insensitive(true).build()?;
/// assert!(regex.is_match("I") && !regex.is_match("i"));
/// assert!(RegexBuilder::new("[a-z]").locale(&Turkish).build().is_err());
/// # Ok::<(), orbit_regex::Error>(())
/// ```
pub trait Locale: Sync + RefUnwindSafe {
    /// The members of `[:name:]`. `\w` and word edges ask for `alnum`, and `\s` for `space`.
    fn class(&self, name: &str) -> Option<Vec<RangeInclusive<char>>>;

    /// Each character that `towupper` changes, with the result. To ignore case, pattern and text
    /// are both read in upper case, and `[:upper:]` and `[:lower:]` mean `[:alpha:]`.
    fn case_pairs(&self) -> Vec<(char, char)>;

    /// The members of `[first-last]`. Each end is one encoded character, or a byte that is not
    /// valid UTF-8.
    fn range(&self, first: &[u8], last: &[u8]) -> Option<Vec<RangeInclusive<char>>>;

    /// The members of `[=element=]`, where the element is one encoded character.
    fn equivalents(&self, element: &[u8]) -> Option<Vec<RangeInclusive<char>>>;
}

/// A locale that is equal only to itself, so that it can be part of a key.
#[derive(Clone, Copy)]
pub(crate) struct LocaleRef(pub &'static dyn Locale);

impl PartialEq for LocaleRef {
    fn eq(&self, other: &Self) -> bool {
        // Locales of no size can share an address, so their method tables are compared too.
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for LocaleRef {}

impl fmt::Debug for LocaleRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Locale")
    }
}
