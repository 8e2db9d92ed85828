//! Version 1 of the trace format. `docs/trace.md` describes it as JSON.

use serde::{Deserialize, Serialize};

/// A start and an end, in bytes.
pub type Span = [usize; 2];

/// The whole record of one search.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// The format's version: 1.
    pub version: u32,
    /// The pattern, with U+FFFD for any bytes that are not UTF-8.
    pub pattern: String,
    /// How the pattern was compiled.
    pub options: Options,
    /// The tags, in the order in which they are compared.
    pub tags: Vec<Tag>,
    /// One step for each character read, and one for the end of the text if it is reached.
    pub steps: Vec<Step>,
    /// The span of each group, or `None` for no match.
    pub result: Option<Vec<Option<Span>>>,
}

/// The options that bear on a trace.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// `"extended"`, `"basic"` or `"literal"`.
    pub syntax: String,
    /// UTF-8 rather than bytes.
    pub utf8: bool,
    /// `REG_ICASE`.
    pub ignore_case: bool,
    /// `REG_NEWLINE`.
    pub newline: bool,
    /// `REG_MINIMAL`.
    pub minimal: bool,
    /// The glibc dialect.
    pub gnu: bool,
    /// The [name](crate::Dialect::name) of a dialect other than the default and glibc's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dialect: Option<String>,
    /// glibc's syntax bits, where they stood in for the syntax and the dialect.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub syntax_bits: Option<u64>,
    /// Whether the caller supplied a locale.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub locale: bool,
    /// The line terminator, unless it is a newline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line_terminator: Option<u8>,
    /// Steps between compressions, or `None` for never.
    pub compress_every: Option<usize>,
}

/// One column of every thread's history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tag {
    /// How its values are compared.
    pub kind: TagKind,
    /// What it records.
    pub role: TagRole,
    /// The part of the pattern that it belongs to.
    pub span: Span,
}

/// How two values of a tag are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TagKind {
    /// The smaller wins.
    Minimize,
    /// The larger wins.
    Maximize,
    /// The lower Order wins; then the larger of the first differing offsets; then the shorter list.
    Orbit,
}

/// What a tag records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TagRole {
    /// The offset where the match starts.
    MatchStart,
    /// A rank, by how soon the thread read characters inside minimal repetitions.
    Weight,
    /// The offset where a piece of a concatenation ends.
    PieceEnd,
    /// The number of an alternation's branch, from 1.
    Branch,
    /// The offset where a repetition starts.
    RepetitionStart,
    /// The offset where a repetition ends.
    RepetitionEnd,
    /// Where a repetition's iterations begin.
    Iterations,
}

/// The closure at one offset, and what follows it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// In bytes.
    pub offset: usize,
    /// Each meeting of two threads during the closure, in order.
    pub contests: Vec<Contest>,
    /// The threads after the closure, by state. Each waits for a character or accepts.
    pub threads: Vec<Thread>,
    /// Present when the threads that read the character were then compressed.
    pub compression: Option<Compression>,
}

/// A state of the NFA with the history of one way to reach it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Thread {
    /// The state, as numbered by [`Tracer::to_dot`](super::Tracer::to_dot).
    pub state: u32,
    /// Whether the state is the accepting one.
    pub accepting: bool,
    /// A value for each of the trace's tags, or `None` where unset.
    pub tags: Vec<Option<TagValue>>,
}

/// The value of a tag that is set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum TagValue {
    /// An offset, a branch number or a rank, by the tag's role.
    Number(u64),
    /// The orbit of a repetition that has iterated.
    Orbit(Box<Orbit>),
}

/// A repetition's iterations, as one thread remembers them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Orbit {
    /// Where iterations after the first began, since the last compression.
    pub offsets: Vec<u64>,
    /// Whether the thread is still inside the repetition.
    pub in_orbit: bool,
    /// The rank from the last compression, from 1; 0 before the first.
    pub order: u32,
}

/// Two threads that reached one state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contest {
    /// The thread that goes on.
    pub winner: Thread,
    /// The thread that is dropped.
    pub loser: Thread,
    /// The index of the tag that decided, or `None` for a tie, which the earlier arrival wins.
    pub tag: Option<usize>,
}

/// The same threads on both sides of a compression.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Compression {
    /// With the offsets gathered since the last compression.
    pub before: Vec<Thread>,
    /// With new Orders and no offsets.
    pub after: Vec<Thread>,
}
