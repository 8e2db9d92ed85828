//! What `install.sh` installs, as its users build against it. Needs musl-gcc, cmake and mandoc.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use std::sync::Once;

use support::{STRICT, run};

/// Runs a script with `$PREFIX` set to an installation.
fn with_prefix(script: &str) -> String {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| _ = run("rm -rf installed; $ROOT/tools/capi/install.sh $PWD/installed"));
    run(&format!("PREFIX=$PWD/installed\n{script}"))
}

#[test]
fn the_libraries_define_only_their_own_symbols() {
    let names = |library| {
        with_prefix(&format!("nm {library} -g --defined-only -j | grep -v '^$\\|:$' | sort"))
    };
    let archive = names("$PREFIX/lib/liborbit.a");
    assert!(archive.contains("orbit_re_search\n"), "{archive}");
    assert!(archive.lines().all(|name| name.starts_with("orbit_")), "{archive}");
    assert_eq!(names("-D $PREFIX/lib/liborbit.so"), archive);
}

#[test]
fn the_archive_links_beside_another_rust_archive() {
    let output = with_prefix(
        r#"echo '#[no_mangle] pub extern "C" fn other() -> bool {
            std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(1))).is_err() }' |
            rustc - --edition 2021 -O -C lto --crate-type staticlib -o libother.a
        cc -I$PREFIX/include/orbit-posix $SOURCES/plain.c -u other $PREFIX/lib/liborbit.a libother.a -o two-archives
        ./two-archives"#,
    );
    assert_eq!(output, "1 3\n");
}

#[test]
fn the_archive_keeps_its_contracts_in_static_programs_with_musl_or_glibc() {
    for compiler in ["musl-gcc", "cc"] {
        with_prefix(&format!(
            "build() {{
                {compiler} -static -std=c99 {STRICT} -I$PREFIX/include/orbit-posix \"$@\" \
                    $PREFIX/lib/liborbit.a -o all-static
            }}
            build $SOURCES/contract.c
            ./all-static
            build -DORBIT_REGEX_GNU $SOURCES/gnu.c
            ./all-static posix-groups"
        ));
    }
}

#[test]
fn cmake_finds_the_package() {
    let output = with_prefix(
        r#"rm -rf cmake-user && mkdir cmake-user && cd cmake-user
        echo 'cmake_minimum_required(VERSION 3.13)
        project(user C)
        find_package(orbit 0.1 REQUIRED)
        foreach(library orbit static)
            add_executable(with-${library} $ENV{SOURCES}/plain.c)
            target_include_directories(with-${library} PRIVATE ${orbit_POSIX_INCLUDE_DIR})
            target_link_libraries(with-${library} orbit::${library})
        endforeach()' > CMakeLists.txt
        { cmake -S . -B build -DCMAKE_PREFIX_PATH=$PREFIX; cmake --build build; } >&2
        build/with-orbit
        build/with-static
        readelf -d build/with-* | grep -c -F '[liborbit.so.0]'"#,
    );
    assert_eq!(output, "1 3\n1 3\n1\n");
}

#[test]
fn the_manual_page_is_well_formed_and_names_every_function() {
    with_prefix(
        r#"page=$PREFIX/share/man/man3/orbit_regcomp.3
        mandoc -T lint -W warning $page
        for name in $(nm -D --defined-only -j $PREFIX/lib/liborbit.so); do
            grep -qw -e $name -e ${name#orbit_} $page
        done"#,
    );
}
