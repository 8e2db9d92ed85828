//! Lists, whole words, whole texts and line search, held to the reference matcher run on one
//! pattern and one line at a time. `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run.

#[path = "support/runner.rs"]
mod runner;
#[path = "support/settings.rs"]
mod settings;
#[allow(dead_code, reason = "the checks of single patterns are not needed here")]
mod support;

use std::cmp::Reverse;
use std::ops::Range;

use orbit_regex::bytes::{Captures, LineSearcher, RegexBuilder, RegexList};
use orbit_regex::{Engine, ErrorCode, Input, instrument};
use proptest::collection::vec;
use proptest::prelude::*;

use runner::for_all;
use support::generate::{Features, generate};
use support::pattern::{Case, Re};
use support::reference::{Groups, reference_match};

const PLAIN: Features = Features { minimal: false, backrefs: false, longest_text: 8 };
const ALL: Features = Features { minimal: true, backrefs: true, ..PLAIN };

/// The usual ones, word characters, a letter's other case, and characters that patterns have.
const TERMINATORS: &[char] = &['\n', '\n', '\0', 'a', 'b', 'A', '_', '7', ' ', '.', '\r'];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Whole {
    Any,
    Word,
    Text,
}

/// Patterns that share their options and their text.
#[derive(Clone, Debug)]
struct ListCase {
    members: Vec<Case>,
    whole: Whole,
}

fn wholes() -> impl Strategy<Value = Whole> {
    prop::sample::select(
        &[Whole::Any, Whole::Any, Whole::Any, Whole::Word, Whole::Word, Whole::Text][..],
    )
}

/// The generator takes the grammar from its first bytes, so every member is given the same ones.
fn lists(features: Features, len: Range<usize>) -> impl Strategy<Value = ListCase> {
    (vec(any::<u8>(), 6), vec(vec(any::<u8>(), 160), len), wholes()).prop_map(
        move |(head, tails, whole)| {
            let cases: Vec<Case> =
                tails.iter().map(|tail| generate(&[&head[..], tail].concat(), features)).collect();
            let members = cases.iter().map(|case| Case { re: case.re.clone(), ..cases[0].clone() });
            ListCase { members: members.collect(), whole }
        },
    )
}

/// Rules with literals long enough for the filter, and a text that has some of them.
fn rule_lists() -> impl Strategy<Value = ListCase> {
    let literals = prop::sample::select(&["aba", "abab", "bAc", "a c", "abcabcab", "cc"][..]);
    let pieces = (vec((literals.clone(), 0..4usize), 8), vec((literals, 0..64usize), 0..3));
    (lists(Features { longest_text: 5, ..ALL }, 2..8), pieces).prop_map(|(list, (own, in_text))| {
        let mut text = list.first().text.clone();
        for (literal, place) in in_text {
            let place = place % (text.len() + 1);
            text.splice(place..place, literal.chars().map(Some));
        }
        let range = list.first().range.start..text.len();
        let rule = |(case, (literal, place)): (&Case, (&'static str, usize))| {
            let mut pieces: Vec<Re> =
                (0..literal.len()).map(|at| Re::Char(&literal[at..=at])).collect();
            let others = match &case.re {
                Re::Concat(others) => others.clone(),
                _ => Vec::new(),
            };
            let place = [0, pieces.len(), 1, 0][place];
            pieces.splice(place..place, others);
            Case {
                re: Re::Concat(pieces),
                text: text.clone(),
                range: range.clone(),
                basic: false,
                ..case.clone()
            }
        };
        ListCase { members: list.members.iter().zip(own).map(rule).collect(), ..list }
    })
}

/// Runs a check as it is, and with thresholds so low that short lists and texts take every path.
fn at_both_sizes(check: impl Fn()) {
    for is_shrunk in [true, false] {
        instrument::shrink_thresholds(is_shrunk);
        check();
    }
}

/// Enough words for a trie, and now and then one pattern of another kind.
fn word_lists() -> impl Strategy<Value = ListCase> {
    let letters = &["a", "a", "a", "b", "b", "c", "A", " ", "é", "€", "z", "z", "z"][..];
    let words = vec(vec(prop::sample::select(letters), 1..6), 66..90);
    (lists(Features { longest_text: 12, ..ALL }, 1..2), words, 0..200usize).prop_map(
        |(list, words, place)| {
            let other = Case { basic: false, ..list.members[0].clone() };
            let word = |letters: Vec<&'static str>| {
                let letters =
                    letters.into_iter().map(|c| if other.utf8 || c.is_ascii() { c } else { "b" });
                Case { re: Re::Concat(letters.map(Re::Char).collect()), ..other.clone() }
            };
            let mut members: Vec<Case> = words.into_iter().map(word).collect();
            if place < members.len() {
                members.insert(place, other.clone());
            }
            ListCase { members, ..list }
        },
    )
}

fn spelling(case: &Case) -> String {
    case.builder().build_fallible().unwrap().to_string()
}

fn spans(groups: &Captures<'_>) -> Groups {
    groups.iter().map(|group| group.map(|group| group.range())).collect()
}

/// The same tree with `offset` added to the number of every group.
fn renumbered(re: &Re, offset: usize) -> Re {
    let all = |children: &[Re]| children.iter().map(|child| renumbered(child, offset)).collect();
    match re {
        Re::Group(index, body) => Re::Group(index + offset, Box::new(renumbered(body, offset))),
        Re::Concat(pieces) => Re::Concat(all(pieces)),
        Re::Alt(branches) => Re::Alt(all(branches)),
        &Re::Repeat { ref body, min, max, minimal } => {
            Re::Repeat { body: Box::new(renumbered(body, offset)), min, max, minimal }
        }
        leaf => leaf.clone(),
    }
}

impl ListCase {
    fn first(&self) -> &Case {
        &self.members[0]
    }

    fn with(&self, change: impl Fn(Case) -> Case) -> Self {
        Self { members: self.members.iter().cloned().map(change).collect(), ..*self }
    }

    fn configure(&self, mut builder: RegexBuilder) -> RegexBuilder {
        builder.whole_word(self.whole == Whole::Word).whole_text(self.whole == Whole::Text);
        builder
    }

    /// The default, the DFAs with and without room for states, and the NFA.
    fn builders(&self) -> Vec<RegexBuilder> {
        let mut all = vec![self.configure(self.first().builder()); 4];
        all[1].engine(Engine::Dfa);
        all[2].engine(Engine::Dfa).cache_limit(0);
        all[3].engine(Engine::Nfa);
        all
    }

    fn patterns(&self) -> Vec<String> {
        self.members.iter().map(spelling).collect()
    }

    /// Each member's own match.
    fn references(&self) -> Vec<Option<Groups>> {
        let looks = match self.whole {
            Whole::Any => return self.members.iter().map(reference_match).collect(),
            Whole::Word => ["no word before", "no word after"],
            Whole::Text => [r"\`", r"\'"],
        };
        let [before, after] = looks.map(Re::Look);
        let surrounded = |case: &Case| {
            let re = Re::Concat(vec![before.clone(), case.re.clone(), after.clone()]);
            reference_match(&Case { re, ..case.clone() })
        };
        self.members.iter().map(surrounded).collect()
    }

    fn best(&self) -> Option<(usize, Groups)> {
        let found =
            self.references().into_iter().enumerate().filter_map(|(n, groups)| Some((n, groups?)));
        found.min_by_key(|(n, groups)| {
            groups[0].as_ref().map(|span| (span.start, Reverse(span.end), *n))
        })
    }

    /// Each match after the one before, but for an empty one where that ended.
    fn successive(&self) -> Vec<(usize, Groups)> {
        let Case { range, anchored, .. } = self.first();
        let chars_before = |end| (0..).find(|&n| self.first().in_bytes(0..n).end == end).unwrap();
        let (mut all, mut start, mut previous_end) = (Vec::new(), range.start, None);
        while start <= range.end {
            let Some(found) = self.with(|case| Case { range: start..range.end, ..case }).best()
            else {
                break;
            };
            let span = found.1[0].clone().unwrap();
            all.extend((previous_end.replace(span.end) != Some(span.end)).then_some(found));
            start = chars_before(span.end) + usize::from(span.is_empty());
            if span.is_empty() && *anchored {
                break;
            }
        }
        all
    }

    fn check_searches(&self) {
        let bytes = self.first().bytes();
        let input = self.first().input(&bytes);
        let references = self.references();
        let matching: Vec<usize> =
            (0..references.len()).filter(|&n| references[n].is_some()).collect();
        let (successive, patterns) = (self.successive(), self.patterns());
        for builder in self.builders() {
            let list = RegexList::with_options(&patterns, &builder).unwrap();
            // The second round runs on the transitions that the first one built.
            for _ in 0..2 {
                assert_eq!(list.search_is_match(input).unwrap(), !matching.is_empty());
                assert_eq!(list.search_matches(input).unwrap(), matching);
                let first = list.search_first_pattern_captures(input).unwrap();
                assert_eq!(
                    first.map(|(n, groups)| (n, Some(spans(&groups)))),
                    matching.first().map(|&n| (n, references[n].clone()))
                );
                let found = list.search(input).unwrap().map(|(n, found)| (n, Some(found.range())));
                assert_eq!(found, successive.first().map(|(n, groups)| (*n, groups[0].clone())));
                let all = list.search_captures_iter(input).map(Result::unwrap);
                assert_eq!(
                    all.map(|(n, groups)| (n, spans(&groups))).collect::<Vec<_>>(),
                    successive
                );
            }
        }
        let alone = self.configure(self.first().builder()).build_fallible().unwrap();
        assert_eq!(alone.search_captures(input).unwrap().as_ref().map(spans), references[0]);
    }

    /// `breaks` are the places in the text at which the terminator is put. With `crlf`, a CR comes
    /// before some of them, and there is one elsewhere.
    fn check_lines(&self, terminator: char, breaks: &[usize], crlf: bool) {
        let mut text = self.first().text.clone();
        for (n, place) in breaks.iter().enumerate() {
            let units = [Some('\r'), Some(terminator)];
            let (at, units) = (
                place % (text.len() + 1),
                match n % 4 {
                    0 | 1 if crlf => &units[..],
                    2 if crlf => &units[..1],
                    _ => &units[1..],
                },
            );
            text.splice(at..at, units.iter().copied());
        }
        // The newline option is about the terminator, of which a line has none.
        let whole = Case { text: text.clone(), newline: false, ..self.first().clone() };
        let (mut expected, mut start) = (Vec::new(), 0);
        for line in text.split_inclusive(|&unit| unit == Some(terminator)) {
            let without_cr = line.strip_suffix(&[Some('\r'), Some(terminator)]).filter(|_| crlf);
            let bare = without_cr.or(line.strip_suffix(&[Some(terminator)])).unwrap_or(line);
            let alone =
                self.with(|case| Case { text: bare.to_vec(), newline: false, ..case }.plain());
            expected.extend(alone.best().map(|_| whole.in_bytes(start..start + bare.len())));
            start += line.len();
        }
        let (bytes, patterns) = (whole.bytes(), self.patterns());
        for mut builder in self.builders() {
            let searcher = LineSearcher::with_options(
                &patterns,
                builder.line_terminator(terminator as u8).crlf(crlf),
            );
            let found: Vec<_> =
                searcher.unwrap().lines(&bytes).map(|line| line.unwrap().range()).collect();
            assert_eq!(found, expected, "in {}", bytes.escape_ascii());
        }
    }

    /// The members as the branches of one pattern, with their groups numbered through.
    fn joined(&self, mut groups: usize, prefix: &[Re]) -> Re {
        let mut branches = Vec::new();
        for case in &self.members {
            let re = renumbered(&case.re, groups);
            groups += case.groups();
            let own = if let Re::Alt(own) = re { own } else { vec![re] };
            branches.extend(own.into_iter().map(|re| {
                let pieces = if let Re::Concat(pieces) = re { pieces } else { vec![re] };
                Re::Concat([prefix, &pieces].concat())
            }));
        }
        Re::Alt(branches)
    }
}

#[test]
fn a_list_gives_the_best_of_its_patterns_own_matches() {
    for_all(prop_oneof![lists(PLAIN, 1..6), lists(ALL, 1..5)], 1000, |list| {
        at_both_sizes(|| list.check_searches())
    });
}

#[test]
fn so_does_a_list_of_words() {
    for_all(word_lists(), 150, |list| at_both_sizes(|| list.check_searches()));
}

#[test]
fn so_does_a_list_of_rules_with_literals() {
    for_all(rule_lists(), 400, |list| at_both_sizes(|| list.check_searches()));
}

#[test]
fn a_buffer_gives_the_lines_that_match_alone() {
    let lists = prop_oneof![4 => lists(PLAIN, 1..4), 4 => lists(ALL, 1..4), 3 => rule_lists(), 1 => word_lists()];
    let strategy = (lists, prop::sample::select(TERMINATORS), vec(0..64usize, 0..5), any::<bool>());
    for_all(strategy, 1000, |(list, terminator, breaks, crlf)| {
        at_both_sizes(|| list.check_lines(terminator, &breaks, crlf))
    });
}

/// Branches that begin alike are merged, and those with groups share columns, also in a loop.
#[test]
fn a_wide_alternation_keeps_its_groups() {
    let extended = |features| lists(Features { longest_text: 5, ..features }, 2..14);
    let lists = prop_oneof![extended(PLAIN), extended(Features { minimal: true, ..PLAIN })];
    for_all((lists, 0..3usize, 0..3usize), 400, |(list, prefix, wrapping)| {
        let star = |body| Re::Repeat {
            body: Box::new(body),
            min: 0,
            max: None,
            minimal: list.first().swap_minimal,
        };
        let prefix = [vec![], vec![Re::Char(".")], vec![star(Re::Char("a"))]][prefix].clone();
        // A BRE's `^` is an anchor only at the start of a branch.
        let prefix = if list.first().basic { &[][..] } else { &prefix };
        let re = match wrapping {
            0 => list.joined(0, prefix),
            1 => star(Re::Group(1, Box::new(list.joined(1, prefix)))),
            _ => {
                // The same alternation again, as one more of its own branches.
                let groups: usize = list.members.iter().map(Case::groups).sum();
                let Re::Alt(mut branches) = list.joined(0, &[Re::Char("b")][..prefix.len()]) else {
                    unreachable!()
                };
                branches.push(Re::Group(groups + 1, Box::new(list.joined(groups + 1, prefix))));
                Re::Alt(branches)
            }
        };
        support::check_search(&Case { re, ..list.first().clone() });
    });
}

#[test]
fn a_long_alternation_of_words_runs_on_a_trie() {
    let frames =
        &[None, Some(["", ""]), Some([r"\<", r"\>"]), Some(["^", ""]), Some([r"\B", "$"])][..];
    for_all((word_lists(), prop::sample::select(frames)), 150, |(mut list, frame)| {
        let is_word = |re: &Re| {
            re.children()
                .iter()
                .all(|re| matches!(re, Re::Char(c) if c.chars().count() == 1 && *c != "."))
        };
        list.members.retain(|case| {
            matches!(&case.re, Re::Concat(letters) if !letters.is_empty()) && is_word(&case.re)
        });
        let mut words: Vec<Re> = list.members.iter().map(|case| case.re.clone()).collect();
        let padding = Re::Concat(vec![Re::Char("zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz"); 64]);
        words.push(padding);
        let re = match frame {
            None => Re::Alt(words),
            Some([before, after]) => {
                let look = |look: &'static str| (!look.is_empty()).then_some(Re::Look(look));
                let pieces =
                    [look(before), Some(Re::Group(1, Box::new(Re::Alt(words)))), look(after)];
                Re::Concat(pieces.into_iter().flatten().collect())
            }
        };
        let list = ListCase { members: vec![Case { re, ..list.first().clone() }], ..list };
        let regex = list.configure(list.first().builder()).build().unwrap();
        assert!(regex.plan().contains("trie"), "{}", regex.plan());
        list.check_searches();
        let bytes = list.first().bytes();
        let streamed = regex.find_in_reader(&bytes[..]).unwrap().and_then(|found| found.get(0));
        assert_eq!(
            streamed,
            regex.find(&bytes).map(|found| found.start() as u64..found.end() as u64)
        );
    });
}

#[test]
fn an_alternation_of_rules_with_loops_is_filtered_by_their_literals() {
    let features = |list: &ListCase| list.patterns().iter().all(|text| !text.contains(r"\"));
    let filtered = std::cell::Cell::new(0);
    for_all(
        (rule_lists().prop_filter("no back-reference", features), 0..2usize),
        300,
        |(mut list, grouping)| {
            let any =
                Re::Repeat { body: Box::new(Re::Char(".")), min: 0, max: None, minimal: false };
            let loops =
                [Re::Char("a"), Re::Char("b"), Re::Char("a"), any].into_iter().cycle().take(15);
            list.members.push(Case { re: Re::Concat(loops.collect()), ..list.first().clone() });
            let re = list.joined(grouping, &[]);
            let re = if grouping == 1 { Re::Group(1, Box::new(re)) } else { re };
            let list = ListCase { members: vec![Case { re, ..list.first().clone() }], ..list };
            instrument::shrink_thresholds(true);
            list.check_searches();
            list.check_lines('\n', &[3, 9], false);
            filtered.set(
                filtered.get()
                    + usize::from(instrument::taken().contains(&instrument::FastPath::BranchList)),
            );
        },
    );
    assert!(filtered.get() > 50, "{filtered:?}");
}

/// Distinct words of seven letters, and a dot after every tenth.
fn dictionary(words: u64) -> Vec<String> {
    let word = |n: u64| {
        let letter = |place| char::from(b'a' + (n * 2_654_435_761 / 26u64.pow(place) % 26) as u8);
        (0..7).map(letter).collect::<String>() + if n % 10 == 0 { r"\." } else { "" }
    };
    (0..words).map(word).collect()
}

#[test]
fn a_dictionary_compiles_with_the_default_limits() {
    let words = dictionary(200_000);
    let text = format!("{}x {}. {}", &words[10][..7], &words[20][..7], words[199_999]);
    let list = orbit_regex::RegexList::new(&words).unwrap();
    assert_eq!(list.matches(&text).unwrap(), [20, 199_999]);
    assert!(list.memory_usage() < 64 << 20);
    let regex = orbit_regex::Regex::new(&words.join("|")).unwrap();
    assert_eq!(
        regex.find_iter(&text).map(|found| found.range()).collect::<Vec<_>>(),
        [9..17, 18..25]
    );
}

#[test]
fn other_patterns_leave_no_letters_among_thousands_of_words() {
    let word = |n: u32| format!("{n:014b}").replace('0', "a").replace('1', "b");
    for other in [r"ERROR_Log-42\.[0-9]+", r"é€😀cdefg\.x*", r"cdefghijk\w"] {
        for place in [0, 4500, 9000] {
            let mut patterns: Vec<String> = (0..9000).map(word).collect();
            patterns.insert(place, other.into());
            let list = orbit_regex::RegexList::new(&patterns).unwrap();
            for c in other.chars() {
                let text = c.to_string().repeat(14);
                assert_eq!(list.matches(&text).unwrap(), [], "{text}");
                let text = format!("ab{text}{}{c}", word(77));
                assert_eq!(list.matches(&text).unwrap(), [77 + usize::from(place == 0)], "{text}");
            }
        }
    }
}

#[test]
fn words_ignore_case_beyond_ascii() {
    let words = [dictionary(100), vec!["kiss".into(), "ÉTÉ".into()]].concat();
    let options = orbit_regex::RegexBuilder::default().case_insensitive(true).clone();
    let list = orbit_regex::RegexList::with_options(words, &options).unwrap();
    let found = list.find_iter("\u{212a}I\u{17f}s été").map(Result::unwrap);
    assert_eq!(
        found.map(|(n, found)| (n, found.range())).collect::<Vec<_>>(),
        [(100, 0..7), (101, 8..13)]
    );
}

#[test]
fn a_long_list_is_refused_only_for_what_its_intervals_add() {
    let options = RegexBuilder::default().size_limit(1000).clone();
    let addresses = (0..1000).map(|n| format!("10.0.{n}.1"));
    assert_eq!(
        RegexList::with_options(addresses, &options).unwrap().matches(b"10.0.77.1").unwrap(),
        [77]
    );
    let error = RegexList::with_options(["a{400}"; 3], &options).unwrap_err();
    assert_eq!((error.pattern(), error.error().code()), (None, ErrorCode::Space));
    let error = RegexList::with_options(["a", "a{900}"], &options).unwrap_err();
    assert_eq!((error.pattern(), error.error().code()), (Some(1), ErrorCode::Space));
}

#[test]
fn a_pattern_whose_groups_need_too_much_memory_is_refused_at_once() {
    let error = RegexList::new(["a".to_owned(), "(a*)".repeat(20_000)]).unwrap_err();
    assert_eq!((error.pattern(), error.error().code()), (Some(1), ErrorCode::Space));
}

#[test]
fn an_empty_list_matches_nothing() {
    let searcher = LineSearcher::new([""; 0]).unwrap();
    assert_eq!(searcher.lines(b"a\n\n").count(), 0);
    assert!(searcher.as_list().is_empty() && searcher.as_list().find(b"").unwrap().is_none());
}

#[test]
fn a_line_that_runs_out_of_budget_does_not_end_the_search() {
    let options = RegexBuilder::default().backref_work_limit(1000).clone();
    let searcher = LineSearcher::with_options(["x", r"^(a*)(a*)(a*)b\1\2\3$"], &options).unwrap();
    let text = format!("aba\n{}b{}\nx", "a".repeat(60), "a".repeat(61));
    let lines = searcher.lines(text.as_bytes());
    let found: Vec<_> =
        lines.map(|line| line.map(|l| l.range()).map_err(|e| (e.pattern(), e.line()))).collect();
    assert_eq!(found, [Ok(0..3), Err((Some(1), Some(4..126))), Ok(127..128)]);
}

#[test]
fn tokens_longer_than_the_first_guess_keep_their_rule() {
    let list = orbit_regex::RegexList::new(["a", "a*b", "(a+)c", "a+c"]).unwrap();
    let text = format!("{0}b{0}c{0}", "a".repeat(100));
    let tokens = list.search_iter(Input::new(text.as_str()).anchored(true)).map(Result::unwrap);
    let tokens: Vec<_> = tokens.map(|(rule, found)| (rule, found.len())).collect();
    assert_eq!(tokens, [vec![(1, 101), (2, 101)], vec![(0, 1); 100]].concat());
}
