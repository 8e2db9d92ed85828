//! Partial matching and backward search.

use orbit_regex::bytes::{FallibleRegex, Input};
use orbit_regex::{Error, ErrorCode, Partial, instrument};

use crate::generators::run::Case;
use crate::{regex_and_text, spans};

/// The backtracker has a small budget in these tests.
fn unless_out_of_budget(outcome: Result<(), Error>) {
    assert!(outcome.err().is_none_or(|error| error.code() == ErrorCode::Space));
}

pub fn check_partial(case: &mut Case) {
    let (regex, text) = regex_and_text(case, 400);
    let random = &mut case.random;
    unless_out_of_budget((0..60).try_for_each(|_| {
        let start = random.below(text.len());
        let cut = text.len().min(start + random.run_length());
        let (anchored, not_bol) = (random.one_in(4), random.one_in(8));
        let input = |text| Input::new(text).range(start..).anchored(anchored).not_bol(not_bol);
        let known = regex.search_partial(input(&text[..]).range(start..cut))?;
        let other = [&text[..cut], &text[random.below(text.len())..]].concat();
        for whole in [&text[..], &text[..cut], &other] {
            let input = Input::new(whole).range(start..).anchored(anchored).not_bol(not_bol);
            let found = regex.search_captures(input)?.map(spans);
            let context = format!("{start}..{cut} of \"{}\": {known:?}", whole.escape_ascii());
            match known {
                Partial::Match(known) => {
                    let in_part = Input::new(&text[..cut]).range(known.range()).not_bol(not_bol);
                    assert_eq!(regex.search_captures(in_part)?.map(spans), found, "{context}");
                }
                Partial::NoMatch => assert_eq!(found, None, "{context}"),
                Partial::Undecided { start } => {
                    let first = found.and_then(|groups| groups[0].clone());
                    assert!(first.is_none_or(|span| span.start >= start), "{context}");
                }
            }
        }
        Ok(())
    }));
}

pub fn check_backward(case: &mut Case) {
    let (regex, text) = regex_and_text(case, 600);
    let random = &mut case.random;
    unless_out_of_budget((0..20).try_for_each(|_| {
        let [start, end] = [0, text.len()]
            .map(|edge| if random.one_in(2) { edge } else { random.below(text.len()) });
        let (from, input) = (random.below(text.len() + 5), Input::new(&text[..]).range(start..end));
        let at = |start| regex.search_captures(input.range(start..end).anchored(true));
        let expected = (start..=from).rev().find_map(|start| at(start).transpose()).transpose()?;
        let context = format!("from {from} in {start}..{end} of \"{}\"", text.escape_ascii());
        let whole = expected.as_ref().and_then(|groups| groups.get(0));
        assert_eq!(regex.rsearch(input, from)?, whole, "{context}");
        assert_eq!(
            regex.rsearch_captures(input, from)?.map(spans),
            expected.map(spans),
            "{context}"
        );
        Ok(())
    }));
}

#[test]
fn the_answer_comes_as_soon_as_it_is_decided() {
    for (pattern, text, expected) in [
        ("abc", "xxab", "open from 2"),
        ("abc", "xxabc", "2..5"),
        ("abc", "xxabd", "open from 5"),
        ("^abc", "abd", "no match"),
        (r"^\<abc", "abc", "0..3"),
        (r"abc\>", "abc", "open from 0"),
        (r"abc\>", "abc ", "0..3"),
        (r"a(\b)?", "a", "open from 0"),
        ("a|a*b", "aaa", "open from 0"),
        ("a|a*b", "aaac", "0..1"),
        ("<.*>", "x <a> y", "open from 2"),
        ("<.*?>", "x <a>", "2..5"),
        ("xa|a.*b", "xa and so on", "0..2"),
        (".{3}@@", "abcdefg@", "open from 4"),
        (r"([a-z]+) \1", "ab ab.", "0..5"),
        ("N{3000}", "NNxNNN", "open from 3"),
    ] {
        let known =
            FallibleRegex::new(pattern).unwrap().search_partial(Input::new(text.as_bytes()));
        let known = match known.unwrap() {
            Partial::Match(found) => format!("{:?}", found.range()),
            Partial::NoMatch => "no match".into(),
            Partial::Undecided { start } => format!("open from {start}"),
        };
        assert_eq!(known, expected, "{pattern} on {text}");
    }
}

#[test]
fn the_cost_follows_the_answer_and_not_the_text() {
    let steps = |pattern, len, search: fn(&FallibleRegex, &[u8]) -> bool| {
        let (regex, text) = (FallibleRegex::new(pattern).unwrap(), "word <key=1> ".repeat(len));
        let before = instrument::steps();
        assert!(search(&regex, text.as_bytes()));
        instrument::steps() - before
    };
    let searches: [fn(&FallibleRegex, &[u8]) -> bool; 2] = [
        |regex, text| matches!(regex.search_partial(Input::new(text)), Ok(Partial::Match(_))),
        |regex, text| regex.rsearch(Input::new(text), text.len() / 2).unwrap().is_some(),
    ];
    for pattern in ["[a-z]+=[0-9]", "<.*?>", "key|never.*more"] {
        for search in searches {
            assert!(
                steps(pattern, 100_000, search) <= 2 * steps(pattern, 1000, search),
                "{pattern}"
            );
        }
    }
}
