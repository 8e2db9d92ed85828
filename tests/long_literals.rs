//! A literal of any length is found in time that is linear in the text plus the pattern.

use orbit_regex::{Regex, RegexBuilder, RegexList, Syntax, instrument};

/// The spans of all matches, after checking that they took a few steps for each byte.
fn spans(regex: &Regex, text: &str) -> Vec<(usize, usize)> {
    let before = instrument::steps();
    let spans = regex.find_iter(text).map(|found| (found.start(), found.end())).collect();
    assert!(regex.is_match(text) && regex.captures(text).is_some());
    let steps = instrument::steps() - before;
    assert!(steps < 30 * text.len() as u64, "{steps} steps for {} bytes", text.len());
    spans
}

#[test]
fn runs_that_are_one_letter_short() {
    for (pattern, unit) in [
        ("N{3000}", "N"),
        (&"N".repeat(3000), "N"),
        ("(ab){3000}", "ab"),
        ("[ab]{3000}", "b"),
        ("(é{30}){100}", "é"),
    ] {
        let near_misses = format!("{}-", unit.repeat(2999)).repeat(20);
        let text = near_misses.clone() + &unit.repeat(3001);
        let expected = [(near_misses.len(), text.len() - unit.len())];
        for ignores_case in [false, true] {
            let regex = RegexBuilder::new(pattern).case_insensitive(ignores_case).build().unwrap();
            assert_eq!(spans(&regex, &text), expected, "{pattern:.20}");
        }
    }
}

#[test]
fn occurrences_that_an_assertion_turns_down() {
    let text = format!("{}b {}", "a-".repeat(20_000), "a-".repeat(1000));
    let regex = Regex::new(r"\<(a-){1000}\B").unwrap();
    assert_eq!(spans(&regex, &text), [(40_002, 42_002)]);
}

#[test]
fn a_fixed_string_of_600_kb() {
    let literal = "ab.".repeat(200_000);
    let regex = RegexBuilder::new(&literal).syntax(Syntax::Literal).build().unwrap();
    let text = format!("{}x{literal}", &literal[1..]);
    assert_eq!(spans(&regex, &text), [(600_000, 1_200_000)]);
}

#[test]
fn a_list_takes_a_literal_that_is_past_the_size_limit() {
    let literal = "ab".repeat(3000);
    let options = RegexBuilder::default().size_limit(1000).thread_memory_limit(100_000).clone();
    let list = RegexList::with_options([&literal, "x"], &options).unwrap();
    let text = format!("{}-{literal}", &literal[1..]);
    assert_eq!(list.matches(&text).unwrap(), [0]);
    assert_eq!(list.find(&text).unwrap().map(|(_, found)| found.range()), Some(6000..12_000));
}

/// Each state is built once, at a cost that grows with the pattern, and then the text is cheap.
#[test]
fn patterns_that_are_nearly_literals() {
    let text = format!("{}-", "N".repeat(1499)).repeat(50) + &"N".repeat(1500);
    for pattern in ["N{1500}x?", "N{1500}|other", "N{1500,}"] {
        let regex = RegexBuilder::new(pattern).cache_limit(1 << 20).build().unwrap();
        assert!(regex.is_match(&text) && regex.find(&text).is_some());
        assert_eq!(spans(&regex, &text), [(75_000, 76_500)], "{pattern}");
        assert_eq!(regex.nfa_fallbacks(), 0, "{pattern}");
    }
}
