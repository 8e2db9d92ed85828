//! `orbit match -c` against GNU grep and ripgrep, as whole processes.

use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::Result;
use crate::pipe::orbit_command;
use crate::samples::Random;
use crate::table::{figure, geometric_mean, print_header};

const TEXT_BYTES: usize = 100_000_000;
const WORDS: usize = 200_000;

/// A command is run this many times, or until it has used `ENOUGH_SECONDS`.
const ROUNDS: usize = 7;
const ENOUGH_SECONDS: f64 = 3.0;

/// Rare literals, common ones, classes and anchored patterns, each with its options.
const LINE_SEARCHES: [&[&str]; 14] = [
    &["Sherlock Holmes"],
    &["-i", "sherlock"],
    &["Holmes|Watson|Adler"],
    &["the"],
    &["-w", "you"],
    &["-x", r"Yes\."],
    &["-v", "e"],
    &["[0-9]{4}"],
    &["[A-Z][a-z]+ [A-Z][a-z]+"],
    &["[a-z]+ing"],
    &["^Well"],
    &["^[A-Z]+:"],
    &[r"\?$"],
    &["^.{70,}$"],
];

#[derive(Clone, Copy)]
struct Run {
    count: u64,
    seconds: f64,
    peak_megabytes: f64,
}

/// `data` holds `logcheck-rules.txt` and the folder of haystacks.
pub fn run(data: &Path) -> Result<()> {
    let orbit = orbit_command()?;
    let scratch = orbit.with_file_name("grep-bench");
    fs::create_dir_all(&scratch)?;
    let name = |path: &Path| path.to_string_lossy().into_owned();
    let haystack = |file: &str| data.join("haystacks").join(file);
    let (text, words) = (scratch.join("subtitles"), scratch.join("words"));
    write_inputs(&haystack("en-sampled.txt"), &text, &words)?;
    let orbit = name(&orbit);
    let ours = [&orbit, "match"];

    let columns = ["`-c`", "lines", "orbit ms", "ripgrep", "× ripgrep"];
    print_header("Counting lines in 100 MB of subtitles", &columns);
    let (text, mut leads) = (name(&text), Vec::new());
    for search in LINE_SEARCHES {
        let arguments = [search, &[&text]].concat();
        let [ours, ripgrep] = compare([&ours, &["rg"]], &arguments)?;
        check(ours, once(&["grep", "-E"], &arguments)?)?;
        leads.push(ripgrep.seconds / ours.seconds);
        let figures = [ours.seconds * 1e3, ripgrep.seconds * 1e3, ripgrep.seconds / ours.seconds];
        let search = search.join(" ").replace('|', r"\|");
        println!("| `{search}` | {} | {} |", ours.count, figures.map(figure).join(" | "));
    }
    println!("| geometric mean | | | | {} |", figure(geometric_mean(leads.into_iter())));

    let columns = ["`-c -f`", "lines", "orbit ms", "GNU grep", "× grep", "orbit MB", "grep MB"];
    print_header("Lists of patterns", &columns);
    let [rules, words] = [&data.join("logcheck-rules.txt"), &words].map(|path| name(path));
    let [log, novel] = ["syslog.txt", "sherlock.txt"].map(|file| name(&haystack(file)));
    for (title, syntax, patterns, text) in [
        ("logcheck's rules on a log", "-E", &rules, &*log),
        ("200,000 words on no text", "-F", &words, "/dev/null"),
        ("200,000 words on a novel", "-F", &words, &novel),
        ("200,000 words on the subtitles", "-F", &words, &text),
    ] {
        let ours = [&orbit, "match", "--dialect", "grep"];
        // In a UTF-8 locale GNU grep takes minutes over the rules.
        let grep = ["env", "LC_ALL=C", "grep"];
        let [ours, grep] = compare([&ours, &grep], &[syntax, "-f", patterns, text])?;
        let times = [ours.seconds * 1e3, grep.seconds * 1e3, grep.seconds / ours.seconds];
        let figures = times.into_iter().chain([ours.peak_megabytes, grep.peak_megabytes]);
        let figures: Vec<String> = figures.map(figure).collect();
        println!("| {title} | {} | {} |", ours.count, figures.join(" | "));
    }
    Ok(fs::remove_dir_all(scratch)?)
}

/// Holds little at a time, since a child's peak memory counts from that of this process.
fn write_inputs(subtitles: &Path, text: &Path, words: &Path) -> Result<()> {
    let piece = fs::read(subtitles).map_err(|error| format!("{}: {error}", subtitles.display()))?;
    let mut file = File::create(text)?;
    (0..TEXT_BYTES.div_ceil(piece.len())).try_for_each(|_| file.write_all(&piece))?;
    let (mut file, mut random) = (BufWriter::new(File::create(words)?), Random(7));
    (0..WORDS)
        .try_for_each(|_| writeln!(file, "{}{}", random.string(b"aeiost", 2), random.word()))?;
    Ok(file.flush()?)
}

/// The quickest run of each of two commands, which take turns and must agree.
fn compare(commands: [&[&str]; 2], arguments: &[&str]) -> Result<[Run; 2]> {
    let mut best = [once(commands[0], arguments)?, once(commands[1], arguments)?];
    check(best[0], best[1])?;
    for round in 1..ROUNDS {
        for (command, best) in commands.iter().zip(&mut best) {
            if best.seconds * (round as f64) < ENOUGH_SECONDS {
                best.seconds = best.seconds.min(once(command, arguments)?.seconds);
            }
        }
    }
    Ok(best)
}

fn check(ours: Run, theirs: Run) -> Result<()> {
    if ours.count != theirs.count {
        return Err(format!("orbit counts {} lines, not {}", ours.count, theirs.count).into());
    }
    Ok(())
}

/// The time is the processor's, in the program and in the kernel.
fn once(command: &[&str], arguments: &[&str]) -> Result<Run> {
    let mut child = Command::new(command[0])
        .args(&command[1..])
        .arg("-c")
        .args(arguments)
        .env("LC_ALL", "C.UTF-8")
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| format!("{}: {error}", command[0]))?;
    let mut output = String::new();
    child.stdout.take().ok_or("no pipe")?.read_to_string(&mut output)?;
    let mut status = 0;
    // SAFETY: `rusage` is plain data, which the call fills, and nothing else waits for the child.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        usage
    };
    if !libc::WIFEXITED(status) || libc::WEXITSTATUS(status) > 1 {
        return Err(format!("{} failed on {arguments:?}", command[0]).into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Run {
        // ripgrep prints nothing for no lines.
        count: if output.is_empty() { 0 } else { output.trim().parse()? },
        seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_megabytes: usage.ru_maxrss as f64 * 1024.0 / 1e6,
    })
}
