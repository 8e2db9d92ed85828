//! The module that `run.mjs` drives. It is built for `wasm32-unknown-unknown`, as for a
//! browser: there is no file, clock or thread, and a panic is a trap.

#![cfg(target_family = "wasm")]

#[cfg(feature = "tests")]
#[path = "../../cli/src/dat/mod.rs"]
mod dat;
#[cfg(feature = "tests")]
#[path = "../../cli/src/every_engine.rs"]
mod every_engine;
#[cfg(feature = "tests")]
mod tests;

use std::cell::RefCell;

use orbit_regex::bytes::{Regex, RegexBuilder};

unsafe extern "C" {
    /// The host prints a line.
    #[link_name = "print"]
    fn print_bytes(bytes: *const u8, len: usize);
}

thread_local! {
    /// The strings that the host has passed, which the exported functions take as arguments.
    static STACK: RefCell<Vec<Vec<u8>>> = const { RefCell::new(Vec::new()) };
    static SEARCH: RefCell<Option<(Regex, Vec<u8>)>> = const { RefCell::new(None) };
}

fn print(line: &str) {
    // SAFETY: the host reads just these bytes.
    unsafe { print_bytes(line.as_ptr(), line.len()) }
}

fn pop() -> Vec<u8> {
    STACK.with_borrow_mut(Vec::pop).expect("the host has pushed an argument")
}

/// The host calls this first, so that a panic says why before it traps.
#[unsafe(no_mangle)]
extern "C" fn start() {
    std::panic::set_hook(Box::new(|panic| print(&panic.to_string())));
}

/// Room for an argument, which the host then fills.
#[unsafe(no_mangle)]
extern "C" fn push(len: usize) -> *mut u8 {
    let mut bytes = vec![0; len];
    let room = bytes.as_mut_ptr();
    STACK.with_borrow_mut(|stack| stack.push(bytes));
    room
}

/// Takes a pattern and a text, for `count_matches`.
#[unsafe(no_mangle)]
extern "C" fn prepare(ignores_case: u32) {
    let (text, pattern) = (pop(), pop());
    let regex = RegexBuilder::from_bytes(&pattern).case_insensitive(ignores_case != 0).build();
    SEARCH.set(Some((regex.expect("the pattern compiles"), text)));
}

#[unsafe(no_mangle)]
extern "C" fn count_matches() -> usize {
    SEARCH.with_borrow(|search| {
        let (regex, text) = search.as_ref().expect("the host has called `prepare`");
        regex.find_iter(text).count()
    })
}
