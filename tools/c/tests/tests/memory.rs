//! Both forms when memory runs out. `c/memory.c` has the cases.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use support::{LINKED, POSIX_NAMES, STRICT, run};

fn both_forms_pass(case: &str) {
    run(&format!(
        "cc -std=c99 {STRICT} {POSIX_NAMES} $SOURCES/memory.c {LINKED} -o linked-{case}
        ./linked-{case} {case}
        cc -std=c99 {STRICT} $SOURCES/memory.c -o preloaded-{case}
        LD_PRELOAD=$PRELOAD ./preloaded-{case} {case}"
    ));
}

#[test]
fn each_call_of_malloc_fails_in_turn() {
    both_forms_pass("one-failure");
}

#[test]
fn malloc_fails_for_good_from_each_call_in_turn() {
    both_forms_pass("lasting-failure");
}

#[test]
fn the_address_space_runs_out() {
    both_forms_pass("little-address-space");
}

#[test]
fn the_reserve_runs_out_and_comes_back() {
    both_forms_pass("many-patterns");
}
