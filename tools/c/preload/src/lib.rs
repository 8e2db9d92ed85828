//! glibc's regex functions in glibc's binary interface, for `LD_PRELOAD`.
//!
//! A program sees what glibc would give it, except that matches and groups follow POSIX. A pattern
//! or a search that cannot be done exactly here is passed to glibc, and so is every pattern that
//! is refused here, so errors and their messages are always glibc's own.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod abi;
mod buffer;
mod deep_binding;
mod fallback;
mod gnu;
mod heap;
mod locale;
mod lock;
mod next;
mod pattern;
mod posix;
mod recycle;
mod sanitizer;
mod screen;
mod search;
mod source;
mod syntax_options;
mod unwinder;

/// Runs in the child of a `fork`, which has none of the other threads, but has their locks.
extern "C" fn recover_from_fork() {
    // SAFETY: the child has one thread.
    unsafe {
        syntax_options::recover_from_fork();
        deep_binding::recover_from_fork();
    }
}
