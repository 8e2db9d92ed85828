//! What each command prints, pinned as snapshots.

mod support;

use support::orbit;

/// Each call is its arguments and its standard input.
fn transcript(calls: &[(&[&str], &str)]) -> String {
    let show = |&(args, input): &(&[&str], &str)| {
        let outcome = orbit(args, input);
        let out = outcome.text().replace('\x1b', "␛");
        format!("$ orbit {}\n{out}{}[exit {}]\n\n", args.join(" "), outcome.err, outcome.status)
    };
    calls.iter().map(show).collect()
}

#[test]
fn matching() {
    const LINES: &str = "a=1 b=\nnothing\né=22\n";
    const PAIR: &str = "([[:alpha:]])=([0-9]+)?";
    let transcript = transcript(&[
        (&["match", r#"^([0-9.]+) .*"([A-Z]+) ([^ ]+) .*" (404|503)"#, "testdata/access.log"], ""),
        (&["match", PAIR, "--all"], LINES),
        (&["match", "(a(=))(x*)", "--color", "always"], LINES),
        (&["match", PAIR, "--format", "spans", "--all", "--engine", "nfa"], LINES),
        (&["match", PAIR, "--format", "json"], LINES),
        (&["match", PAIR, "--count", "-", "testdata/access.log"], LINES),
        (&["match", PAIR, "--replace", r"\2<\1 \&"], LINES),
        (&["match", "x*", "--replace", "-", "--all", "--text", "axb"], ""),
        (&["match", "-B", "-i", r"\(a\)\1", "--format", "spans", "--text", "xaA"], ""),
        (&["match", "-F", "a.c", "--text", "abc"], ""),
        (&["match", "^$", "--format", "spans", "--text", ""], ""),
        (&["match", "--bytes", ".", "--format", "spans", "--text", "é"], ""),
        (&["match", "--gnu", "a+?", "--format", "spans", "--text", "aa"], ""),
        (&["match", "--minimal", "a+", "--format", "spans", "--text", "aa"], ""),
        (&["match", "--whole", "=.n(.*)", "--format", "spans"], LINES),
        (&["match", "--whole", "--newline", "^[^ ]+$", "--all", "--format", "json"], LINES),
        (&["match", "--whole", r"g.(.)=(.)\2"], LINES),
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn refusals() {
    let deep = "(".repeat(60) + "a";
    let hard = format!("{}b{}c\nabac\n", "a".repeat(60), "a".repeat(61));
    let transcript = transcript(&[
        (&["match", "日本[z-a]", "--text", ""], ""),
        (&["match", "--nest-limit", "50", &deep], ""),
        (&["match", "(a)", "--replace", r"x\2"], ""),
        (
            &[
                "match",
                "--backref-work-limit",
                "1000",
                "--format",
                "spans",
                r"(a*)(a*)(a*)b\1\2\3c",
            ],
            &hard,
        ),
        (&["trace", r"(a)\1", "--text", "aa"], ""),
        (&["explain", "a", "one", "two"], ""),
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn explanations() {
    let long = format!("{}<{}>{}", "x".repeat(90), "ab".repeat(40), "y".repeat(90));
    let transcript = transcript(&[
        (&["explain", "(a|ab)(c|bcd)(d*)", "--text", "abcd"], ""),
        (&["explain", "((a)|(a)|ab|b)*(c*)*", "--text", "aab"], ""),
        (&["explain", "(日本|日)(本*語)(x?)", "--text", "a\te\u{301}日本本語z"], ""),
        (&["explain", "(<.*?>)+", "--text", "<a><b> <c>"], ""),
        (&["explain", "<(ab)+>"], &long),
        (&["explain", "x", "--text", "y"], ""),
        (&["explain", "--dot", r#"("|\\&)*$"#], ""),
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn trace_format() {
    let outcome = orbit(&["trace", "(a|aa)*(b)?", "--text", "aa", "--compress-every", "2"], "");
    assert!(serde_json::from_slice::<orbit_regex::trace::Trace>(&outcome.out).is_ok());
    insta::assert_snapshot!(
        outcome
            .text()
            .replace(r#"{"offset":"#, "\n{\"offset\":")
            .replace(r#"{"state""#, "\n  {\"state\"")
    );
    let unmatched = orbit(&["trace", "b", "--compress-every", "never"], "a");
    assert!(unmatched.status == 1 && unmatched.text().ends_with("\"result\":null}\n"));
}

#[test]
fn conformance_runs() {
    let outcomes = "E\t(a)|b\tb\t(0,1)(0,1)\nBE1\tSAME\t(a)|b\tOK\nEu\ta\ta\tNOMATCH\nA\ta\ta\tOK\nEx\ta\ta\tOK\n\
        {E\ta\tb\tOK\nE\ta\tb\tOK\n}\nC\tde_DE\nE\ta\ta\tOK\n";
    let probes = "?E\ta\tb\tOK\tFIRST\n|E\ta\ta\tOK\tSECOND\n|E\ta\ta\tOK\tTHIRD\n&E\tb\tb\tOK\tEXPECTED\n;\tNONE\n\
        ?E\ta\tb\tOK\n;\tFALLBACK\n:label:E\t(\tNULL\tBADPAT\n";
    let malformed = "E a a (0,1)\nE a\ta\t(0,1)\tnote\nE\ta\ta\t(0,1\nE\ta\ta\tMATCH\nE\tSAME\ta\tOK\n}\n{E\ta\ta\tOK\n";
    let transcript = transcript(&[
        (&["test", "testdata/cases.dat"], ""),
        (&["test", "-"], outcomes),
        (&["test", "-"], probes),
        (&["test", "-"], malformed),
        (&["test", "-"], "# nothing\n"),
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    assert!(orbit(&["--help"], "").text().contains("orbit explain '"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(orbit(&["completions", shell], "").text().contains("compress-every"));
    }
}
