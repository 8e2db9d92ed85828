//! Generated patterns with every construct of the syntax, on texts of the characters that they
//! treat differently. `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run.

use orbit_regex::{Engine, LineSearcher, RegexList, bytes, instrument};

use crate::random::Random;
use crate::rust;
use crate::settings::setting;

/// The Kelvin sign is `k` only to Unicode, the accent is part of a word only to Rust, and the
/// Arabic digit is a `\d` only to Unicode.
const CHARACTERS: &str = "aaabbkK\u{212a}éÉ\u{301}٣1_ -.\n\n\r\r中😀";
const ATOMS: &[&str] = &[
    "a",
    "a",
    "b",
    "k",
    "K",
    "é",
    "😀",
    "ab",
    " ",
    r"\ ",
    r"\n",
    r"\r",
    r"\.",
    r"\x61",
    r"\u{e9}",
    r"\xE9",
    ".",
    ".",
    r"\d",
    r"\D",
    r"\w",
    r"\W",
    r"\s",
    r"\S",
    r"\pL",
    r"\P{Lu}",
    r"\p{Han}",
    "[ab]",
    "[^a]",
    "[^k]",
    "[a-zé]",
    r"[\w&&[^a]]",
    "[a-k--b]",
    "[ab~~bk]",
    "[[:upper:]]",
    "[[:^alpha:]]",
    r"[^\s\S]",
    r"[\d-]",
    r"[\x80-\xff]",
];
const LOOKS: &[&str] = &[
    "^",
    "$",
    "^",
    "$",
    r"\A",
    r"\z",
    r"\b",
    r"\B",
    r"\<",
    r"\>",
    r"\b{start}",
    r"\b{end}",
    r"\b{start-half}",
    r"\b{end-half}",
];
const FLAGS: &[&str] =
    &["i", "-i", "m", "s", "U", "-u", "-u", "u", "x", "mR", "mR", "R", "im-s", "i-u"];
const OPERATORS: &[&str] =
    &["*", "+", "?", "*?", "+?", "??", "{2}", "{0}", "{1,}", "{0,2}", "{1,3}?"];

fn pattern(random: &mut Random, depth: usize) -> String {
    let branch = |random: &mut Random| -> String {
        (0..random.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4])).map(|_| piece(random, depth)).collect()
    };
    let mut all =
        if random.one_in(3) { format!("(?{})", random.pick(FLAGS)) } else { String::new() };
    all += &branch(random);
    while random.one_in(4) {
        all = format!("{all}|{}", branch(random));
    }
    all
}

fn piece(random: &mut Random, depth: usize) -> String {
    let atom = match random.below(if depth == 0 { 9 } else { 12 }) {
        0 if random.one_in(3) => return format!("(?{})", random.pick(FLAGS)),
        0..3 => return random.pick(LOOKS).into(),
        3..9 => random.pick(ATOMS).into(),
        9 => format!("({})", pattern(random, depth - 1)),
        10 => format!("(?:{})", pattern(random, depth - 1)),
        _ => format!("(?{}:{})", random.pick(FLAGS), pattern(random, depth - 1)),
    };
    if random.one_in(3) { atom + random.pick(OPERATORS) } else { atom }
}

fn text(random: &mut Random) -> String {
    (0..random.below(12)).map(|_| random.pick_char(CHARACTERS)).collect()
}

/// Half of the cases run with the thresholds shrunk, so that these short texts take the fast paths.
fn for_all(default_count: u32, mut check: impl FnMut(&mut Random)) {
    let seed = u64::from(setting("ORBIT_SEED").unwrap_or(2));
    for number in 0..setting("ORBIT_CASES").unwrap_or(default_count) {
        instrument::shrink_thresholds(number % 2 == 0);
        check(&mut Random(seed << 32 | u64::from(number)));
    }
}

#[test]
fn a_pattern_is_accepted_and_starts_its_match_as_in_regex() {
    let mut matches = 0;
    for_all(1500, |random| {
        let (pattern, ignore_case, newline) =
            (pattern(random, 2), random.one_in(5), random.one_in(5));
        let theirs = regex::RegexBuilder::new(&pattern)
            .case_insensitive(ignore_case)
            .multi_line(newline)
            .build();
        let mut builder = rust::<str>(&pattern);
        builder.case_insensitive(ignore_case).newline(newline);
        // `regex` also refuses a class of which only a part holds stray bytes, as in `[^\s\S]`.
        let may_differ =
            theirs.as_ref().is_err_and(|error| error.to_string().contains("invalid UTF-8"));
        assert!(builder.check().is_ok() == theirs.is_ok() || may_differ, "{pattern:?}: {theirs:?}");
        let Ok(theirs) = theirs else { return };
        let engines = [Engine::Auto, Engine::Nfa, Engine::Dfa, Engine::TaggedDfa];
        let ours = engines.map(|engine| builder.engine(engine).build().unwrap());
        // `regex` forgets its last groups if they are repeated zero times.
        let has_all_groups = ours[0].captures_len() == theirs.captures_len();
        assert!(has_all_groups || pattern.contains("{0}"), "{pattern:?}");
        for text in (0..20).map(|_| text(random)) {
            let expected = theirs.find(&text).map(|found| found.start());
            for ours in &ours {
                let found = ours.captures(&text).map(|groups| groups.get_match().range());
                assert_eq!(found.clone().map(|it| it.start), expected, "{builder:?} on {text:?}");
                assert_eq!(ours.find(&text).map(|it| it.range()), found, "{pattern:?} on {text:?}");
                assert_eq!(ours.is_match(&text), found.is_some(), "{pattern:?} on {text:?}");
                let mut stream = ours.stream();
                text.as_bytes().chunks(2).any(|chunk| stream.feed(chunk));
                let streamed = stream.finish().and_then(|groups| groups.get(0));
                let streamed = streamed.map(|it| it.start as usize..it.end as usize);
                assert_eq!(streamed, found, "{pattern:?} on a stream of {text:?}");
            }
            matches += usize::from(expected.is_some());
        }
    });
    assert!(matches > 0);
}

#[test]
fn so_does_one_for_bytes() {
    for_all(1000, |random| {
        let (pattern, unicode) = (pattern(random, 2), random.one_in(2));
        let theirs = regex::bytes::RegexBuilder::new(&pattern).unicode(unicode).build();
        let ours = rust::<[u8]>(&pattern).utf8(unicode).build();
        if ours.as_ref().is_err_and(|error| error.message().contains("words are ASCII")) {
            return assert!(pattern.contains("-u") || pattern.contains("(?u"), "{pattern:?}");
        }
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{pattern:?}: {ours:?}, {theirs:?}");
        let (Ok(ours), Ok(theirs)) = (ours, theirs) else { return };
        // In UTF-8 these do not match inside a character here, and take a stray byte for no word.
        let sees_no_word = unicode && (pattern.contains(r"\B") || pattern.contains("-half"));
        for _ in 0..20 {
            let stray = random.pick(&[&b""[..], b"", b"\xff", b"\xe9"]);
            let text = [text(random).as_bytes(), stray, text(random).as_bytes()].concat();
            if !sees_no_word || text.is_ascii() {
                let (found, shown) = (ours.find(&text).map(|it| it.start()), text.escape_ascii());
                let expected = theirs.find(&text).map(|it| it.start());
                assert_eq!(found, expected, "{pattern:?}, Unicode {unicode}, on \"{shown}\"");
            }
        }
    });
}

#[test]
fn lists_and_lines_match_as_in_a_regex_set() {
    for_all(400, |random| {
        let is_usable = |it: &String| regex::Regex::new(it).is_ok();
        let count = random.within(1..6);
        let mut patterns: Vec<String> =
            (0..count).map(|_| pattern(random, 1)).filter(is_usable).collect();
        if random.one_in(4) {
            patterns.extend((0..70).map(|_| regex::escape(&(text(random) + &text(random) + "b"))));
        }
        let ignore_case = random.one_in(3);
        let theirs =
            regex::RegexSetBuilder::new(&patterns).case_insensitive(ignore_case).build().unwrap();
        let options = rust::<str>("").case_insensitive(ignore_case).clone();
        let list = RegexList::with_options(&patterns, &options).unwrap();
        let searcher = LineSearcher::with_options(&patterns, &options).unwrap();
        for text in (0..20).map(|_| text(random)) {
            let expected = Vec::from_iter(theirs.matches(&text));
            assert_eq!(list.matches(&text).unwrap(), expected, "{patterns:?} on {text:?}");
            let lines = searcher.lines(&text).map(|line| line.unwrap().as_str());
            let expected = text.split_terminator('\n').filter(|line| theirs.is_match(line));
            assert_eq!(Vec::from_iter(lines), Vec::from_iter(expected), "{patterns:?} on {text:?}");
        }
    });
}

#[test]
fn one_rule_about_bytes_leaves_the_others_their_unicode() {
    let options = rust::<[u8]>("").case_insensitive(true).clone();
    let words = (0..100).map(|n| format!("é{n}k"));
    let patterns = [r"(?-u:\xA9)".to_owned(), r"^\pL".to_owned()].into_iter().chain(words);
    let list = bytes::RegexList::with_options(patterns, &options).unwrap();
    assert_eq!(list.matches("É7\u{212a} é".as_bytes()).unwrap(), [0, 1, 9]);
}
