//! The options that `orbit match` shares with grep.

mod support;

use support::orbit;

/// Writes a file for one test, and returns its path.
fn file(name: &str, content: impl AsRef<[u8]>) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}

/// The status and the output of a run that must not complain.
fn run(args: &[&str], input: impl AsRef<[u8]>) -> (i32, String) {
    let outcome = orbit(&[&["match"], args].concat(), input);
    assert_eq!(outcome.err, "", "{args:?}");
    (outcome.status, outcome.text().to_owned())
}

fn count(args: &[&str], input: impl AsRef<[u8]>) -> usize {
    let (status, out) = run(&[&["-c"], args].concat(), input);
    let count = out.trim().parse().unwrap();
    assert_eq!(status, i32::from(count == 0));
    count
}

#[test]
fn each_pattern_has_its_own_groups() {
    assert_eq!(count(&["-e", r"(a)\1", "-e", r"(b)\1"], "aa\nab\nbb\n"), 2);
    let replaced = run(&["-a", "-e", "(a)=", "-e", "x(y)(z)", "-r", r"<\1\2>"], "a= xyz\r\nq");
    assert_eq!(replaced.1, "<a> <yz>\r\nq");
    assert!(
        orbit(&["match", "-e", "(a)", "-e", "b", "-r", r"\2"], "")
            .err
            .contains("no pattern has a group 2")
    );
}

#[test]
fn outputs_number_the_patterns_in_the_order_given() {
    let rules = file("order.txt", "b\n(c)\n");
    let args = ["-e", "a", "-f", &rules, "-e", "-d\ne"];
    let (_, json) = run(&[&args[..], &["--format", "json"]].concat(), "e\nx\nc\n-d\na");
    let fields = |line| {
        let record: serde_json::Value = serde_json::from_str(line).unwrap();
        ["line", "pattern"].map(|field| record[field].as_u64().unwrap())
    };
    assert_eq!(json.lines().map(fields).collect::<Vec<_>>(), [[1, 5], [3, 3], [4, 4], [5, 1]]);
    let shown = format!("1: c\n   pattern 3 ({rules}:2): (c)\n   0  (0,1)  c\n   1  (0,1)  c\n");
    assert_eq!(run(&args, "c\n").1, shown);
    assert_eq!(run(&["-e", "a", "--format", "json"], "a"), run(&["a", "--format", "json"], "a"));
}

#[test]
fn every_argument_after_a_list_is_a_file() {
    assert_eq!(count(&["-e", "GET", "testdata/access.log"], ""), 2);
    assert_eq!(count(&["-f", "-", "testdata/access.log"], "GET\n"), 2);
    assert_eq!(orbit(&["match", "-e", "a", "--text", "a", "testdata/access.log"], "").status, 2);
}

#[test]
fn a_pattern_file_can_be_saved_in_any_way() {
    let utf16: Vec<u8> = "\u{feff}^a$\r\n^é$".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in ["^a$\n^é$".as_bytes(), "\u{feff}^a$\r\n^é$\r\n".as_bytes(), &utf16] {
        assert_eq!(count(&["-f", &file("saved.txt", content)], "a\nb\né\n"), 2);
    }
}

#[test]
fn an_empty_file_matches_nothing_and_an_empty_line_everything() {
    let (empty, blank) = (file("empty.txt", ""), file("blank.txt", "x\n\n"));
    assert_eq!(count(&["-f", &empty], "a\n\n"), 0);
    assert_eq!(count(&["-v", "-f", &empty], "a\n\n"), 2);
    assert_eq!(count(&["--whole", "-f", &empty], "a\n\n"), 0);
    assert_eq!(count(&["-f", &blank], "a\n\n"), 2);
}

#[test]
fn a_bad_pattern_is_shown_with_its_file_and_line() {
    let rules = file("bad.txt", "ok\nx[z-a]\n");
    let outcome = orbit(&["match", "-e", "a", "-f", &rules], "a\n");
    assert_eq!((outcome.status, outcome.text()), (2, ""));
    assert!(outcome.err.starts_with(&format!("orbit: {rules}:2: ")), "{}", outcome.err);
    assert!(outcome.err.ends_with("  x[z-a]\n    ^^^\n"), "{}", outcome.err);
    assert!(orbit(&["match", "-e", "a", "-e", "("], "").err.starts_with("orbit: pattern 2: "));
    assert!(orbit(&["match", "-f", "missing"], "").err.starts_with("orbit: missing: "));
}

#[test]
fn a_class_outside_a_bracket_draws_a_warning() {
    let rules = file("class.txt", "b\n[:alpha:]\n");
    let outcome = orbit(&["match", "-c", "-f", &rules], "a\n");
    assert_eq!((outcome.status, outcome.text()), (0, "1\n"));
    assert!(outcome.err.starts_with(&format!("orbit: {rules}:2: warning: ")), "{}", outcome.err);
    for command in ["match", "explain", "trace"] {
        assert!(orbit(&[command, "[:alpha:]"], "a").err.starts_with("orbit: warning: "));
    }
}

#[test]
fn whole_words_and_whole_lines() {
    assert_eq!(run(&["-w", "--format", "spans", "(a)-?"], "ab a-b\n").1, "(3,4)(3,4)\n");
    assert_eq!(count(&["-w", "-e", "@x"], "a@x\n @x\n@x_\n"), 1);
    assert_eq!(count(&["-x", "a|ab"], "a\nab\r\nabc\nca"), 2);
    assert_eq!(count(&["-x", "--whole", "a.b"], "a\nb\n"), 1);
    assert_eq!(count(&["-x", "--whole", "--newline", "a"], "a\nb\n"), 0);
}

#[test]
fn inverting_selects_the_other_lines() {
    assert_eq!(run(&["-v", "a"], "a\nb\r\r\n\nca\nd"), (0, "2: b\\r\n3: \n5: d\n".into()));
    let json = "{\"file\":\"-\",\"line\":2,\"spans\":[],\"texts\":[],\"text\":\"b\"}\n";
    assert_eq!(run(&["-v", "--format", "json", "a"], "a\nb\n").1, json);
    assert_eq!(run(&["-v", "a"], "a\n"), (1, String::new()));
    for pattern in ["aa", r"(a)\1"] {
        assert_eq!(count(&["-v", pattern], "aa\nab\n".repeat(40_000) + "b"), 40_001);
        assert_eq!(count(&["-v", "--whole", pattern], "ab\n"), 1);
    }
    for conflict in [["--format", "spans"], ["--replace", "x"]] {
        assert_eq!(orbit(&[&["match", "-v", "a"], &conflict[..]].concat(), "").status, 2);
    }
}

#[test]
fn lines_can_end_in_nul() {
    assert_eq!(count(&["-z", "^a.b\r$"], "a\nb\r\0a\0b\r\0"), 1);
    assert_eq!(count(&["-z", "^b"], "a\nb\0"), 0);
    assert_eq!(count(&["-z", "a"], "a\0".repeat(20)), 20);
    assert_eq!(run(&["-z", "b"], "a\0a\nb\0").1, "2: a\\nb\n   0  (2,3)  b\n");
    assert_eq!(run(&["-z", "-r", "x", "b$"], "b\r\nb\0b").1, "b\r\nx\0x");
    assert_eq!(count(&["-z", "--whole", "--newline", "^b$"], "a\0b\0c"), 1);
}

#[test]
fn no_match_crosses_a_line_end_and_numbers_survive_long_inputs() {
    assert_eq!(count(&["a[[:space:]]b"], "a\nb\n"), 0);
    let input = format!("{}{}x\nx", "é\r\n".repeat(50_000), "y".repeat(200_000));
    let (_, json) = run(&["--format", "json", "x$"], input);
    assert!(
        json.contains("\"line\":50001,\"spans\":[[200000,200001]]")
            && json.contains("\"line\":50002")
    );
}

#[test]
fn a_search_that_runs_out_of_budget_names_its_line_and_pattern() {
    let input = format!("x\n{}b{}\nx\n", "a".repeat(60), "a".repeat(61));
    let pattern = r"^(a*)(a*)(a*)b\1\2\3$";
    let outcome =
        orbit(&["match", "-c", "--backref-work-limit", "1000", "-e", "x", "-e", pattern], input);
    assert_eq!((outcome.status, outcome.text()), (2, "2\n"));
    assert!(outcome.err.starts_with("orbit: (standard input):2: pattern 2: "), "{}", outcome.err);
}

const BROWSERS: [&str; 6] = ["-e", "(Edg)/([0-9]+)", "-e", "(Chrome)/([0-9]+)", "-e", "[0-9]x"];
const AGENTS: &str = "Chrome/14 Edg/13\ncurl\nChrome/9\n";

fn ask(args: &[&str]) -> String {
    run(&[&BROWSERS, args].concat(), AGENTS).1
}

#[test]
fn the_first_pattern_can_win_over_the_leftmost_match() {
    let spans = ask(&["--first-pattern", "--format", "spans"]);
    assert_eq!(spans, "(10,16)(10,13)(14,16)\n(0,8)(0,6)(7,8)\n");
    assert_eq!(ask(&["--first-pattern", "-r", r"\2"]), "Chrome/14 13\ncurl\n9\n");
    let json = ask(&["--first-pattern", "--format", "json"]);
    assert!(json.starts_with(r#"{"file":"-","line":1,"pattern":1,"spans":[[10,16],"#), "{json}");
}

#[test]
fn every_pattern_that_matches_a_line_can_be_named() {
    let [edge, chrome] = ["pattern 1: (Edg)/([0-9]+)", "pattern 2: (Chrome)/([0-9]+)"];
    let shown = format!("1: Chrome/14 Edg/13\n   {edge}\n   {chrome}\n3: Chrome/9\n   {chrome}\n");
    assert_eq!(ask(&["--which"]), shown);
    let json = ask(&["--which", "--format", "json"]);
    let first = r#"{"file":"-","line":1,"patterns":[1,2],"text":"Chrome/14 Edg/13"}"#;
    assert_eq!((json.lines().next(), json.lines().count()), (Some(first), 2));
    assert_eq!(run(&["--which", "--whole", "-e", "a"], "b"), (1, String::new()));
    assert_eq!(orbit(&["match", "--which", "--format", "spans", "a"], "a").status, 2);
}

#[test]
fn lines_can_be_counted_for_each_pattern() {
    let shown =
        "1  pattern 1: (Edg)/([0-9]+)\n2  pattern 2: (Chrome)/([0-9]+)\n0  pattern 3: [0-9]x\n";
    assert_eq!(ask(&["--count-by-pattern"]), shown);
    let json = ask(&["--count-by-pattern", "--first-pattern", "--format", "json"]);
    assert_eq!(json.lines().nth(1), Some(r#"{"pattern":2,"count":1,"regex":"(Chrome)/([0-9]+)"}"#));
    assert_eq!(run(&["--count-by-pattern", "a"], "b"), (1, "0  pattern 1: a\n".into()));
}

#[test]
fn the_plan_of_a_list_names_the_patterns_without_a_literal() {
    let rules = file("plan.txt", "alpha.*1\nbravo.*2\n[a-z]+[0-9]\ndelta.*4\nhotel.*5\n");
    let outcome = orbit(&["explain", "--plan", "-f", &rules], "");
    let plan = outcome.text();
    assert!(plan.contains("Filter: ") && plan.contains("of 4 patterns"), "{plan}");
    assert!(
        plan.ends_with(&format!("1 pattern.\n  pattern 3 ({rules}:3): [a-z]+[0-9]\n")),
        "{plan}"
    );
    assert!(orbit(&["explain", "-e", "a", "--text", "a"], "").err.contains("need --plan"));
}
