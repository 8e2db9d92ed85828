//! What each of the library's fast paths gains, found by switching it off.

use std::collections::BTreeMap;

use orbit_regex::instrument::{self, FastPath};

use crate::Result;
use crate::engines::{Peer, Runner};
use crate::measure::Heat;
use crate::probe::finishes_within;
use crate::startup::SHORT_LINE;
use crate::table::{figure, print_header};
use crate::timing::{Clock, Effort, Job, best_seconds};
use crate::workload::{Workload, lines};

/// Without a path, the first pass may take this many times as long before it is given up.
const PATIENCE: f64 = 8.0;
const LEAST_PATIENCE_SECONDS: f64 = 0.05;

/// A ratio further from 1 than this is measured for longer, as the best of hundreds of ratios would
/// otherwise be the noisiest.
const NOTABLE: f64 = 1.15;
const RETRIES: usize = 2;

/// The time without a path over the time with it.
struct Gain<'w> {
    path: FastPath,
    workload: &'w Workload,
    warm: f64,
    cold: f64,
    /// Compiling, and the start of the first line alone.
    startup: f64,
}

pub fn run(workloads: &[Workload], effort: Effort) -> Result<()> {
    let mut gains = Vec::new();
    for workload in workloads {
        let measured = measure(workload, effort);
        instrument::switch_off(&[]);
        gains.extend(measured.map_err(|error| format!("{}: {error}", workload.name))?);
    }
    print("What each fast path gains, warm", &gains, |gain| gain.warm);
    print("What each fast path gains, cold", &gains, |gain| gain.cold);
    print("What each fast path gains on one line", &gains, |gain| gain.startup);
    println!("\n∞: without the path, a search fails or the first pass is over {PATIENCE}× slower.");
    Ok(())
}

fn measure(workload: &Workload, effort: Effort) -> Result<Vec<Gain<'_>>> {
    let Workload { model, pattern, haystack, answer, .. } = workload;
    let lines = lines(haystack);
    let line = lines.first().map_or(&[][..], |line| &line[..line.len().min(SHORT_LINE)]);
    let compile = &Peer::Orbit.prepare(pattern).ok_or("orbit-regex has no such pattern")?;
    let pass = |off: &[FastPath], runner: &mut dyn Runner| {
        instrument::switch_off(off);
        runner.run(*model, haystack, &lines)
    };
    let first_pass = |off: &[FastPath]| -> Result<_> {
        instrument::switch_off(off);
        let mut runner = compile()?;
        Ok((pass(off, &mut *runner)?, runner))
    };
    let check = |off: &[FastPath], found| -> Result<()> {
        let wrong = || format!("without {off:?}, gives {found:?}, not {answer:?}").into();
        (found == *answer).then_some(()).ok_or_else(wrong)
    };

    instrument::taken();
    let (outcome, first_seconds) = Clock::Processor.time(|| first_pass(&[]));
    let (found, mut with) = outcome?;
    check(&[], found)?;
    // Some paths are taken only once the caches are full.
    check(&[], pass(&[], &mut *with)?)?;
    let limit = LEAST_PATIENCE_SECONDS.max(PATIENCE * first_seconds);

    let mut gains = Vec::new();
    for path in instrument::taken() {
        let off = &[path][..];
        let one_line = |off| -> Job<'_> {
            Box::new(move || {
                instrument::switch_off(off);
                drop(compile().map(|mut runner| runner.run(*model, line, &[line])));
            })
        };
        let startup = ratio([one_line(off), one_line(&[])], effort);
        let finishes = finishes_within(limit, || drop(first_pass(off)))?;
        let Some((found, mut without)) = finishes.then(|| first_pass(off).ok()).flatten() else {
            gains.push(Gain { path, workload, warm: f64::INFINITY, cold: f64::INFINITY, startup });
            continue;
        };
        check(off, found)?;
        let [warm, cold] = [Heat::Warm, Heat::Cold].map(|heat| {
            let jobs = [(off, &mut without), (&[], &mut with)].map(|(off, runner)| -> Job<'_> {
                match heat {
                    Heat::Warm => Box::new(move || drop(pass(off, &mut **runner))),
                    Heat::Cold => Box::new(move || drop(first_pass(off))),
                }
            });
            ratio(jobs, effort)
        });
        gains.push(Gain { path, workload, warm, cold, startup });
    }
    Ok(gains)
}

/// The first job's best time over the second's.
fn ratio(mut jobs: [Job<'_>; 2], effort: Effort) -> f64 {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..=RETRIES {
        let seconds = best_seconds(&mut jobs, Clock::Processor, effort);
        best = [0, 1].map(|job| best[job].min(seconds[job]));
        let is_slow = best[0] + best[1] > 10.0 * effort.seconds_per_job;
        if is_slow || (1.0 / NOTABLE..NOTABLE).contains(&(best[0] / best[1])) {
            break;
        }
    }
    best[0] / best[1]
}

fn print(title: &str, gains: &[Gain<'_>], value: fn(&Gain<'_>) -> f64) {
    print_header(title, &["path", "workloads", "best from each source", "worst"]);
    for &path in FastPath::ALL {
        let mut own: Vec<_> = gains.iter().filter(|gain| gain.path == path).collect();
        own.sort_by(|a, b| value(a).total_cmp(&value(b)));
        // The last of a source's gains, which is its best, replaces the others.
        let by_source: BTreeMap<_, _> =
            own.iter().map(|&gain| (gain.workload.name.split('/').next(), gain)).collect();
        let mut best: Vec<_> = by_source.into_values().collect();
        best.sort_by(|a, b| value(b).total_cmp(&value(a)));
        let cell = |gain: &&Gain<'_>| format!("{} ({})", figure(value(gain)), gain.workload.name);
        let best: Vec<String> = best.iter().map(cell).collect();
        let worst = own.first().map(cell).unwrap_or_default();
        println!("| {path:?} | {} | {} | {worst} |", own.len(), best.join(", "));
    }
}
