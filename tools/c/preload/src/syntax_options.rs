//! `re_syntax_options`, the global from which glibc's `re_compile_pattern` takes its syntax bits.
//!
//! To have glibc compile a pattern long after the program did, we must borrow the variable. No call
//! in another thread may see that, and no forked child may be left with it.

use std::ffi::{c_char, c_ulong};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use crate::abi::PatternBuffer;
use crate::lock::Lock;
use crate::next;

static LOCK: Lock = Lock::new();
/// Counts the starts and the ends of loans, so it is odd during one.
static LOAN_EVENTS: AtomicUsize = AtomicUsize::new(0);
/// The program's own value, during a loan.
static SAVED: AtomicUsize = AtomicUsize::new(0);

fn variable() -> &'static AtomicUsize {
    // SAFETY: beside glibc the variable exists, and on Linux a long is as wide as a pointer.
    unsafe { AtomicUsize::from_ptr(next::re_syntax_options().cast()) }
}

pub fn current() -> c_ulong {
    let _guard = LOCK.hold();
    variable().load(SeqCst) as c_ulong
}

/// `re_set_syntax`.
pub fn replace(syntax: c_ulong) -> c_ulong {
    let _guard = LOCK.hold();
    variable().swap(syntax as usize, SeqCst) as c_ulong
}

/// Runs `compile` with the variable set to `syntax`.
pub fn lend<T>(syntax: c_ulong, compile: impl FnOnce() -> T) -> T {
    let _guard = LOCK.hold();
    let (ours, programs) = (syntax as usize, variable().load(SeqCst));
    if ours == programs {
        return compile();
    }
    SAVED.store(programs, SeqCst);
    LOAN_EVENTS.fetch_add(1, SeqCst);
    variable().store(ours, SeqCst);
    let result = compile();
    // Programs also assign to the variable directly. If one just has, its value stands.
    _ = variable().compare_exchange(ours, programs, SeqCst, SeqCst);
    LOAN_EVENTS.fetch_add(1, SeqCst);
    result
}

/// glibc's `re_compile_pattern`, with the program's syntax. To read an encoding or to translate a
/// message glibc may call the loader, so this holds no lock, and starts again after a loan.
///
/// # Safety
///
/// As for `re_compile_pattern`.
pub unsafe fn compile_in_glibc(
    pattern: *const c_char,
    len: usize,
    buffer: *mut PatternBuffer,
) -> *const c_char {
    loop {
        let guard = LOCK.hold();
        let events = LOAN_EVENTS.load(SeqCst);
        drop(guard);
        // SAFETY: passed on from the caller. Without an error, the automaton is glibc's to free.
        unsafe {
            let error = next::re_compile_pattern()(pattern, len, buffer);
            if LOAN_EVENTS.load(SeqCst) == events {
                return error;
            }
            if error.is_null() {
                (*buffer).free_automaton();
            }
        }
    }
}

/// # Safety
///
/// There is no other thread.
pub unsafe fn recover_from_fork() {
    // SAFETY: passed on from the caller.
    if unsafe { LOCK.reset() } && LOAN_EVENTS.load(SeqCst) % 2 == 1 {
        variable().store(SAVED.load(SeqCst), SeqCst);
        LOAN_EVENTS.fetch_add(1, SeqCst);
    }
}
