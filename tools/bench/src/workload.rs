//! A workload: a pattern, a text, the work to do and its right answer.

use std::ops::Add;

use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Model {
    /// The first match of each line, with all groups.
    Captures,
    /// The same, with a back-reference.
    Backref,
    /// All matches in the whole text, with all groups.
    Scan,
    /// All matches in the whole text.
    Count,
    /// All matches in each line.
    Each,
    /// Whether each line matches.
    Test,
    /// The patterns of a list that match each line.
    Set,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    pub matches: usize,
    pub bytes: usize,
}

impl Answer {
    pub fn one(bytes: usize) -> Self {
        Self { matches: 1, bytes }
    }
}

impl Add for Answer {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { matches: self.matches + other.matches, bytes: self.bytes + other.bytes }
    }
}

/// The model `Set` has a list of patterns, and the others have one.
#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub enum Texts {
    One(String),
    List(Vec<String>),
}

impl Texts {
    pub fn one(&self) -> Option<&str> {
        match self {
            Self::One(text) => Some(text),
            Self::List(_) => None,
        }
    }
}

#[derive(Clone)]
pub struct Pattern {
    pub texts: Texts,
    pub basic: bool,
    pub ignore_case: bool,
    pub utf8: bool,
    /// Without these, the pattern is translated for the regex crate, and PCRE2 and RE# sit out.
    pub spellings: Option<Spellings>,
}

/// The pattern in the syntax of each engine that is not a POSIX one and can express it.
#[derive(Clone, Deserialize)]
pub struct Spellings {
    pub regex: Option<Texts>,
    pub pcre2: Option<String>,
    pub resharp: Option<String>,
    pub hyperscan: Option<Vec<String>>,
}

impl Pattern {
    pub fn new(text: &str, flags: &str) -> Self {
        Self::with_texts(Texts::One(text.into()), flags)
    }

    pub fn with_texts(texts: Texts, flags: &str) -> Self {
        let [basic, ignore_case, utf8] = ['B', 'i', 'U'].map(|flag| flags.contains(flag));
        Self { texts, basic, ignore_case, utf8, spellings: None }
    }
}

pub struct Workload {
    pub name: String,
    pub model: Model,
    pub pattern: Pattern,
    pub haystack: Vec<u8>,
    pub answer: Answer,
}

pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.strip_suffix(b"\n").unwrap_or(text).split(|&byte| byte == b'\n').collect()
}
