//! Any bytes decoded into a valid case: every engine against the reference matcher.

#![no_main]

#[path = "../../../tests/support/mod.rs"]
mod support;

use support::generate::{Features, generate};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [mode, bytes @ ..] = data else { return };
    let features = Features { minimal: mode & 1 == 1, backrefs: false, longest_text: 7 };
    match mode >> 1 & 3 {
        0 if mode >> 3 & 3 == 0 => support::check_shortest_match(&generate(bytes, features)),
        0 => support::check_search(&generate(bytes, features)),
        1 => support::check_search(&generate(
            bytes,
            Features { backrefs: true, longest_text: 6, ..features },
        )),
        2 => support::check_stream(&generate(bytes, features), &[usize::from(mode >> 3 & 3)]),
        _ => support::check_iteration(&generate(bytes, Features { longest_text: 100, ..features })),
    }
});
