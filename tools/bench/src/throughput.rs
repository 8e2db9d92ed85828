//! The parts that run every workload. Both go on after a wrong answer, and fail at the end.

use std::path::{Path, PathBuf};

use crate::engines::Peer;
use crate::timing::Effort;
use crate::workload::Workload;
use crate::{Result, chart, measure, report};

/// The files that the figures go to, besides the tables.
#[derive(clap::Args)]
pub struct Outputs {
    /// Draw the summary by kind as an SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Write each engine's times on each workload, between tabs
    #[arg(long, value_name = "FILE")]
    tsv: Option<PathBuf>,
}

pub fn run(
    workloads: &[Workload],
    peers: &[Peer],
    effort: Effort,
    outputs: &Outputs,
) -> Result<()> {
    let (rows, verdict) = measure_all(workloads, peers, effort);
    report::print_rows("Throughput", &rows);
    report::print_summaries(&rows);
    let write = |path: &Path, contents: String| {
        std::fs::write(path, contents).map_err(|error| format!("{}: {error}", path.display()))
    };
    if let Some(path) = &outputs.chart {
        write(path, chart::draw(&rows))?;
    }
    if let Some(path) = &outputs.tsv {
        write(path, report::as_tsv(&rows))?;
    }
    verdict
}

pub fn check_answers(workloads: &[Workload]) -> Result<()> {
    let (rows, verdict) = measure_all(workloads, &[Peer::Orbit, Peer::OrbitFromC], Effort::ONCE);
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
