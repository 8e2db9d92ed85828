//! Tag histories as data.

#![cfg(feature = "trace")]

use std::num::NonZeroUsize;

use orbit_regex::RegexBuilder;
use orbit_regex::trace::{Reason, TagKind, TagValue, Thread, Trace};

fn trace(pattern: &str, text: &str, interval: usize) -> Trace {
    RegexBuilder::new(pattern)
        .compress_every(NonZeroUsize::new(interval))
        .build_tracer()
        .unwrap()
        .trace(text)
}

fn offsets_held(threads: &[Thread]) -> usize {
    let len =
        |value: &TagValue| if let TagValue::Orbit(orbit) = value { orbit.offsets.len() } else { 0 };
    threads.iter().flat_map(|thread| thread.tags.iter().flatten()).map(len).max().unwrap_or(0)
}

#[test]
fn the_lazy_form_reads_back_as_the_same_trace() {
    let tracer = RegexBuilder::new("(a|ab|b)*?(b+)$")
        .compress_every(NonZeroUsize::new(2))
        .build_tracer()
        .unwrap();
    let json = serde_json::to_string(&tracer.lazy_trace(b"xababb")).unwrap();
    assert_eq!(json, serde_json::to_string(&tracer.trace("xababb")).unwrap());
    assert_eq!(serde_json::from_str::<Trace>(&json).unwrap(), tracer.trace("xababb"));
}

#[test]
fn compression_empties_the_orbits_that_otherwise_grow() {
    let text = "ab".repeat(20);
    let longest = |trace: &Trace| trace.steps.iter().map(|step| offsets_held(&step.threads)).max();
    assert_eq!(longest(&trace("^(a|b|ba)*$", &text, 0)), Some(21));
    let compressed = trace("^(a|b|ba)*$", &text, 3);
    assert!(matches!(longest(&compressed), Some(1..=3)));
    let compressions: Vec<_> =
        compressed.steps.iter().filter_map(|step| step.compression.as_ref()).collect();
    assert_eq!(compressions.len(), 13);
    assert!(
        compressions.iter().all(|c| offsets_held(&c.before) > 0 && offsets_held(&c.after) == 0)
    );
}

#[test]
fn the_named_tag_is_the_first_that_differs_and_favours_the_winner() {
    let trace = trace("(a|ab|a*)*(b*?|b)(c|bc)*", "aabbcbc", 2);
    let mut kinds = Vec::new();
    for contest in trace.steps.iter().flat_map(|step| &step.contests) {
        let (winner, loser) = (&contest.winner.tags, &contest.loser.tags);
        assert_eq!(contest.tag, winner.iter().zip(loser).position(|(a, b)| a != b));
        let Some(tag) = contest.tag else { continue };
        kinds.push(trace.tags[tag].kind);
        if let (Some(TagValue::Number(winner)), Some(TagValue::Number(loser))) =
            (&winner[tag], &loser[tag])
        {
            assert_eq!(winner < loser, trace.tags[tag].kind == TagKind::Minimize);
        }
    }
    assert!(
        [TagKind::Minimize, TagKind::Maximize, TagKind::Orbit]
            .iter()
            .all(|kind| kinds.contains(kind))
    );
}

#[test]
fn an_explanation_has_the_iterations_and_what_they_beat() {
    let explanation =
        RegexBuilder::new("(a|ab|b|c)*").build_tracer().unwrap().explain("cabc").unwrap().unwrap();
    assert_eq!(explanation.repetitions[0].iterations, [[0, 1], [1, 3], [3, 4]]);
    assert!(
        explanation
            .decisions
            .iter()
            .any(|d| d.reason == Reason::LongerIteration { number: 2, rival: 2 })
    );
    assert_eq!(explanation.outdone, [[0, 0], [0, 1], [0, 2], [0, 3]]);
}

#[test]
fn equal_atoms_and_copies_of_one_atom_keep_their_own_places() {
    let tracer = RegexBuilder::new("a(b|a){2}a").build_tracer().unwrap();
    let starts: Vec<usize> = tracer.state_spans().iter().flatten().map(|span| span[0]).collect();
    assert_eq!(starts, [0, 2, 4, 2, 4, 9]);
}

#[test]
fn stored_offsets_grow_only_without_compression() {
    let stored = |interval| {
        let mut builder = RegexBuilder::new("^a*b");
        let tracer = builder.compress_every(NonZeroUsize::new(interval)).build_tracer().unwrap();
        tracer.stored_offsets("aaaa")
    };
    // One thread waits for another `a`, and one, an iteration behind it, for the `b`.
    assert_eq!(stored(0), [0, 1, 3, 5, 7]);
    assert_eq!(stored(1), [0, 1, 1, 1, 1]);
}
