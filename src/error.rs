//! Why a pattern was refused or a search was abandoned.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// The POSIX `REG_*` code of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorCode {
    /// `REG_BADPAT`: the pattern is invalid in a way that has no code of its own.
    BadPattern,
    /// `REG_ECOLLATE`: an unknown collating element.
    Collate,
    /// `REG_ECTYPE`: an unknown character class.
    Class,
    /// `REG_EESCAPE`: a trailing backslash or an unknown escape.
    Escape,
    /// `REG_ESUBREG`: a back-reference that cannot be used.
    BackReference,
    /// `REG_EBRACK`: an unclosed bracket expression.
    Bracket,
    /// `REG_EPAREN`: unbalanced parentheses.
    Paren,
    /// `REG_EBRACE`: an unclosed interval.
    Brace,
    /// `REG_BADBR`: an interval with invalid content.
    BadInterval,
    /// `REG_ERANGE`: an invalid range in a bracket expression.
    Range,
    /// `REG_ESPACE`: a limit was reached. The message names it.
    Space,
    /// `REG_BADRPT`: a repetition operator with nothing to repeat.
    BadRepeat,
    /// glibc's `REG_ESIZE`: an interval bound above 32767, in the dialects that follow glibc.
    Size,
}

impl ErrorCode {
    /// The C name without its `REG_` prefix, such as `"EBRACK"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::BadPattern => "BADPAT",
            Self::Collate => "ECOLLATE",
            Self::Class => "ECTYPE",
            Self::Escape => "EESCAPE",
            Self::BackReference => "ESUBREG",
            Self::Bracket => "EBRACK",
            Self::Paren => "EPAREN",
            Self::Brace => "EBRACE",
            Self::BadInterval => "BADBR",
            Self::Range => "ERANGE",
            Self::Space => "ESPACE",
            Self::BadRepeat => "BADRPT",
            Self::Size => "ESIZE",
        }
    }
}

/// A cause that its [`ErrorCode`] does not tell from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A class such as `[:digit:]` outside a bracket expression.
    BareClass,
    /// A class whose name is unknown, such as `[[:digits:]]`.
    UnknownClass,
    /// A warning: a repetition operator at the start of an expression, as in grep's `*a`.
    LeadingRepetition,
}

/// A refused pattern, or a back-reference search that ran out of budget.
///
/// ```
/// use orbit_regex::{ErrorCode, Regex};
///
/// let error = Regex::new("x[z-a]").unwrap_err();
/// assert_eq!(error.code(), ErrorCode::Range);
/// assert_eq!(error.span(), 2..5);
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    code: ErrorCode,
    kind: Option<ErrorKind>,
    span: Range<usize>,
    message: Cow<'static, str>,
}

impl Error {
    #[cold]
    pub(crate) fn new(
        code: ErrorCode,
        span: Range<usize>,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        let message = message.into();
        let kind = (code == ErrorCode::Class).then_some(ErrorKind::UnknownClass);
        Self(Box::new(Details { code, kind, span, message }))
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = Some(kind);
        self
    }

    pub(crate) fn map_span(mut self, map: impl FnOnce(Range<usize>) -> Range<usize>) -> Self {
        self.0.span = map(self.span());
        self
    }

    /// What is wrong, without the `(REG_…)` that `Display` adds.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The POSIX error code.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// The finer cause, where there is one. Later releases may know one for more errors.
    ///
    /// ```
    /// use orbit_regex::{Dialect, ErrorKind, RegexBuilder};
    ///
    /// let kind = |pattern| RegexBuilder::new(pattern).dialect(Dialect::Grep).build().unwrap_err().kind();
    /// assert_eq!(kind("[:digit:]"), Some(ErrorKind::BareClass));
    /// assert_eq!(kind("[[:digits:]]"), Some(ErrorKind::UnknownClass));
    /// ```
    pub fn kind(&self) -> Option<ErrorKind> {
        self.0.kind
    }

    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (REG_{})", self.0.message, self.0.code.name())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("code", &self.0.code)
            .field("span", &self.0.span)
            .field("message", &self.0.message)
            .finish()
    }
}

impl std::error::Error for Error {}
