//! Text to a pattern that matches just that text.

/// An ERE that matches exactly `text`. [`Syntax::Literal`](crate::Syntax::Literal) does the same for a whole pattern.
///
/// ```
/// assert_eq!(orbit_regex::escape("1+1 (or so)"), r"1\+1 \(or so\)");
/// ```
pub fn escape(text: &str) -> String {
    let backslash = |c| r"\.[()*+?{|^$".contains(c).then_some('\\');
    text.chars().flat_map(|c| backslash(c).into_iter().chain([c])).collect()
}
