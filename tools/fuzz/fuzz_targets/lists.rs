//! Any bytes as a list of patterns, one on each line: the list and the line search must answer as
//! its patterns do one at a time.

#![no_main]

mod input;

use std::cmp::Reverse;

use orbit_regex::Engine;
use orbit_regex::bytes::{LineSearcher, RegexBuilder, RegexList};

use input::{Groups, Input, spans, within_limits};

const MOST_PATTERNS: usize = 6;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(Input { mut builder, pattern, text }) = Input::read(data) else { return };
    let patterns: Vec<&[u8]> = pattern.split(|&byte| byte == b'\n').take(MOST_PATTERNS).collect();
    builder.line_terminator(b'\n');
    within_limits(2 * patterns.len(), || check(&mut builder, &patterns, &text));
});

/// `None` if a pattern is refused, or a search runs out of budget.
fn check(builder: &mut RegexBuilder, patterns: &[&[u8]], text: &[u8]) -> Option<()> {
    let list = RegexList::with_options(patterns, builder.engine(Engine::Dfa)).ok()?;
    let searcher = LineSearcher::with_options(patterns, builder).ok()?;
    builder.engine(Engine::Nfa);
    let alone = |pattern| RegexList::with_options([pattern], builder).ok();
    let members: Vec<RegexList> = patterns.iter().map(alone).collect::<Option<_>>()?;

    let mut matches: Vec<(usize, Groups)> = Vec::new();
    for (index, member) in members.iter().enumerate() {
        matches.extend(member.captures(text).ok()?.map(|(_, groups)| (index, spans(groups))));
    }
    assert!(list.matches(text).ok()?.iter().eq(matches.iter().map(|(index, _)| index)));
    let rank = |(index, groups): &(usize, Groups)| {
        groups[0].as_ref().map(|whole| (whole.start, Reverse(whole.end), *index))
    };
    let found = list.captures(text).ok()?.map(|(index, groups)| (index, spans(groups)));
    assert_eq!(found, matches.into_iter().min_by_key(rank));

    let mut expected = Vec::new();
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let verdicts = members.iter().map(|member| member.is_match(line).ok());
        expected.extend(verdicts.collect::<Option<Vec<_>>>()?.contains(&true).then_some(line));
    }
    let lines = searcher.lines(text).map(|line| Some(line.ok()?.as_bytes()));
    assert_eq!(lines.collect::<Option<Vec<_>>>()?, expected);
    Some(())
}
