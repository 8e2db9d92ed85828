//! The tagged DFA reading a text that is all in memory.

use super::{Cursor, Progress, Tdfa};
use crate::engine::matcher::groups::Groups;
use crate::engine::matcher::nfa::Machine;
use crate::engine::matcher::scanner::{Found, Scanner, Stop};
use crate::engine::support::Search;
use crate::engine::support::states::{GaveUp, StateId};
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

impl Tdfa {
    #[inline(always)]
    fn begin(&mut self, search: &Search<'_>, at: usize, anchored: bool) -> Cursor {
        let state = self.states.start_at(&self.program.source.alphabet, search, at, anchored);
        self.trail.restart(if anchored { Slots::encode(at as u64) } else { 0 });
        Cursor { state, at, base: 0 }
    }

    /// The whole search. Returns whether there is a match, and how far it read.
    #[inline(always)]
    pub fn search(
        &mut self,
        machine: &mut Machine<()>,
        search: &Search<'_>,
    ) -> Result<(bool, usize), GaveUp> {
        let Cursor { state, at, .. } = self.begin(search, search.start, search.anchored);
        let (outcome, at) = self.run_to_end(machine, search, state, at);
        Ok((outcome.ok_or(GaveUp)? == Progress::Matched, at))
    }

    /// Those of the match that has just been found.
    #[inline(always)]
    pub fn groups(&self) -> Groups<'_> {
        Groups::Slots(&self.program.groups, self.slots())
    }

    /// Most searches are one call of this. It has a loop of its own, which need not watch for idle
    /// states or add a base. The outcome is `None` if the DFA gave up, and comes with the offset.
    #[inline(never)]
    fn run_to_end(
        &mut self,
        machine: &mut Machine<()>,
        search: &Search<'_>,
        state: StateId,
        at: usize,
    ) -> (Option<Progress>, usize) {
        let mut cursor = Cursor { state, at, base: 0 };
        let mut outcome = self.read_inline(machine, &mut cursor, &search.text[..search.end], false);
        if let Ok(Progress::Running) = outcome {
            let after = search.side_after(&self.program.source.alphabet, search.end);
            outcome = self.end(machine, &mut cursor, after);
        }
        (outcome.ok(), cursor.at)
    }
}

impl Scanner for TdfaScanner<'_> {
    #[inline(always)]
    fn begin(&mut self, search: &Search<'_>, at: usize, anchored: bool) {
        self.cursor = self.tdfa.begin(search, at, anchored);
    }

    #[inline(always)]
    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp> {
        let Self { tdfa, machine, cursor, progress } = self;
        if stops_idle || until < search.end {
            *progress =
                tdfa.read(machine, cursor, &search.text[..until.min(search.end)], stops_idle)?;
            if *progress != Progress::Running {
                return Ok(Stop::Over);
            } else if stops_idle && tdfa.is_idle(*cursor) {
                return Ok(Stop::Idle);
            } else if cursor.at < search.end {
                return Ok(Stop::Paused);
            }
        }
        let outcome;
        (outcome, cursor.at) = tdfa.run_to_end(machine, search, cursor.state, cursor.at);
        *progress = outcome.ok_or(GaveUp)?;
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
