//! Peak resident memory of `orbit match --whole` on a long pipe.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Result;
use crate::samples::Random;
use crate::table::{figure, print_header};

const PATTERN: &str = "^(a|ab|ba|aba|b)*$";
const MEGABYTE: usize = 1_000_000;

pub fn orbit_command() -> Result<PathBuf> {
    let orbit = std::env::current_exe()?.with_file_name("orbit");
    if !orbit.exists() {
        return Err("the orbit command is not built: run `cargo build --release` first".into());
    }
    Ok(orbit)
}

pub fn run() -> Result<()> {
    let orbit = orbit_command()?;
    let runs: [(&[&str], &[usize]); 3] = [
        (&["--engine", "auto"], &[100, 1000]),
        (&["--engine", "nfa"], &[100, 1000]),
        (&["--engine", "nfa", "--compress-every", "never"], &[1, 10]),
    ];
    print_header(&format!("`{PATTERN}` from a pipe"), &["options", "MB read", "peak MB", "MB/s"]);
    for (options, sizes) in runs {
        for &megabytes in sizes {
            eprintln!("{megabytes} MB through {}", options.join(" "));
            let start = Instant::now();
            let peak = peak_megabytes(&orbit, options, megabytes)?;
            let speed = megabytes as f64 / start.elapsed().as_secs_f64();
            println!(
                "| `{}` | {megabytes} | {} | {} |",
                options.join(" "),
                figure(peak),
                figure(speed)
            );
        }
    }
    Ok(())
}

fn peak_megabytes(orbit: &Path, options: &[&str], megabytes: usize) -> Result<f64> {
    let mut child = Command::new(orbit)
        .args(["match", "--whole", "--format", "spans", PATTERN])
        .args(options)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut pipe = child.stdin.take().ok_or("no pipe")?;
    let chunk = Random(4).string(b"ab", MEGABYTE);
    (0..megabytes).try_for_each(|_| pipe.write_all(chunk.as_bytes()))?;
    // Read while the command still waits for the end of its input. `getrusage` would not do:
    // its figure includes this process's own peak from before the `exec`.
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()))?;
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM in /proc")?;
    let kibibytes: f64 = peak.trim_end_matches("kB").trim().parse()?;
    drop(pipe);
    let spans = String::from_utf8(child.wait_with_output()?.stdout)?;
    if !spans.starts_with(&format!("(0,{})", megabytes * MEGABYTE)) {
        return Err(format!("the command printed {spans:?}").into());
    }
    Ok(kibibytes * 1024.0 / 1e6)
}
