//! Measures orbit-regex beside its peers, interleaved in one run, and prints Markdown tables.

mod calls;
mod chart;
mod costs;
mod engines;
#[cfg(feature = "fast-paths")]
mod fast_paths;
mod grep;
mod growth;
mod heap;
mod kind;
mod load;
mod measure;
mod pipe;
mod probe;
mod report;
mod rules;
mod samples;
mod startup;
mod streams;
mod summary;
mod table;
mod throughput;
mod timing;
mod workload;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use engines::Peer;
use timing::Effort;
use workload::Workload;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(about)]
struct Args {
    /// .jsonl or .tsv files of workloads, each with a haystacks folder beside it [default: a small
    /// built-in set]
    workloads: Vec<PathBuf>,
    /// The parts to run
    #[arg(long, value_enum, value_delimiter = ',', default_value = "throughput")]
    parts: Vec<Part>,
    /// Only the workloads whose name or kind holds one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out the workloads whose name or kind holds one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    skip: Vec<String>,
    /// Fewer runs, and less patience with slow peers
    #[arg(long)]
    quick: bool,
    /// Only these engines beside orbit-regex; `orbit` times it alone [default: all]
    #[arg(long, value_enum, value_delimiter = ',')]
    peers: Vec<Peer>,
    /// Leave out glibc and TRE, which take most of the time
    #[arg(long)]
    no_c_peers: bool,
    /// Make orbit-regex use these vector instructions: avx2, ssse3, neon or none [default: the best]
    #[arg(long, value_name = "NAME")]
    vectors: Option<String>,
    #[command(flatten)]
    outputs: throughput::Outputs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// Only check orbit's answer to each workload
    Answers,
    /// Each workload on each engine, warm and cold
    Throughput,
    /// Compiling a pattern and matching one line
    Startup,
    /// A stream against find, and anchored searches between unanchored ones
    Calls,
    /// The workloads over a whole text, as a stream of all matches and in memory
    Streams,
    /// A large alternation, two threads, and ten times the text
    Growth,
    /// Time and memory for lists of 100, 1,000 and 10,000 rules
    Rules,
    /// Peak memory of the orbit command on a long pipe; build the command first
    Pipe,
    /// The command against GNU grep and ripgrep, on the data beside the workloads; likewise. For
    /// its figures of memory, run it alone
    Grep,
    /// The figures in the library's table of costs
    Costs,
    /// What each fast path gains, by switching it off; build with `--features fast-paths`
    FastPaths,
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

fn chosen_workloads(args: &Args) -> Result<Vec<Workload>> {
    let mut workloads = if args.workloads.is_empty() { samples::workloads() } else { Vec::new() };
    for path in &args.workloads {
        workloads.extend(load::workloads(path)?);
    }
    workloads.retain(|workload| {
        let kind = kind::Kind::of(workload);
        let names = [&workload.name, kind.name(), kind.family()];
        let is_named = |part: &String| names.iter().any(|name| name.contains(part));
        (args.only.is_empty() || args.only.iter().any(is_named)) && !args.skip.iter().any(is_named)
    });
    if workloads.is_empty() {
        return Err("there is no workload to run".into());
    }
    Ok(workloads)
}

fn run(args: &Args) -> Result<()> {
    args.vectors.as_deref().map(orbit_regex::force_vectors).transpose()?;
    let peers = engines::available(|peer| {
        let is_left_out = args.no_c_peers && matches!(peer, Peer::Glibc | Peer::Tre);
        !is_left_out && (args.peers.is_empty() || args.peers.contains(&peer))
    });
    let effort = if args.quick { Effort::QUICK } else { Effort::FULL };
    let workloads = || chosen_workloads(args);
    for part in &args.parts {
        match part {
            Part::Answers => throughput::check_answers(&workloads()?)?,
            Part::Throughput => throughput::run(&workloads()?, &peers, effort, &args.outputs)?,
            Part::Startup => startup::run(&workloads()?, &peers, effort)?,
            Part::Calls => calls::run(effort)?,
            Part::Streams => streams::run(&workloads()?, effort)?,
            Part::Growth => growth::run(effort)?,
            Part::Rules => rules::run(&peers, effort)?,
            Part::Costs => costs::run(effort)?,
            Part::Pipe => pipe::run()?,
            Part::Grep => {
                let data = args.workloads.first().and_then(|path| path.parent());
                grep::run(data.ok_or("the grep part needs a file of workloads, for its folder")?)?;
            }
            #[cfg(feature = "fast-paths")]
            Part::FastPaths => fast_paths::run(&workloads()?, effort)?,
            #[cfg(not(feature = "fast-paths"))]
            Part::FastPaths => return Err("this part needs `--features fast-paths`".into()),
        }
    }
    Ok(())
}
