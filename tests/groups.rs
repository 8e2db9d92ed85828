//! The fast ways to groups, against the plain NFA.

use std::ops::Range;

use orbit_regex::{Captures, Engine, Regex, RegexBuilder};

fn on(engine: Engine, pattern: &str) -> Regex {
    RegexBuilder::new(pattern).engine(engine).build().unwrap()
}

fn spans(groups: Captures<'_>) -> Vec<Option<Range<usize>>> {
    groups.iter().map(|group| group.map(|found| found.range())).collect()
}

/// Every string of one to `most` pieces.
fn strings(pieces: &[&str], most: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut longest = 0..1;
    for _ in 0..most {
        for index in longest.clone() {
            pieces.iter().for_each(|piece| all.push(format!("{}{piece}", all[index])));
        }
        longest = longest.end..all.len();
    }
    all.split_off(1)
}

#[test]
fn the_longer_of_two_branches_wins_though_their_shortest_matches_are_alike() {
    let padded = |text: &str| format!("{text}{:600}", "");
    assert_eq!(Regex::new("…|...").unwrap().find(&padded("…ab")).unwrap().range(), 0..5);
    let groups = Regex::new("(é|..)(x*);").unwrap().captures(&padded("éa;")).map(spans);
    assert_eq!(groups.unwrap(), [Some(0..4), Some(0..3), Some(3..3)]);
}

#[test]
fn branches_may_differ_in_characters_but_not_in_bytes() {
    let mut branches = strings(&["a", "é", "…", "😀", "."], 4);
    branches.retain(|branch| branch.len() <= 4);
    let texts = strings(&["a", "é", "…", "😀"], 3);
    for (index, first) in branches.iter().enumerate() {
        for second in branches[..index].iter().filter(|second| second.len() == first.len()) {
            if first.is_ascii() && second.is_ascii() {
                continue;
            }
            let pattern = format!("({first}|{})(a*)", second.replace('.', "[^x]"));
            let (fast, nfa) = (on(Engine::Dfa, &pattern), on(Engine::Nfa, &pattern));
            for text in texts.iter().map(|text| format!("{text}aa")) {
                let expected = nfa.captures(&text).map(spans);
                assert_eq!(fast.captures(&text).map(spans), expected, "{pattern} on {text}");
            }
        }
    }
}
