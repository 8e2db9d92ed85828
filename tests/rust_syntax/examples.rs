//! Names, refusals and limits.

use std::ops::Range;

use orbit_regex::{Dialect, ErrorCode, Regex, RegexList, Syntax};

use crate::rust;

fn spans(pattern: &str, text: &str) -> Vec<Option<Range<usize>>> {
    let groups = rust::<str>(pattern).build().unwrap().captures(text).unwrap();
    groups.iter().map(|group| group.map(|group| group.range())).collect()
}

#[test]
fn a_group_that_does_not_capture_is_still_one_piece() {
    assert_eq!(spans(r"(?<x>a|ab)(?:c|bcd)(\w*)", "abcd"), [0..4, 0..2, 3..4].map(Some));
    // The group takes the most that it can, before its own pieces do.
    assert_eq!(spans("(?:(a?)(ab)?)(b?)", "ab"), [0..2, 0..0, 0..2, 2..2].map(Some));
    assert_eq!(spans("(a?)(ab)?(b?)", "ab"), [Some(0..2), Some(0..1), None, Some(1..2)]);
}

#[test]
fn groups_are_found_by_name() {
    let regex = rust::<str>(r"(?<key>\w+)(=)(?P<value>\d+)?(?:;)?").build().unwrap();
    assert!(regex.capture_names().eq([None, Some("key"), None, Some("value")]));
    let groups = regex.captures("size=").unwrap();
    assert_eq!((&groups["key"], &groups["value"], &groups[2]), ("size", "", "="));
    assert_eq!(
        (groups.name("key"), groups.name("value"), groups.name("x")),
        (groups.get(1), None, None)
    );
    assert!(groups.clone().names().eq(regex.capture_names()));
    let values = regex.captures_iter("a=1 b=2").map(|groups| groups["value"].to_owned());
    assert_eq!(Vec::from_iter(values), ["1", "2"]);
    assert_eq!(
        regex.replace("a=1", |groups: &orbit_regex::Captures<'_>| groups["key"].to_owned()),
        "a"
    );
    assert!(rust::<str>("(?<a>x)").no_groups(true).build().unwrap().capture_names().eq([None]));
    assert!(Regex::new("(<a>)").unwrap().capture_names().eq([None, None]));
}

#[test]
#[should_panic = "no group is named \"kye\""]
fn a_misspelled_name_is_not_taken_for_an_unset_group() {
    let _ = &rust::<str>("(?<key>a)").build().unwrap().captures("a").unwrap()["kye"];
}

#[test]
fn each_pattern_of_a_list_has_its_own_names() {
    let list = RegexList::with_options([r"(?<n>\d+)", "x", r"(a)(?<n>b)"], &rust("")).unwrap();
    let named =
        list.captures_iter("ab 12 x").map(|found| found.unwrap().1.name("n").map(|it| it.as_str()));
    assert_eq!(Vec::from_iter(named), [Some("b"), Some("12"), None]);
    assert!(list.capture_names(2).eq([None, None, Some("n")]) && list.capture_names(3).len() == 0);
    assert_eq!(&list.first_pattern_captures("ab 12").unwrap().unwrap().1["n"], "12");
}

#[test]
fn refusals_name_and_locate_their_cause() {
    for (pattern, code, span, words) in [
        ("a(?=b)", ErrorCode::BadPattern, 1..4, "look-ahead"),
        ("a(?<!b)", ErrorCode::BadPattern, 1..5, "look-behind"),
        (r"(a)\1", ErrorCode::BackReference, 3..5, "back-references"),
        (r"a\y", ErrorCode::Escape, 1..3, "escape"),
        (r"a\p{Klingon}", ErrorCode::Class, 1..12, "property"),
        (r"(?-u)\pL", ErrorCode::Class, 5..8, "needs Unicode"),
        ("é[z-a]", ErrorCode::Range, 3..6, "range"),
        ("a(b", ErrorCode::Paren, 1..2, "unclosed"),
        ("(?<a>x)(?<a>y)", ErrorCode::BadPattern, 10..11, "duplicate"),
        ("a{40000}", ErrorCode::BadInterval, 1..8, "32767"),
        (r"a(?-u:\xFF)", ErrorCode::BadPattern, 6..10, "bytes"),
        ("(?:a{1000}){1000}", ErrorCode::Space, 0..17, "size limit"),
    ] {
        let error = rust::<str>(pattern).build().unwrap_err();
        assert_eq!((error.code(), error.span()), (code, span), "{pattern}: {error}");
        assert!(error.message().contains(words), "{pattern}: {error}");
    }
    for pattern in [r"\d", "(?:a)", "(?i)a", "(?<a>b)", r"\pL"] {
        assert!(Regex::new(pattern).unwrap_err().message().contains("--rust-syntax"), "{pattern}");
    }
}

#[test]
fn nesting_is_limited_and_never_reaches_the_stack() {
    let nested =
        |open: &str, close: &str| format!("{}a{}", open.repeat(20_000), close.repeat(20_000));
    let work = move || {
        for pattern in [nested("(?:b|", ")"), nested("(", ")"), nested("", "{1}")] {
            assert!(rust::<str>(&pattern).build().unwrap_err().message().contains("nest limit"));
            let regex = rust::<str>(&pattern).nest_limit(50_000).build().unwrap();
            assert!(regex.is_match("a"));
        }
        assert!(rust::<str>(&nested("[", "]")).build().unwrap().is_match("a"));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn an_escaped_text_matches_itself() {
    for text in [Vec::from_iter(0..=0x7f), Vec::from_iter(0..=0xff), "é #~&-".into()] {
        let pattern = Dialect::Emacs.escape_bytes(Syntax::Rust, &text);
        let regex =
            rust::<[u8]>(std::str::from_utf8(&pattern).unwrap()).dialect(Dialect::Emacs).build();
        assert_eq!(regex.unwrap().find(&text).unwrap().len(), text.len());
    }
}

#[test]
fn a_pattern_gets_the_plan_of_the_same_ere() {
    let words = Vec::from_iter((0..500).map(|n| format!("word{n}x"))).join("|");
    for (pattern, ere) in [
        (r"(?:GET|POST) (/[^ ]*) HTTP/(?-u:\d)", "(GET|POST) (/[^ ]*) HTTP/[0-9]"),
        (r"(?s)^(?<key>[^=]*)=(?<value>.*)$", "^([^=]*)=(.*)$"),
        ("(?:[0-9]+)", "[0-9]+"),
        (&format!(r"\b(?:{words})\b"), &format!(r"\b({words})\b")),
    ] {
        let strategy = |plan: String| Vec::from_iter(plan.lines().take(2).map(str::to_owned));
        let plans = [rust::<str>(pattern).build(), Regex::new(ere)].map(|it| it.unwrap().plan());
        let [ours, expected] = plans.map(strategy);
        assert_eq!(ours, expected);
    }
}

#[test]
fn templates_take_names() {
    let pair = rust::<str>(r"(?<key>\w+)=(?<value>\d+)?").build().unwrap();
    let written = r"${value}\1${key}$ \${key} $key ${";
    let expected = "1xx$ ${key} $key ${";
    assert_eq!(pair.replace("x=1", written), expected);
    assert_eq!(pair.replace("x=1", &pair.template(written).unwrap()), expected);
    assert_eq!(pair.replace("x=", "<${value}${kye}>"), "<>");
    let error = pair.template("a${kye}").unwrap_err();
    assert_eq!((error.message(), error.span()), ("the pattern has no group named kye", 1..7));

    let unnamed = Regex::new("(x)").unwrap();
    assert_eq!(unnamed.replace("x", "${x}"), "${x}");
    assert_eq!(unnamed.replace("x", &unnamed.template("${x}").unwrap()), "${x}");
}

#[test]
fn a_stream_of_a_list_replaces_by_name() {
    let list = RegexList::with_options([r"(?<n>\d+)", r"(é)(?<n>\w)"], &rust("")).unwrap();
    let (template, mut out) = (list.template(r"<\U${n}>").unwrap(), Vec::new());
    list.stream_matches().replace_all("éa 12".as_bytes(), &mut out, &template).unwrap();
    assert_eq!(out, b"<A> <12>");
}
