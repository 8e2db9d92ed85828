//! The NFA reading a text that is all in memory.

use super::{Nfa, Unobserved};
use crate::engine::support::symbol::Starts;
use crate::engine::support::{Goal, Search};
use crate::instrument::count;
use crate::program::{ENTRY, Lookahead, Program};

impl Nfa {
    /// Leaves the match among the threads, and returns how far it read.
    pub fn search(&mut self, program: &Program, search: &Search<'_>, goal: Goal) -> usize {
        let (ast, alphabet) = (&program.source.ast, &program.source.alphabet);
        let shortest = ast.shape(ast.root).min_bytes as usize;
        self.begin(program, search);
        while !self.is_over() && (goal == Goal::Best || self.threads().best.is_none()) {
            let at = self.offset as usize;
            if search.end - at < shortest {
                self.header.starts = Starts::Nowhere;
            }
            let (next, len) = search.symbol_at(alphabet, at);
            let is_idle =
                self.header.starts == Starts::HereOrLater && self.threads().live.is_empty();
            let starts_nothing = |class| {
                !program.inst(ENTRY).lookahead.meets(Lookahead::of(class) | Lookahead::MAY_ACCEPT)
            };
            // A step that can start no thread and has none to move is not worth setting up.
            if is_idle && next.class().is_some_and(starts_nothing) {
                count(1);
                self.steps += 1;
                (self.offset, self.header.before) = ((at + len) as u64, next.side(alphabet));
            } else {
                self.advance(program, next, len, &mut Unobserved);
            }
        }
        self.offset as usize
    }
}
