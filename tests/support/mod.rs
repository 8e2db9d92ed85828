//! Holds every engine to the reference matcher. The property tests and the fuzzer share this.

pub mod generate;
pub mod pattern;
pub mod reference;

use std::fmt::Debug;
use std::num::NonZeroUsize;

use orbit_regex::bytes::{Captures, FallibleRegex, Regex, RegexBuilder};
use orbit_regex::{Engine, Error, ErrorCode};

use pattern::Case;
use reference::{Groups, reference_match};

/// Holds two or three states, so it is cleared again and again within one match.
const TINY_CACHE: usize = 700;

/// More text than [`Engine::Auto`] waits for before it builds its DFAs and its prefilter.
const WARM_UP_BYTES: usize = 5000;

/// The backtracker may give up on a long text, and should do so soon.
const BACKTRACKER_STEPS: u64 = 200_000;

/// Every tier, with every setting that changes how it works.
fn regexes(case: &Case, builder: &RegexBuilder) -> Vec<(String, FallibleRegex)> {
    let with = |engine, change: &dyn Fn(&mut RegexBuilder) -> &mut RegexBuilder| {
        compile(change(builder.clone().engine(engine)), case)
    };
    let mut all = Vec::new();
    for engine in [Engine::Auto, Engine::Dfa, Engine::TaggedDfa, Engine::Backtrack] {
        all.push((format!("{engine:?}"), with(engine, &|builder| builder)));
    }
    if !case.has_back_reference() {
        all.push(("Auto, warm".to_owned(), warmed(with(Engine::Auto, &|builder| builder), case)));
    }
    for engine in [Engine::Dfa, Engine::TaggedDfa] {
        all.push((format!("{engine:?}, tiny cache"), with(engine, &|b| b.cache_limit(TINY_CACHE))));
    }
    for interval in [1, 3, 0].map(NonZeroUsize::new) {
        all.push((
            format!("Nfa, every {interval:?}"),
            with(Engine::Nfa, &|b| b.compress_every(interval)),
        ));
    }
    all.push(("Dfa, no cache".to_owned(), with(Engine::Dfa, &|b| b.cache_limit(0))));
    all
}

/// The case's own text lies far apart in the warm-up, so that a prefilter is seen to pay.
fn warmed(regex: FallibleRegex, case: &Case) -> FallibleRegex {
    let line = [case.bytes(), vec![b'~'; WARM_UP_BYTES / 10]].concat();
    for _ in 0..10 {
        regex.captures(&line).unwrap();
    }
    regex
}

fn compile(builder: &RegexBuilder, case: &Case) -> FallibleRegex {
    builder.build_fallible().unwrap_or_else(|error| panic!("{case:?}: {error}"))
}

fn spans(groups: &Captures<'_>) -> Groups {
    groups.iter().map(|group| group.map(|group| group.range())).collect()
}

/// One search, with the case's options, on every engine.
pub fn check_search(case: &Case) {
    let expected = reference_match(case);
    let whole = expected.as_ref().and_then(|groups| groups[0].clone());
    let bytes = case.bytes();
    let input = case.input(&bytes);
    for (name, regex) in regexes(case, &case.builder()) {
        // The second round runs on the transitions that the first one built.
        for _ in 0..2 {
            let groups = regex.search_captures(input).unwrap();
            assert_eq!(groups.as_ref().map(spans), expected, "{name}: {case:?}");
            assert_eq!(regex.search(input).unwrap().map(|m| m.range()), whole, "{name}: {case:?}");
            assert_eq!(regex.search_is_match(input).unwrap(), whole.is_some(), "{name}: {case:?}");
        }
    }
    for (name, regex) in regexes(case, case.builder().no_groups(true)) {
        let groups = regex.search_captures(input).unwrap();
        let only_whole = whole.clone().map(|whole| vec![Some(whole)]);
        assert_eq!(groups.as_ref().map(spans), only_whole, "{name}, no groups: {case:?}");
    }
}

/// The shortest match ends where the shortest range that holds any match does.
pub fn check_shortest_match(case: &Case) {
    let holds_match =
        |&end: &usize| reference_match(&Case { range: 0..end, ..case.plain() }).is_some();
    let expected = (0..=case.text.len()).find(holds_match).map(|end| case.in_bytes(0..end).end);
    for (name, regex) in regexes(case, &case.builder()) {
        let found = regex.shortest_match(&case.bytes()).unwrap();
        if name == "Backtrack" {
            assert!(found.is_some() == expected.is_some() && found >= expected, "{case:?}");
        } else {
            assert_eq!(found, expected, "{name}: {case:?}");
        }
    }
}

/// Iteration over a text too long for the reference, against one fresh NFA search per match.
pub fn check_iteration(case: &Case) {
    let bytes = case.bytes();
    let (input, range) = (case.input(&bytes), case.in_bytes(case.range.clone()));
    let plain_nfa = compile(case.builder().engine(Engine::Nfa), case);
    let mut expected: Vec<Groups> = Vec::new();
    let (mut from, mut previous_end) = (range.start, None);
    while let Some(groups) = plain_nfa.search_captures(input.range(from..range.end)).unwrap() {
        let whole = groups.get_match();
        if !whole.is_empty() || previous_end != Some(whole.end()) {
            expected.push(spans(&groups));
        }
        if whole.is_empty() && case.anchored {
            break;
        }
        (from, previous_end) = (whole.end() + usize::from(whole.is_empty()), Some(whole.end()));
    }
    let wholes: Vec<_> = expected.iter().map(|groups| groups[0].clone()).collect();
    for (name, regex) in regexes(case, case.builder().backref_work_limit(BACKTRACKER_STEPS)) {
        let groups = regex.search_captures_iter(input).map(|found| Ok(spans(&found?)));
        assert_yields(groups, &expected, &name, case);
        let found = regex.search_iter(input).map(|found| Ok(Some(found?.range())));
        assert_yields(found, &wholes, &name, case);
        let is_match = std::iter::once(regex.search_is_match(input));
        assert_yields(is_match, &[!expected.is_empty()], &name, case);
    }
}

/// The backtracker alone may run out of budget, and must be right until it does.
fn assert_yields<T: Debug + PartialEq>(
    mut results: impl Iterator<Item = Result<T, Error>>,
    expected: &[T],
    name: &str,
    case: &Case,
) {
    let mut found = Vec::new();
    let outcome = results.try_for_each(|result| result.map(|item| found.push(item)));
    match outcome {
        Ok(()) => assert_eq!(found, expected, "{name}: {case:?}"),
        Err(error) => {
            assert_eq!((name, error.code()), ("Backtrack", ErrorCode::Space), "{case:?}");
            assert!(expected.starts_with(&found), "{found:?}, not {expected:?}: {case:?}");
        }
    }
}

/// The whole text fed in chunks of the given sizes, over and over, even after it has settled.
pub fn check_stream(case: &Case, sizes: &[usize]) {
    let (expected, bytes) = (reference_match(&case.plain()), case.bytes());
    for (name, regex) in regexes(case, &case.builder()) {
        if name == "Backtrack" {
            continue;
        }
        let mut stream = Regex::try_from(regex).unwrap().stream();
        let mut rest = &bytes[..];
        for &size in sizes.iter().chain(&[1]).cycle() {
            let (chunk, tail) = rest.split_at(size.min(rest.len()));
            stream.feed(chunk);
            stream.peek();
            rest = tail;
            if rest.is_empty() {
                break;
            }
        }
        let narrow = |span: std::ops::Range<u64>| span.start as usize..span.end as usize;
        let groups =
            stream.finish().map(|found| found.iter().map(|span| span.map(narrow)).collect());
        assert_eq!(groups, expected, "{name}, chunks {sizes:?}: {case:?}");
    }
}
