//! The parts that run every workload. Both go on after a wrong answer, and fail at the end.

use std::path::Path;

use crate::engines::Peer;
use crate::timing::Effort;
use crate::workload::Workload;
use crate::{Result, chart, measure, report};

pub fn run(
    workloads: &[Workload],
    peers: &[Peer],
    effort: Effort,
    chart: Option<&Path>,
) -> Result<()> {
    let (rows, verdict) = measure_all(workloads, peers, effort);
    report::print_rows("Throughput", &rows);
    report::print_summaries(&rows);
    if let Some(path) = chart {
        std::fs::write(path, chart::draw(&rows))
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    verdict
}

pub fn check_answers(workloads: &[Workload]) -> Result<()> {
    let (rows, verdict) = measure_all(workloads, &[Peer::Orbit, Peer::OrbitFromC], Effort::QUICK);
    println!("{} of {} answers are right", rows.len(), workloads.len());
    verdict
}

fn measure_all(
    workloads: &[Workload],
    peers: &[Peer],
    effort: Effort,
) -> (Vec<measure::Row>, Result<()>) {
    let (mut rows, mut errors) = (Vec::new(), Vec::new());
    for workload in workloads {
        match measure::row(workload, peers, effort) {
            Ok(row) => rows.push(row),
            Err(error) => errors.push(error.to_string()),
        }
    }
    (rows, if errors.is_empty() { Ok(()) } else { Err(errors.join("\n").into()) })
}
