//! Odd line terminators, against every assertion and engine.

use orbit_regex::Engine;
use orbit_regex::bytes::{LineSearcher, RegexBuilder};

const ENGINES: [Engine; 5] =
    [Engine::Auto, Engine::Dfa, Engine::TaggedDfa, Engine::Nfa, Engine::Backtrack];

/// A word character, a character of no word, and a byte outside ASCII.
const TERMINATORS: [u8; 3] = [b'x', b';', 0xe9];

/// With each assertion, whether it holds between two bytes, given the terminator.
type Assertion = (&'static str, fn(Option<u8>, Option<u8>, u8) -> bool);

const ASSERTIONS: [Assertion; 9] = [
    ("", |_, _, _| true),
    ("^", |before, _, terminator| before.is_none_or(|byte| byte == terminator)),
    ("$", |_, after, terminator| after.is_none_or(|byte| byte == terminator)),
    (r"\`", |before, _, _| before.is_none()),
    (r"\'", |_, after, _| after.is_none()),
    (r"\<", |before, after, _| !is_word(before) && is_word(after)),
    (r"\>", |before, after, _| is_word(before) && !is_word(after)),
    (r"\b", |before, after, _| is_word(before) != is_word(after)),
    (r"\B", |before, after, _| is_word(before) == is_word(after)),
];

/// Patterns that take different strategies, and the texts among `texts` that each matches.
const BODIES: [(&str, &[&[u8]]); 5] = [
    ("", &[b""]),
    ("a", &[b"a"]),
    ("(a+)", &[b"aaaa", b"aaa", b"aa", b"a"]),
    ("(a| )", &[b"a", b" "]),
    (r"(a+)\1", &[b"aaaa", b"aa"]),
];

fn is_word(byte: Option<u8>) -> bool {
    byte.is_some_and(|byte| byte.is_ascii_alphanumeric())
}

/// Every text of four bytes that tells the assertions apart.
fn texts(terminator: u8) -> impl Iterator<Item = [u8; 4]> {
    let bytes = [b'a', b' ', terminator];
    (0..81).map(move |n| [1, 3, 9, 27].map(|place| bytes[n / place % 3]))
}

/// Gives `check` a builder for each pattern and engine, and the match that a text should have.
fn for_each_pattern(
    check: impl Fn(&mut RegexBuilder, &str, u8, &dyn Fn(&[u8]) -> Option<(usize, usize)>),
) {
    let pairs =
        ASSERTIONS.iter().flat_map(|first| ASSERTIONS.iter().map(move |last| (first, last)));
    for (first, last) in pairs {
        for ((body, strings), terminator) in BODIES.iter().flat_map(|b| TERMINATORS.map(|t| (b, t)))
        {
            let expected = |text: &[u8]| {
                let holds = |(_, holds): &Assertion, at: usize| {
                    holds(text[..at].last().copied(), text.get(at).copied(), terminator)
                };
                (0..=text.len()).filter(|&start| holds(first, start)).find_map(|start| {
                    let present = strings.iter().filter(|string| text[start..].starts_with(string));
                    let mut ends = present.map(|string| start + string.len());
                    Some((start, ends.find(|&end| holds(last, end))?))
                })
            };
            let pattern = format!("{}{body}{}", first.0, last.0);
            for engine in ENGINES {
                let mut builder = RegexBuilder::new(&pattern);
                builder.utf8(false).line_terminator(terminator).engine(engine);
                check(&mut builder, &pattern, terminator, &expected);
            }
        }
    }
}

#[test]
fn a_terminator_is_no_part_of_any_line() {
    for_each_pattern(|builder, pattern, terminator, expected| {
        let searcher = LineSearcher::with_options([pattern], builder).unwrap();
        for text in texts(terminator) {
            let lines =
                text.strip_suffix(&[terminator]).unwrap_or(&text).split(|&b| b == terminator);
            let found = searcher.lines(&text).map(|line| line.unwrap().as_bytes());
            let matching = lines.filter(|line| expected(line).is_some());
            assert!(found.eq(matching), "{pattern} on {} with {builder:?}", text.escape_ascii());
        }
    });
}

#[test]
fn under_the_newline_option_a_terminator_can_be_a_word_character_too() {
    for_each_pattern(|builder, pattern, terminator, expected| {
        let regex = builder.newline(true).build_fallible().unwrap();
        for text in texts(terminator) {
            let found = regex.captures(&text).unwrap().and_then(|groups| groups.get(0));
            let found = found.map(|found| (found.start(), found.end()));
            assert_eq!(
                found,
                expected(&text),
                "{pattern} on {} with {builder:?}",
                text.escape_ascii()
            );
        }
    });
}

#[test]
fn a_letter_can_end_lines_of_whole_words() {
    let options = RegexBuilder::default().line_terminator(b'x').clone();
    for (pattern, whole_word) in [(r"\<a\>", false), ("a", true)] {
        let searcher =
            LineSearcher::with_options([pattern], options.clone().whole_word(whole_word));
        let searcher = searcher.unwrap();
        let lines = searcher.lines(b"axb axabx").map(|line| line.unwrap().as_bytes());
        assert_eq!(lines.collect::<Vec<_>>(), [&b"a"[..], b"b a"]);
    }
}

#[test]
fn a_back_reference_that_ignores_case_does_not_run_into_the_terminator() {
    for engine in ENGINES {
        // The shortcuts that a search takes depend on how much text it has seen.
        for padding in [0, 6000] {
            let text = "-+".repeat(padding) + "Xx xX yY";
            let find = |pattern: &str, newline| {
                let mut builder = RegexBuilder::new(pattern);
                builder.case_insensitive(true).line_terminator(b'x').newline(newline);
                let regex = builder.engine(engine).build_fallible().unwrap();
                regex.find(text.as_bytes()).unwrap().map(|found| found.start() - 2 * padding)
            };
            for (pattern, start) in [(r"(.)\1", 6), (r"([^;])\B\1", 6), (r"([a-z])\1", 3)] {
                assert_eq!(find(pattern, true), Some(start), "{pattern} on {engine:?}");
                assert_eq!(find(pattern, false), Some(0), "{pattern} on {engine:?}");
            }
        }
    }
}
