//! Counts the offsets that the threads remember, which is what compression keeps bounded.

use super::{Run, Tracer};
use crate::engine::nfa::{Observer, Thread, Threads};
use crate::program::{Program, Role};

impl Tracer {
    /// For each step of [`trace`](Self::trace), how many offsets the orbits of its threads hold
    /// in all. Unlike a trace without compression, this is not quadratic in size.
    pub fn stored_offsets(&self, text: impl AsRef<[u8]>) -> Vec<usize> {
        let mut run = Run::new(&self.program, text.as_ref(), self.config.compress_every);
        let mut counter = Counter { program: &self.program, counts: Vec::new() };
        while run.step(&mut counter).is_some() {}
        counter.counts
    }
}

struct Counter<'p> {
    program: &'p Program,
    counts: Vec<usize>,
}

impl Observer for Counter<'_> {
    type Path = ();

    fn closed(&mut self, threads: &Threads<()>, waiting: &[Thread<()>]) {
        let values =
            waiting.iter().flat_map(|thread| self.program.tags.iter().zip(threads.row(thread)));
        let orbits = values.filter(|&(tag, &value)| tag.role == Role::Orbit && value != 0);
        self.counts.push(orbits.map(|(_, &orbit)| threads.orbits.unpack(orbit).1.len()).sum());
    }
}
