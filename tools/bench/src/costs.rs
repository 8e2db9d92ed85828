//! Measures the figures in the library's table of costs, `src/engine/support/cost.rs`.
//!
//! Each is the difference between two pieces of work that differ in just so many of that one thing.

use std::hint::black_box;

use orbit_regex::Engine;
use orbit_regex::bytes::RegexBuilder;

use crate::Result;
use crate::samples::Random;
use crate::table::{figure, print_header};
use crate::timing::{Clock, Effort, Job, best_seconds};

/// The table's unit is a fifth of a DFA's step, which is a load and so takes about five cycles.
const DFA_BYTE: f64 = 5.0;
const MANY: usize = 10_000;

/// A name in the table, how many of it the first job has more than the second, and the two jobs.
type Difference = (&'static str, usize, [Job<'static>; 2]);

pub fn run(effort: Effort) -> Result<()> {
    let differences = differences()?;
    let (names, jobs): (Vec<_>, Vec<_>) =
        differences.into_iter().map(|(name, count, jobs)| ((name, count), jobs)).unzip();
    let mut jobs: Vec<Job<'_>> = jobs.into_iter().flatten().collect();
    let seconds = best_seconds(&mut jobs, Clock::Processor, effort);
    let each = |index: usize| (seconds[2 * index] - seconds[2 * index + 1]) / names[index].1 as f64;
    print_header("Costs", &["figure", "ns", "in the table's unit"]);
    for (index, (name, _)) in names.iter().enumerate() {
        let in_unit = each(index) / each(0) * DFA_BYTE;
        println!("| `{name}` | {} | {} |", figure(each(index) * 1e9), figure(in_unit));
    }
    Ok(())
}

fn differences() -> Result<Vec<Difference>> {
    use Engine::{Backtrack, Dfa, Nfa};
    // The states take turns, so there is no loop to skip.
    let pairs = "^([a-m][n-z])*$";
    let longer = |pattern: &str, engine, piece: &str| -> Result<_> {
        Ok([count(pattern, engine, piece.repeat(MANY + 1))?, count(pattern, engine, piece.into())?])
    };
    let mut random = Random(7);
    let words: String = (0..MANY).map(|_| random.word() + " ").collect();
    let in_words = |pattern, engine| -> Result<_> {
        Ok([count(pattern, engine, words.clone())?, count(pattern, engine, String::new())?])
    };
    let fields = |fields| groups(&format!("^{}", "[a-z]+ ".repeat(fields)), "ab ".repeat(fields));
    let spaced = |piece: &str| format!("{piece}{}", ".".repeat(60)).repeat(MANY);
    let hits = |pattern, piece| -> Result<_> {
        Ok([count(pattern, Dfa, spaced(piece))?, count(pattern, Dfa, spaced(&".".repeat(8)))?])
    };
    let run = "a".repeat(24) + "z";
    Ok(vec![
        ("DFA_BYTE", 2 * MANY, longer(pairs, Dfa, "an")?),
        ("NFA_BYTE", 2 * MANY, longer(pairs, Nfa, "an")?),
        ("DFA_START", 1, [count(pairs, Dfa, "an".into())?, count(pairs, Dfa, "!!".into())?]),
        ("FLAT_PIECE", 16, [fields(20)?, fields(4)?]),
        ("BACKTRACK_BYTE", words.len(), in_words(r"\<([a-z]+) \1 \1 \1\>", Backtrack)?),
        ("LOOP_SKIP", MANY, longer("^(a*z)*$", Dfa, &run)?),
        ("PREFILTER_SETUP", 1, [true, false].map(compile)),
        ("SEARCH_CALL + EXACT_HIT", MANY, hits("QUIZZING", "QUIZZING")?),
        ("SEARCH_CALL + FIXED_HIT", MANY, hits("QUIZ[0-9]+x?", "QUIZ1234")?),
        ("SEARCH_CALL + VARIABLE_HIT", MANY, hits("[0-9]+x?QUIZ", "1234QUIZ")?),
        ("a packed pair, for each byte", words.len(), in_words("QUIZ", Dfa)?),
        ("Teddy, for each byte", words.len(), in_words("QUIZ|JUMP|4096|#if", Dfa)?),
        ("a run, for each byte", words.len(), in_words("[a-z]{30}", Dfa)?),
    ])
}

fn builder(pattern: &str, engine: Engine) -> RegexBuilder {
    let mut builder = RegexBuilder::new(pattern);
    builder.utf8(false).engine(engine);
    builder
}

fn count(pattern: &str, engine: Engine, text: String) -> Result<Job<'static>> {
    let regex = builder(pattern, engine).build_fallible()?;
    Ok(Box::new(move || _ = black_box(regex.find_iter(black_box(text.as_bytes())).count())))
}

fn groups(pattern: &str, text: String) -> Result<Job<'static>> {
    let regex = builder(&format!("({pattern})x?"), Engine::Dfa).build()?;
    let mut spans = regex.capture_locations();
    Ok(Box::new(move || _ = black_box(regex.captures_read(&mut spans, black_box(text.as_bytes())))))
}

/// The prefilter rules the line out, so it is all that a first search builds.
fn compile(then_searches: bool) -> Job<'static> {
    let (builder, line) = (builder("(error|warning) [0-9]+", Engine::Dfa), b"an".repeat(16));
    Box::new(move || {
        _ = black_box(builder.build().map(|regex| then_searches && regex.is_match(&line[..])));
    })
}
