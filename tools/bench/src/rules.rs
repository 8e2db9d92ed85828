//! Time and memory as a list of rules grows.

use crate::engines::Peer;
use crate::heap::peak_kilobytes;
use crate::measure::Heat;
use crate::samples::Random;
use crate::table::{figure, print_header};
use crate::timing::Effort;
use crate::workload::{Answer, Model, Pattern, Spellings, Texts, Workload, lines};
use crate::{Result, measure};

const LINES: usize = 4000;

pub fn run(peers: &[Peer], effort: Effort) -> Result<()> {
    let columns = ["rules", "engine", "MB/s", "cold ms", "peak heap MB"];
    print_header("Which of many log templates match each line", &columns);
    for count in [100, 1000, 10_000] {
        let workload = templates(count);
        let row = measure::row(&workload, peers, effort)?;
        for timing in &row.timings {
            let peer = timing.peer;
            let speed = row.seconds(peer, Heat::Warm).map(|seconds| row.megabytes / seconds);
            let cold = row.seconds(peer, Heat::Cold).map(|seconds| seconds * 1e3);
            let figures = [speed, cold, peak_megabytes(peer, &workload)].map(figure);
            println!("| {count} | {} | {} |", peer.name(), figures.join(" | "));
        }
        for (peer, reason) in &row.dropped {
            println!("| {count} | {}: {reason} | – | – | – |", peer.name());
        }
    }
    Ok(())
}

/// While compiling and making one pass. `None` for Hyperscan, whose heap is not Rust's.
fn peak_megabytes(peer: Peer, workload: &Workload) -> Option<f64> {
    let compile = peer.prepare(&workload.pattern).filter(|_| peer != Peer::Hyperscan)?;
    let (text, lines) = (&workload.haystack, lines(&workload.haystack));
    let pass = || drop(compile().and_then(|mut runner| runner.run(Model::Set, text, &lines)));
    Some(peak_kilobytes(pass) / 1e3)
}

/// Templates over a vocabulary that they share, and a log in which three lines of four come from
/// one. As in a real log, the early templates are the common ones. A template has a word of its
/// own, with a digit that no other word has, so a line matches only the template that it came from.
fn templates(count: usize) -> Workload {
    let mut random = Random(4);
    let vocabulary: Vec<String> = (0..500).map(|_| random.word()).collect();
    let mut word = |_| vocabulary[random.below(vocabulary.len())].clone();
    let template = |index| {
        let [a, b, c, d, e] = std::array::from_fn(&mut word);
        format!("{a} {b} (.*) {c}{index} {d}=([0-9]+) {e} (.*)$")
    };
    let rules: Vec<String> = (0..count).map(template).collect();
    let (mut log, mut answer) = (String::new(), Answer::default());
    for line in 0..LINES {
        let among = 1 + random.below(count);
        let rule = random.below(among);
        let mut message = rules[rule].replace("(.*)", &random.word()).replace('$', "");
        if line % 4 != 0 {
            message = message.replace("([0-9]+)", &line.to_string());
            answer = answer + Answer::one(rule);
        }
        log +=
            &format!("Dec 23 19:{:02}:07 host {}[{line}]: {message}\n", line % 60, random.word());
    }
    let texts = Texts::List(rules.clone());
    let mut pattern = Pattern::with_texts(texts.clone(), "E");
    pattern.spellings =
        Some(Spellings { regex: Some(texts), pcre2: None, resharp: None, hyperscan: Some(rules) });
    let name = format!("{count} templates");
    Workload { name, model: Model::Set, pattern, haystack: log.into_bytes(), answer }
}
