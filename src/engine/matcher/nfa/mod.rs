//! The tagged NFA: linear time, and memory that does not depend on the text.

mod growth;
mod histories;
mod observer;
mod orbits;
mod scanner;
mod step;
mod threads;

pub(crate) use observer::{Observer, Unobserved};
pub(crate) use scanner::NfaScanner;
pub(crate) use step::{Machine, Position};
pub(crate) use threads::{Thread, Threads};

use crate::engine::support::usage::Usage;
use crate::program::Program;

/// A search in progress, which is given the text one character at a time.
pub(crate) struct Nfa<Path = ()> {
    pub(crate) machine: Machine<Path>,
    compress_every: Option<usize>,
    uncompressed_steps: usize,
    /// All the work that searches have done, in the unit of `Usage::steps`.
    steps: u64,
}

impl<Path: Copy + Default> Nfa<Path> {
    pub fn new(program: &Program, compress_every: Option<usize>) -> Self {
        let machine = Machine::new(program);
        Self { machine, compress_every, uncompressed_steps: 0, steps: 0 }
    }

    pub fn usage(&self) -> Usage {
        Usage::of(size_of::<Self>() + self.machine.heap_size(), self.steps)
    }

    pub fn threads(&self) -> &Threads<Path> {
        &self.machine.threads
    }

    /// One step, then a compression if it is due. Returns whether a match ends at the position.
    pub(crate) fn advance<O: Observer<Path = Path>>(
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
        search: &crate::engine::support::Search<'_>,
        observer: &mut O,
    ) -> Option<usize> {
        let alphabet = &program.source.alphabet;
        let at = search.start;
        let (next, len) = search.symbol_at(alphabet, at);
        let before = search.side_before(alphabet, at);
        self.advance(
            program,
            Position { offset: at as u64, before, next, may_start: true },
            observer,
        );
        let Threads { live, best, .. } = self.threads();
        let is_over = len == 0 || (live.is_empty() && best.is_some());
        (!is_over).then_some(at + len)
    }
}
