//! The untagged DFA of a reversed pattern, reading from right to left.

use super::{ACCEPTS, Dfa, FINISHED, ID_MASK, LOOPS};
use crate::engine::support::states::{GaveUp, StateId};
use crate::engine::support::symbol::Symbol;
use crate::engine::support::{Goal, Search};

impl Dfa {
    /// Follows plain edges to the left. Returns the next symbol, whose edge is not, and its length.
    #[inline(always)]
    pub(super) fn follow_back(
        &self,
        search: &Search<'_>,
        state: &mut StateId,
        at: &mut usize,
    ) -> (Symbol, usize) {
        let (edges, alphabet) = (&self.states.transitions[..], &self.program.source.alphabet);
        while *at != search.start {
            let (class, len) = alphabet.class_before(search.text, *at);
            let edge = edges[*state as usize + usize::from(class)];
            if edge > ID_MASK {
                return (Symbol::Char(class), len);
            }
            (*state, *at) = (edge, *at - len);
        }
        (Symbol::End(search.side_before(alphabet, *at)), 0)
    }

    /// The start of a match that ends at `search.end`, and how many bytes were read.
    #[inline]
    pub fn find_start(
        &mut self,
        search: &Search<'_>,
        goal: Goal,
    ) -> Result<(Option<usize>, usize), GaveUp> {
        let mut at = search.end;
        let after = search.side_after(&self.program.source.alphabet, at);
        let mut state = self.states.start(after, true);
        let mut start = None;
        loop {
            let (symbol, len) = self.follow_back(search, &mut state, &mut at);
            let edge = self.edge(state, symbol, search.end - at)?;
            if edge & ACCEPTS != 0 {
                start = Some(at);
            }
            (state, at) = (edge & ID_MASK, at - len);
            if edge & FINISHED != 0 || (goal != Goal::Best && start.is_some()) {
                self.earn(search.end - at);
                return Ok((start, search.end - at));
            }
            if edge & LOOPS != 0 {
                at =
                    self.loops.skip_back(&mut self.states, state, &search.text[..at], search.start);
            }
        }
    }
}
