//! Measures orbit-regex beside its peers, interleaved in one run, and prints Markdown tables.

mod chart;
mod engines;
mod growth;
mod heap;
mod pipe;
mod samples;
mod startup;
mod throughput;
mod timing;
mod workload;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(about = "Measures orbit-regex against glibc, TRE and the regex crate")]
struct Args {
    /// A workloads file, with a haystacks folder beside it [default: a small built-in set]
    workloads: Option<PathBuf>,
    /// The parts to run
    #[arg(long, value_enum, value_delimiter = ',', default_value = "throughput,startup,growth")]
    parts: Vec<Part>,
    /// Only the workloads with these names
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out glibc and TRE, which take most of the time
    #[arg(long)]
    no_c_peers: bool,
    /// Draw the throughput as an SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Each workload on each engine
    Throughput,
    /// Compiling a pattern and matching one line
    Startup,
    /// A large alternation, two threads, and ten times the text
    Growth,
    /// Peak memory of the orbit command on a long pipe; build the command first
    Pipe,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("orbit-bench: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    let mut workloads =
        args.workloads.as_deref().map_or_else(|| Ok(samples::workloads()), workload::load)?;
    workloads.retain(|workload| args.only.is_empty() || args.only.contains(&workload.name));
    if workloads.is_empty() {
        return Err("there is no workload to run".into());
    }
    let peers = engines::available(!args.no_c_peers);
    for part in &args.parts {
        match part {
            Part::Throughput => {
                let rows = throughput::run(&workloads, &peers)?;
                if let Some(path) = &args.chart {
                    std::fs::write(path, chart::draw(&rows))?;
                }
            }
            Part::Startup => startup::run(&workloads, &peers)?,
            Part::Growth => growth::run()?,
            Part::Pipe => pipe::run()?,
        }
    }
    Ok(())
}
