//! Each workload on each engine, with its answer checked.

use std::hint::black_box;

use crate::Result;
use crate::engines::Peer;
use crate::timing::{Job, figure, geometric_mean, interleave, print_header};
use crate::workload::{Model, Workload, lines};

pub struct Row {
    pub name: String,
    pub model: Model,
    /// The DFAs handed some searches to the NFA, if only while they warmed up.
    pub used_nfa: bool,
    speeds: Vec<Speed>,
}

struct Speed {
    peer: Peer,
    megabytes_per_second: f64,
    is_right: bool,
}

impl Row {
    pub fn speed(&self, peer: Peer) -> Option<f64> {
        self.speeds.iter().find(|speed| speed.peer == peer).map(|speed| speed.megabytes_per_second)
    }

    /// How many times faster orbit is.
    pub fn lead_over(&self, peer: Peer) -> Option<f64> {
        Some(self.speed(Peer::Orbit)? / self.speed(peer)?)
    }
}

pub fn run(workloads: &[Workload], peers: &[Peer]) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (workload, number) in workloads.iter().zip(1..) {
        eprintln!("[{number}/{}] {}", workloads.len(), workload.name);
        rows.push(measure(workload, peers)?);
    }
    print("Throughput", &rows);
    let of_kind = |models: &[Model]| {
        rows.iter().filter(|row| models.contains(&row.model) && !row.used_nfa).collect()
    };
    print_header(
        "Summary",
        &["geometric mean (lowest)", "× regex", "× glibc", "× TRE", "time from C"],
    );
    summarize("captures on the tagged DFA", of_kind(&[Model::Captures]));
    summarize("count and test", of_kind(&[Model::Count, Model::Test]));
    Ok(rows)
}

pub fn measure(workload: &Workload, peers: &[Peer]) -> Result<Row> {
    let Workload { name, model, pattern, haystack, answer } = workload;
    let lines = lines(haystack);
    let mut runners = Vec::new();
    for &peer in peers {
        match peer.prepare(pattern)() {
            Ok(runner) => runners.push((peer, runner, true)),
            Err(_) if Peer::RIVALS.contains(&peer) => {}
            Err(error) => return Err(format!("{name}: {error}").into()),
        }
    }
    let jobs = runners.iter_mut().map(|(_, runner, is_right)| -> Job<'_> {
        Box::new(|| *is_right &= runner.run(*model, black_box(haystack), &lines) == *answer)
    });
    let seconds = interleave(&mut jobs.collect::<Vec<_>>());
    let mut row = Row { name: name.clone(), model: *model, used_nfa: false, speeds: Vec::new() };
    for ((peer, mut runner, is_right), seconds) in runners.into_iter().zip(seconds) {
        if !is_right && !Peer::RIVALS.contains(&peer) {
            let found = runner.run(*model, haystack, &lines);
            return Err(format!("{name}: {} gives {found:?}, not {answer:?}", peer.name()).into());
        }
        row.used_nfa |= runner.has_used_nfa();
        row.speeds.push(Speed {
            peer,
            megabytes_per_second: haystack.len() as f64 / seconds / 1e6,
            is_right,
        });
    }
    Ok(row)
}

pub fn print(title: &str, rows: &[Row]) {
    print_header(
        title,
        &[
            "workload",
            "orbit MB/s",
            "regex",
            "glibc",
            "TRE",
            "× regex",
            "× glibc",
            "× TRE",
            "time from C",
        ],
    );
    let differs =
        |row: &Row, peer| row.speeds.iter().any(|speed| speed.peer == peer && !speed.is_right);
    for row in rows {
        let speeds = Peer::RIVALS
            .map(|peer| figure(row.speed(peer)) + if differs(row, peer) { "†" } else { "" });
        println!(
            "| {}{} | {} | {} | {} | {} |",
            row.name,
            if row.used_nfa { "‡" } else { "" },
            figure(row.speed(Peer::Orbit)),
            speeds.join(" | "),
            Peer::RIVALS.map(|peer| figure(row.lead_over(peer))).join(" | "),
            figure(row.lead_over(Peer::OrbitFromC)),
        );
    }
    if rows.iter().any(|row| Peer::RIVALS.into_iter().any(|peer| differs(row, peer))) {
        println!("\n† Not the POSIX answer; timed all the same.");
    }
    if rows.iter().any(|row| row.used_nfa) {
        println!("\n‡ Some searches fell back to the NFA.");
    }
}

fn summarize(title: &str, rows: Vec<&Row>) {
    let leads = |peer| rows.iter().filter_map(move |row| row.lead_over(peer));
    let cells = Peer::RIVALS.map(|peer| {
        format!(
            "{} ({})",
            figure(geometric_mean(leads(peer))),
            figure(leads(peer).reduce(f64::min))
        )
    });
    println!(
        "| {title} | {} | {} |",
        cells.join(" | "),
        figure(geometric_mean(leads(Peer::OrbitFromC)))
    );
}
