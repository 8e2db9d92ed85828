//! Compiling a pattern and matching one line, as a shell does for each `=~`.

use std::hint::black_box;

use crate::Result;
use crate::engines::{Peer, orbit_builder};
use crate::heap::peak_kilobytes;
use crate::table::{figure, geometric_mean, print_header};
use crate::timing::{Clock, Effort, Job, best_seconds};
use crate::workload::{Model, Pattern, Workload, lines};

pub const SHORT_LINE: usize = 256;
const COLUMNS: [Peer; 4] = [Peer::Orbit, Peer::Regex, Peer::Glibc, Peer::Tre];

/// Patterns whose cost lies in their classes, each with its flags and a line that it matches.
const CLASS_CASES: [(&str, &str, &str); 4] = [
    ("^([[:alnum:]_]+)=(.*)$", "EU", "EDITOR=/usr/bin/vi"),
    ("[^[:print:]]", "EiU", "a line with a\ttab"),
    ("[^[:print:]]", "Ei", "a line with a\ttab"),
    ("^[[:alpha:]]{1,255}$", "EU", "Достопримечательность"),
];

pub fn run(workloads: &[Workload], peers: &[Peer], effort: Effort) -> Result<()> {
    let columns = ["workload", "orbit µs", "regex", "glibc", "TRE", "× glibc"];
    print_header("Compile, then match one line", &columns);
    let mut rows = Vec::new();
    for workload in workloads.iter().filter(|workload| workload.model == Model::Captures) {
        let times = microseconds(&workload.pattern, short_matching_line(workload)?, peers, effort);
        println!("| {} | {} |", workload.name, cells(times));
        rows.push(times);
    }
    let mean = |column: usize| geometric_mean(rows.iter().filter_map(|times| times[column]));
    println!("| geometric mean | {} |", cells(std::array::from_fn(mean)));

    let columns =
        [&["pattern, flags"], &columns[1..], &["orbit heap kB", "regex heap kB"]].concat();
    print_header("The same, with large classes", &columns);
    for (text, flags, line) in CLASS_CASES {
        let (pattern, line) = (Pattern::new(text, flags), line.as_bytes());
        if !orbit_builder(&pattern).build()?.is_match(line) {
            return Err(format!("{text} does not match its line").into());
        }
        let times = microseconds(&pattern, line, peers, effort);
        let peaks = [Peer::Orbit, Peer::Regex]
            .map(|peer| figure(job(peer, &pattern, line).map(peak_kilobytes)));
        println!("| `{text}`, {flags} | {} | {} |", cells(times), peaks.join(" | "));
    }
    Ok(())
}

fn cells(times: [Option<f64>; 4]) -> String {
    let [orbit, _, glibc, _] = times;
    let lead = glibc.zip(orbit).map(|(glibc, orbit)| glibc / orbit);
    format!("{} | {}", times.map(figure).join(" | "), figure(lead))
}

fn short_matching_line(workload: &Workload) -> Result<&[u8]> {
    let regex = orbit_builder(&workload.pattern).build_fallible()?;
    let lines = lines(&workload.haystack);
    let mut short = lines.iter().map(|line| &line[..line.len().min(SHORT_LINE)]);
    Ok(short.find(|line| regex.is_match(line).unwrap_or(false)).unwrap_or_default())
}

/// `None` if the engine refuses the pattern.
fn job<'a>(peer: Peer, pattern: &'a Pattern, line: &'a [u8]) -> Option<Job<'a>> {
    let compile = peer.prepare(pattern)?;
    compile().ok()?;
    Some(Box::new(move || {
        drop(black_box(compile().map(|mut runner| runner.run(Model::Captures, line, &[line]))))
    }))
}

fn microseconds(
    pattern: &Pattern,
    line: &[u8],
    peers: &[Peer],
    effort: Effort,
) -> [Option<f64>; 4] {
    let present = COLUMNS.into_iter().filter(|peer| peers.contains(peer));
    let (timed, mut jobs): (Vec<Peer>, Vec<Job<'_>>) =
        present.filter_map(|peer| Some((peer, job(peer, pattern, line)?))).unzip();
    let seconds = best_seconds(&mut jobs, Clock::Processor, effort);
    COLUMNS
        .map(|peer| timed.iter().position(|&other| other == peer).map(|index| seconds[index] * 1e6))
}
