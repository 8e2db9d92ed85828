//! Work grows in proportion to the text. It is counted in steps, so a busy machine changes nothing.

use orbit_regex::{Engine, FallibleRegex, RegexBuilder};

const SHORT: usize = 5000;
const GROWTH: usize = 8;

/// Linear work grows by `GROWTH` and quadratic work by its square. Twice the first leaves room for
/// what adapts to the text.
fn assert_linear(builder: &RegexBuilder, unit: &str, work: impl Fn(&FallibleRegex, &str)) {
    let [short, long] = [SHORT, GROWTH * SHORT].map(|len| {
        let regex = builder.build_fallible().unwrap();
        work(&regex, &unit.repeat(len / unit.len()));
        regex.steps()
    });
    // A short text may be answered with no step at all, as when a prefilter finds nothing.
    let allowed = 2 * GROWTH as u64 * short.max(SHORT as u64);
    assert!(long <= allowed, "{short} steps, then {long}, on {unit:?} repeated: {builder:?}");
}

fn on_each_engine(pattern: &str, check: impl Fn(&RegexBuilder)) {
    for engine in [Engine::Auto, Engine::Dfa, Engine::TaggedDfa, Engine::Nfa] {
        check(RegexBuilder::new(pattern).engine(engine));
    }
    check(RegexBuilder::new(pattern).cache_limit(700));
}

/// Without this, the other tests would pass on a counter that stands still.
#[test]
fn steps_count_the_text_that_is_read() {
    let text = "ab".repeat(SHORT);
    on_each_engine("(ab)*$", |builder| {
        let regex = builder.build().unwrap();
        regex.captures(&text).unwrap();
        let before = regex.steps();
        regex.captures(&text).unwrap();
        assert!(regex.steps() - before >= text.len() as u64, "{builder:?}");
    });
}

/// To prove each match the longest, a search has to read to the end of the text.
#[test]
fn iterating_past_a_long_lookahead() {
    for (pattern, unit) in [
        ("a|a*b", "a"),
        ("(a)|(aa)*b", "a"),
        ("(a*b)?", "a"),
        ("kite(.*Z)?", "kite "),
        ("[a-z]+ing|s.*Z", "sing "),
        ("é|é*b", "é"),
        ("BEGIN.*END|TODO", "BEGIN some text TODO x"),
        ("a|a*c|.{40}b*d", "a"),
    ] {
        on_each_engine(pattern, |builder| {
            let fewest = |text: &str| text.len() / unit.len();
            assert_linear(builder, unit, |regex, text| {
                assert!(regex.find_iter(text).count() >= fewest(text));
            });
            assert_linear(builder, unit, |regex, text| {
                assert!(regex.captures_iter(text).count() >= fewest(text));
            });
        });
    }
}

/// Every hit of the prefilter leads far back or far ahead, and then to nothing.
#[test]
fn false_starts_of_a_prefilter() {
    for (pattern, unit) in [
        ("[0-9][a-z]+ing", "sing"),
        ("[0-9].*Quiz", "Quiz "),
        ("Quiz.*[0-9]", "Quiz "),
        ("([a-z@]+)@([a-z@]+)[0-9]", "ab@"),
        ("[a-q][^u-z]{20}x[0-9]", "abcdefx"),
        ("(Q|Z)[^0-9]*[0-9]$", "QZ"),
    ] {
        on_each_engine(pattern, |builder| {
            assert_linear(builder, unit, |regex, text| assert_eq!(regex.is_match(text), Ok(false)));
            assert_linear(builder, unit, |regex, text| assert_eq!(regex.find(text), Ok(None)));
            assert_linear(builder, unit, |regex, text| {
                assert!(regex.captures(text).unwrap().is_none());
            });
        });
    }
}

#[test]
fn ambiguous_groups() {
    for pattern in ["^(a|ab|ba|aba|b)*$", "((a*)*b?)*$", "(.*?)(a+)(b*?)$"] {
        on_each_engine(pattern, |builder| {
            assert_linear(builder, "abaab", |regex, text| {
                assert_eq!(regex.captures(text).unwrap().unwrap().get_match().len(), text.len());
            });
        });
    }
}

/// Each `x` makes the looser pattern read to the end of the text, which must happen only once.
#[test]
fn ruling_out_starts_for_a_back_reference() {
    assert_linear(&RegexBuilder::new(r"x.*z|([ab])\1"), "xab", |regex, text| {
        assert_eq!(regex.is_match(text), Ok(false));
    });
}

#[test]
fn iterating_with_a_back_reference() {
    for (pattern, unit) in
        [(r"(a)\1|a.*b", "aa"), (r"(a)\1|a[^b]*b\1", "aa"), (r"(é)\1(.*b)?", "éé")]
    {
        assert_linear(&RegexBuilder::new(pattern), unit, |regex, text| {
            assert_eq!(regex.find_iter(text).map(Result::unwrap).count(), text.len() / unit.len());
        });
    }
}

/// The threads that one search could hand to the next are many here, and would absorb nothing.
#[test]
fn iterating_costs_little_more_than_separate_searches() {
    let text = "a".repeat(2000);
    for pattern in ["a|.{500}b", "a|a{40,500}b", "a(.{300}b)?"] {
        on_each_engine(pattern, |builder| {
            let [iterated, separate] = [(); 2].map(|()| builder.build().unwrap());
            assert_eq!(iterated.find_iter(&text).count(), text.len());
            assert!((0..text.len()).all(|at| separate.find_at(&text, at).is_some()));
            let (iterated, separate) = (iterated.steps(), separate.steps());
            assert!(iterated <= 4 * separate, "{iterated} steps against {separate}: {builder:?}");
        });
    }
}

/// Two threads in one state would each extend an orbit, which the NFA's bound on memory, checked by
/// a debug assertion, leaves no room for.
#[test]
fn an_inherited_thread_replaces_one_in_the_same_state() {
    on_each_engine("(.+){1,2}x(y+)", |builder| {
        let text = format!("abxy{}", "a".repeat(100));
        assert_eq!(builder.build().unwrap().captures_iter(&text).count(), 1);
    });
}

/// The run looks for its `x` as far as the end of the text before it learns of the stray byte.
#[test]
fn a_flat_run_that_keeps_meeting_stray_bytes() {
    let [short, long] = [SHORT, GROWTH * SHORT].map(|count| {
        let regex = orbit_regex::bytes::RegexBuilder::new("a([^x]*)b").utf8(true).build().unwrap();
        assert_eq!(regex.captures_iter(&b"a\xc3\xa9b\xff".repeat(count)).count(), count);
        regex.steps()
    });
    assert!(long <= 2 * GROWTH as u64 * short, "{short} steps, then {long}");
}
