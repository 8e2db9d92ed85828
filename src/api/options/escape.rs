//! Text to a pattern that matches just that text.

use crate::syntax::{self, Dialect, Syntax};

/// An ERE that matches exactly `text`. For a BRE, another dialect or bytes, use
/// [`Dialect::escape`] or [`Dialect::escape_bytes`].
///
/// ```
/// assert_eq!(orbit_regex::escape("1+1 (or so)"), r"1\+1 \(or so\)");
/// ```
pub fn escape(text: &str) -> String {
    Dialect::Default.escape(Syntax::Extended, text)
}

impl Dialect {
    /// A pattern in this dialect and `syntax` that matches exactly `text`.
    ///
    /// ```
    /// use orbit_regex::{Dialect, Syntax};
    ///
    /// assert_eq!(Dialect::Sed.escape(Syntax::Basic, "1+1 (2*1)"), r"1+1 (2\*1)");
    /// assert_eq!(Dialect::Emacs.escape(Syntax::Basic, "1+1 (2*1)"), r"1\+1 (2\*1)");
    /// ```
    pub fn escape(self, syntax: Syntax, text: &str) -> String {
        // Backslashes go only before ASCII characters, so nothing is lost.
        String::from_utf8_lossy(&self.escape_bytes(syntax, text.as_bytes())).into_owned()
    }

    /// The same for bytes. If they are not UTF-8, compile the pattern with
    /// [`utf8(false)`](crate::generic::RegexBuilder::utf8).
    pub fn escape_bytes(self, syntax: Syntax, text: &[u8]) -> Vec<u8> {
        syntax::escape(text, syntax, self)
    }
}
