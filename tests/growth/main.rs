//! On a text that repeats a generated piece, work grows in proportion to the text. It is counted in
//! steps, so a busy machine changes nothing.

mod calls;
#[allow(dead_code, reason = "the differential uses the rest")]
#[path = "../generators/mod.rs"]
mod generators;

use orbit_regex::bytes::{LineSearcher, RegexBuilder, RegexList};
use orbit_regex::{Engine, instrument};

use calls::{Call, OF_A_LIST, OF_A_PATTERN, OF_LINES, OF_SHORT_TEXTS};
use generators::patterns::Node;
use generators::run::{Case, run};
use generators::texts::Texts;

/// The least length of the first text. Each text repeats the piece `GROWTH` times as often as the
/// one before, and may take `MOST_GROWTH` times the steps.
const SHORT: usize = 2000;
const GROWTH: usize = 8;
const MOST_GROWTH: u64 = 10;

/// Rivals are quick to check and the likeliest to be quadratic, so one case has several sets.
const RIVALRIES: usize = 4;

struct Text {
    piece: Vec<u8>,
    /// Now and then a match comes last, for which a search has to wait.
    ending: String,
}

impl Text {
    fn new(case: &mut Case, patterns: &[Node]) -> Self {
        let has_ending = case.random.one_in(4);
        let mut texts = Texts::new(case, patterns);
        let ending = if has_ending { texts.sample_of_any() } else { String::new() };
        Self { piece: texts.piece(), ending }
    }

    /// The steps of `call` on a searcher that has just been compiled. It may stop past `limit`.
    fn steps<S>(&self, searcher: S, call: &Call<S>, repeats: usize, limit: u64) -> u64 {
        let text = [&self.piece.repeat(repeats), self.ending.as_bytes()].concat();
        let before = instrument::steps();
        (call.1)(&searcher, &text, &|| instrument::steps() - before <= limit);
        instrument::steps() - before
    }

    /// The engine may change to dearer ways as the text grows, and still be linear. So it fails only
    /// if the steps grow far too fast the second time, or too fast three times in a row.
    fn assert_linear<S>(&self, compile: impl Fn() -> S, call: &Call<S>) {
        let mut repeats = SHORT.div_ceil(self.piece.len());
        let mut steps = vec![self.steps(compile(), call, repeats, u64::MAX)];
        for round in 0..3 {
            // A short text may be answered with hardly a step, as when every match is longer.
            let allowed =
                MOST_GROWTH * steps[steps.len() - 1].max((repeats * self.piece.len()) as u64);
            repeats *= GROWTH;
            // These steps are the measure for the next text, so they are cut short only in failing.
            let limit = [u64::MAX, 2 * allowed, allowed][round];
            steps.push(self.steps(compile(), call, repeats, limit));
            if steps[round + 1] <= allowed {
                return;
            } else if steps[round + 1] > limit {
                break;
            }
        }
        let (name, piece, ending) = (call.0, self.piece.escape_ascii(), &self.ending);
        panic!("{name} takes {steps:?} steps or more on \"{piece}\" repeated, and then {ending:?}");
    }
}

/// Mostly as users get it. The tagged DFA by itself remembers nothing from one match to the next.
fn builder(case: &mut Case, pattern: &str) -> RegexBuilder {
    let mut builder = case.options.builder(pattern);
    if case.random.one_in(6) {
        let engine = case.random.pick(&[Engine::Nfa, Engine::Dfa]);
        builder.engine(engine);
        case.label += &format!(", on {engine:?}");
    } else if case.random.one_in(10) {
        let bytes = case.random.pick(&[700, 12_000]);
        builder.cache_limit(bytes);
        case.label += &format!(", with a cache of {bytes}");
    }
    builder
}

fn check_pattern(case: &mut Case, pattern: Node) {
    let patterns = [pattern];
    let spelling = case.spell(&patterns).remove(0);
    let builder = builder(case, &spelling);
    for call in OF_A_PATTERN {
        Text::new(case, &patterns).assert_linear(|| builder.build().unwrap(), call);
    }
}

fn check_list(case: &mut Case, patterns: &[Node]) {
    let (spellings, builder) = (case.spell(patterns), builder(case, ""));
    // Compiling thousands of words takes longer than the searches, so such a list gets one call.
    let calls = if patterns.len() < 100 { OF_A_LIST.len() } else { 1 };
    for call in OF_A_LIST.iter().cycle().skip(case.random.below(OF_A_LIST.len())).take(calls) {
        let compile = || RegexList::with_options(&spellings, &builder).unwrap();
        Text::new(case, patterns).assert_linear(compile, call);
    }
    let compile = || LineSearcher::with_options(&spellings, &builder).unwrap();
    Text::new(case, patterns).assert_linear(compile, &OF_LINES[0]);
}

fn usual_pattern(case: &mut Case) {
    let is_mixed = case.options.utf8 && case.random.one_in(5);
    let mut patterns = case.patterns();
    let pattern = if is_mixed { patterns.of_mixed_widths() } else { patterns.pattern() };
    check_pattern(case, pattern);
}

fn rival_branches(case: &mut Case) {
    for _ in 0..RIVALRIES {
        let pattern = Node::Alternation(case.patterns().rivals());
        check_pattern(case, pattern);
    }
}

fn rival_patterns(case: &mut Case) {
    for _ in 0..RIVALRIES {
        let patterns = case.patterns().rivals();
        check_list(case, &patterns);
    }
}

fn long_list(case: &mut Case) {
    let patterns = case.patterns().list(false);
    check_list(case, &patterns);
}

/// A back-reference may be slow in the length of a line, but not in the number of lines.
fn back_reference(case: &mut Case) {
    let patterns = [case.patterns().with_back_reference()];
    let (spellings, builder) = (case.spell(&patterns), case.options.builder(""));
    let alone = case.options.builder(&spellings[0]);
    Text::new(case, &patterns).assert_linear(|| alone.build_fallible().unwrap(), &OF_SHORT_TEXTS);
    for call in OF_LINES {
        let mut text = Text::new(case, &patterns);
        text.piece.push(case.options.terminator);
        text.assert_linear(|| LineSearcher::with_options(&spellings, &builder).unwrap(), call);
    }
}

#[test]
fn steps_grow_in_proportion_to_the_text() {
    run(
        360,
        &[usual_pattern, usual_pattern, rival_branches, rival_patterns, long_list, back_reference],
    );
}

/// Without this, the other test would pass on a counter that stands still.
#[test]
fn every_call_counts_the_text_that_it_reads() {
    fn assert_counted<S>(compile: impl Fn() -> S, calls: &[Call<S>], pattern: &str) {
        let text = Text { piece: b"ab ".into(), ending: String::new() };
        for call in calls {
            let steps = text.steps(compile(), call, 10 * SHORT, u64::MAX);
            assert!(steps >= 20 * SHORT as u64, "{} of {pattern}: {steps} steps", call.0);
        }
    }
    for pattern in ["^(ab )*$", "(a|b| )*(z)", "^(.*) ([ab]*)$", "[ab ]*z|[ab ]*y"] {
        let builder = RegexBuilder::new(pattern);
        assert_counted(|| builder.build().unwrap(), OF_A_PATTERN, pattern);
        assert_counted(|| RegexList::new([pattern, "y"]).unwrap(), OF_A_LIST, pattern);
        assert_counted(|| LineSearcher::new([pattern]).unwrap(), OF_LINES, pattern);
    }
}
