//! Real programs under the preload. `.ci/checks/50-c` lists their packages.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod support;

use support::run;

const LOCALES: [&str; 3] = ["C", "C.UTF-8", "en_US.UTF-8"];

/// `$LOG` is a web server's log. `words` prints text in several scripts, with bytes that are not
/// UTF-8, a collating element and a surrogate.
const INPUTS: &str = r"LOG=$ROOT/testdata/access.log
    words() {
        printf '%s\n' 'José García' 'KAPI kapı' 'the the end' 'Ábaco 中文 ½' 'col·lecció' 'x=1' ''
        printf 'caf\xe9 cr\xe8me \x80b\na\xed\xa0\x80b\n'
    }";

fn preloaded(script: &str) -> String {
    run(&format!("{INPUTS}\nexport LD_PRELOAD=$PRELOAD\n{script}"))
}

fn assert_unchanged(script: &str) {
    for locale in LOCALES {
        let script = format!("export LC_ALL={locale}\n{script}");
        let expected = run(&format!("{INPUTS}\n{script}"));
        assert!(!expected.is_empty(), "{script}");
        assert_eq!(preloaded(&script), expected, "{script}");
    }
}

/// Guards against a program that has its own matcher, and so would pass without ours.
fn assert_calls(function: &str, command: &str) {
    let binding = format!("to .*liborbit_preload.so .*symbol .{function}'");
    preloaded(&format!(
        r#"{{ LD_DEBUG=bindings {command} 2>&1 || true; }} | grep -ac "{binding}""#
    ));
}

fn assert_prints(script: &str, expected: &str) {
    for locale in LOCALES {
        assert_eq!(preloaded(&format!("export LC_ALL={locale}\n{script}")), expected, "{locale}");
    }
}

#[test]
fn sed() {
    assert_prints(r"echo abcd | sed -E 's/(a|ab)(c|bcd)(d*)/\1,\2,\3/'", "ab,c,d\n");
    assert_unchanged(
        r#"sed -E 's/^([0-9.]+).*\[(.*)\].*/\2 \1/; s/(.)\1/=/g' $LOG
        for script in 's/^[a-zA-Z ]+$/<&>/' 's/kapi/<&>/Ig' 's/\b/|/g' 's/x*/-/g' 's/[^a]/./g' \
            's/(\w+) (\w+)/\2 \1/g' 's/[[:upper:]]/_/Ig' 's/[[=A=]]/_/g' 's/[a-Z]/_/g' 's/\xa9/_/' \
            'N;N;s/^.|.$/_/g' 'N;N;s/^.|.$/_/Mg' '/e/s//E/2' 's/a.b/_/' 's/\d/_/I' 's/(/_/' 's/a{2,1}//'
        do
            words | sed -E "$script" 2>&1 || echo "status $?"
            words | sed -z --posix "$script" 2>&1 || echo "status $?"
        done"#,
    );
}

#[test]
fn grep() {
    assert_calls("re_search", "grep -o 'G.T' $LOG");
    assert_unchanged(
        r#"grep -E -o -i '(get|post) [^ ]+' $LOG
        for pattern in '[a-z]+' '\<(\w+) \1\>' '[[:alpha:]]*' 'KAPI|é' '.\>' 'a{1' '*a' '[z-a]' $'e\nb.'; do
            for options in -Eo -Eoi -Eow -Ex -Eoz -Go; do
                words | grep -a -b $options "$pattern" 2>&1 || echo "status $?"
            done
        done"#,
    );
}

#[test]
fn diff() {
    let diff = r"diff -U0 -I '^[a-z]=[0-9]' -F '^[[:upper:]].* ' --label a --label b \
        <(words) <(words | tr 1d 2D)";
    assert_calls("re_search", diff);
    assert_unchanged(&format!("{diff} || echo $?; diff -I 'a\\(' $LOG $LOG 2>&1 || echo $?"));
}

#[test]
fn find() {
    run(
        "mkdir -p tree && cd tree && touch José.c KAPI.h kapı.rs a+b aab $'caf\\xe9' $'two\\nlines'",
    );
    assert_calls("re_match", "find tree -regex '.*c'");
    assert_unchanged(
        r#"for type in findutils-default emacs awk gnu-awk posix-awk grep egrep posix-basic posix-extended posix-minimal-basic; do
            for pattern in '.*/[a-zA-Z]+\.\(c\|h\)' '.*/(kapi|a+b).*' '.*/a\{2\}b' '.*/[[:alpha:]]*' 'tree.*s' '.*['; do
                find tree -regextype $type -regex "$pattern" -print -o -iregex "$pattern" -printf '%f\n' 2>&1 | sort || true
            done
        done"#,
    );
}

#[test]
fn less() {
    // `script` gives it a terminal, on which it highlights the matches.
    let less = r#"TERM=xterm LESS= LESSHISTFILE=- timeout -s KILL 20 script -qec "less -f -i -X '+/$pattern
q' less.txt" /dev/null < /dev/null"#;
    run(&format!("{INPUTS}\n(words; seq 50) > less.txt"));
    assert_calls("re_search", &format!("env {}", less.replace("$pattern", "a.c")));
    assert_unchanged(&format!(
        "for pattern in 'j[a-z]+|kapi' '(the) \\1' '^x=[0-9]'; do {less}; done"
    ));
}

#[test]
fn bash() {
    let script = r#"bash -c '[[ abcd =~ (a|ab)(c|bcd)(d*) ]] && echo "${BASH_REMATCH[@]:1}"'"#;
    assert_prints(script, "ab c d\n");
    assert_unchanged(
        r#"words | bash -c 'while IFS= read -r line; do
            for re in "^(.)(.*)$" "^([[:alnum:]_]+)=(.*)$" "^[a-zA-Z]+ " "kapi$" "a("; do
                for option in -u -s; do
                    shopt $option nocasematch
                    [[ $line =~ $re ]]; echo "$? ${BASH_REMATCH[*]}"
                done
            done
        done'"#,
    );
}

#[test]
fn ed() {
    let script =
        r"echo abcd > ed.txt; printf '%s\n' 's/(a|ab)(c|bcd)(d*)/\1,\2,\3/p' Q | ed -sE ed.txt";
    assert_prints(script, "ab,c,d\n");
    assert_unchanged(
        r"words > ed.txt
        printf '%s\n' H 'g/^[a-z]/s/\([a-z]*\) \(.*\)/\2 \1/' ',s/[[:upper:]]/<&>/g' ,p '/\(/' Q |
            ed -s ed.txt 2>&1 || echo $?",
    );
}

#[test]
fn file() {
    let file = "file $ROOT/tools/c/tests/c/* $ROOT/.ci/run $ROOT/docs/* $ROOT/Cargo.toml $LOG";
    assert_calls("regexec", file);
    assert_unchanged(file);
}

#[test]
fn git() {
    run(&format!(
        "{INPUTS}
        rm -rf repo && git init -q repo && cp $LOG repo && words > repo/words.c && git -C repo add .
        echo '*.c diff=cpp' > repo/.gitattributes && words | tr e E > repo/words.c"
    ));
    let grep =
        r#"git -C repo grep -n -o -E '"(GET|POST) [^ ]+|^[0-9]+|\<[45]0[0-9]\>|\b([a-z]+) \2\b'"#;
    assert_calls("regexec", grep);
    assert_unchanged(grep);
    // Before 2.40, every built-in driver's word pattern ends in these raw bytes.
    assert_unchanged(
        r"git -C repo diff --word-diff
        git -C repo diff --word-diff-regex=$'[a-z]+|[^[:space:]]|[\xc0-\xff][\x80-\xbf]+'",
    );
}

#[test]
fn busybox() {
    assert_prints(r"echo abcd | busybox sed -E 's/(a|ab)(c|bcd)(d*)/\1,\2,\3/'", "ab,c,d\n");
    let awk = r#"busybox awk -F '[][]+' '/" [45]/ { gsub(/[0-9]+/, "<&>", $2); print $2, match($0, /[A-Z]+ \//) }' $LOG"#;
    assert_calls("regexec", awk);
    assert_unchanged(awk);
    assert_unchanged(
        r"busybox sed 's/\([0-9]\)\1/<&>/g; s/ *$/./' $LOG
        busybox grep -E -o 'H[A-Z]+' $LOG; busybox grep -i -o 'get.' $LOG; busybox expr ab : 'a\(.\)'",
    );
}

/// The library's default budget ends this search, and git would take that for no match.
#[test]
fn a_long_back_reference_search_runs_to_its_end() {
    run(r"rm -rf long && git init -q long
        { seq 400000 | tr 0-9 a-j | xargs -n 200; echo 'last one last'; } > long/text");
    let grep = r"git -C long grep --untracked -h -E '\b([a-z]+)\b.*\b\1\b'";
    assert_eq!(preloaded(grep), "last one last\n");
}
