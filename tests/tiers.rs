//! The paths that only long texts, many searches or wide alphabets reach, against the plain NFA.

use std::ops::Range;

use orbit_regex::{Captures, Engine, Regex, RegexBuilder};

fn random_text(pieces: &[&str], count: usize) -> String {
    let mut seed = 1u64;
    let mut next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        pieces[(seed >> 33) as usize % pieces.len()]
    };
    (0..count).map(|_| next()).collect()
}

fn spans(groups: Captures<'_>) -> Vec<Option<Range<usize>>> {
    groups.iter().map(|group| group.map(|found| found.range())).collect()
}

/// Searches line by line, as a whole and as a stream, and returns the regex that it checked.
fn check(builder: &RegexBuilder, text: &str) -> Regex {
    let (regex, nfa) =
        (builder.build().unwrap(), builder.clone().engine(Engine::Nfa).build().unwrap());
    for line in text.lines() {
        assert_eq!(
            regex.captures(line).map(spans),
            nfa.captures(line).map(spans),
            "{regex} on {line}"
        );
        assert_eq!(regex.is_match(line), nfa.is_match(line), "{regex} on {line}");
    }
    assert!(regex.captures_iter(text).map(spans).eq(nfa.captures_iter(text).map(spans)), "{regex}");
    let streamed =
        regex.find_in_reader(text.as_bytes()).unwrap().expect("every pattern here matches");
    let streamed =
        streamed.iter().map(|span| span.map(|span| span.start as usize..span.end as usize));
    assert_eq!(Some(streamed.collect()), nfa.captures(text).map(spans), "{regex}");
    regex
}

#[test]
fn every_kind_of_prefilter_keeps_the_answers() {
    let text = random_text(
        &["sing", "ing ", "Q", "qZ", "kite", " ", " ", "é", "42", "x-", "\n", "the "],
        6000,
    );
    let patterns = [
        "kite",
        "kit|kite|sing|s",
        "([a-z]+)ing",
        "(.*)Z(.)",
        "([a-zé]{1,3})(Q|Z)",
        "([A-Z])([a-z]+)",
        r"\<(the|kite)\> ([0-9]*)",
        "(sing.*Z|x)-",
        "( +)([a-z]*)",
        "(é+)(.*)$",
    ];
    for (pattern, ignore_case) in patterns.into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let regex = check(RegexBuilder::new(pattern).case_insensitive(ignore_case), &text);
        assert_eq!(regex.nfa_fallbacks(), 0, "{pattern}");
    }
}

#[test]
fn a_thrashing_cache_hands_over_to_the_nfa_and_back() {
    let text = random_text(&["a", "b"], 300_000);
    let regex = check(RegexBuilder::new("((a|b)*)a((a|bb?){9})").cache_limit(1 << 14), &text);
    assert!(regex.nfa_fallbacks() > 2);
}

#[test]
fn more_classes_than_lookahead_bits() {
    let letters: Vec<String> = ('一'..).take(150).map(String::from).collect();
    let words: Vec<String> = letters.chunks(2).map(<[String]>::concat).collect();
    let pieces: Vec<&str> =
        letters.iter().chain(&words).map(String::as_str).chain(["\n"; 20]).collect();
    let (pattern, text) =
        (format!("({})+({})?", words.join("|"), letters[62]), random_text(&pieces, 3000));
    let regex = check(&RegexBuilder::new(&pattern), &text);
    for found in regex.captures_iter(&text) {
        assert!(
            words.iter().any(|word| *word == found[1]) && ["", &letters[62]].contains(&&found[2])
        );
    }
}

/// Each `x` makes the looser pattern read to the end of the text, which must happen only once.
#[test]
fn ruling_out_starts_for_a_back_reference_stays_linear() {
    let regex = orbit_regex::FallibleRegex::new(r"x.*z|([ab])\1").unwrap();
    assert_eq!(regex.is_match(&"xab".repeat(300_000)), Ok(false));
}

/// Were iteration quadratic, these would take hours.
#[test]
fn iterating_past_a_long_lookahead_stays_linear() {
    let text = "a".repeat(400_000);
    for engine in [Engine::Auto, Engine::Nfa] {
        for (pattern, count) in
            [("a|a*b", text.len()), ("(a)|(aa)*b", text.len()), ("(a*b)?", text.len() + 1)]
        {
            let regex = RegexBuilder::new(pattern).engine(engine).build().unwrap();
            assert_eq!(regex.captures_iter(&text).count(), count);
        }
    }
}
