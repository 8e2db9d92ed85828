//! Any bytes as a pattern: either a tidy error, or a regex on which the engines agree.

#![no_main]

use orbit_regex::bytes::{FallibleRegex, Regex, RegexBuilder};
use orbit_regex::{Engine, Syntax};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [flags, cut, rest @ ..] = data else { return };
    let (text, pattern) = rest.split_at(usize::from(cut % 24).min(rest.len()));
    let has = |bit: u8| flags >> bit & 1 == 1;
    let mut builder = RegexBuilder::from_bytes(pattern);
    builder
        .syntax(
            [Syntax::Extended, Syntax::Basic, Syntax::Extended, Syntax::Literal]
                [usize::from(flags >> 6)],
        )
        .utf8(has(0))
        .case_insensitive(has(1))
        .newline(has(2))
        .minimal(has(3))
        .gnu(has(4))
        .no_groups(has(5))
        .size_limit(5000)
        .thread_memory_limit(1 << 20)
        .backref_work_limit(20_000);
    let nfa = match builder.engine(Engine::Nfa).build_fallible() {
        Ok(regex) => regex,
        Err(error) => return assert!(pattern.get(error.span()).is_some(), "{error:?}"),
    };
    // `None` when the backtracker's budget runs out.
    let all_matches = |regex: &FallibleRegex| {
        let spans = |groups: orbit_regex::bytes::Captures<'_>| {
            groups.iter().map(|m| m.map(|m| m.range())).collect()
        };
        regex
            .captures_iter(text)
            .map(|groups| groups.ok().map(spans))
            .collect::<Option<Vec<Vec<_>>>>()
    };
    let Some(expected) = all_matches(&nfa) else { return };
    for engine in [Engine::Dfa, Engine::TaggedDfa, Engine::Backtrack] {
        if let Some(found) =
            builder.engine(engine).build_fallible().ok().as_ref().and_then(all_matches)
        {
            assert_eq!(found, expected, "{engine:?}");
        }
    }
    if let Ok(regex) = Regex::try_from(nfa) {
        let whole = regex.find(text).map(|m| m.start() as u64..m.end() as u64);
        assert_eq!(regex.find_in_reader(text).unwrap().and_then(|found| found.get(0)), whole);
    }
    if let Ok(tracer) = builder.build_tracer() {
        assert!(tracer.to_dot().ends_with("}\n"));
        if let Ok(explanation) = tracer.explain(text) {
            assert_eq!(explanation.is_some(), !expected.is_empty());
        }
    }
});
