//! The tagged automata of a stream. It keeps them on whichever thread it moves to, and then leaves
//! them for the pattern's next stream.

use std::sync::Arc;

use crate::engine::matcher::nfa::Nfa;
use crate::engine::matcher::tdfa::Tdfa;
use crate::engine::support::Config;
use crate::program::Program;

pub(crate) struct StreamCache {
    pub tagged: Tdfa,
    pub nfa: Nfa,
}

impl StreamCache {
    pub fn new(program: &Arc<Program>, config: &Config) -> Self {
        let tagged = Tdfa::new(Arc::clone(program), config.limits.cache);
        Self { tagged, nfa: Nfa::new(program, config.compress_every) }
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + self.tagged.heap_size() + self.nfa.heap_size()
    }
}
