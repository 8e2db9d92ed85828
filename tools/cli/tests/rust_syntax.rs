//! `--rust-syntax`, and the names of groups in the output.

#[allow(dead_code, reason = "shared with other tests")]
mod support;

use support::orbit;

const PAIR: &str = r"(?<key>\w+)(=)(?<value>\d+)?";

fn matching(args: &[&str], input: &str) -> String {
    let outcome = orbit(&[&["match", "--rust-syntax"], args].concat(), input);
    assert_eq!((outcome.status, &outcome.err[..]), (0, ""));
    outcome.text().to_owned()
}

#[test]
fn people_see_each_name_beside_its_number() {
    let rows = [
        "1: x=",
        "   0        (0,2)  x=",
        "   1 key    (0,1)  x",
        "   2        (1,2)  =",
        "   3 value  unset",
    ];
    assert_eq!(Vec::from_iter(matching(&[PAIR], "x=\n").lines()), rows);
}

#[test]
fn json_has_names_only_for_a_pattern_that_has_some() {
    let lines = matching(&["--format", "json", "-e", PAIR, "-e", r"\d"], "x=1\n2\n");
    let [named, unnamed] = Vec::from_iter(lines.lines())[..] else { panic!("{lines}") };
    assert!(named.contains(r#""names":[null,"key",null,"value"]"#), "{named}");
    assert!(!unnamed.contains("names"), "{unnamed}");
}

#[test]
fn a_template_takes_names() {
    assert_eq!(
        matching(&["--all", "--replace", "${value}:${key}", PAIR], "x=1 y=2\n"),
        "1:x 2:y\n"
    );
}

#[test]
fn explain_and_trace_take_it() {
    let pattern = r"(?<x>a|ab)(?:c|bcd)(\w*)";
    let explained = orbit(&["explain", "--rust-syntax", pattern, "--text", "abcd"], "");
    assert!(explained.text().contains("(3,4)"), "{explained:?}");
    let traced = orbit(&["trace", "--rust-syntax", pattern, "--text", "abcd"], "");
    let trace: serde_json::Value = serde_json::from_slice(&traced.out).unwrap();
    assert_eq!(trace["options"]["syntax"], "rust");
    assert_eq!(trace["result"], serde_json::json!([[0, 4], [0, 2], [3, 4]]));
}

#[test]
fn a_refusal_points_at_its_cause_and_names_the_way_out() {
    let refused = orbit(&["match", "--rust-syntax", "ab(?=c)"], "");
    assert!(
        refused.status == 2 && refused.err.contains("look-ahead") && refused.err.contains("  ^^^")
    );
    assert!(orbit(&["match", r"\d"], "").err.contains("--rust-syntax"));
    assert_eq!(orbit(&["match", "--rust-syntax", "--dialect", "sed", "a"], "a").status, 2);
}
