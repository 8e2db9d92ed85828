//! Runs a conformance case through every engine that can run it. The WebAssembly tests share this.

use std::num::NonZeroUsize;

use orbit_regex::bytes::{FallibleRegex, Input, Regex, RegexBuilder};
use orbit_regex::{Engine, Error, ErrorCode, Syntax};

use crate::dat::case::{Case, Mode, Outcome};
use crate::dat::runner::Answers;

const ENGINES: [(&str, Engine, Option<NonZeroUsize>); 5] = [
    ("dfa", Engine::Dfa, None),
    ("tagged dfa", Engine::TaggedDfa, None),
    ("nfa", Engine::Nfa, Some(NonZeroUsize::MIN)),
    ("uncompressed nfa", Engine::Nfa, None),
    ("backtracker", Engine::Backtrack, None),
];

pub fn answers(case: &Case) -> Answers {
    let flags = &case.flags;
    let mut builder = RegexBuilder::from_bytes(&case.pattern);
    builder
        .utf8(case.utf8)
        .case_insensitive(flags.ignore_case)
        .newline(flags.newline)
        .minimal(flags.minimal);
    builder.syntax(match case.mode {
        Mode::Basic => Syntax::Basic,
        Mode::Extended => Syntax::Extended,
        Mode::Literal => Syntax::Literal,
    });
    let regex = match builder.build_fallible() {
        Ok(regex) => regex,
        Err(error) => return vec![("parser".into(), failed(&error))],
    };
    let linear = Regex::try_from(regex).ok();
    let input = Input::new(&case.subject[..]).not_bol(flags.not_bol).not_eol(flags.not_eol);
    let mut answers = Answers::new();
    for (name, engine, interval) in ENGINES {
        if linear.is_none() && engine != Engine::Backtrack {
            continue;
        }
        builder.engine(engine).compress_every(interval);
        for no_groups in [false, true].into_iter().skip(flags.no_groups.into()) {
            let answer = builder
                .no_groups(no_groups)
                .build_fallible()
                .and_then(|r| search(&r, input, no_groups));
            // The backtracker has a budget, which binds only the patterns that need it.
            let is_excused = |error: &Error| linear.is_some() && error.code() == ErrorCode::Space;
            if !answer.as_ref().is_err_and(is_excused) {
                let name = format!("{name}{}", if no_groups { " without groups" } else { "" });
                answers.push((name, answer.unwrap_or_else(|error| failed(&error))));
            }
        }
    }
    if let Some(regex) = linear.filter(|_| !(flags.not_bol || flags.not_eol || flags.no_groups)) {
        answers.push(("stream".into(), streamed(&regex, &case.subject)));
    }
    answers
}

fn failed(error: &Error) -> Outcome {
    Outcome::Error(error.code().name().into())
}

fn search(regex: &FallibleRegex, input: Input<'_>, no_groups: bool) -> Result<Outcome, Error> {
    if no_groups {
        return Ok(if regex.search_is_match(input)? { Outcome::Match } else { Outcome::NoMatch });
    }
    let mut spans = Vec::new();
    let found = regex
        .search_groups(input, |_, span| spans.push(span.map(|span| (span.start, span.end))))?;
    Ok(if found { Outcome::Spans(spans) } else { Outcome::NoMatch })
}

fn streamed(regex: &Regex, subject: &[u8]) -> Outcome {
    let mut stream = regex.stream();
    let _is_settled = subject.chunks(1).any(|byte| stream.feed(byte));
    stream.finish().map_or(Outcome::NoMatch, |found| {
        Outcome::Spans(
            found.iter().map(|span| span.map(|s| (s.start as usize, s.end as usize))).collect(),
        )
    })
}
