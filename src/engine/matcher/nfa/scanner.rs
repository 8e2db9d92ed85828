//! The NFA reading a text that is all in memory.

use super::{Nfa, Position, Unobserved};
use crate::engine::matcher::scanner::{Found, GaveUp, Inherits, Scanner, Stop};
use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::{Goal, Search};
use crate::instrument::count;
use crate::program::{ENTRY, Lookahead, Pc, Program, START_TAG, Slots};
use crate::syntax::Side;

/// What moving one thread by one character counts for, where a DFA's whole step is 1.
const STEPS_PER_THREAD: u64 = 8;

pub(crate) struct NfaScanner<'a> {
    nfa: &'a mut Nfa,
    program: &'a Program,
    goal: Goal,
    at: usize,
    before: Side,
    starts: Starts,
}

impl<'a> NfaScanner<'a> {
    pub fn new(nfa: &'a mut Nfa, program: &'a Program, goal: Goal) -> Self {
        let (before, starts) = (Side::Outside, Starts::Nowhere);
        Self { nfa, program, goal, at: 0, before, starts }
    }

    pub fn into_slots(self) -> Option<&'a [u64]> {
        self.nfa.threads().best_slots(self.program)
    }
}

impl Scanner for NfaScanner<'_> {
    fn begin(&mut self, search: &Search<'_>) {
        self.nfa.machine.threads.clear();
        (self.at, self.starts) = (search.start, Starts::at_first(search.anchored));
        self.before = search.side_before(&self.program.source.alphabet, self.at);
    }

    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp> {
        let (program, nfa) = (self.program, &mut *self.nfa);
        let (ast, alphabet) = (&program.source.ast, &program.source.alphabet);
        let shortest = ast.shape(ast.root).min_bytes as usize;
        loop {
            if self.at >= until && until < search.end {
                return Ok(Stop::Paused);
            }
            if search.end - self.at < shortest {
                self.starts = Starts::Nowhere;
            }
            if stops_idle && self.starts == Starts::HereOrLater && nfa.threads().live.is_empty() {
                return Ok(Stop::Idle);
            }
            let (next, len) = search.symbol_at(alphabet, self.at);
            if let Some(class) = next.class().filter(|_| self.starts == Starts::HereOrLater) {
                let wanted = Lookahead::of(class) | Lookahead::MAY_ACCEPT;
                // A step that can start no thread and has none to move is not worth setting up.
                if nfa.threads().live.is_empty() && !program.inst(ENTRY).lookahead.meets(wanted) {
                    count(1);
                    nfa.steps += 1;
                    (self.at, self.before) = (self.at + len, next.side(alphabet));
                    continue;
                }
            }
            let may_start = self.starts != Starts::Nowhere;
            let position =
                Position { offset: self.at as u64, before: self.before, next, may_start };
            let accepted = nfa.advance(program, position, &mut Unobserved);
            let is_end = matches!(next, Symbol::End(_));
            (self.at, self.before) = (self.at + len, next.side(alphabet));
            self.starts = self.starts.after_step(accepted, is_end);

            let threads = &nfa.machine.threads;
            nfa.steps += STEPS_PER_THREAD * (1 + threads.live.len() as u64);
            let is_dead_end = |thread| threads.row(thread)[START_TAG] == 0;
            if is_end
                || (accepted && self.goal != Goal::Best)
                || (self.starts == Starts::Nowhere && threads.live.iter().all(is_dead_end))
            {
                return Ok(Stop::Over);
            }
        }
    }

    fn at(&self) -> usize {
        self.at
    }

    fn found(&self) -> Option<Found> {
        let span = Slots(self.nfa.threads().best_slots(self.program)?).whole_match();
        Some(Found { start: Some(span.start), end: span.end })
    }
}

impl Inherits for NfaScanner<'_> {
    /// These threads have no start, so they beat every other that they meet.
    fn add_dead_ends(&mut self, states: &[Pc]) {
        debug_assert!(states.is_sorted());
        let threads = &mut self.nfa.machine.threads;
        for thread in std::mem::take(&mut threads.live) {
            match states.binary_search(&thread.pc) {
                Ok(_) => threads.histories.release(thread.history),
                Err(_) => threads.live.push(thread),
            }
        }
        for &pc in states {
            let thread = threads.blank(pc);
            threads.live.push(thread);
        }
    }
}
