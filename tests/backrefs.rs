//! The backtracker's shortcuts, on generated patterns of the shapes that they are for.
//! `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run.

#[path = "generators/random.rs"]
#[allow(dead_code, reason = "shared with other tests")]
mod random;
#[path = "support/settings.rs"]
mod settings;
#[allow(dead_code, reason = "shared with other tests")]
mod support;

use std::collections::BTreeMap;

use orbit_regex::bytes::{Captures, FallibleRegex};
use orbit_regex::{Engine, instrument};

use random::Random;
use settings::setting;
use support::pattern::{Case, Re, Unit};
use support::reference::{Groups, reference_match};

struct Generator {
    random: Random,
    utf8: bool,
    /// No repetition is unlimited, so that a match has a greatest length.
    is_short: bool,
    groups: usize,
    closed: Vec<usize>,
}

fn repeat(body: Re, (min, max): (usize, Option<usize>)) -> Re {
    Re::Repeat { body: Box::new(body), min, max, minimal: false }
}

impl Generator {
    fn case(&mut self, longest_text: usize) -> Case {
        (self.utf8, self.is_short) = (self.random.one_in(2), self.random.one_in(4));
        let re = loop {
            (self.groups, self.closed) = (0, Vec::new());
            let re = if self.random.one_in(6) {
                Re::Alt(vec![self.branch(), self.branch()])
            } else {
                self.branch()
            };
            if (1..=9).any(|group| re.refers_to(group)) {
                break re;
            }
        };
        let text = self.text(longest_text);
        let start = if self.random.one_in(8) { self.random.below(text.len() + 1) } else { 0 };
        let cut = if self.random.one_in(8) { self.random.below(text.len() - start + 1) } else { 0 };
        let [ignore_case, newline, anchored, not_bol, not_eol] =
            [4, 3, 12, 12, 12].map(|odds| self.random.one_in(odds));
        Case {
            re,
            basic: false,
            gnu: false,
            utf8: self.utf8,
            ignore_case,
            newline,
            swap_minimal: false,
            range: start..text.len() - cut,
            text,
            invalid: b"\xff",
            anchored,
            not_bol,
            not_eol,
        }
    }

    /// Much of the text repeats what came before, so that back-references match.
    fn text(&mut self, longest: usize) -> Vec<Unit> {
        let len = self.random.below(longest + 1);
        let mut text: Vec<Unit> = Vec::new();
        while text.len() < len {
            if !text.is_empty() && self.random.one_in(4) {
                let from = self.random.below(text.len());
                text.extend_from_within(from..);
            } else if self.random.one_in(10) {
                // The Kelvin sign is `k` when case is ignored, but is three bytes long.
                let rare = [
                    Some('\n'),
                    Some('A'),
                    None,
                    Some('é'),
                    Some('É'),
                    Some('k'),
                    Some('\u{212a}'),
                ];
                text.push(rare[self.random.below(if self.utf8 { 7 } else { 3 })]);
            } else {
                text.push(Some(self.random.pick(&['a', 'a', 'b', 'b', 'c', ' '])));
            }
        }
        text.truncate(len);
        text
    }

    fn branch(&mut self) -> Re {
        let mut pieces = Vec::new();
        if self.random.one_in(3) {
            pieces.push(Re::Look(self.random.pick(&["^", "^", r"\b", r"\<"])));
        }
        for _ in 0..2 + self.random.below(4) {
            pieces.push(self.piece(true));
        }
        if self.random.one_in(3) {
            pieces.push(Re::Look(self.random.pick(&["$", "$", r"\b", r"\'"])));
        }
        Re::Concat(pieces)
    }

    fn piece(&mut self, may_be_group: bool) -> Re {
        match self.random.below(if may_be_group { 20 } else { 14 }) {
            ..4 if !self.closed.is_empty() => {
                let copy = Re::BackRef(self.random.pick(&self.closed));
                if self.random.one_in(8) { repeat(copy, self.bounds()) } else { copy }
            }
            ..7 => self.character(),
            7 if !self.is_short => Re::Repeat {
                body: Box::new(self.character()),
                min: self.random.below(2),
                max: None,
                minimal: self.random.one_in(2),
            },
            7..13 => repeat(self.character(), self.bounds()),
            13 => Re::Look(self.random.pick(&[r"\b", r"\B", r"\>", "$"])),
            _ => {
                self.groups += 1;
                let index = self.groups;
                let body = match self.random.below(8) {
                    0 => Re::Alt(vec![self.piece(false), self.piece(false)]),
                    1..4 => Re::Concat(vec![self.piece(false), self.piece(false)]),
                    _ => self.piece(false),
                };
                self.closed.extend((index <= 9).then_some(index));
                let group = Re::Group(index, Box::new(body));
                if self.random.one_in(4) { repeat(group, self.bounds()) } else { group }
            }
        }
    }

    fn character(&mut self) -> Re {
        Re::Char(self.random.pick(&[".", ".", ".", ".", "[ab]", r"\w", "[^ ]", "a", "b", " "]))
    }

    fn bounds(&mut self) -> (usize, Option<usize>) {
        if self.is_short {
            return self.random.pick(&[(0, Some(1)), (1, Some(1)), (2, Some(2))]);
        }
        self.random.pick(&[(0, None), (0, None), (1, None), (1, None), (0, Some(1)), (1, Some(3))])
    }
}

fn cases(default_count: u32, longest_text: usize) -> impl Iterator<Item = Case> {
    let random = Random(setting("ORBIT_SEED").unwrap_or(2).into());
    let mut generator =
        Generator { random, utf8: false, is_short: false, groups: 0, closed: Vec::new() };
    (0..setting("ORBIT_CASES").unwrap_or(default_count)).map(move |number| {
        // The memo is then used almost at once.
        instrument::shrink_thresholds(number % 4 != 0);
        generator.case(longest_text)
    })
}

/// `Auto` runs the backtracker alone on a short text, and `Dfa` asks the looser pattern first.
/// `Backtrack` asks it only about costly starts.
fn regexes(case: &Case) -> [FallibleRegex; 3] {
    [Engine::Auto, Engine::Dfa, Engine::Backtrack]
        .map(|engine| case.builder().engine(engine).build_fallible().unwrap())
}

fn spans(groups: Captures<'_>) -> Groups {
    groups.iter().map(|group| group.map(|group| group.range())).collect()
}

#[test]
fn every_shortcut_agrees_with_the_reference() {
    let mut matches_by_shortcut: BTreeMap<String, usize> = BTreeMap::new();
    for case in cases(2000, 16) {
        let (expected, bytes) = (reference_match(&case), case.bytes());
        let (input, regexes) = (case.input(&bytes), regexes(&case));
        for regex in &regexes {
            assert_eq!(regex.search_captures(input).unwrap().map(spans), expected, "{case:?}");
            assert_eq!(regex.search_is_match(input).unwrap(), expected.is_some(), "{case:?}");
        }
        // With this little memory, the memo and the completions that lost are freed in mid-search.
        let cramped =
            case.builder().engine(Engine::Backtrack).backref_memory_limit(1500).build_fallible();
        if let Ok(groups) = cramped.unwrap().search_captures(input) {
            assert_eq!(groups.map(spans), expected, "with little memory: {case:?}");
        }
        let plan = regexes[0].plan();
        let shortcuts =
            plan.lines().filter(|line| line.starts_with("Starts:") || line.starts_with("Loops:"));
        for shortcut in shortcuts.filter(|_| expected.is_some()) {
            *matches_by_shortcut.entry(shortcut.to_owned()).or_default() += 1;
        }
    }
    assert_eq!(matches_by_shortcut.len(), 5, "{matches_by_shortcut:#?}");
    assert!(matches_by_shortcut.values().all(|&count| count >= 10), "{matches_by_shortcut:#?}");
}

#[test]
fn what_an_iteration_remembers_changes_no_match() {
    for case in cases(400, 120) {
        let (bytes, case) = (case.bytes(), case.plain());
        let regexes = regexes(&case);
        let mut expected = Vec::new();
        let (mut from, mut previous_end) = (0, None);
        while let Some(groups) =
            regexes[0].search_captures(case.input(&bytes).range(from..)).unwrap()
        {
            let whole = groups.get_match();
            if !whole.is_empty() || previous_end != Some(whole.end()) {
                expected.push(spans(groups));
            }
            (from, previous_end) = (whole.end() + usize::from(whole.is_empty()), Some(whole.end()));
        }
        for regex in &regexes {
            let found: Vec<Groups> =
                regex.captures_iter(&bytes).map(|g| spans(g.unwrap())).collect();
            assert_eq!(found, expected, "{case:?}");
        }
    }
}

/// Each of these is quadratic without one of the shortcuts, or without the memo.
#[test]
fn long_runs_before_a_reference_are_linear() {
    for pattern in [r"(.*)\1", r"^(.*)\1b$", r".*([ab])a\1$", r"([ab])a*\1$"] {
        let [short, long] = [40_000, 320_000].map(|count| {
            let regex = FallibleRegex::new(pattern).unwrap();
            let before = instrument::steps();
            regex.find(format!("{}b", "a".repeat(count + 1)).as_bytes()).unwrap();
            instrument::steps() - before
        });
        assert!(long <= 10 * short, "{pattern}: {short} steps, then {long}");
    }
}

/// No reference is to a group inside the loops, so each offset need be tried only once.
#[test]
fn nested_and_ambiguous_loops_before_a_reference_are_linear() {
    let loops = [
        "(.*)*",
        "(.+)+",
        "((.*)*)*",
        "(.*.*)*",
        "(.*b?)*",
        "(.*|a)*",
        "(.|..)*",
        "((..)*.?)*",
        "(.*)(.*)(.*)",
        "(.*){3}",
        "(.*?)*",
        "(.*)*?",
        "(.*?.*)*",
        "(.{0,9})*",
        "([a-z ]*.?)+",
    ];
    for (loops, ending) in loops.iter().flat_map(|it| ["\"", "\" x", "'"].map(|end| (it, end))) {
        let [short, long] = [500, 4000].map(|count| {
            let regex = FallibleRegex::new(&format!(r#"(["']){loops}\1"#)).unwrap();
            let text = format!("\"{}{ending}", "ab ".repeat(count));
            let before = instrument::steps();
            let found = regex.find(text.as_bytes()).unwrap().map(|found| found.range());
            assert_eq!(found, (ending != "'").then_some(0..3 * count + 2), "{loops}");
            instrument::steps() - before
        });
        assert!(long <= 10 * short, "{loops} before {ending}: {short} steps, then {long}");
    }
}
