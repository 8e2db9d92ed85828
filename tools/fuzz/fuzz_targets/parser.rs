//! Any bytes as a pattern, in any dialect: either a tidy error, or a regex on which the engines
//! agree. Neither may take more time or memory than the limits suggest.

#![no_main]

mod input;

use orbit_regex::Engine;
use orbit_regex::bytes::Regex;

use input::{Groups, Input, spans, within_limits};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(Input { mut builder, pattern, text }) = Input::read(data) else { return };
    let mut all_matches = |engine| {
        within_limits(1, || {
            let regex = builder.engine(engine).build_fallible()?;
            regex.captures_iter(&text).map(|groups| groups.map(spans)).collect()
        })
    };
    let expected: Vec<Groups> = match all_matches(Engine::Nfa) {
        Ok(matches) => matches,
        Err::<_, orbit_regex::Error>(error) => {
            return assert!(pattern.get(error.span()).is_some(), "{error:?}");
        }
    };
    // The backtracker's budget may run out.
    for engine in [Engine::Auto, Engine::Dfa, Engine::TaggedDfa, Engine::Backtrack] {
        if let Ok(found) = all_matches(engine) {
            assert_eq!(found, expected, "{engine:?}");
        }
    }
    if let Ok(regex) = builder.engine(Engine::Dfa).build_fallible().and_then(Regex::try_from) {
        let wholes: Vec<_> = regex.find_iter(&text).map(|found| Some(found.range())).collect();
        assert!(wholes.iter().eq(expected.iter().map(|groups| &groups[0])));
        assert_eq!(regex.is_match(&text), !expected.is_empty());
        let streamed = regex.find_in_reader(&text[..]).unwrap().and_then(|found| found.get(0));
        let streamed = streamed.map(|span| span.start as usize..span.end as usize);
        assert_eq!(streamed, wholes.first().cloned().flatten());
    }
    // An explanation keeps every contest, so its memory grows with the text.
    if let Some(tracer) = builder.build_tracer().ok().filter(|_| text.len() < 32) {
        assert!(tracer.to_dot().ends_with("}\n"));
        if let Ok(explanation) = tracer.explain(&text) {
            assert_eq!(explanation.is_some(), !expected.is_empty());
        }
    }
});
