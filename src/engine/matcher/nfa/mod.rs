//! The tagged NFA: linear time, and memory that does not depend on the text.

mod growth;
mod histories;
mod observer;
mod orbits;
mod search;
mod step;
mod threads;

pub(crate) use observer::{Observer, Unobserved};
pub(crate) use step::{Machine, Position};
pub(crate) use threads::{Thread, Threads};

use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::usage::Usage;
use crate::engine::support::{Header, Search};
use crate::program::Program;
use crate::syntax::Side;

/// What moving one thread by one character counts for, where a DFA's whole step is 1.
const STEPS_PER_THREAD: u64 = 8;

/// A search in progress, which is given the text one character at a time.
pub(crate) struct Nfa<Path = ()> {
    pub machine: Machine<Path>,
    /// Where the next step is taken.
    pub offset: u64,
    pub header: Header,
    compress_every: Option<usize>,
    uncompressed_steps: usize,
    /// All the work that searches have done, in the unit of `Usage::steps`.
    steps: u64,
}

impl<Path: Copy + Default> Nfa<Path> {
    pub fn new(program: &Program, compress_every: Option<usize>) -> Self {
        let (machine, header) = (Machine::new(program), Header::start(Side::Outside, false));
        Self { machine, offset: 0, header, compress_every, uncompressed_steps: 0, steps: 0 }
    }

    pub fn usage(&self) -> Usage {
        Usage::of(size_of::<Self>() + self.machine.heap_size(), self.steps)
    }

    pub fn threads(&self) -> &Threads<Path> {
        &self.machine.threads
    }

    /// Drops all threads, and starts afresh at the start of `search`.
    pub fn begin(&mut self, program: &Program, search: &Search<'_>) {
        self.machine.threads.clear();
        let before = search.side_before(&program.source.alphabet, search.start);
        (self.offset, self.header) = (search.start as u64, Header::start(before, search.anchored));
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.header.starts == Starts::Nowhere && self.threads().live.is_empty()
    }

    /// One step over `next`, which is `len` bytes long, and then a compression if it is due.
    pub fn advance(
        &mut self,
        program: &Program,
        next: Symbol,
        len: usize,
        observer: &mut impl Observer<Path = Path>,
    ) {
        let position = Position { offset: self.offset, header: self.header, next };
        self.header = self.machine.step(program, position, observer);
        self.offset += len as u64;
        self.uncompressed_steps += 1;
        let threads = &mut self.machine.threads;
        self.steps += STEPS_PER_THREAD * (1 + threads.live.len() as u64);
        if self.compress_every.is_some_and(|interval| self.uncompressed_steps >= interval)
            || threads.orbits.is_nearly_full()
        {
            self.uncompressed_steps = 0;
            observer.compression(threads);
            threads.compress(program);
            observer.compression(threads);
        }
    }
}
