//! Pairs of ways to do the same searches, which should cost about the same.

use std::hint::black_box;

use orbit_regex::bytes::{Input, Regex};

use crate::Result;
use crate::samples::Random;
use crate::table::{figure, print_header};
use crate::timing::{Clock, Effort, Job, best_seconds};

pub fn run(effort: Effort) -> Result<()> {
    print_header("Ways of calling", &["searches", "µs", "against", "µs", "time"]);
    stream_against_find(effort)?;
    alternating_anchoring(effort)
}

fn compare(names: [&str; 2], mut jobs: [Job<'_>; 2], effort: Effort) {
    let seconds = best_seconds(&mut jobs, Clock::Processor, effort);
    let cells = [0, 1].map(|job| format!("{} | {}", names[job], figure(seconds[job] * 1e6)));
    println!("| {} | {} |", cells.join(" | "), figure(seconds[0] / seconds[1]));
}

/// The only match ends a megabyte of words.
fn stream_against_find(effort: Effort) -> Result<()> {
    let mut random = Random(5);
    let text = (0..125_000).map(|_| random.word() + " ").collect::<String>() + "id=42";
    let (text, regex) = (text.as_bytes(), Regex::new("id=([0-9]+)")?);
    let start = text.len() - "id=42".len();
    let stream = || {
        let mut stream = regex.stream();
        text.chunks(1 << 16).any(|chunk| stream.feed(black_box(chunk)));
        let span = stream.finish().and_then(|found| found.get(0));
        assert_eq!(span, Some(start as u64..text.len() as u64));
    };
    let find = || {
        let span = regex.find(black_box(text)).map(|found| found.range());
        assert_eq!(span, Some(start..text.len()));
    };
    let names = ["`id=([0-9]+)` on a stream of 64 KiB chunks", "`find`"];
    compare(names, [Box::new(stream), Box::new(find)], effort);
    Ok(())
}

/// Both jobs make the same 2,000 searches. One takes the two sorts in turns on one regex, and the
/// other has a regex for each sort.
fn alternating_anchoring(effort: Effort) -> Result<()> {
    let mut random = Random(6);
    let words: Vec<String> = (0..2000).map(|_| random.word()).collect();
    let pattern = format!("@({})", words.join("|"));
    // The match lies far enough into each text for a prefilter to pay.
    let padding = "-".repeat(200);
    let texts: Vec<String> =
        words[..1000].iter().map(|word| format!("{padding}@{word} ")).collect();
    let search = |regex: &Regex, text: &String, anchored| {
        let start = if anchored { padding.len() } else { 0 };
        let found = regex.search(Input::new(text.as_bytes()).range(start..).anchored(anchored));
        assert_eq!(found.map(|found| found.end()), Some(text.len() - 1));
    };
    let (shared, anchored, unanchored) =
        (Regex::new(&pattern)?, Regex::new(&pattern)?, Regex::new(&pattern)?);
    let in_turns = || {
        for text in &texts {
            search(&shared, text, true);
            search(&shared, text, false);
        }
    };
    let apart = || {
        texts.iter().for_each(|text| search(&anchored, text, true));
        texts.iter().for_each(|text| search(&unanchored, text, false));
    };
    // Filling the caches is no part of the comparison, and may outlast a quick run.
    in_turns();
    apart();
    let names = ["2,000 words, anchored and unanchored in turns", "each sort alone"];
    compare(names, [Box::new(in_turns), Box::new(apart)], effort);
    Ok(())
}
