//! Why a call gave no answer, and the guard around all of the library's work.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::memory::{memory_is_short, start_call};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    OutOfMemory,
    /// A limit was reached, the library has a fault, or the work is for glibc.
    Unable,
}

impl From<orbit_regex::Error> for Failure {
    #[cold]
    fn from(_: orbit_regex::Error) -> Self {
        if memory_is_short() { Self::OutOfMemory } else { Self::Unable }
    }
}

/// Runs `work` if there is memory for it, and keeps a panic from unwinding into C.
#[inline(always)]
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    if !start_call() {
        return Err(Failure::OutOfMemory);
    }
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Failure::Unable))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_failure() {
        assert_eq!(guarded::<()>(|| panic!("a fault in the engine")), Err(Failure::Unable));
    }
}
