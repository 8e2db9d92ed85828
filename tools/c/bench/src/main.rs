//! Times real programs with and without the preload, in turns, and prints a Markdown table.

mod jobs;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use clap::Parser;

use jobs::{INPUTS, JOBS, Job, SETUP};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Parser)]
#[command(about = "Times real programs with and without the preload")]
struct Args {
    /// The benchmark's folder of haystacks
    haystacks: PathBuf,
    /// C, or a locale such as de_DE.UTF-8, which is built with localedef
    #[arg(long, default_value = "en_US.UTF-8")]
    locale: String,
    /// Only the jobs whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// How long to repeat each job; with 0 it runs once each way, which checks the output
    #[arg(long, default_value = "3")]
    seconds: u64,
}

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("orbit-preload-bench: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    let bench = Bench::prepare(args)?;
    println!("| Program, in {} | glibc, ms | preloaded, ms | speed-up |", args.locale);
    println!("|---|--:|--:|--:|");
    for job in JOBS.iter().filter(|job| job.name.contains(&args.only)) {
        let [glibc, preloaded] = bench.compare(job, Duration::from_secs(args.seconds))?;
        println!("| {} | {glibc:.2} | {preloaded:.2} | {:.2}× |", job.name, glibc / preloaded);
    }
    Ok(())
}

struct Bench<'a> {
    folder: PathBuf,
    preload: PathBuf,
    locale: &'a str,
}

impl<'a> Bench<'a> {
    /// Builds the preload, the inputs and the locale, all in the build folder.
    fn prepare(args: &'a Args) -> Result<Self> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
        succeed(cargo.args(["build", "--quiet", "--release", "-p", "orbit-regex-preload"]))?;
        let program = std::env::current_exe()?;
        let target = program.ancestors().nth(2).ok_or("run this with cargo")?;
        let folder = target.join("preload-bench");
        fs::create_dir_all(&folder)?;
        for (name, haystack, copies) in INPUTS {
            let path = args.haystacks.join(haystack);
            let text = fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            fs::write(folder.join(name), text.repeat(copies))?;
        }
        if !folder.join("few").exists() {
            succeed(Command::new("sh").args(["-ec", SETUP]).current_dir(&folder))?;
        }
        let built = folder.join(&args.locale);
        if let Some((language, charmap)) = args.locale.split_once('.').filter(|_| !built.exists()) {
            succeed(Command::new("localedef").args(["-i", language, "-f", charmap]).arg(built))?;
        }
        let preload = target.join("release/liborbit_preload.so");
        Ok(Self { folder, preload, locale: &args.locale })
    }

    /// The least processor time of a run, in milliseconds: without the preload, and with it.
    fn compare(&self, job: &Job, duration: Duration) -> Result<[f64; 2]> {
        let (started, mut least) = (Instant::now(), [f64::INFINITY; 2]);
        loop {
            let (glibc, expected) = self.time(job, None)?;
            let (preloaded, output) = self.time(job, Some(&self.preload))?;
            if output != expected || output.is_empty() {
                return Err(format!("{}: the outputs differ, or are empty", job.name).into());
            }
            least = [least[0].min(glibc), least[1].min(preloaded)];
            if started.elapsed() >= duration {
                return Ok(least);
            }
        }
    }

    fn time(&self, job: &Job, preload: Option<&Path>) -> Result<(f64, Vec<u8>)> {
        // Some programs take a short cut when they write to /dev/null.
        let output = self.folder.join("output");
        let mut command = Command::new(job.command[0]);
        command.args(&job.command[1..]).stdin(Stdio::null()).stdout(File::create(&output)?);
        command.current_dir(&self.folder).env("LOCPATH", &self.folder).env("LC_ALL", self.locale);
        command.env_remove("LD_LIBRARY_PATH").env_remove("LD_PRELOAD");
        command.envs(preload.map(|path| ("LD_PRELOAD", path)));
        let before = milliseconds_of_children();
        let status = command.status().map_err(|error| format!("{}: {error}", job.command[0]))?;
        let spent = milliseconds_of_children() - before;
        // diff exits with 1 when the files differ.
        if !matches!(status.code(), Some(0 | 1)) {
            return Err(format!("{}: {status}", job.name).into());
        }
        Ok((spent, fs::read(output)?))
    }
}

fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().map_err(|error| format!("{command:?}: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?}: {status}").into()) }
}

/// The user and system time of the child processes that have ended.
fn milliseconds_of_children() -> f64 {
    // SAFETY: `rusage` is plain data, which the call fills.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    let milliseconds = |time: libc::timeval| time.tv_sec as f64 * 1e3 + time.tv_usec as f64 / 1e3;
    milliseconds(usage.ru_utime) + milliseconds(usage.ru_stime)
}
