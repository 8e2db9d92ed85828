//! AT&T's `.dat` test format. This module knows no matcher, so the C tests and the fuzzer share it.

pub mod case;
pub mod line;
pub mod runner;
