//! The untagged DFA of a reversed pattern, reading from right to left.

use super::{ACCEPTS, Dfa, FINISHED, ID_MASK, LOOPS};
use crate::engine::support::Search;
use crate::engine::support::symbol::Symbol;
use crate::syntax::Side;

impl Dfa {
    /// Gives `goes_on` each start of a match that ends at `search.end`, beyond which lies `after`,
    /// from the last down. Returns how many bytes were read.
    #[inline]
    pub fn for_each_start(
        &mut self,
        search: &Search<'_>,
        after: Side,
        mut goes_on: impl FnMut(usize) -> bool,
    ) -> usize {
        let (mut at, mut state) = (search.end, self.states.start(after, true));
        loop {
            let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
            let (symbol, len) = loop {
                if at == search.start {
                    break (Symbol::End(search.side_before(alphabet, at)), 0);
                }
                let (class, len) = alphabet.class_before(search.text, at);
                match edges[state as usize + usize::from(class)] {
                    plain @ ..=ID_MASK => (state, at) = (plain, at - len),
                    _ => break (Symbol::Char(class), len),
                }
            };
            let edge = self.edge(state, symbol, search.end - at);
            let stops = edge & ACCEPTS != 0 && !goes_on(at);
            (state, at) = (edge & ID_MASK, at - len);
            if stops || edge & FINISHED != 0 {
                self.states.earn(search.end - at);
                return search.end - at;
            } else if edge & LOOPS != 0 {
                at = self.states.skip_back(state, &search.text[..at], search.start);
            }
        }
    }
}
