//! The dialects, each a row of switches that the lexer and the parser consult.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorCode};

/// The grammar that a pattern is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Extended regular expressions (ERE), as in `awk` and `grep -E`.
    #[default]
    Extended,
    /// Basic regular expressions (BRE), as in `sed` and `grep`.
    Basic,
    /// A fixed string, as in `grep -F`.
    Literal,
    /// The syntax of the `regex` crate, with POSIX's choice of match and groups. It needs the
    /// feature `rust-syntax`, and takes no [`Dialect`] or locale.
    ///
    /// ```
    /// use orbit_regex::{RegexBuilder, Syntax};
    ///
    /// let regex = RegexBuilder::new(r"(?<x>a|ab)(?:c|bcd)(\w*)").syntax(Syntax::Rust).build()?;
    /// assert_eq!(&regex.captures("abcd").unwrap()["x"], "ab");
    /// # Ok::<(), orbit_regex::Error>(())
    /// ```
    #[cfg(feature = "rust-syntax")]
    Rust,
}

/// Whose reading of a pattern to follow. Matches and groups obey POSIX in every dialect.
///
/// ```
/// use orbit_regex::{Dialect, RegexBuilder};
///
/// let field = RegexBuilder::new(r"[^\t]+").dialect(Dialect::Sed).build()?;
/// assert_eq!(field.find("text\tmore").unwrap().as_str(), "text");
/// # Ok::<(), orbit_regex::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// POSIX.1-2024 with GNU's operators, such as `\w` and `\<`. An unknown escape is refused.
    #[default]
    Default,
    /// The standard alone, as for `sed --posix`: `\+`, `\|` and `\w` are no operators.
    Posix,
    /// glibc's `regcomp`, with its error codes.
    Glibc,
    /// GNU grep. In an ERE, a brace that starts no interval is an ordinary character.
    Grep,
    /// GNU sed, with escapes such as `\n`, `\t` and `\x41`, inside brackets too.
    Sed,
    /// GNU awk, with escapes such as `\101` and `\y`. A pattern is an ERE even under
    /// [`Syntax::Basic`].
    Awk,
    /// The default of GNU find's `-regex`: bare `+` and `?` with `\(`, `\)` and `\|`, under both
    /// [`Syntax::Basic`] and [`Syntax::Extended`].
    Emacs,
    /// The default dialect with BSD's word edges, `[[:<:]]` and `[[:>:]]`.
    Bsd,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Self] = &[
        Self::Default,
        Self::Posix,
        Self::Glibc,
        Self::Grep,
        Self::Sed,
        Self::Awk,
        Self::Emacs,
        Self::Bsd,
    ];

    /// The name in lower case, such as `"grep"`.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    pub(super) fn switches(self, syntax: Syntax) -> Switches {
        let (_, both, basic, extended) = self.row();
        Switches(both | if syntax == Syntax::Basic { basic } else { extended })
    }

    /// The name, and the switches that are on in both syntaxes, in a BRE, and in an ERE.
    #[rustfmt::skip]
    fn row(self) -> (&'static str, u64, u64, u64) {
        const BRE: u64 = CHAR_CLASSES | DOT_NEWLINE | INTERVALS | NO_EMPTY_RANGES | BK_PLUS_QM;
        const ERE: u64 = BRE & !BK_PLUS_QM | CONTEXT_INDEP_ANCHORS | NO_BK_BRACES | NO_BK_PARENS
            | NO_BK_VBAR | UNMATCHED_RIGHT_PAREN_ORD;
        const STRICT_BRE: u64 = BRE | CONTEXT_INVALID_DUP;
        const STRICT_ERE: u64 = ERE | CONTEXT_INVALID_OPS;
        const DEFAULT: u64 = UNKNOWN_ESCAPES_INVALID | STACKED_REPETITIONS;
        const DEFAULT_ERE: u64 = STRICT_ERE | MINIMAL_SUFFIX | REPEATED_ANCHORS;
        const GNU_TOOL: u64 = GLIBC_DETAILS | GNU_MATCHER;

        match self {
            Self::Default => ("default", DEFAULT, STRICT_BRE, DEFAULT_ERE),
            Self::Bsd     => ("bsd", DEFAULT | BSD_WORD_EDGES, STRICT_BRE, DEFAULT_ERE),
            Self::Posix   => ("posix", NO_GNU_OPS | SED_ESCAPES | UNMATCHED_RIGHT_PAREN_ORD
                                  | BARE_CLASS_INVALID,
                              STRICT_BRE | LIMITED_OPS, STRICT_ERE | MINIMAL_SUFFIX),
            Self::Glibc   => ("glibc", GLIBC_DETAILS, STRICT_BRE, STRICT_ERE),
            Self::Grep    => ("grep", GNU_TOOL | NEWLINE_ALT | BARE_CLASS_INVALID,
                              BRE, ERE | CONTEXT_INDEP_OPS | INVALID_INTERVAL_ORD),
            Self::Sed     => ("sed", GLIBC_DETAILS | SED_ESCAPES | SED_ESCAPES_IN_LISTS
                                  | BARE_CLASS_INVALID,
                              STRICT_BRE, STRICT_ERE & !UNMATCHED_RIGHT_PAREN_ORD),
            Self::Awk     => ("awk", GNU_TOOL | ERE | AWK_ESCAPES | BACKSLASH_ESCAPE_IN_LISTS
                                  | INVALID_INTERVAL_ORD, 0, 0),
            Self::Emacs   => ("emacs", GLIBC_DETAILS | DOT_NEWLINE, 0, 0),
        }
    }
}

/// Shows the [`name`](Dialect::name).
impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Reads a [`name`](Dialect::name), in either case.
impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().copied().find(|own| own.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| {
            let names = Self::ALL.iter().map(|own| own.name()).collect::<Vec<_>>().join(", ");
            let message = format!("{name:?} is no dialect; they are {names}");
            Error::new(ErrorCode::BadPattern, 0..name.len(), message)
        })
    }
}

/// A set of the switches below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Switches(u64);

impl Switches {
    pub fn from_glibc(bits: u32) -> Self {
        Self(u64::from(bits) | GLIBC_DETAILS)
    }

    /// Whether any of `switches` is on.
    #[inline]
    pub fn has(self, switches: u64) -> bool {
        self.0 & switches != 0
    }

    pub fn with(self, switches: u64) -> Self {
        Self(self.0 | switches)
    }

    pub fn without(self, switches: u64) -> Self {
        Self(self.0 & !switches)
    }
}

// The low half holds glibc's syntax bits, with its numbers and its names less `RE_`. Bits 18
// (`RE_NO_POSIX_BACKTRACKING`) and 20 (`RE_DEBUG`) have no effect there, and none here.

/// A backslash in a bracket expression quotes the next character.
pub(super) const BACKSLASH_ESCAPE_IN_LISTS: u64 = 1 << 0;
/// The operators are `\+` and `\?` rather than `+` and `?`.
pub(super) const BK_PLUS_QM: u64 = 1 << 1;
/// `[:name:]` is a class in a bracket expression.
pub(super) const CHAR_CLASSES: u64 = 1 << 2;
/// `^` and `$` are anchors everywhere, and not only at the edges of a branch.
pub(super) const CONTEXT_INDEP_ANCHORS: u64 = 1 << 3;
/// A repetition operator with nothing to repeat is dropped, rather than an ordinary character.
pub(super) const CONTEXT_INDEP_OPS: u64 = 1 << 4;
/// A repetition operator with nothing to repeat is refused.
pub(super) const CONTEXT_INVALID_OPS: u64 = 1 << 5;
/// `.` matches the line terminator.
pub(super) const DOT_NEWLINE: u64 = 1 << 6;
/// `.` does not match NUL.
pub(super) const DOT_NOT_NULL: u64 = 1 << 7;
/// `[^…]` does not match the line terminator.
pub(super) const HAT_LISTS_NOT_NEWLINE: u64 = 1 << 8;
/// Braces make intervals.
pub(super) const INTERVALS: u64 = 1 << 9;
/// `+`, `?` and `|` are no operators, with or without a backslash.
pub(super) const LIMITED_OPS: u64 = 1 << 10;
/// A newline separates branches.
pub(super) const NEWLINE_ALT: u64 = 1 << 11;
/// An interval is `{…}` rather than `\{…\}`.
pub(super) const NO_BK_BRACES: u64 = 1 << 12;
/// A group is `(…)` rather than `\(…\)`.
pub(super) const NO_BK_PARENS: u64 = 1 << 13;
/// `\1` to `\9` are digits.
pub(super) const NO_BK_REFS: u64 = 1 << 14;
/// Branches are separated by `|` rather than `\|`.
pub(super) const NO_BK_VBAR: u64 = 1 << 15;
/// A range that ends before it starts is refused, rather than empty.
pub(super) const NO_EMPTY_RANGES: u64 = 1 << 16;
/// A parenthesis that closes no group is an ordinary character.
pub(super) const UNMATCHED_RIGHT_PAREN_ORD: u64 = 1 << 17;
/// `\w`, `\s`, `\b`, `\<` and their kin are no operators.
pub(super) const NO_GNU_OPS: u64 = 1 << 19;
/// A brace that starts no interval is an ordinary character.
pub(super) const INVALID_INTERVAL_ORD: u64 = 1 << 21;
/// Case is ignored.
pub(crate) const ICASE: u64 = 1 << 22;
/// `^` is an anchor everywhere.
pub(super) const CARET_ANCHORS_HERE: u64 = 1 << 23;
/// An interval with nothing to repeat is refused, as is `*` or an interval after a repetition.
pub(super) const CONTEXT_INVALID_DUP: u64 = 1 << 24;
/// Groups are not reported.
pub(crate) const NO_SUB: u64 = 1 << 25;

// The high half holds what glibc has no bit for.

/// What glibc does under any bits. It takes invalid UTF-8, and has its own error codes. It knows
/// no character names, and no back-reference into a sibling branch. Its `\W` always matches a
/// newline, and it reads ranges in upper case when it ignores case.
pub(super) const GLIBC_DETAILS: u64 = 1 << 32;
/// GNU grep and awk check a pattern with glibc's parser, but match most with one of their own,
/// which has other ideas about an operator with nothing to repeat.
pub(super) const GNU_MATCHER: u64 = 1 << 33;
/// A backslash before a letter or `0` that has no meaning is refused, rather than dropped.
pub(super) const UNKNOWN_ESCAPES_INVALID: u64 = 1 << 34;
/// Any repetition may follow another, in spite of `CONTEXT_INVALID_DUP`.
pub(super) const STACKED_REPETITIONS: u64 = 1 << 35;
/// A `?` after a repetition makes it minimal.
pub(super) const MINIMAL_SUFFIX: u64 = 1 << 36;
/// An anchor can be repeated.
pub(super) const REPEATED_ANCHORS: u64 = 1 << 37;
/// `[[:<:]]` and `[[:>:]]` are the edges of a word.
pub(super) const BSD_WORD_EDGES: u64 = 1 << 38;
/// `[:name:]` outside a bracket expression is refused, rather than a list of characters.
pub(super) const BARE_CLASS_INVALID: u64 = 1 << 39;
/// sed's `\n`, `\t`, `\x41`, `\o101`, `\d065` and `\cA` stand for bytes.
pub(super) const SED_ESCAPES: u64 = 1 << 40;
/// They do so in bracket expressions too.
pub(super) const SED_ESCAPES_IN_LISTS: u64 = 1 << 41;
/// awk's `\n`, `\b`, `\x41` and `\101` stand for bytes, and `\y` is the edge of a word.
pub(super) const AWK_ESCAPES: u64 = 1 << 42;
/// A repetition operator at the start of an expression is refused where it would be passed over.
/// Only the search for warnings sets this.
pub(super) const LEADING_OPS_INVALID: u64 = 1 << 63;
