//! The public API, beyond what its documentation's examples show.

use std::borrow::Cow;

use orbit_regex::{
    Captures, Engine, ErrorCode, FallibleRegex, Input, NoExpand, Regex, RegexBuilder, bytes, escape,
};

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap()
}

#[test]
fn templates_follow_sed() {
    let pair = regex("(a)|(b)");
    assert_eq!(pair.replace_all("ab", r"[\1|\2|&|\0]"), "[a||a|a][|b|b|b]");
    assert_eq!(pair.replace("a", r"\&\\\é\7\"), r"&\é\");
    assert_eq!(pair.replace("ab", NoExpand(r"&\1")), r"&\1b");
    assert_eq!(pair.replacen("aaa", 2, String::from("x")), "xxa");
    assert!(matches!(pair.replace_all("c", "x"), Cow::Borrowed("c")));
    assert_eq!(&*bytes::Regex::new("b").unwrap().replace(b"\xffb", b"<&>"), b"\xff<b>");
}

#[test]
fn empty_matches_step_over_whole_characters() {
    assert_eq!(regex("x*").replace_all("é€x", "-"), "-é-€-");
    assert_eq!(regex("").find_iter("").count(), 1);
    let as_bytes = bytes::RegexBuilder::new("").utf8(false).build().unwrap();
    assert_eq!(as_bytes.find_iter("é".as_bytes()).count(), 3);
}

#[test]
fn later_matches_see_what_came_before() {
    assert_eq!(regex("^a").replace_all("aaa", "x"), "xaa");
    assert_eq!(regex(r"\<a").replace_all("aa aa", "x"), "xa xa");
}

#[test]
fn split_keeps_empty_fields() {
    assert_eq!(regex(",").split(",a,").collect::<Vec<_>>(), ["", "a", ""]);
    assert_eq!(regex(",").split("").collect::<Vec<_>>(), [""]);
}

#[test]
fn an_escaped_text_matches_only_itself() {
    let text: String = (0..128u8).map(char::from).chain(['é']).collect();
    assert_eq!(regex(&escape(&text)).find(&text).unwrap().as_str(), text);
    assert!(!regex(&escape("a.c|")).is_match("abc"));
}

#[test]
fn a_range_shrinks_to_the_text_and_to_whole_characters() {
    let find = |input| regex(".+").search(input).map(|found| found.as_str());
    assert_eq!(find(Input::new("éxé").range(1..4)), Some("x"));
    assert_eq!(find(Input::new("éxé").range(1..).anchored(true)), None);
    assert_eq!(find(Input::new("ab").range(1..=usize::MAX)), Some("b"));
    assert_eq!(find(Input::new("ab").range(3..)), None);
}

#[test]
fn storage_is_cleared_by_a_failed_search_and_fits_any_regex() {
    let mut groups = regex("(a)(b)").capture_locations();
    assert!(regex("(a)").captures_read(&mut groups, "a").is_some());
    assert_eq!((groups.len(), groups.get(1)), (2, Some((0, 1))));
    assert!(regex("(a)").captures_read(&mut groups, "b").is_none());
    assert_eq!(groups.get(0), None);
}

#[test]
fn no_groups_hides_them_but_keeps_back_references() {
    let doubled = RegexBuilder::new(r"(a|b)\1").no_groups(true).build_fallible().unwrap();
    assert_eq!((doubled.captures_len(), doubled.group_count()), (1, 1));
    assert_eq!(doubled.captures("abb").unwrap().unwrap().iter().count(), 1);
    assert!(!doubled.is_match("ab").unwrap());
}

#[test]
fn a_regex_that_cannot_fail_refuses_what_could() {
    let error = Regex::new(r"(a)\1").unwrap_err();
    assert_eq!((error.code(), error.span()), (ErrorCode::BackReference, 3..5));
    assert!(RegexBuilder::new("a").engine(Engine::Backtrack).build().is_err());
    assert!(Regex::try_from(FallibleRegex::new("a").unwrap()).is_ok());
}

#[test]
fn threads_share_a_regex_and_none_waits_for_another() {
    const THREADS: usize = 20;
    let shared = regex("([a-z]+)([0-9]+)");
    // Each thread stops inside its search until all are inside theirs.
    let inside = std::sync::Barrier::new(THREADS);
    std::thread::scope(|scope| {
        for number in 0..THREADS {
            let (shared, inside) = (&shared, &inside);
            scope.spawn(move || {
                let text = format!("thread{number}");
                let found = shared.search_groups(Input::new(&text), |group, span| {
                    inside.wait();
                    assert_eq!(span, [Some(0..text.len()), Some(0..6), Some(6..text.len())][group]);
                });
                assert!(found);
            });
        }
    });
}

#[test]
fn a_callback_may_search_again_or_panic() {
    let word = regex("[a-z]+");
    let count = |groups: &Captures<'_>| word.find_iter(&groups[0]).count().to_string();
    assert_eq!(word.replace_all("ab cd", count), "1 1");
    let panicking =
        std::panic::AssertUnwindSafe(|| word.search_groups(Input::new("a"), |_, _| panic!()));
    assert!(std::panic::catch_unwind(panicking).is_err());
    assert!(word.is_match("a"));
}

#[test]
fn a_stream_settles_as_soon_as_its_answer_is_certain() {
    // The text, with `|` after the first byte that makes the answer certain.
    let cases = [
        ("abc", "xabc|d"),
        ("ab+", "abbc|b"),
        ("abc|bcd", "abc|d"),
        ("a.*?c", "abc|c"),
        ("^b", "a|b"),
        (r"a\>", "aa |a"),
        ("é", "aé|b"),
        ("a$", "aba"),
    ];
    for (pattern, marked) in cases {
        let mut stream = regex(pattern).stream();
        let settled_after = marked.replace('|', "").bytes().position(|byte| stream.feed(&[byte]));
        assert_eq!(settled_after.map(|index| index + 1), marked.find('|'), "{pattern}");
    }
}

#[test]
fn a_reader_is_read_no_further_than_need_be() {
    use std::io::Read;
    let endless = (&b"x=12;"[..]).chain(std::io::repeat(b'3'));
    assert_eq!(regex("([0-9]+);").find_in_reader(endless).unwrap().unwrap().get(1), Some(2..4));
}
