//! Generated cases. `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run.

#[path = "support/runner.rs"]
mod runner;
#[path = "support/settings.rs"]
mod settings;
mod support;

use proptest::collection::vec;
use proptest::prelude::*;

use runner::for_all;
use support::generate::{Features, generate};
use support::pattern::Case;

const PLAIN: Features = Features { minimal: false, backrefs: false, longest_text: 7 };
const MINIMAL: Features = Features { minimal: true, ..PLAIN };

fn cases(features: Features) -> impl Strategy<Value = Case> {
    vec(any::<u8>(), 140 + 2 * features.longest_text)
        .prop_map(move |bytes| generate(&bytes, features))
}

#[test]
fn every_engine_agrees_with_the_reference() {
    for_all(cases(PLAIN), 3000, |case| support::check_search(&case));
}

#[test]
fn so_do_minimal_repetitions() {
    for_all(cases(MINIMAL), 2000, |case| support::check_search(&case));
}

#[test]
fn so_do_back_references() {
    let with_backrefs = |features| {
        cases(Features { backrefs: true, ..features })
            .prop_filter("no back-reference", Case::has_back_reference)
    };
    for_all(prop_oneof![with_backrefs(PLAIN), with_backrefs(MINIMAL)], 2000, |case| {
        // The memo is then used almost at once.
        orbit_regex::instrument::shrink_thresholds(true);
        support::check_search(&case)
    });
}

#[test]
fn the_shortest_match_ends_first() {
    let strategy = prop_oneof![cases(PLAIN), cases(MINIMAL)];
    for_all(strategy, 1000, |case| support::check_shortest_match(&case));
}

#[test]
fn iterating_a_long_text_is_the_same_as_searching_afresh() {
    let long = |features| cases(Features { longest_text: 200, ..features });
    for_all(prop_oneof![long(PLAIN), long(MINIMAL)], 600, |case| support::check_iteration(&case));
}

#[test]
fn a_stream_gives_the_answer_of_the_whole_text() {
    let strategy = (prop_oneof![cases(PLAIN), cases(MINIMAL)], vec(0..5usize, 0..4));
    for_all(strategy, 2000, |(case, sizes)| support::check_stream(&case, &sizes));
}

#[cfg(feature = "trace")]
#[test]
fn traces_and_explanations_end_in_the_right_answer() {
    for_all((prop_oneof![cases(PLAIN), cases(MINIMAL)], 0..4usize), 2000, |(case, interval)| {
        let expected = support::reference::reference_match(&case.plain()).map(|groups| {
            groups.into_iter().map(|span| span.map(|s| [s.start, s.end])).collect::<Vec<_>>()
        });
        let tracer =
            case.builder().compress_every(interval.try_into().ok()).build_tracer().unwrap();
        assert_eq!(tracer.trace(case.bytes()).result, expected);
        let explanation = tracer.explain(case.bytes()).unwrap();
        assert_eq!(
            explanation.map(|e| e.groups.into_iter().map(|(_, span)| span).collect()),
            expected
        );
    });
}
