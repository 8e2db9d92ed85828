//! glibc's regex functions in glibc's binary interface, for `LD_PRELOAD`.
//!
//! A program sees what glibc would give it, except that matches and groups follow POSIX. A pattern
//! or a search that cannot be done exactly here is passed to glibc, and so is every pattern that
//! is refused here, so errors and their messages are always glibc's own.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod abi;
mod backward;
mod buffer;
mod fallback;
mod gnu;
mod locale;
mod next;
mod pattern;
mod posix;
mod recycle;
mod registers;
mod screen;
mod search;
mod source;

// Every process loads this library. With the unwinder linked in, none must load libgcc_s as well.
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

/// Runs `work` and turns a panic into `None`, which makes the caller ask glibc.
#[inline(always)]
fn attempt<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).ok().flatten()
}
