//! Everything that the builder decides about a pattern.

use crate::error::Error;
use crate::limits::Limits;
use crate::syntax::{Ast, Flags, Look, Node, NodeId, parse};

/// Which matcher answers a search. Every one gives the same answer.
///
/// Anything but [`Auto`](Self::Auto) is for testing and measuring. A pattern with a back-reference
/// always runs on the backtracker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Like [`Dfa`](Self::Dfa), but nothing is built for a pattern that has seen little text.
    #[default]
    Auto,
    /// The tagged NFA alone.
    Nfa,
    /// A literal prefilter, lazy DFAs to find the match, then the tagged DFA for its groups.
    Dfa,
    /// The tagged DFA alone, in one pass.
    TaggedDfa,
    /// The depth-first search that back-references need. It can run out of budget, so only a
    /// [`FallibleRegex`](crate::FallibleRegex) may use it.
    Backtrack,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub flags: Flags,
    pub limits: Limits,
    pub engine: Engine,
    pub reports_groups: bool,
    pub compress_every: Option<usize>,
    pub whole_word: bool,
    pub whole_text: bool,
    /// In a search for lines, a CR before the terminator is no part of its line.
    pub crlf: bool,
}

impl Config {
    /// The pattern's tree, between the assertions that the options put around it.
    pub fn parse(&self, pattern: &[u8]) -> Result<Ast, Error> {
        let mut ast = parse(pattern, self.flags, &self.limits)?;
        if let Some([before, after]) = self.surrounding_looks() {
            let len = pattern.len();
            let before = ast.push(Node::Look(before), 0..0);
            let after = ast.push(Node::Look(after), len..len);
            ast.root = ast.push_concat(&[before, ast.root, after], 0..len);
        }
        Ok(ast)
    }

    /// In a tree from `parse`, the node of the pattern as it was written.
    pub fn unsurrounded_root(&self, ast: &Ast) -> NodeId {
        if self.surrounding_looks().is_some() { ast.children(ast.root)[1] } else { ast.root }
    }

    /// The options for patterns that will search bytes. Where one in the Rust syntax can match a part
    /// of a character, all of them read UTF-8 a byte at a time.
    #[cfg(feature = "rust-syntax")]
    pub fn for_bytes<'p>(mut self, mut patterns: impl Iterator<Item = &'p [u8]>) -> Self {
        let Some(parser) = self.flags.rust else { return self };
        if patterns.any(|pattern| parser.splits_characters(pattern, &self.flags, &self.limits)) {
            (self.flags.encoding, self.flags.is_utf8_read_as_bytes) =
                (crate::encoding::Encoding::Bytes, true);
        }
        self
    }

    /// What must hold where a match starts, and where it ends. No word touches the whole text.
    pub fn surrounding_looks(&self) -> Option<[Look; 2]> {
        match (self.whole_text, self.flags.within_lines) {
            (true, true) => Some([Look::LineStart, Look::LineEnd]),
            (true, false) => Some([Look::BufferStart, Look::BufferEnd]),
            (false, _) => self.whole_word.then_some([Look::NoWordBefore, Look::NoWordAfter]),
        }
    }
}

impl Default for Config {
    fn default() -> Self {
        Self {
            flags: Flags::default(),
            limits: Limits::default(),
            engine: Engine::Auto,
            reports_groups: true,
            compress_every: Some(16),
            whole_word: false,
            whole_text: false,
            crlf: false,
        }
    }
}
