//! Every engine against the plain NFA, on texts long enough to reach the fast paths.
//!
//! `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run, and `ORBIT_CASE` runs only the
//! case with that number.

mod patterns;
mod questions;
mod random;
#[path = "../support/settings.rs"]
mod settings;
mod texts;

use std::fmt;

use orbit_regex::bytes::{FallibleRegex, Input, RegexBuilder};
use orbit_regex::{Engine, ErrorCode};

use patterns::{Node, Patterns};
use questions::{Call, Groups, Question, questions, spans};
use random::Random;
use settings::setting;
use texts::Texts;

/// One case in `LONG_ODDS` has a text of at least this length, to pass the slowest warm-ups.
const LONG_TEXT: usize = 70_000;
const LONG_ODDS: usize = 25;
/// The backtracker may give up on a pattern that the automata take in their stride.
const BACKTRACKER_STEPS: u64 = 100_000;

struct Case {
    /// Says how to run this case alone, and what its pattern is.
    label: String,
    builder: RegexBuilder,
    text: Vec<u8>,
    random: Random,
}

/// Names the case when the library itself panics.
impl Drop for Case {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in {self}");
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, on {} bytes", self.label, self.text.len())
    }
}

fn cases(default_count: u32, make: fn(&mut Patterns<'_>) -> Node) -> impl Iterator<Item = Case> {
    let seed = setting("ORBIT_SEED").unwrap_or(2);
    let all = 0..setting("ORBIT_CASES").unwrap_or(default_count);
    setting("ORBIT_CASE").map_or(all, |only| only..only + 1).map(move |number| {
        let mut random = Random(u64::from(seed) << 32 | u64::from(number));
        let [utf8, ignore_case, newline] = [2, 4, 3].map(|odds| random.one_in(odds));
        let mut patterns = Patterns::new(&mut random, utf8);
        let (pattern, letters) = (&make(&mut patterns), patterns.letters);
        let len = if random.one_in(LONG_ODDS) { LONG_TEXT } else { random.within(2000..9000) };
        let text = Texts { random: &mut random, pattern, letters, ignore_case }.text(len);
        let spelling = pattern.spell();
        let mut builder = RegexBuilder::new(&spelling);
        builder.utf8(utf8).case_insensitive(ignore_case).newline(newline);
        builder.backref_work_limit(BACKTRACKER_STEPS);
        let label = format!(
            "ORBIT_SEED={seed} ORBIT_CASE={number}: {spelling:?} with utf8={utf8} \
             ignore_case={ignore_case} newline={newline}"
        );
        Case { label, builder, text, random }
    })
}

#[derive(Clone, Copy, Debug)]
struct Setup {
    engine: Engine,
    cache_limit: Option<usize>,
    no_groups: bool,
}

impl Setup {
    const fn plain(engine: Engine) -> Self {
        Self { engine, cache_limit: None, no_groups: false }
    }

    /// `Auto` as users get it and with a small cache, and each other engine with either cache.
    fn all(random: &mut Random) -> Vec<Self> {
        let mut all = vec![Self::plain(Engine::Auto), Self::plain(Engine::Backtrack)];
        all.push(Self { no_groups: true, ..Self::plain(Engine::Auto) });
        for engine in [Engine::Auto, Engine::Dfa, Engine::TaggedDfa] {
            let is_small = engine == Engine::Auto || random.one_in(3);
            let cache_limit = is_small.then(|| random.pick(&[0, 700, 3000, 12_000, 60_000]));
            all.push(Self { cache_limit, ..Self::plain(engine) });
        }
        all
    }

    fn compile(self, case: &Case) -> FallibleRegex {
        let mut builder = case.builder.clone();
        if let Some(bytes) = self.cache_limit {
            builder.cache_limit(bytes);
        }
        builder.engine(self.engine).no_groups(self.no_groups).build_fallible().unwrap()
    }
}

/// Shows the first match that differs, with the text around it.
fn difference(text: &[u8], found: &[Groups], expected: &[Groups]) -> String {
    let same = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let [found, expected] = [found, expected].map(|matches| matches.get(same));
    let spans = [found, expected].into_iter().filter_map(|groups| groups?.first()?.clone());
    let span = spans.min_by_key(|span| span.start).unwrap_or(0..text.len());
    let shown = span.start.saturating_sub(40)..text.len().min(span.end.min(span.start + 600) + 40);
    format!(
        "match {same} is {found:?}\nand not {expected:?}\nbytes {shown:?} are \"{}\"",
        text[shown.clone()].escape_ascii()
    )
}

/// Asks in a new order each round, since what adapts depends on the calls that came before.
fn check(case: &mut Case, setup: Setup, exam: &mut [(Question, Vec<Groups>)]) {
    let (regex, backtracks) = (setup.compile(case), setup.engine == Engine::Backtrack);
    let is_default = setup.engine == Engine::Auto && setup.cache_limit.is_none();
    for _ in 0..if is_default { 3 } else { 1 } {
        case.random.shuffle(exam);
        for (question, expected) in &*exam {
            if backtracks && matches!(question.call, Call::Stream { .. } | Call::ShortestMatch) {
                continue;
            }
            let found = match question.ask(&regex, &case.text) {
                Err(error) if backtracks && error.code() == ErrorCode::Space => return,
                found => found.unwrap(),
            };
            let reported =
                |groups: &Groups| groups[..groups.len().min(regex.captures_len())].into();
            let expected: Vec<Groups> = expected.iter().map(reported).collect();
            assert!(
                found == expected,
                "{setup:?}\n{}\n{question:?}\n{}",
                regex.plan(),
                difference(&case.text[question.slice.clone()], &found, &expected)
            );
        }
    }
}

fn has_prefilter(regex: &FallibleRegex) -> bool {
    !regex.plan().contains("Prefilter: none")
}

/// What the plan says of each strategy and fast path. Some matching case must have each.
const FAST_PATHS: [&str; 7] = [
    "Strategy: forward scan",
    "Strategy: from the start",
    "Strategy: from the end",
    "Strategy: one set",
    "Prefilter: a vector search",
    "the pattern is flat",
    "First check",
];

#[test]
fn every_engine_agrees_with_the_plain_nfa() {
    let (mut count, mut matching, mut reached) = (0, 0, [0; FAST_PATHS.len()]);
    for mut case in cases(250, |patterns| patterns.pattern()) {
        let nfa = Setup::plain(Engine::Nfa).compile(&case);
        assert!(!has_prefilter(&nfa), "the plain NFA shares a prefilter with what it checks");
        let matches: Vec<_> = nfa.find_iter(&case.text).map(|m| m.unwrap().range()).collect();
        let mut exam = Vec::new();
        for question in questions(&mut case.random, &case.text, &matches) {
            let expected = question.expected(&nfa, &case.text);
            exam.push((question, expected));
        }
        for setup in Setup::all(&mut case.random) {
            check(&mut case, setup, &mut exam);
        }
        count += 1;
        let has_match = exam.iter().any(|(_, expected)| !expected.is_empty());
        matching += usize::from(has_match);
        let plan = Setup::plain(Engine::Auto).compile(&case).plan();
        for (cases, path) in reached.iter_mut().zip(FAST_PATHS) {
            *cases += usize::from(has_match && plan.contains(path));
        }
    }
    let is_enough = matching > count / 2 && reached.iter().all(|&cases| cases > count / 50);
    assert!(count < 100 || is_enough, "{matching} of {count} cases match, and reach {reached:?}");
}

/// The NFA has no back-references. But an anchored search skips no text, so trying one at each
/// start checks all that chooses where to start.
#[test]
fn a_back_reference_search_skips_no_start() {
    let mut matching = 0;
    for case in cases(150, |patterns| patterns.with_back_reference()) {
        let [regex, plain] =
            [Engine::Auto, Engine::Backtrack].map(|e| Setup::plain(e).compile(&case));
        for line in case.text.split(|&byte| byte == b'\n').filter(|line| line.len() < 400) {
            let at = |start| Input::new(line).range(start..).anchored(true);
            let first = (0..=line.len()).find_map(|i| plain.search_captures(at(i)).transpose());
            if let (Ok(expected), Ok(found)) = (first.transpose(), regex.captures(line)) {
                let (expected, shown) = (expected.map(spans), line.escape_ascii());
                assert_eq!(found.map(spans), expected, "\"{shown}\"");
                assert_ne!(regex.is_match(line), Ok(expected.is_none()), "\"{shown}\"");
                matching += usize::from(expected.is_some());
            }
        }
    }
    assert!(matching > 0 || setting("ORBIT_CASE").is_some());
}
