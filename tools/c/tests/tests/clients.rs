//! C programs built against each form. Needs cc, c++, pkg-config, valgrind and localedef.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

#[path = "../../../cli/src/dat/mod.rs"]
mod dat;
mod support;

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::Stdio;

use dat::case::{Case, Mode, Outcome};
use dat::runner::Runner;
use support::{LINKED, POSIX_NAMES, ROOT, STRICT, locales, run, shell};

const VALGRIND: &str = "valgrind -q --error-exitcode=9 --leak-check=full --errors-for-leak-kinds=definite,indirect,possible";

#[test]
fn the_installed_shared_library_keeps_its_contract() {
    run(&format!(
        "$ROOT/tools/capi/install.sh $PWD/prefix
        export PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig LD_LIBRARY_PATH=$PWD/prefix/lib
        cc -std=c99 {STRICT} -Iprefix/include/orbit-posix $SOURCES/contract.c \
            $(pkg-config --cflags --libs orbit) -o shared
        readelf -d shared | grep -F '[liborbit.so.0]'
        ./shared slow
        {VALGRIND} ./shared"
    ));
}

#[test]
fn the_static_library_keeps_it_from_cpp() {
    run(&format!(
        "c++ {STRICT} {POSIX_NAMES} -x c++ $SOURCES/contract.c -x none $RELEASE/liborbit.a -ldl -lm -o static
        ./static"
    ));
}

#[test]
fn the_header_can_stand_beside_the_systems_own() {
    run(&format!(
        r"printf '#include <regex.h>\n#include <orbit_regex.h>\nregex_t theirs; orbit_regex_t ours;\n' |
            cc -std=c99 {STRICT} $(pkg-config --cflags $ROOT/tools/c/linked/orbit.pc) -fsyntax-only -x c -"
    ));
}

#[test]
fn the_posix_names_compile_as_c89() {
    run(&format!(
        r"printf '#include <limits.h>\n#include <regex.h>\nint most = RE_DUP_MAX;\n' |
            tee c89.c | cc -std=c89 {STRICT} {POSIX_NAMES} -fsyntax-only -x c -
        cc -std=c89 {STRICT} {POSIX_NAMES} -D_GNU_SOURCE -DORBIT_REGEX_GNU -fsyntax-only c89.c"
    ));
}

#[test]
fn the_preload_keeps_its_contract_where_glibc_does_not() {
    locales(&["en_US.ISO-8859-1"]);
    run(&format!(
        "cc -std=c99 {STRICT} $SOURCES/contract.c -o preloaded
        if ./preloaded 2>/dev/null; then exit 1; fi
        LD_PRELOAD=$PRELOAD ./preloaded slow
        LD_PRELOAD=$PRELOAD {VALGRIND} ./preloaded"
    ));
}

#[test]
fn gnus_functions_keep_glibcs_contract_under_the_preload() {
    run(&format!(
        "cc -std=c99 {STRICT} $SOURCES/gnu.c -o gnu
        ./gnu
        LD_PRELOAD=$PRELOAD {VALGRIND} ./gnu posix-groups"
    ));
}

#[test]
fn gnus_functions_keep_it_in_the_linked_form() {
    run(&format!(
        "cc -std=c99 {STRICT} {POSIX_NAMES} -DORBIT_REGEX_GNU $SOURCES/gnu.c {LINKED} -o linked-gnu
        if nm -u linked-gnu | grep -E ' re(g[ce]|_)'; then exit 1; fi
        {VALGRIND} ./linked-gnu posix-groups"
    ));
}

#[test]
fn a_search_reads_no_further_than_it_needs() {
    run(&format!(
        "cc -std=c99 {STRICT} {POSIX_NAMES} $SOURCES/reach.c {LINKED} -o linked-reach
        ./linked-reach
        cc -std=c99 {STRICT} $SOURCES/reach.c -o reach
        LD_PRELOAD=$PRELOAD ./reach"
    ));
}

#[test]
fn the_preload_stands_aside_for_another_librarys_regcomp() {
    run(&format!(
        "cc -shared -fPIC -DLIBRARY $SOURCES/other_library.c -o libother.so
        cc -std=c99 {STRICT} $SOURCES/other_library.c $PWD/libother.so -o other
        LD_PRELOAD=$PRELOAD {VALGRIND} ./other"
    ));
}

#[test]
fn the_suites_pass_through_the_linked_form() {
    run(&format!(
        "cc -std=c99 {STRICT} {POSIX_NAMES} $SOURCES/driver.c -L$RELEASE -lorbit -o linked-driver"
    ));
    let summary =
        run_suites(&format!("LD_LIBRARY_PATH=$RELEASE {VALGRIND} ./linked-driver"), |_| true);
    assert!(summary.ends_with(" 0 failed, 0 skipped\n"), "{summary}");
}

#[test]
fn the_suites_pass_through_the_preload() {
    // glibc's interface has no flag for the first two, and its dialect reads the rest otherwise.
    let is_expressible = |case: &Case| {
        let has = |pair: &[u8]| case.pattern.windows(2).any(|window| window == pair);
        let is_minimal = case.mode == Mode::Extended
            && [b"*?", b"+?", b"??", b"}?"].iter().any(|pair| has(*pair));
        // As in glibc, a period matches no NUL, and the Kelvin sign is no case of `k`.
        let has_kelvin = case.subject.windows(3).any(|window| window == "\u{212a}".as_bytes());
        let is_glibcs_own =
            has_kelvin || (case.subject.contains(&0) && case.pattern.contains(&b'.'));
        case.mode != Mode::Literal && !case.flags.minimal && !is_minimal && !is_glibcs_own
    };
    run(&format!("cc -std=c99 {STRICT} $SOURCES/driver.c -o preload-driver"));
    run_suites(&format!("LD_PRELOAD=$PRELOAD {VALGRIND} ./preload-driver"), is_expressible);
}

/// The project's own cases, and those in the folders that `ORBIT_SUITES` lists.
fn suite_files() -> Vec<PathBuf> {
    let outside = std::env::var_os("ORBIT_SUITES");
    let folders = outside
        .iter()
        .flat_map(std::env::split_paths)
        .chain([PathBuf::from(ROOT).join("testdata")]);
    let files =
        folders.flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "dat")).collect()
}

fn run_suites(driver: &str, is_expressible: impl Fn(&Case) -> bool) -> String {
    let mut child = shell(driver).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut matcher = |case: &Case| {
        if !is_expressible(case) {
            return Vec::new();
        }
        let mut ask = |no_groups| {
            child.stdin.as_ref().unwrap().write_all(question(case, no_groups).as_bytes()).unwrap();
            (format!("REG_NOSUB {no_groups}"), outcome(&answers.next().unwrap().unwrap()))
        };
        vec![ask(case.flags.no_groups), ask(true)]
    };
    let mut report = Vec::new();
    let mut runner = Runner::new(&mut matcher, &mut report);
    for path in suite_files() {
        assert!(runner.run_file(&path.to_string_lossy(), &std::fs::read(&path).unwrap()).unwrap());
    }
    runner.summarize().unwrap();
    let is_good = runner.failed == 0 && runner.passed > 0;
    let report = String::from_utf8(report).unwrap();
    println!("{report}");
    assert!(child.wait().unwrap().success() && is_good);
    report
}

fn question(case: &Case, no_groups: bool) -> String {
    let flags = &case.flags;
    let mode = match case.mode {
        Mode::Basic => 'B',
        Mode::Extended => 'E',
        Mode::Literal => 'L',
    };
    let set = [
        flags.ignore_case,
        flags.newline,
        flags.not_bol,
        flags.not_eol,
        flags.minimal,
        no_groups,
        case.utf8,
    ];
    let letters: String = "inbemwU"
        .chars()
        .zip(set)
        .filter_map(|(letter, is_set)| is_set.then_some(letter))
        .collect();
    let hex =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat();
    format!("{mode}{letters} x{} x{}\n", hex(&case.pattern), hex(&case.subject))
}

fn outcome(answer: &str) -> Outcome {
    // By code. glibc's ESIZE, the last, is its name for the BADBR of a bound that is too large.
    const NAMES: &str = "- - BADPAT ECOLLATE ECTYPE EESCAPE ESUBREG EBRACK EPAREN EBRACE BADBR ERANGE ESPACE BADRPT - BADBR";
    match answer.split(' ').collect::<Vec<_>>()[..] {
        ["nomatch"] => Outcome::NoMatch,
        ["error", code] => {
            Outcome::Error(NAMES.split(' ').nth(code.parse().unwrap()).unwrap().into())
        }
        ["match"] => Outcome::Match,
        ["match", ref offsets @ ..] => Outcome::Spans(
            offsets.chunks(2).map(|pair| pair[0].parse().ok().zip(pair[1].parse().ok())).collect(),
        ),
        _ => panic!("the driver said {answer}"),
    }
}
