//! One pattern: every engine against the plain NFA.

use orbit_regex::bytes::{FallibleRegex, Input, RegexBuilder};
use orbit_regex::instrument::{self, FastPath};
use orbit_regex::{Engine, ErrorCode};

use crate::generators::patterns::Node;
use crate::generators::random::Random;
use crate::generators::run::Case;
use crate::generators::texts::Texts;
use crate::questions::{Call, Groups, Question, questions, spans};

/// One case in `LONG_ODDS` has a text of at least this length, to pass the slowest warm-ups.
const LONG_TEXT: usize = 70_000;
const LONG_ODDS: usize = 25;

fn builder_and_text(case: &mut Case, pattern: Node) -> (RegexBuilder, Vec<u8>) {
    let patterns = [pattern];
    let builder = case.options.builder(&case.spell(&patterns)[0]);
    let len =
        if case.random.one_in(LONG_ODDS) { LONG_TEXT } else { case.random.within(2000..9000) };
    (builder, Texts::new(case, &patterns).text(len))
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

    fn compile(self, builder: &RegexBuilder) -> FallibleRegex {
        let mut builder = builder.clone();
        if let Some(bytes) = self.cache_limit {
            builder.cache_limit(bytes);
        }
        builder.engine(self.engine).no_groups(self.no_groups).build_fallible().unwrap()
    }
}

/// Shows the first match that differs, with the text around it.
pub fn difference(text: &[u8], found: &[Groups], expected: &[Groups]) -> String {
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
fn examine(
    random: &mut Random,
    builder: &RegexBuilder,
    text: &[u8],
    setup: Setup,
    exam: &mut [(Question, Vec<Groups>)],
) {
    let (regex, backtracks) = (setup.compile(builder), setup.engine == Engine::Backtrack);
    let is_default = setup.engine == Engine::Auto && setup.cache_limit.is_none();
    for _ in 0..if is_default { 3 } else { 1 } {
        random.shuffle(exam);
        for (question, expected) in &*exam {
            if backtracks && matches!(question.call, Call::Stream { .. } | Call::ShortestMatch) {
                continue;
            }
            let found = match question.ask(&regex, text) {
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
                difference(&text[question.slice.clone()], &found, &expected)
            );
        }
    }
}

pub fn check(case: &mut Case, pattern: Node) {
    let (builder, text) = builder_and_text(case, pattern);
    let random = &mut case.random;
    let nfa = Setup::plain(Engine::Nfa).compile(&builder);
    assert!(nfa.plan().contains("Prefilter: none"), "the plain NFA shares a prefilter");
    let matches: Vec<_> = nfa.find_iter(&text).map(|m| m.unwrap().range()).collect();
    let mut exam = Vec::new();
    for question in questions(random, &text, case.options.terminator, &matches) {
        let expected = question.expected(&nfa, &text);
        exam.push((question, expected));
    }
    // A path counts as reached only where its answer is checked.
    instrument::taken();
    for setup in Setup::all(random) {
        examine(random, &builder, &text, setup, &mut exam);
    }
}

/// The NFA has no back-references. But an anchored search skips no text, so trying one at each
/// start, with no shortcut, checks the shortcuts and all that chooses where to start.
pub fn check_back_reference(case: &mut Case) {
    let pattern = case.patterns().with_back_reference();
    let (builder, text) = builder_and_text(case, pattern);
    let regex = Setup::plain(Engine::Auto).compile(&builder);
    instrument::switch_off(FastPath::ALL);
    let plain = Setup::plain(Engine::Backtrack).compile(&builder);
    let lines = text.split(|&byte| byte == case.options.terminator);
    for line in lines.filter(|line| line.len() < 400) {
        instrument::switch_off(FastPath::ALL);
        let at = |start| Input::new(line).range(start..).anchored(true);
        let first = (0..=line.len()).find_map(|i| plain.search_captures(at(i)).transpose());
        instrument::switch_off(&[]);
        if let (Ok(expected), Ok(found)) = (first.transpose(), regex.captures(line)) {
            let (expected, shown) = (expected.map(spans), line.escape_ascii());
            assert_eq!(found.map(spans), expected, "\"{shown}\"");
            assert_ne!(regex.is_match(line), Ok(expected.is_none()), "\"{shown}\"");
        }
    }
}
