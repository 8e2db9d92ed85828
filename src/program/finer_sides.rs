//! What the alphabet must tell apart for the assertions that only the Rust syntax has: words of
//! ASCII from other words, and a CR from other characters.

use crate::encoding::Char;
use crate::syntax::{ASCII_END, Ast, CharSet, Look, Node, Side};

const CR: Char = b'\r' as Char;

pub(super) struct FinerSides {
    has_ascii_words: bool,
    has_crlf: bool,
}

impl FinerSides {
    /// Adds to the `words` of the other assertions, and to the tree the sets that divide the alphabet so.
    pub fn new(mut ast: Ast, words: &mut CharSet) -> (Ast, Self) {
        let has = |test: fn(Look) -> bool| {
            ast.flags.rust.is_some()
                && ast.nodes().any(|node| matches!(node, Node::Look(look) if test(look)))
        };
        let has_ascii_words = has(|look| look.for_any_word().is_some());
        let has_crlf = has(|look| matches!(look, Look::AfterCr | Look::BeforeCr));
        if has_ascii_words {
            let ranges = [('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
            let ascii = CharSet::from_ranges(ranges.map(|(a, b)| (a.into(), b.into())).into());
            *words = CharSet::union_of([words, &ascii]);
            ast.intern(ascii);
        }
        if has_crlf {
            ast.intern(CharSet::single(CR));
        }
        (ast, Self { has_ascii_words, has_crlf })
    }

    pub fn of(&self, c: Char, side: Side) -> Side {
        match side {
            Side::Word if self.has_ascii_words && c >= ASCII_END => Side::WideWord,
            Side::Other if self.has_crlf && c == CR => Side::CarriageReturn,
            _ => side,
        }
    }
}
