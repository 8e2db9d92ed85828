//! The tagged NFA: linear time, and memory that does not depend on the text.

mod histories;
mod observer;
mod orbits;
mod step;
mod threads;

pub(crate) use observer::{Observer, Unobserved};
pub(super) use step::{Machine, Position};
pub(crate) use threads::{Thread, Threads};

use super::prefilter::Skipper;
use super::states::Symbol;
use super::{DeadEnds, Search};
use crate::program::{Pc, Program, START_TAG};
use crate::syntax::Side;

/// A search in progress, which is given the text one character at a time.
pub(crate) struct Nfa<Path = ()> {
    pub(super) machine: Machine<Path>,
    compress_every: Option<usize>,
    uncompressed_steps: usize,
    /// The threads that were alive just past the best match.
    survivors: Vec<Pc>,
}

impl<Path: Copy + Default> Nfa<Path> {
    pub fn new(program: &Program, compress_every: Option<usize>) -> Self {
        let machine = Machine::new(program);
        Self { machine, compress_every, uncompressed_steps: 0, survivors: Vec::new() }
    }

    pub fn threads(&self) -> &Threads<Path> {
        &self.machine.threads
    }

    /// One step, then a compression if it is due. Returns whether a match ends at the position.
    pub(super) fn advance<O: Observer<Path = Path>>(
        &mut self,
        program: &Program,
        position: Position,
        observer: &mut O,
    ) -> bool {
        let accepted = self.machine.step(program, position, observer);
        self.uncompressed_steps += 1;
        let threads = &mut self.machine.threads;
        if self.compress_every.is_some_and(|interval| self.uncompressed_steps >= interval)
            || threads.orbits.is_nearly_full()
        {
            self.uncompressed_steps = 0;
            observer.compression(threads);
            threads.compress(program);
            observer.compression(threads);
        }
        accepted
    }

    /// Runs the step at the start of `search`. Returns where the next one is, if any.
    #[cfg(feature = "trace")]
    pub fn observe_step<O: Observer<Path = Path>>(
        &mut self,
        program: &Program,
        search: &Search<'_>,
        observer: &mut O,
    ) -> Option<usize> {
        let alphabet = &program.source.alphabet;
        let at = search.start;
        let (next, len) = search.symbol_at(alphabet, at);
        let before = search.side_before(alphabet, at);
        self.advance(program, Position { offset: at as u64, before, next, seeds: true }, observer);
        let Threads { live, best, .. } = self.threads();
        let is_over = len == 0 || (live.is_empty() && best.is_some());
        (!is_over).then_some(at + len)
    }
}

/// How much of a match the caller needs.
pub(super) enum Want<'d> {
    /// Only whether there is one.
    Any,
    Best(Option<&'d mut DeadEnds>),
}

impl Nfa {
    /// The slots of the match, and how many bytes were read.
    pub(super) fn search(
        &mut self,
        program: &Program,
        search: &Search<'_>,
        mut skipper: Skipper<'_>,
        want: Want<'_>,
    ) -> (Option<&[u64]>, usize) {
        let (stops_early, mut dead_ends) = match want {
            Want::Any => (true, None),
            Want::Best(dead_ends) => (false, dead_ends),
        };
        let alphabet = &program.source.alphabet;
        let shortest = program.source.ast.shape(program.source.ast.root).min_bytes as usize;
        let due = dead_ends.as_mut().and_then(|dead_ends| dead_ends.due(search));
        self.machine.threads.clear();
        let mut at = search.start;
        let mut before: Side = search.side_before(alphabet, at);
        let mut past_match = 0;
        loop {
            let threads = &mut self.machine.threads;
            if let Some(dead_ends) = dead_ends.as_deref().filter(|_| due == Some(at)) {
                // With no start, these threads beat all others and so absorb them.
                for &pc in &dead_ends.states {
                    let thread = threads.blank(pc);
                    threads.live.push(thread);
                }
            } else if threads.live.is_empty() && due.is_none_or(|due| due < at) {
                match skipper.next_start(search, at) {
                    None => break,
                    Some(start) if start == at => {}
                    Some(start) => (at, before) = (start, search.side_before(alphabet, start)),
                }
            }
            let (next, len) = search.symbol_at(alphabet, at);
            let seeds = (!search.anchored || at == search.start) && search.end - at >= shortest;
            let position = Position { offset: at as u64, before, next, seeds };
            let accepted = self.advance(program, position, &mut Unobserved);
            (at, before) = (at + len, next.side(alphabet));
            let threads = &self.machine.threads;
            if accepted && dead_ends.is_some() {
                past_match = at;
                self.survivors.clear();
                self.survivors.extend(threads.live.iter().map(|thread| thread.pc));
            }
            let starts_no_more = threads.best.is_some() || search.anchored || !seeds;
            let is_dead_end = |thread| threads.row(thread)[START_TAG] == 0;
            if matches!(next, Symbol::End(_))
                || (accepted && stops_early)
                || (starts_no_more && threads.live.iter().all(is_dead_end))
            {
                break;
            }
        }
        let slots = self.machine.threads.best_slots(program);
        if let Some(dead_ends) =
            dead_ends.filter(|d| slots.is_some() && d.are_worth_renewing(at - past_match))
        {
            dead_ends.renew(past_match, &self.survivors);
        }
        (slots, at - search.start)
    }
}
