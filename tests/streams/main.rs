//! Streams, partial matching and backward search, against searches of the whole text.

#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../generators/mod.rs"]
mod generators;
mod partial;
mod pieces;

use generators::patterns::Node;
use generators::run::{Case, run_cases};
use generators::texts::Texts;
use orbit_regex::bytes::{Captures, FallibleRegex};

type Groups = Vec<Option<std::ops::Range<usize>>>;

fn spans(groups: Captures<'_>) -> Groups {
    groups.iter().map(|group| group.map(|group| group.range())).collect()
}

/// A pattern of any kind, at times with a cache that holds next to nothing, and a text for it.
fn regex_and_text(case: &mut Case, len: usize) -> (FallibleRegex, Vec<u8>) {
    let patterns = [match case.random.below(8) {
        0 => case.patterns().with_back_reference(),
        1 => Node::Alternation(case.patterns().rivals()),
        2 | 3 => case.patterns().of_mixed_widths(),
        _ => case.patterns().pattern(),
    }];
    let mut builder = case.options.builder(&case.spell(&patterns)[0]);
    if case.random.one_in(5) {
        builder.cache_limit(case.random.pick(&[0, 3000]));
    }
    (builder.build_fallible().unwrap(), Texts::new(case, &patterns).text(len))
}

#[test]
fn what_a_part_decides_holds_for_the_whole() {
    run_cases(400, &[partial::check_partial]);
}

#[test]
fn a_backward_search_finds_what_trying_each_start_does() {
    run_cases(300, &[partial::check_backward]);
}

#[test]
fn a_stream_gives_what_iteration_does() {
    run_cases(600, &[pieces::check_pattern, pieces::check_pattern, pieces::check_list]);
}

#[test]
fn a_stream_of_the_first_match_agrees_with_the_text_so_far() {
    run_cases(300, &[pieces::check_first]);
}
