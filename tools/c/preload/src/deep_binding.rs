//! Makes our buffers fit for glibc's own functions, once something is about to call those.
//!
//! A library that is loaded with `RTLD_DEEPBIND` calls glibc directly, and may be handed any buffer
//! that the program has. Having glibc compile every pattern in case of that would cost most of our
//! gain on short-lived ones. So a buffer points to a vacant [`Room`], and the patterns in use are
//! listed. Before the first such library loads, each room gets glibc's automaton, and from then on
//! glibc compiles all patterns itself.

use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr};

use crate::fallback::Fallback;
use crate::lock::Lock;
use crate::pattern::Pattern;

/// What the field `buffer` points to. It comes from `malloc`, since glibc may be the one to free it.
#[repr(C)]
pub struct Room {
    automaton: [usize; AUTOMATON_WORDS],
    pub pattern: *mut Pattern,
}

/// glibc's takes 28.
const AUTOMATON_WORDS: usize = 40;

impl Room {
    /// To glibc, all zeros are an automaton that matches nothing.
    pub fn vacant(pattern: *mut Pattern) -> Self {
        Self { automaton: [0; AUTOMATON_WORDS], pattern }
    }
}

/// A pattern's place in the list.
#[derive(Default)]
pub struct Links {
    room: AtomicPtr<Room>,
    previous: AtomicPtr<Pattern>,
    next: AtomicPtr<Pattern>,
}

/// Guards the list. The links forwards are right at every moment, in case of a `fork`.
static LOCK: Lock = Lock::new();
static FIRST: AtomicPtr<Pattern> = AtomicPtr::new(null_mut());
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

fn links_of(pattern: *mut Pattern) -> Option<&'static Links> {
    // SAFETY: a pattern leaves the list before it is dropped.
    unsafe { pattern.as_ref() }.map(|pattern| &pattern.links)
}

pub fn has_begun() -> bool {
    HAS_BEGUN.load(Acquire)
}

/// Lists the pattern of a room. Returns false if glibc must compile it instead.
///
/// # Safety
///
/// The room and its pattern stay where they are until [`forget`].
pub unsafe fn remember(room: *mut Room) -> bool {
    // SAFETY: passed on from the caller.
    let pattern = unsafe { (*room).pattern };
    let _guard = LOCK.hold();
    let (Some(links), false) = (links_of(pattern), has_begun()) else { return false };
    let first = FIRST.load(Acquire);
    links.room.store(room, Release);
    links.previous.store(null_mut(), Release);
    links.next.store(first, Release);
    FIRST.store(pattern, Release);
    if let Some(first) = links_of(first) {
        first.previous.store(pattern, Release);
    }
    true
}

pub fn forget(pattern: &Pattern) {
    let _guard = LOCK.hold();
    if !has_begun() {
        let (previous, next) =
            (pattern.links.previous.load(Acquire), pattern.links.next.load(Acquire));
        links_of(previous).map_or(&FIRST, |previous| &previous.next).store(next, Release);
        if let Some(next) = links_of(next) {
            next.previous.store(previous, Release);
        }
    }
}

fn listed() -> impl Iterator<Item = *mut Pattern> {
    let after = |&pattern: &*mut Pattern| Some(links_of(pattern)?.next.load(Acquire));
    std::iter::successors(Some(FIRST.load(Acquire)), after).take_while(|pattern| !pattern.is_null())
}

#[cold]
#[inline(never)]
#[cfg_attr(not(has_tail_calls), expect(dead_code))]
extern "C" fn begin() {
    let _guard = LOCK.hold();
    // SAFETY: while we hold the lock, a listed pattern and its room stay, and only we write to the
    // automaton.
    for pattern in listed().map(|pattern| unsafe { &*pattern }) {
        if let Some(fallback) = Fallback::compile(&pattern.source) {
            fallback.move_into(unsafe { &mut (*pattern.links.room.load(Acquire)).automaton });
        }
    }
    HAS_BEGUN.store(true, Release);
    FIRST.store(null_mut(), Release);
}

/// The loader takes the search path and the namespace from the library that it is to return to, so
/// this must end in a jump and not in a call. Only optimised builds have it, and a test checks them.
#[cfg(has_tail_calls)]
#[unsafe(no_mangle)]
unsafe extern "C" fn dlopen(
    path: *const std::ffi::c_char,
    flags: std::ffi::c_int,
) -> *mut std::ffi::c_void {
    if flags & libc::RTLD_DEEPBIND != 0 && crate::next::are_glibcs() {
        begin();
    }
    // SAFETY: passed on from the caller.
    unsafe { crate::next::dlopen()(path, flags) }
}

/// # Safety
///
/// There is no other thread.
pub unsafe fn recover_from_fork() {
    // SAFETY: passed on from the caller.
    if unsafe { LOCK.reset() } {
        let mut previous = null_mut();
        for pattern in listed() {
            links_of(pattern).inspect(|links| links.previous.store(previous, Release));
            previous = pattern;
        }
    }
}
