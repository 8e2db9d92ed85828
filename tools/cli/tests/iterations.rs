//! `orbit match --iterations`.

mod support;

use support::orbit;

fn shown(args: &[&str], input: &str) -> String {
    let outcome = orbit(&[&["match", "--iterations"], args].concat(), input);
    assert_eq!((outcome.status, &*outcome.err), (0, ""), "{args:?}");
    outcome.text().to_owned()
}

/// The key `iterations` of each match.
fn in_json(args: &[&str], input: &str) -> Vec<String> {
    let of_line =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["iterations"].to_string();
    shown(&[&["--format", "json"], args].concat(), input).lines().map(of_line).collect()
}

#[test]
fn people_get_a_row_for_each() {
    let manual = include_str!("../../../docs/iterations.md");
    let path = shown(&["(/([^/]+))+", "--text", "/usr/local/bin"], "");
    assert!(manual.contains(&format!("--text /usr/local/bin\n{path}```")), "{path}");
    assert_eq!(
        shown(&["(a?){2}(b)?"], "a\n"),
        "1: a\n   0  (0,1)  a\n   1  (0,1)  a\n      (1,1)  (empty)\n   2  unset\n"
    );
}

#[test]
fn json_has_a_list_for_each_group() {
    assert_eq!(in_json(&["((a)|b)*"], "aba\n"), ["[[[0,3]],[[0,1],[1,2],[2,3]],[[0,1],[2,3]]]"]);
    assert_eq!(in_json(&["((a)|b)+"], "b\n"), ["[[[0,1]],[[0,1]],[]]"]);
    assert!(!orbit(&["match", "--format", "json", "(a)*"], "a\n").text().contains("iterations"));
}

#[test]
fn the_other_options_still_hold() {
    assert_eq!(
        in_json(&["--all", "-w", "-i", "-e", "(a)+", "-e", "(b)(c)*"], "xa Aa bc\n"),
        ["[[[3,5]],[[3,4],[4,5]]]", "[[[6,8]],[[6,7]],[[7,8]]]"]
    );
    assert_eq!(in_json(&["--whole", "(.\n)+"], "a\nb\nc"), ["[[[0,4]],[[0,2],[2,4]]]"]);
    assert_eq!(in_json(&["-z", "-x", "(.)+"], "a\n\0"), ["[[[0,2]],[[0,1],[1,2]]]"]);
}

#[test]
fn what_cannot_be_shown_is_refused() {
    for (args, cause) in [
        (&["--format", "spans", "a"][..], "--format spans"),
        (&["--count", "a"], "--count"),
        (&["-e", "a", "-e", r"(b)+\1"], "pattern 2: the iterations of a repeated group"),
    ] {
        let outcome = orbit(&[&["match", "--iterations"], args].concat(), "a\n");
        assert_eq!((outcome.status, outcome.text()), (2, ""));
        assert!(outcome.err.contains(cause), "{}", outcome.err);
    }
}
