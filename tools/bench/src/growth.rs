//! What happens when the pattern, the number of threads or the text grows.

use std::collections::HashSet;
use std::hint::black_box;

use orbit_regex::Engine;
use orbit_regex::bytes::Regex;

use crate::engines::{Peer, orbit_builder};
use crate::heap::peak_kilobytes;
use crate::samples::{self, Random};
use crate::table::{figure, print_header};
use crate::timing::{Clock, Effort, Job, best_seconds};
use crate::workload::{Answer, Model, Pattern, Workload, lines};
use crate::{Result, measure, report};

pub fn run(effort: Effort) -> Result<()> {
    eprintln!("a large alternation");
    many_words(effort)?;
    eprintln!("two threads");
    two_threads(effort)?;
    eprintln!("ten times the text");
    longer_text(effort)
}

/// The expected answer comes from a plain look-up.
fn many_words(effort: Effort) -> Result<()> {
    let mut random = Random(2);
    let words: Vec<String> = (0..5000).map(|_| random.word()).collect();
    let mut text = String::new();
    for index in 1..=60_000 {
        text += &if random.below(20) == 0 {
            words[random.below(words.len())].clone()
        } else {
            random.word()
        };
        text.push(if index % 10 == 0 { '\n' } else { ' ' });
    }
    let known: HashSet<&[u8]> = words.iter().map(String::as_bytes).collect();
    let longest_at =
        |rest: &[u8]| (1..=rest.len().min(10)).rev().find(|&len| known.contains(&rest[..len]));
    let (mut firsts, mut all) = (Answer::default(), Answer::default());
    for mut rest in lines(text.as_bytes()) {
        let before = all;
        while !rest.is_empty() {
            let found = longest_at(rest);
            if let Some(len) = found {
                if all == before {
                    firsts = firsts + Answer::one(2 * len);
                }
                all = all + Answer::one(len);
            }
            rest = &rest[found.unwrap_or(1)..];
        }
    }
    let pattern = Pattern::new(&format!("({})", words.join("|")), "E");
    let measure = |(name, model, answer): (&str, Model, Answer)| {
        let (name, pattern, haystack) = (name.into(), pattern.clone(), text.clone().into_bytes());
        measure::row(
            &Workload { name, model, pattern, haystack, answer },
            &[Peer::Orbit, Peer::OrbitFromC, Peer::Regex],
            effort,
        )
    };
    let cases = [("captures", Model::Captures, firsts), ("count", Model::Count, all)];
    report::print_rows(
        "5,000 words in a group",
        &cases.into_iter().map(measure).collect::<Result<Vec<_>>>()?,
    );
    Ok(())
}

fn two_threads(effort: Effort) -> Result<()> {
    let workload = samples::workloads().swap_remove(0);
    let (builder, lines) = (orbit_builder(&workload.pattern), lines(&workload.haystack));
    let work = |regex: &Regex| {
        let mut groups = regex.capture_locations();
        for line in lines.iter().cycle().take(200 * lines.len()) {
            black_box(regex.captures_read(&mut groups, line));
        }
    };
    // Two threads that share nothing show what the machine allows.
    let (shared, first, second) = (&builder.build()?, &builder.build()?, &builder.build()?);
    let mut jobs =
        [vec![shared], vec![shared, shared], vec![first, second]].map(|regexes| -> Job<'_> {
            Box::new(move || {
                std::thread::scope(|scope| {
                    regexes.iter().for_each(|regex| drop(scope.spawn(|| work(regex))))
                })
            })
        });
    let seconds = best_seconds(&mut jobs, Clock::Wall, effort);
    print_header("Two threads against one", &["workload", "sharing one `Regex`", "with one each"]);
    let speed_ups = [1, 2].map(|job| figure(2.0 * seconds[0] / seconds[job]));
    println!("| {} | {} |", workload.name, speed_ups.join(" | "));
    Ok(())
}

fn longer_text(effort: Effort) -> Result<()> {
    const SHORT: usize = 100_000;
    let (mixed, run) = (Random(3).string(b"ab", 10 * SHORT), "a".repeat(10 * SHORT));
    let cases = [
        ("^(a|ab|ba|aba|b)*$", &mixed, &[Engine::Auto, Engine::Nfa][..]),
        ("(a|b)*(abba)+(b*)", &mixed, &[Engine::Auto, Engine::TaggedDfa, Engine::Nfa]),
        ("(.*?)(a+)(b*?)$", &mixed, &[Engine::Auto, Engine::Nfa]),
        ("a|a*b", &run, &[Engine::Auto, Engine::Nfa]),
    ];
    print_header(
        "All matches in 1 MB against 100 kB",
        &["pattern", "engine", "time", "heap kB, 100 kB", "heap kB, 1 MB"],
    );
    for (pattern, text, engines) in cases {
        for &engine in engines {
            let mut builder = orbit_builder(&Pattern::new(pattern, "E"));
            let texts = [&text.as_bytes()[..SHORT], text.as_bytes()];
            let search = |regex: &Regex, text| drop(black_box(regex.captures_iter(text).last()));
            let regex = &builder.engine(engine).build()?;
            let seconds = best_seconds(
                &mut texts.map(|text| -> Job<'_> { Box::new(move || search(regex, text)) }),
                Clock::Processor,
                effort,
            );
            let mut peaks = Vec::new();
            for text in texts {
                let fresh = builder.build()?;
                peaks.push(figure(peak_kilobytes(|| search(&fresh, text))));
            }
            let (pattern, ratio) = (pattern.replace('|', r"\|"), figure(seconds[1] / seconds[0]));
            println!("| `{pattern}` | {engine:?} | {ratio} | {} |", peaks.join(" | "));
        }
    }
    Ok(())
}
