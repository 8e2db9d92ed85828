//! The tagged DFA reading a text that is all in memory.

use super::{Cursor, Progress, Tdfa};
use crate::engine::matcher::nfa::Machine;
use crate::engine::matcher::scanner::{Found, Scanner, Stop};
use crate::engine::support::Search;
use crate::engine::support::states::GaveUp;
use crate::program::Slots;

/// It cannot carry dead ends, so an iteration that needs them finds its matches another way.
pub(crate) struct TdfaScanner<'a> {
    tdfa: &'a mut Tdfa,
    /// The NFA, on which missing edges are worked out.
    machine: &'a mut Machine<()>,
    cursor: Cursor,
    progress: Progress,
}

impl<'a> TdfaScanner<'a> {
    #[inline(always)]
    pub fn new(tdfa: &'a mut Tdfa, machine: &'a mut Machine<()>) -> Self {
        Self { tdfa, machine, cursor: Cursor::default(), progress: Progress::Running }
    }

    /// The cycles since the last call that went into states which no anchored search needs.
    #[inline(always)]
    pub fn take_cost_of_mixed_states(&mut self) -> usize {
        std::mem::take(&mut self.tdfa.cost_of_mixed_states)
    }
}

impl Scanner for TdfaScanner<'_> {
    #[inline(always)]
    fn begin(&mut self, search: &Search<'_>, at: usize, anchored: bool) {
        let Tdfa { states, program, .. } = &*self.tdfa;
        let state = states.start_at(&program.source.alphabet, search, at, anchored);
        self.cursor = Cursor { state, at, base: 0 };
        self.tdfa.trail.restart(if anchored { self.cursor.position() } else { 0 });
    }

    #[inline(never)]
    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp> {
        let (tdfa, mut cursor) = (&mut *self.tdfa, self.cursor);
        let text = &search.text[..until.min(search.end)];
        self.progress = tdfa.read_inline(self.machine, &mut cursor, text, stops_idle)?;
        self.cursor = cursor;
        if self.progress == Progress::Running {
            if stops_idle && tdfa.is_idle(cursor) {
                return Ok(Stop::Idle);
            } else if cursor.at < search.end {
                return Ok(Stop::Paused);
            }
            let after = search.side_after(&tdfa.program.source.alphabet, search.end);
            self.progress = tdfa.end(self.machine, &mut cursor, after)?;
        }
        debug_assert!(self.progress != Progress::Running);
        Ok(Stop::Over)
    }

    #[inline(always)]
    fn at(&self) -> usize {
        self.cursor.at
    }

    #[inline(always)]
    fn found(&self) -> Option<Found> {
        let span = || Slots(self.tdfa.slots()).whole_match();
        let span = (self.progress == Progress::Matched).then(span)?;
        Some(Found { start: Some(span.start), end: span.end })
    }
}
