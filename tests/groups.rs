//! The fast ways to groups, against the plain NFA.

use std::ops::Range;

use orbit_regex::instrument::{self, FastPath};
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

/// Each shape keeps many lanes alive, which meet again soon, late or never.
const COUNTED_LOOPS: [&str; 7] = [
    "^(a{7}|a{13}|a{19})*$",
    "^(((a){29})|((a){41})|((a){53}))*$",
    "^((a){0,100})*$",
    "^((a?){0,60})*$",
    "(a)*(a{200})(a?)$",
    "^(a?)(a?)((a{11})*|(a{17})*)(a{0,3})$",
    "(a*?)((a{3})*|(b)){2,}(a{0,9})$",
];

#[test]
fn counted_loops_stay_on_the_tagged_dfa_across_windows_and_chunks() {
    for pattern in COUNTED_LOOPS {
        let nfa = on(Engine::Nfa, pattern);
        for len in [700, 3003] {
            let text = "a".repeat(len);
            let expected = nfa.captures(&text).map(spans).unwrap();
            for is_shrunk in [false, true] {
                instrument::shrink_thresholds(is_shrunk);
                let regex = on(Engine::TaggedDfa, pattern);
                assert_eq!(spans(regex.captures(&text).unwrap()), expected, "{pattern}");
                let mut stream = regex.stream();
                text.as_bytes().chunks(333).for_each(|chunk| _ = stream.feed(chunk));
                let narrow = |span: Range<u64>| span.start as usize..span.end as usize;
                let found = stream.finish().unwrap();
                let streamed: Vec<_> = found.iter().map(|span| span.map(narrow)).collect();
                assert_eq!((streamed, regex.nfa_fallbacks()), (expected.clone(), 0), "{pattern}");
            }
        }
    }
}

#[test]
fn a_count_of_a_thousand_costs_a_few_steps_a_byte() {
    let text = "a".repeat(600_000);
    for pattern in ["^(a)*a{1000}$", "^(a*)(a{1000})(b?)$", "^((a){0,1000})*$"] {
        let regex = on(Engine::TaggedDfa, pattern);
        assert!(regex.captures(&text).is_some());
        let before = instrument::steps();
        assert!(regex.captures(&text).is_some());
        let steps = instrument::steps() - before;
        assert!(steps < 12 * text.len() as u64, "{pattern}: {steps} steps");
    }
}

#[test]
fn a_thread_is_dropped_only_if_a_later_loop_can_wait_for_it() {
    let texts = strings(&["a", " ", ":", "\n"], 6);
    for (pattern, absorbs) in [
        ("^(.*?) +(.*?): (.*?)$", true),
        ("(a.*?)( (.+?))?:(.*)a", true),
        (" (.*):(a*)", true),
        ("^(.*?) ([^:]*?)a$", false),
        ("^(.*?) (a.*?:|a):$", false),
        ("^(.*?)( .*?:)?a$", false),
    ] {
        let (tdfa, nfa) = (on(Engine::TaggedDfa, pattern), on(Engine::Nfa, pattern));
        instrument::taken();
        for text in &texts {
            let expected = nfa.captures(text).map(spans);
            assert_eq!(tdfa.captures(text).map(spans), expected, "{pattern} on {text:?}");
        }
        assert_eq!(instrument::taken().contains(&FastPath::AbsorbingLoops), absorbs, "{pattern}");
    }
}

/// The first bytes of `a` and of `é` have between them every byte that continues a character.
#[test]
fn an_attempt_never_starts_inside_a_character() {
    let text = "中a中 ".repeat(3000) + " ab";
    for pattern in [r"\<([a-é]+)(b*)", r"\<([a-é]|q+)+", r"\<([ -é]+)(b*)", r"\<([^中]|q+)+(b*)"]
    {
        let [auto, nfa] = [Engine::Auto, Engine::Nfa].map(|engine| {
            let regex = on(engine, pattern);
            let groups = regex.captures_iter(&text).map(|groups| groups.get_match().range());
            (Vec::from_iter(groups), Vec::from_iter(regex.find_iter(&text).map(|it| it.range())))
        });
        assert_eq!((auto.0.len(), auto.1.len()), (nfa.0.len(), nfa.1.len()), "{pattern}");
        assert_eq!(auto, nfa, "{pattern}");
    }
}
