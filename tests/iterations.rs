//! Every iteration of a group. `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run.

#[path = "support/heap.rs"]
mod heap;
#[path = "support/runner.rs"]
mod runner;
#[path = "support/settings.rs"]
mod settings;
#[allow(dead_code, reason = "only the cases and the reference are needed here")]
mod support;

use std::ops::Range;

use orbit_regex::{Engine, ErrorCode, FallibleRegex, Iteration, Iterations, Regex, RegexBuilder};
use orbit_regex::{generic::Text, instrument};
use proptest::collection::vec;
use proptest::prelude::*;

use runner::for_all;
use support::generate::{Features, generate};
use support::pattern::{Case, Re};
use support::reference::reference_iterations;

fn cases(longest_text: usize) -> impl Strategy<Value = Case> {
    (vec(any::<u8>(), 140 + 2 * longest_text), any::<bool>()).prop_map(move |(bytes, minimal)| {
        generate(&bytes, Features { minimal, backrefs: false, longest_text })
    })
}

fn spans<T: Text + ?Sized>(found: &Iterations<'_, T>) -> Vec<Vec<Range<usize>>> {
    (0..found.len()).map(|group| found.group(group).map(|each| each.range()).collect()).collect()
}

/// For each group, the groups that lie directly in it.
fn list_inner_groups(re: &Re, mut around: usize, inner: &mut [Vec<usize>]) {
    if let Re::Group(group, _) = *re {
        inner[std::mem::replace(&mut around, group)].push(group);
    }
    re.children().iter().for_each(|child| list_inner_groups(child, around, inner));
}

/// An iteration: its group, its span, and its index in the nearest group around it.
type Placed = (usize, Range<usize>, usize);

/// Going down from `outer` by `Iteration::group`, which must agree with `within`.
fn descend(
    group: usize,
    outer: Iteration<'_, '_, [u8]>,
    inner: &[Vec<usize>],
    all: &mut Vec<Placed>,
) {
    for &child in &inner[group] {
        for each in outer.group(child) {
            assert_eq!(each.within(group).map(|around| around.index()), Some(outer.index()));
            all.push((child, each.range(), outer.index()));
            descend(child, each, inner, all);
        }
    }
}

#[test]
fn they_are_those_of_the_reference() {
    for_all(cases(7), 4000, |case| {
        let mut inner = vec![Vec::new(); case.groups() + 1];
        list_inner_groups(&case.re, 0, &mut inner);
        // An iteration lies in the next one of the group around it to close.
        let expected = reference_iterations(&case).map(|closings| {
            let mut closed = vec![0; inner.len()];
            let mut placed: Vec<Placed> = Vec::new();
            for (group, span) in closings {
                let around = inner.iter().position(|groups| groups.contains(&group));
                placed.push((group, span, around.map_or(0, |around| closed[around])));
                closed[group] += 1;
            }
            placed.sort_by_key(|&(group, ..)| group);
            placed
        });
        let bytes = case.bytes();
        for (engine, cache, is_shrunk) in [
            (Engine::Auto, 1 << 20, false),
            (Engine::Dfa, 1 << 20, true),
            (Engine::Backtrack, 0, true),
        ] {
            instrument::shrink_thresholds(is_shrunk);
            let regex = case.builder().engine(engine).cache_limit(cache).build_fallible().unwrap();
            // The second round runs on the edges that the first one built.
            for _ in 0..2 {
                let found = regex.search_iterations(case.input(&bytes)).unwrap().map(|found| {
                    let mut placed = vec![(0, found.get_match().range(), 0)];
                    descend(0, found.group(0).next().unwrap(), &inner, &mut placed);
                    placed.sort_by_key(|&(group, ..)| group);
                    assert_eq!(placed.len(), spans(&found).concat().len(), "{case:?}");
                    placed
                });
                assert_eq!(found, expected, "{engine:?}: {case:?}");
            }
        }
    });
}

#[test]
fn checkpoints_change_nothing_and_the_last_iteration_is_the_group() {
    for_all(cases(200), 500, |case| {
        let bytes = case.bytes();
        let search = |cache, is_shrunk| {
            instrument::shrink_thresholds(is_shrunk);
            let regex = case.builder().cache_limit(cache).build().unwrap();
            regex.search_iterations(case.input(&bytes)).as_ref().map(spans)
        };
        let in_one_window = search(1 << 24, false);
        assert_eq!(search(1 << 24, true), in_one_window, "{case:?}");
        assert_eq!(search(0, false), in_one_window, "{case:?}");
        let nfa = case.builder().engine(Engine::Nfa).build().unwrap();
        let groups = nfa.search_captures(case.input(&bytes));
        assert_eq!(groups.is_some(), in_one_window.is_some(), "{case:?}");
        for (group, all) in
            groups.iter().flat_map(|groups| groups.iter()).zip(in_one_window.unwrap_or_default())
        {
            assert!(group.is_none_or(|group| Some(&group.range()) == all.last()), "{case:?}");
        }
    });
}

#[test]
fn the_manuals_examples() {
    for (pattern, text, group, expected) in [
        ("^(([^,]*),?)+$", "a,bc,d", 2, &[(0, 1), (2, 4), (5, 6)][..]),
        ("((a)|b)*", "ab", 2, &[(0, 1)]),
        ("((a)|b)*", "b", 2, &[]),
        ("(a*)*", "aa", 1, &[(0, 2)]),
        ("(a*)*", "b", 1, &[(0, 0)]),
        ("(a?){3}", "a", 1, &[(0, 1), (1, 1), (1, 1)]),
    ] {
        let found = Regex::new(pattern).unwrap().iterations(text).unwrap();
        let ends = found.group(group).map(|each| (each.range().start, each.range().end));
        assert_eq!(ends.collect::<Vec<_>>(), expected, "{pattern}");
    }
}

#[test]
fn only_an_enclosing_group_holds_an_iteration() {
    let found = Regex::new("(((a)|(b))+;)+(c)").unwrap().iterations("ab;bb;c").unwrap();
    let last_b = found.group(4).next_back().unwrap();
    let holders = [0, 1, 2, 3, 4, 5, 6].map(|group| last_b.within(group).map(|each| each.index()));
    assert_eq!(holders, [Some(0), Some(1), Some(3), None, None, None, None]);
    let second = found.group(1).nth(1).unwrap();
    assert_eq!([0, 1, 2, 3, 4, 5, 6].map(|group| second.group(group).len()), [0, 0, 2, 0, 2, 0, 0]);
}

#[test]
fn a_back_reference_is_refused_only_beside_a_repeated_group() {
    let found = FallibleRegex::new(r"(a+)(b)?\1").unwrap().iterations("aaaa").unwrap().unwrap();
    assert_eq!(format!("{found:?}"), r#"[[Match(0..4, "aaaa")], [Match(0..2, "aa")], []]"#);
    let error = FallibleRegex::new(r"(a|b)+\1").unwrap().iterations("").unwrap_err();
    assert_eq!((error.code(), error.span()), (ErrorCode::BackReference, 6..8));
}

#[test]
fn without_groups_there_is_only_the_match() {
    let regex = RegexBuilder::new("(a|b)+").no_groups(true).build().unwrap();
    assert_eq!(format!("{:?}", regex.iterations("-ab").unwrap()), r#"[[Match(1..3, "ab")]]"#);
}

#[test]
fn a_loser_with_many_iterations_takes_no_memory_for_them() {
    let regex = Regex::new("^((a)*b|a*c)").unwrap();
    let text = "a".repeat(2_000_000) + "c";
    let (found, heap) = heap::measure(|| regex.iterations(&text).unwrap());
    assert_eq!([1, 2].map(|group| found.group(group).len()), [1, 0]);
    assert!(heap.peak < text.len() as isize / 4, "{}", heap.peak);
}

#[test]
fn the_work_is_linear() {
    // Each shorter text is already long enough to be read twice.
    for (pattern, cache, len) in
        [("^(a{2}|a{3}|a{5})*$", 1 << 24, 100_000), ("((a){0,20})*", 2000, 10_000)]
    {
        let [short, long] = [len, 8 * len].map(|len| {
            let regex = RegexBuilder::new(pattern).cache_limit(cache).build().unwrap();
            let before = instrument::steps();
            let text = "a".repeat(len);
            let found = regex.iterations(&text).unwrap();
            assert_eq!(found.group(1).map(|each| each.range().len()).sum::<usize>(), len);
            instrument::steps() - before
        });
        assert!(short >= 10_000 && long < 10 * short, "{pattern}: {short} and {long} steps");
    }
}
