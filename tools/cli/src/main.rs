//! The `orbit` command.

mod args;
mod conformance;
mod dat;
mod every_engine;
mod explain;
mod input;
mod list_args;
mod matching;
mod options;
mod pattern;
mod patterns;
mod report;
mod terminal;
mod trace;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use report::{Failure, Status};

fn main() -> ExitCode {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let result = match Cli::try_parse() {
        Ok(cli) => run(cli.command, &mut out),
        Err(help) if !help.use_stderr() => {
            help.print().map(|()| Status::Success).map_err(Failure::Output)
        }
        Err(usage) => Err(Failure::Usage(usage)),
    };
    let flushed = out.flush().map_err(Failure::Output);
    result.and_then(|status| flushed.map(|()| status)).unwrap_or_else(Failure::report).into()
}

fn run(command: Command, out: &mut dyn Write) -> Result<Status, Failure> {
    match command {
        Command::Match(args) => matching::run(args, out),
        Command::Test { files } => conformance::run(&files, out),
        Command::Trace(args) => trace::run(args, out),
        Command::Explain(args) => explain::run(args, out),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "orbit", &mut script);
            out.write_all(&script)?;
            Ok(Status::Success)
        }
    }
}
