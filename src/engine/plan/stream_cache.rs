//! The automata of a stream. It keeps them from its first chunk to its last, on whichever thread,
//! and then leaves them for the pattern's next stream.

use std::sync::{Arc, Mutex};

use crate::engine::matcher::nfa::Nfa;
use crate::engine::matcher::tdfa::Tdfa;
use crate::engine::skip::prefilter::Adaptive;
use crate::engine::support::Config;
use crate::program::Program;

pub(crate) struct StreamCache {
    pub tagged: Tdfa,
    pub nfa: Nfa,
    pub prefilter: Adaptive,
}

impl StreamCache {
    pub fn new(program: &Arc<Program>, config: &Config, prefilter: Adaptive) -> Self {
        let tagged = Tdfa::new(Arc::clone(program), config.limits.cache);
        Self { tagged, nfa: Nfa::new(program, config.compress_every), prefilter }
    }
}

/// A thread that finds these in use goes without, so none ever waits.
#[derive(Default)]
pub(crate) struct SpareCaches(Mutex<Vec<StreamCache>>);

impl SpareCaches {
    /// A burst of streams should not leave its memory behind for good.
    const MOST_KEPT: usize = 8;

    pub fn take(&self) -> Option<StreamCache> {
        self.0.try_lock().ok()?.pop()
    }

    pub fn give_back(&self, cache: StreamCache) {
        if let Some(mut spares) = self.0.try_lock().ok().filter(|s| s.len() < Self::MOST_KEPT) {
            spares.push(cache);
        }
    }

    pub fn heap_size(&self) -> usize {
        let size = |cache: &StreamCache| cache.tagged.heap_size() + cache.nfa.heap_size();
        self.0.try_lock().map_or(0, |spares| spares.iter().map(size).sum())
    }
}
