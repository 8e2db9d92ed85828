//! Real programs under the preload. Needs bash, git, busybox, and GNU sed and grep.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use support::run;

const LOG: &str = "$ROOT/testdata/access.log";

fn preloaded(script: &str) -> String {
    run(&format!("export LD_PRELOAD=$PRELOAD\n{script}"))
}

fn assert_unchanged(script: &str) {
    for locale in ["C", "C.UTF-8"] {
        let script = format!("export LC_ALL={locale}\n{script}");
        let expected = run(&script);
        assert!(!expected.is_empty(), "{script}");
        assert_eq!(preloaded(&script), expected, "{script}");
    }
}

/// Guards against a program that has its own matcher, and so would pass without ours.
fn assert_calls_ours(command: &str) {
    let binding = r"to .*liborbit_preload.so .*symbol .regexec'";
    preloaded(&format!(r#"LD_DEBUG=bindings {command} 2>&1 | grep -c "{binding}""#));
}

#[test]
fn bash_gets_posix_groups() {
    let script = r#"bash -c '[[ abcd =~ (a|ab)(c|bcd)(d*) ]] && echo "${BASH_REMATCH[@]:1}"'"#;
    assert_eq!(preloaded(script), "ab c d\n");
    assert_unchanged(
        r#"bash -c 're="^(.)(.*)$"; [[ été =~ $re ]]; echo ${#BASH_REMATCH[2]}; re="a("; [[ a =~ $re ]] || echo $?'"#,
    );
}

#[test]
fn git_grep() {
    run(&format!("rm -rf repo && git init -q repo && cp {LOG} repo && git -C repo add ."));
    let grep = r#"git -C repo grep -n -o -E '"(GET|POST) [^ ]+|^[0-9]+|\<[45]0[0-9]\>'"#;
    assert_calls_ours(grep);
    assert_unchanged(grep);
}

#[test]
fn busybox_sed_and_awk() {
    assert_eq!(
        preloaded(r"echo abcd | busybox sed -E 's/(a|ab)(c|bcd)(d*)/\1,\2,\3/'"),
        "ab,c,d\n"
    );
    let awk = format!(
        r#"busybox awk -F '[][]+' '/" [45]/ {{ gsub(/[0-9]+/, "<&>", $2); print $2, match($0, /[A-Z]+ \//) }}' {LOG}"#
    );
    assert_calls_ours(&awk);
    assert_unchanged(&awk);
    assert_unchanged(&format!(
        r"busybox sed 's/\([0-9]\)\1/<&>/g; s/ *$/./' {LOG}; busybox grep -E -o 'H[A-Z]+' {LOG}"
    ));
}

#[test]
fn gnu_sed_and_grep_keep_their_own_buffers() {
    assert_unchanged(&format!(r"sed -E 's/^([0-9.]+).*\[(.*)\].*/\2 \1/; s/(.)\1/=/g' {LOG}"));
    assert_unchanged(&format!(
        r"grep -E -o -i '(get|post) [^ ]+' {LOG}; grep -c '\([0-9]\)\1' {LOG}"
    ));
}
