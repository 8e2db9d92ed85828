//! Compiling a pattern and matching one line, as a shell does for each `=~`.

use std::hint::black_box;

use crate::Result;
use crate::engines::Peer;
use crate::heap::peak_kilobytes;
use crate::timing::{Job, figure, geometric_mean, interleave, print_header};
use crate::workload::{Model, Pattern, Workload, lines};

const SHORT_LINE: usize = 256;
const COLUMNS: [Peer; 4] = [Peer::Orbit, Peer::Regex, Peer::Glibc, Peer::Tre];

pub fn run(workloads: &[Workload], peers: &[Peer]) -> Result<()> {
    eprintln!("compiling and matching one line");
    let mut rows = Vec::new();
    for workload in workloads.iter().filter(|workload| workload.model == Model::Captures) {
        let line = short_matching_line(workload)?;
        rows.push((&workload.name, microseconds(&workload.pattern, line, peers)));
    }
    print_header(
        "Compile, then match one line",
        &["workload", "orbit µs", "regex", "glibc", "TRE"],
    );
    for (name, times) in &rows {
        println!("| {name} | {} |", times.map(figure).join(" | "));
    }
    let means = [0, 1, 2, 3]
        .map(|column| geometric_mean(rows.iter().filter_map(|(_, times)| times[column])));
    println!("| geometric mean | {} |", means.map(figure).join(" | "));

    let pattern = Pattern::new("^[[:alpha:]]{1,255}$", "EU");
    let line = "Достопримечательность".as_bytes();
    print_header(&format!("`{}` in UTF-8", pattern.text), &["", "orbit", "regex", "glibc", "TRE"]);
    println!(
        "| compile and first match, µs | {} |",
        microseconds(&pattern, line, peers).map(figure).join(" | ")
    );
    let peaks = [Peer::Orbit, Peer::Regex]
        .map(|peer| figure(job(peer, &pattern, line).map(peak_kilobytes)));
    println!("| peak heap, kB | {} | – | – |", peaks.join(" | "));
    Ok(())
}

fn short_matching_line(workload: &Workload) -> Result<&[u8]> {
    let mut runner = Peer::Orbit.prepare(&workload.pattern)()?;
    let lines = lines(&workload.haystack);
    let mut short = lines.iter().map(|line| &line[..line.len().min(SHORT_LINE)]);
    Ok(short.find(|&line| runner.run(Model::Test, line, &[line]).matches > 0).unwrap_or_default())
}

/// `None` if the engine refuses the pattern.
fn job<'a>(peer: Peer, pattern: &'a Pattern, line: &'a [u8]) -> Option<Job<'a>> {
    let compile = peer.prepare(pattern);
    compile().ok()?;
    Some(Box::new(move || {
        drop(black_box(compile().map(|mut runner| runner.run(Model::Captures, line, &[line]))))
    }))
}

fn microseconds(pattern: &Pattern, line: &[u8], peers: &[Peer]) -> [Option<f64>; 4] {
    let present = COLUMNS.into_iter().filter(|peer| peers.contains(peer));
    let (timed, mut jobs): (Vec<Peer>, Vec<Job<'_>>) =
        present.filter_map(|peer| Some((peer, job(peer, pattern, line)?))).unzip();
    let seconds = interleave(&mut jobs);
    COLUMNS
        .map(|peer| timed.iter().position(|&other| other == peer).map(|index| seconds[index] * 1e6))
}
