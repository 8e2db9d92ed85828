//! Holds every engine to the reference matcher. The property tests and the fuzzer share this.

pub mod generate;
pub mod pattern;
pub mod reference;

use std::num::NonZeroUsize;

use orbit_regex::Engine;
use orbit_regex::bytes::{Captures, FallibleRegex, Regex, RegexBuilder};

use pattern::Case;
use reference::{Groups, reference_match};

/// Holds two or three states, so it is cleared again and again within one match.
const TINY_CACHE: usize = 700;

/// Every tier, with every setting that changes how it works.
fn configurations(case: &Case) -> Vec<(String, RegexBuilder)> {
    let with = |engine, change: &dyn Fn(&mut RegexBuilder) -> &mut RegexBuilder| {
        change(case.builder().engine(engine)).clone()
    };
    let mut all = Vec::new();
    for engine in [Engine::Auto, Engine::Dfa, Engine::TaggedDfa, Engine::Backtrack] {
        all.push((format!("{engine:?}"), with(engine, &|builder| builder)));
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
    for (name, mut builder) in configurations(case) {
        let regex = compile(&builder, case);
        // The second round runs on the transitions that the first one built.
        for _ in 0..2 {
            let groups = regex.search_captures(input).unwrap();
            assert_eq!(groups.as_ref().map(spans), expected, "{name}: {case:?}");
            assert_eq!(regex.search(input).unwrap().map(|m| m.range()), whole, "{name}: {case:?}");
            assert_eq!(regex.search_is_match(input).unwrap(), whole.is_some(), "{name}: {case:?}");
        }
        let groups = compile(builder.no_groups(true), case).search_captures(input).unwrap();
        let only_whole = whole.clone().map(|whole| vec![Some(whole)]);
        assert_eq!(groups.as_ref().map(spans), only_whole, "{name}, no groups: {case:?}");
    }
}

/// Iteration over a text too long for the reference, against one fresh NFA search per match.
pub fn check_iteration(case: &Case) {
    let bytes = case.bytes();
    let plain_nfa = compile(case.builder().engine(Engine::Nfa), case);
    let mut expected: Vec<Groups> = Vec::new();
    let (mut from, mut previous_end) = (0, None);
    while let Some(groups) =
        plain_nfa.search_captures(orbit_regex::Input::new(&bytes[..]).range(from..)).unwrap()
    {
        let whole = groups.get_match();
        if !whole.is_empty() || previous_end != Some(whole.end()) {
            expected.push(spans(&groups));
        }
        (from, previous_end) = (whole.end() + usize::from(whole.is_empty()), Some(whole.end()));
    }
    for (name, builder) in configurations(case).into_iter().filter(|(name, _)| name != "Backtrack")
    {
        let regex = compile(&builder, case);
        let groups: Vec<Groups> = regex.captures_iter(&bytes).map(|g| spans(&g.unwrap())).collect();
        assert_eq!(groups, expected, "{name}: {case:?}");
        let found = regex.find_iter(&bytes).map(|found| Some(found.unwrap().range()));
        assert!(found.eq(expected.iter().map(|groups| groups[0].clone())), "{name}: {case:?}");
        assert_eq!(regex.is_match(&bytes).unwrap(), !expected.is_empty(), "{name}: {case:?}");
    }
}

/// The whole text fed in chunks of the given sizes, over and over, even after it has settled.
pub fn check_stream(case: &Case, sizes: &[usize]) {
    let (expected, bytes) = (reference_match(&case.plain()), case.bytes());
    for (name, builder) in configurations(case).into_iter().filter(|(name, _)| name != "Backtrack")
    {
        let mut stream = Regex::try_from(compile(&builder, case)).unwrap().stream();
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
