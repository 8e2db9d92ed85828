//! Pattern text to a syntax tree, and what can be read off the tree.

mod ast;
mod bracket;
mod charset;
mod classes;
mod interval;
mod lexer;
mod look;
mod loosen;
mod names;
mod parser;
mod sets;
mod shape;
mod simplify;

pub(crate) use ast::{Ast, Node, NodeId, Repeat, SetId};
pub(crate) use charset::CharSet;
pub(crate) use classes::{same_ignoring_case, word_chars};
pub(crate) use look::{Look, Side};
pub(crate) use loosen::loosen;
pub(crate) use parser::parse;
pub(crate) use shape::Shape;
pub(crate) use simplify::{GroupUse, simplify};

use crate::encoding::Encoding;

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
}

/// The options that change what a pattern means.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flags {
    pub syntax: Syntax,
    pub encoding: Encoding,
    pub ignore_case: bool,
    pub newline: bool,
    pub minimal: bool,
    pub gnu: bool,
    /// The character that ends a line, for `newline` and `within_lines`.
    pub line_terminator: u8,
    /// The text is a buffer of lines, each to be matched as if it were the whole text: no set
    /// holds the terminator, and every anchor holds at the edges of a line.
    pub within_lines: bool,
}

impl Default for Flags {
    fn default() -> Self {
        Self {
            syntax: Syntax::Extended,
            encoding: Encoding::Utf8,
            ignore_case: false,
            newline: false,
            minimal: false,
            gnu: false,
            line_terminator: b'\n',
            within_lines: false,
        }
    }
}
