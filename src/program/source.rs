//! The tree and the alphabet from which programs are compiled.

use std::sync::Arc;

use super::{Alphabet, Class, Lookahead};
use crate::error::Error;
use crate::limits::Limits;
use crate::syntax::{Ast, CharSet, Node, SetId, word_chars};

/// What all the programs of one pattern share.
#[derive(Debug)]
pub(crate) struct Source {
    pub ast: Ast,
    pub alphabet: Alphabet,
}

impl Source {
    pub fn new(ast: Ast, limits: &Limits, pattern_len: usize) -> Result<Arc<Self>, Error> {
        let (mut needs_words, mut needs_newlines) = (false, false);
        for node in ast.nodes() {
            if let Node::Look(look) = node {
                needs_words |= look.needs_words();
                needs_newlines |= look.needs_newlines();
            }
        }
        let mut words =
            needs_words.then(|| word_chars(&ast.flags)).transpose()?.unwrap_or_default();
        #[cfg(feature = "rust-syntax")]
        let (ast, finer_sides) = super::finer_sides::FinerSides::new(ast, &mut words);
        if ast.flags.within_lines {
            // The terminator stands for the edge of a line's text, where there is no word.
            words = words.without(ast.flags.line_terminator.into());
        }
        let terminator = CharSet::single(ast.flags.line_terminator.into());
        let newline = if needs_newlines { terminator } else { CharSet::default() };
        // Splitting an interval is far cheaper than compiling a node.
        let alphabet = Alphabet::new(&ast, &words, &newline, limits.size.saturating_mul(8))
            .ok_or_else(|| limits.too_large(0..pattern_len))?;
        #[cfg(feature = "rust-syntax")]
        let alphabet = alphabet.with_sides(|c, side| finer_sides.of(c, side));
        Ok(Arc::new(Self { ast, alphabet }))
    }

    /// Whether the tree has so few ranges that `new` cannot refuse it.
    pub fn surely_fits(ast: &Ast, limits: &Limits) -> bool {
        // Each range cuts two intervals. The assertions add two sets, with under a thousand ranges.
        let intervals = 2 * (ast.sets().map(|set| set.ranges().len()).sum::<usize>() + 1000);
        intervals < usize::from(Class::MAX / 2)
            && intervals * (ast.sets().len() + 2) <= limits.size.saturating_mul(8)
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + self.ast.heap_size() + self.alphabet.heap_size()
    }

    #[inline(always)]
    pub fn set_has(&self, set: SetId, class: Class) -> bool {
        self.alphabet.lookahead(set).meets(Lookahead::of(class))
            && (self.alphabet.has_exact_lookaheads()
                || self.ast[set].contains(self.alphabet.sample(class)))
    }
}
