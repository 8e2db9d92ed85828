//! Pattern text to a syntax tree, and what can be read off the tree.

mod advice;
mod ast;
mod bracket;
mod byte_escapes;
mod cache;
mod cases;
mod charset;
mod classes;
mod dialect;
mod essence;
mod flags;
mod group_names;
mod interval;
mod lexer;
mod locale;
mod look;
mod loosen;
mod members;
mod names;
mod packed;
mod parser;
#[cfg(feature = "rust-syntax")]
mod rust;
mod sets;
mod shape;
mod simplify;

pub(crate) use ast::{Ast, Node, NodeId, Repeat, SetId};
pub(crate) use cache::ProcessCache;
pub(crate) use cases::Cases;
pub(crate) use charset::{ASCII_END, CharSet};
pub use dialect::{Dialect, Syntax};
pub(crate) use dialect::{ICASE, NO_SUB};
pub(crate) use essence::essence;
pub(crate) use flags::Flags;
pub(crate) use group_names::GroupNames;
pub(crate) use lexer::{escape, is_plain_text};
pub use locale::Locale;
pub(crate) use locale::LocaleRef;
pub(crate) use look::{Look, Side};
pub(crate) use loosen::loosen;
pub(crate) use members::word_chars;
pub(crate) use parser::{parse, warning};
pub(crate) use shape::Shape;
pub(crate) use simplify::{GroupUse, simplify};
