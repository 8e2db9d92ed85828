//! The public API, beyond what its documentation's examples show.

use std::borrow::Cow;

use orbit_regex::{
    Engine, ErrorCode, FallibleRegex, Input, NoExpand, Regex, RegexBuilder, bytes, escape,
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
fn splitn_leaves_the_rest_in_its_last_field() {
    let comma = regex(",");
    let fields = |text, limit| comma.splitn(text, limit).collect::<Vec<_>>();
    assert_eq!(fields("a,b,", 0), [""; 0]);
    assert_eq!(fields("a,b,", 1), ["a,b,"]);
    assert_eq!(fields("a,b,", 2), ["a", "b,"]);
    assert_eq!(fields("a,b,", 3), ["a", "b", ""]);
    assert_eq!(fields("a,b,", 4), ["a", "b", ""]);
    assert_eq!(fields("", 2), [""]);
}

#[test]
fn a_search_from_an_offset_sees_what_came_before() {
    assert_eq!(regex("^a").find_at("aa", 1), None);
    assert_eq!(regex("$").find_at("é", 1).unwrap().range(), 2..2);
    assert_eq!(regex("").find_at("a", 2), None);
    let (word, text) = (regex(r"\<(.)"), "ab cd");
    assert_eq!(word.captures_at(text, 1).unwrap().get(1).unwrap().range(), 3..4);
    let mut groups = word.capture_locations();
    assert!(word.captures_read_at(&mut groups, text, 1).is_some());
    assert_eq!(groups.get(1), Some((3, 4)));
}

#[test]
fn an_iteration_keeps_the_options_of_its_input() {
    let spans = |pattern, input| -> Vec<_> {
        regex(pattern).search_iter(input).map(|found| (found.start(), found.end())).collect()
    };
    assert_eq!(spans("a", Input::new("aaaa").range(1..3)), [(1, 2), (2, 3)]);
    assert_eq!(spans("^a|a$", Input::new("aa").not_bol(true)), [(1, 2)]);
    assert_eq!(spans("^a|a$", Input::new("aa").not_eol(true)), [(0, 1)]);
    assert_eq!(spans("a?", Input::new("aaba").anchored(true)), [(0, 1), (1, 2)]);
    assert_eq!(spans("a?", Input::new("ba").anchored(true)), [(0, 0)]);
}

#[test]
fn extract_gives_every_group_or_those_that_took_part() {
    let groups = regex("'(.*)'|<(.*)>").captures("say <hi>").unwrap();
    assert_eq!(groups.extract(), ("<hi>", ["", "hi"]));
    assert_eq!(groups.extract(), ("<hi>", ["hi"]));
    assert!(std::panic::catch_unwind(|| groups.extract::<3>()).is_err());
}

#[test]
fn every_regex_type_tells_its_pattern_and_its_groups() {
    let fallible: FallibleRegex = r"(a)\1".parse().unwrap();
    assert_eq!((fallible.as_str(), fallible.group_count()), (r"(a)\1", 1));
    assert_eq!((regex("(a)(b)").as_bytes(), regex("(a)(b)").group_count()), (&b"(a)(b)"[..], 2));
    let latin1 = bytes::RegexBuilder::from_bytes(b"(\xe9)").utf8(false).build().unwrap();
    assert_eq!((latin1.as_bytes(), latin1.group_count()), (&b"(\xe9)"[..], 1));
    assert_eq!(&*latin1.replace(b"caf\xe9", bytes::NoExpand(b"&")), b"caf&");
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

/// `search_groups` calls back while it still holds this thread's cache.
#[test]
fn a_callback_may_search_again_with_the_same_regex() {
    fn search(pair: &Regex, depth: usize) {
        let text = format!("{}=1", "k".repeat(1000 * depth + 1));
        let expected = [0..text.len(), 0..text.len() - 2, text.len() - 1..text.len()];
        let mut reported = Vec::new();
        assert!(pair.search_groups(Input::new(&text), |_, span| {
            if depth > 0 {
                search(pair, depth - 1);
            }
            reported.push(span);
        }));
        assert_eq!(reported, expected.map(Some));
    }
    for engine in [Engine::Auto, Engine::Nfa, Engine::Dfa, Engine::TaggedDfa] {
        search(&RegexBuilder::new("([a-z]+)=([0-9]+)").engine(engine).build().unwrap(), 3);
    }
}

#[test]
fn a_regex_outlives_a_panic_in_a_callback() {
    let word = regex("[a-z]+");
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
