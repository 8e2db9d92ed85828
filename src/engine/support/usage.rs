//! The memory and the work that a pattern has taken.

use std::ops::Add;

/// What a pattern has cost so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    /// Bytes on the heap: the compiled pattern, and the calling thread's caches.
    pub memory: usize,
    /// The work of the calling thread's searches, in units of about one byte read by a DFA.
    pub steps: u64,
    /// How often a DFA has stopped building states, on any thread.
    pub nfa_fallbacks: u64,
}

impl Usage {
    pub fn of(memory: usize, steps: u64) -> Self {
        Self { memory, steps, nfa_fallbacks: 0 }
    }
}

impl Add for Usage {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            memory: self.memory + other.memory,
            steps: self.steps + other.steps,
            nfa_fallbacks: self.nfa_fallbacks + other.nfa_fallbacks,
        }
    }
}
