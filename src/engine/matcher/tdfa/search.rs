//! The tagged DFA reading a text that is all in memory.

use super::{Cursor, Progress, Tdfa};
use crate::engine::matcher::groups::Groups;
use crate::engine::matcher::nfa::Machine;
use crate::engine::matcher::states::StateId;
use crate::engine::support::Search;
use crate::engine::support::symbol::Symbol;
use crate::program::Slots;

impl Tdfa {
    /// Drops the search in progress.
    #[inline(always)]
    pub fn begin(&mut self, search: &Search<'_>) -> Cursor {
        self.trail.restart(if search.anchored { Slots::encode(search.start as u64) } else { 0 });
        let state = self.states.start_of(&self.program.source.alphabet, search);
        Cursor { state, at: search.start, base: 0 }
    }

    /// Whether there is a match, unless the DFA gave up, and how far it read. Missing edges are
    /// worked out on `machine`.
    #[inline(always)]
    pub fn search(&mut self, machine: &mut Machine, search: &Search<'_>) -> (Option<bool>, usize) {
        let Cursor { state, at, .. } = self.begin(search);
        self.run_to_end(machine, search, state, at)
    }

    /// Those of the match that has just been found.
    #[inline(always)]
    pub fn groups(&self) -> Groups<'_> {
        Groups::Slots(&self.program.groups, self.slots())
    }

    /// It has a copy of the loop in `read`, which need not add a base.
    #[inline(never)]
    fn run_to_end(
        &mut self,
        machine: &mut Machine,
        search: &Search<'_>,
        state: StateId,
        at: usize,
    ) -> (Option<bool>, usize) {
        let mut cursor = Cursor { state, at, base: 0 };
        let mut outcome = self.read_inline(machine, &mut cursor, &search.text[..search.end]);
        if let Ok(Progress::Running) = outcome {
            let alphabet = &self.program.source.alphabet;
            let end = Symbol::End(search.side_after(alphabet, search.end));
            let edge = self.states.transitions[cursor.state as usize + end.column(alphabet)];
            // One last edge is always worth building: the alternative is to start again.
            let edge =
                if edge.is_unknown() { self.build(machine, cursor, end, None) } else { Ok(edge) };
            outcome = edge.map(|edge| self.take(edge, &mut cursor));
        }
        (outcome.ok().map(|progress| progress == Progress::Matched), cursor.at)
    }
}
