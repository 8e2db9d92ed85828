//! One test case, and whether an answer satisfies it.

use std::fmt;

/// Spans that are compared when the flags give no number.
pub const DEFAULT_SPANS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Basic,
    Extended,
    Literal,
}

#[derive(Clone, Debug, Default)]
pub struct Flags {
    pub ignore_case: bool,
    pub newline: bool,
    pub not_bol: bool,
    pub not_eol: bool,
    pub no_groups: bool,
    pub minimal: bool,
    pub unspecified: bool,
    pub spans: usize,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub mode: Mode,
    pub flags: Flags,
    pub utf8: bool,
    pub pattern: Vec<u8>,
    pub subject: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    NoMatch,
    /// A name without `REG_`.
    Error(String),
    /// A match, with nothing said about its spans.
    Match,
    Spans(Vec<Option<(usize, usize)>>),
}

impl Outcome {
    pub fn satisfies(&self, expected: &Self, spans: usize) -> bool {
        match (expected, self) {
            (Self::Error(a), Self::Error(b)) => a == b || a == "BADPAT" || b == "BADPAT",
            (Self::Spans(a), Self::Spans(b)) => (0..spans.min(a.len().max(b.len())))
                .all(|group| a.get(group).copied().flatten() == b.get(group).copied().flatten()),
            (Self::Match | Self::Spans(_), Self::Match | Self::Spans(_)) => true,
            _ => expected == self,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoMatch => f.write_str("NOMATCH"),
            Self::Error(name) => f.write_str(name),
            Self::Match => f.write_str("OK"),
            Self::Spans(spans) => spans.iter().try_for_each(|span| match span {
                Some((start, end)) => write!(f, "({start},{end})"),
                None => f.write_str("(?,?)"),
            }),
        }
    }
}
