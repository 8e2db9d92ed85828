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

fn plan_line(regex: &Regex, heading: &str) -> String {
    regex.plan().lines().find_map(|line| line.strip_prefix(heading)).unwrap().to_owned()
}

#[test]
fn the_shape_of_a_pattern_decides_its_strategy() {
    let text = random_text(&["ab", "=", "42", " ", "\n"], 6000);
    let text = format!("a=1\n{text}b=2");
    for (pattern, strategy) in [
        ("([a-z]+)=([0-9]+)", "forward scan"),
        ("^([a-z]+)=([0-9]+)", "from the start"),
        ("([a-z]+)=([0-9]+)$", "from the end"),
        ("=(.*)$", "forward scan"),
        ("=([^=]*)$", "from the end"),
        ("([0-9]+)", "forward scan"),
        ("=", "forward scan"),
        ("([=4])", "forward scan"),
        ("[=4 ]", "forward scan"),
    ] {
        let regex = check(&RegexBuilder::new(pattern), &text);
        assert!(plan_line(&regex, "Strategy: ").starts_with(strategy), "{}", regex.plan());
    }
}

/// The matches lie far apart, so a prefilter that runs spares the automata most of the text.
#[test]
fn every_kind_of_prefilter_is_used_and_keeps_the_answers() {
    let gap = "~".repeat(3000);
    let pieces = ["sing", "ing ", "Q", "qZ", "kite", " ", "é", "42", "x-", "\n", "the "];
    let crowded = random_text(&pieces, 6000);
    let sparse = format!("{gap}\nsing qZ kite 42 x- éQ 12345678\n").repeat(20);
    let patterns = [
        "kite",
        "kit|kite|sing|qZ",
        "([a-z]+)ing",
        "([a-z ]*)Z(.)",
        "([a-zé]{1,3})(Q|Z)",
        "([QXZ])([a-z ]+)",
        r"\<(the|kite)\> ([0-9]*)",
        "(sing[^~]*Z|x)-",
        "(é+)([^~]*)",
        "[0-9]{8}",
    ];
    for (pattern, ignore_case) in patterns.into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let mut builder = RegexBuilder::new(pattern);
        check(builder.case_insensitive(ignore_case), &format!("{crowded}{sparse}"));
        let regex = check(&builder, &sparse);
        assert!(!plan_line(&regex, "Prefilter: ").starts_with("none"), "{pattern}");
        let before = regex.steps();
        assert!(regex.find_iter(&sparse).count() >= 20);
        let steps = regex.steps() - before;
        assert!(steps < sparse.len() as u64 / 4, "{pattern} took {steps} steps");
        assert_eq!(regex.nfa_fallbacks(), 0, "{pattern}");
    }
}

#[test]
fn a_rare_needle_beats_a_common_one_after_a_loop_that_takes_anything() {
    for (pattern, needle) in [(r"\[.*[ e].*]", r#""[""#), ("(Q|Zz.*)[ e]+t", r#""Q"#)] {
        let prefilter = plan_line(&Regex::new(pattern).unwrap(), "Prefilter: ");
        assert!(prefilter.contains(needle), "{pattern}: {prefilter}");
    }
}

#[test]
fn an_anchored_pattern_that_keeps_failing_late_asks_the_prefilter() {
    let line = "ab ba ".repeat(20);
    for pattern in ["^(ab|ba| )*Q", "Q(ab|ba| )*$"] {
        let text = format!("Q\n{}Q", format!("{line}\n").repeat(100));
        let regex = check(&RegexBuilder::new(pattern), &text);
        let before = regex.steps();
        assert!((0..100).all(|_| !regex.is_match(&line)));
        let steps = regex.steps() - before;
        assert!(steps < 100 * line.len() as u64 / 4, "{pattern} took {steps} steps");
    }
}

#[test]
fn a_flat_pattern_whose_first_run_reaches_the_end_in_vain_tries_no_later_start() {
    let line = format!("QZ{}", "Q: and so on ".repeat(20));
    let text = format!("{line}\n").repeat(20) + "Q:Z\n" + &"ZZZ:::".repeat(300);
    let regex = check(&RegexBuilder::new("Q(:.*)Z"), &text);
    let before = regex.steps();
    assert!((0..100).all(|_| regex.find(&line).is_none()));
    let steps = regex.steps() - before;
    assert!(steps < 100 * line.len() as u64 / 4, "{steps} steps");
    // A run that stops short of the end says nothing of later starts.
    check(&RegexBuilder::new("Q(.{0,9})Z"), &"Q         QZ\n".repeat(300));
}

#[test]
fn flat_patterns_pass_over_characters_outside_ascii() {
    let text = random_text(&["да", "нет", "не", " ", " ", ",", "中文", "a", "😀", "\n"], 6000);
    for pattern in [
        "^([^ ]+) (.*)",
        "^(.*)не(.*)$",
        "^(.+)(.+)",
        "([^,\n]*),(да|не)([^ ]*)",
        "^(.*)\\<(.)",
        "^(.{2,})(中.*)",
    ] {
        let regex = check(&RegexBuilder::new(pattern), &text);
        assert!(regex.plan().contains("the pattern is flat"), "{pattern}");
    }
    let line = "слово не дело, ".repeat(40);
    let regex = check(&RegexBuilder::new("^(.*) не (.*)$"), &line);
    let before = regex.steps();
    assert_eq!(&regex.captures(&line).unwrap()[2], "дело, ");
    assert!(regex.steps() - before < line.len() as u64 / 4);
}

#[test]
fn a_first_character_outside_ascii_is_told_by_its_first_byte() {
    let regex = Regex::new("^[[:space:]]*[#€]").unwrap();
    assert!(!regex.is_match("да #") && !regex.is_match("中#"));
    assert_eq!(regex.steps(), 0);
    for text in ["€", "\u{1680}#", "\u{2003}#", "\u{3000} €"] {
        assert!(regex.is_match(text), "{text}");
    }
}

#[test]
fn a_thrashing_cache_hands_over_to_the_nfa_and_back() {
    let text = random_text(&["a", "b"], 300_000);
    let regex = check(RegexBuilder::new("((a|b)*)a((a|bb?){9})").cache_limit(1 << 14), &text);
    assert!(regex.nfa_fallbacks() > 2);
}

#[test]
fn a_dfa_without_tags_reads_on_without_keeping_states() {
    let text = random_text(&[&["a", "b"].repeat(100)[..], &["\n"]].concat(), 100_000);
    let mut builder = RegexBuilder::new("(a|b)*a(a|b){14}b|a.*c");
    let regex = builder.cache_limit(1 << 14).build().unwrap();
    let nfa = builder.engine(Engine::Nfa).build().unwrap();
    assert!(
        regex.find_iter(&text).map(|it| it.range()).eq(nfa.find_iter(&text).map(|it| it.range()))
    );
    assert!(regex.nfa_fallbacks() > 0);
    assert!(regex.memory_usage() < 200_000, "{}", regex.memory_usage());
}

/// Some thread is always alive on this text, so a DFA that may start matches never falls idle.
#[test]
fn a_needle_at_a_fixed_place_gets_an_anchored_attempt() {
    let text = random_text(&["a", "b"], 100_000);
    let regex = check(&RegexBuilder::new("a[ab]{20}b{8}"), &text);
    let before = regex.steps();
    let mut at = 0;
    while let Some(end) = regex.shortest_match(&text[at..]) {
        at += end;
    }
    assert!(at > text.len() / 2 && regex.find_iter(&text).count() > 50);
    let steps = regex.steps() - before;
    assert!(steps < text.len() as u64, "{steps} steps");
}

#[test]
fn a_text_longer_than_any_match_between_two_anchors_is_not_read() {
    let build =
        |pattern| RegexBuilder::new(pattern).case_insensitive(true).build_fallible().unwrap();
    for pattern in [r"^(.)(.).?\2\1$", "^.{2,5}$"] {
        let regex = build(pattern);
        assert_eq!((regex.is_match(&"a".repeat(21)), regex.steps()), (Ok(false), 0));
        assert_eq!(regex.is_match(&"😀".repeat(5)), Ok(true));
    }
    // The Kelvin sign is a capital k of three bytes.
    assert_eq!(build(r"^(k)\1$").is_match("k\u{212a}"), build("^kk$").is_match("k\u{212a}"));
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
