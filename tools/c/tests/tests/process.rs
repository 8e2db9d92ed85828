//! The preload in processes that fork, load libraries, or have another C library or a sanitizer.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use support::{STRICT, run};

/// Runs a case of `c/process.c`, on glibc and then under the preload.
fn passes(case: &str) {
    run(&format!(
        "mkdir -p {case}/plugins
        cc -std=c99 {STRICT} -shared -fPIC $SOURCES/plugin.c -o {case}/plugins/libplugin.so
        cc -std=c99 {STRICT} -rdynamic -Wl,--enable-new-dtags,-rpath,'$ORIGIN/plugins' \
            $SOURCES/process.c -ldl -o {case}/program
        {case}/program {case}
        LD_PRELOAD=$PRELOAD {case}/program {case}"
    ));
}

#[test]
fn a_child_inherits_no_lock_and_no_borrowed_syntax() {
    passes("fork-while-compiling");
}

#[test]
fn a_child_waits_for_no_table_that_another_thread_was_building() {
    passes("fork-during-first-use");
}

#[test]
fn the_first_call_does_not_wait_for_the_loader() {
    passes("first-call-while-loading");
}

#[test]
fn the_first_call_leaves_dlerror_and_errno_alone() {
    passes("pending-errors");
}

#[test]
fn buffers_pass_to_and_from_a_deeply_bound_library() {
    passes("deep-binding");
}

#[test]
fn freed_patterns_keep_little_memory() {
    passes("memory-after-regfree");
}

/// Builds `c/plain.c` with this command, and expects the same answer with the preload as without.
fn is_undisturbed(compiler: &str) {
    let output = run(&format!(
        "{compiler} $SOURCES/plain.c -o undisturbed-$$
        ./undisturbed-$$
        LD_PRELOAD=$PRELOAD ./undisturbed-$$"
    ));
    assert_eq!(output, "1 3\n1 3\n", "{compiler}");
}

#[test]
fn a_program_that_is_linked_to_musl_runs() {
    is_undisturbed("musl-gcc");
}

#[test]
fn a_program_with_a_sanitizer_runs() {
    for sanitizer in ["address", "address -static-libasan", "undefined", "leak"] {
        is_undisturbed(&format!("cc -fsanitize={sanitizer}"));
    }
}
