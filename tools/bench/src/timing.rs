//! Times several jobs in turns, so that a busy machine slows them all alike.

use std::time::Instant;

const ROUNDS: usize = 21;
const SECONDS_PER_TURN: f64 = 0.01;
/// A job this slow is timed once.
const SLOW_SECONDS: f64 = 1.0;

pub type Job<'a> = Box<dyn FnMut() + 'a>;

/// The median seconds that one run of each job takes, after one run to warm up.
pub fn interleave(jobs: &mut [Job<'_>]) -> Vec<f64> {
    let mut times: Vec<Vec<f64>> = jobs.iter_mut().map(|job| vec![time(job, 1)]).collect();
    for _ in 0..ROUNDS {
        for (job, times) in
            jobs.iter_mut().zip(&mut times).filter(|(_, times)| times[0] < SLOW_SECONDS)
        {
            let runs = (SECONDS_PER_TURN / times[times.len() - 1]).clamp(1.0, 1e6);
            times.push(time(job, runs as u32));
        }
    }
    let median = |mut times: Vec<f64>| {
        let warm_from = usize::from(times.len() > 1);
        let warm = &mut times[warm_from..];
        warm.sort_by(f64::total_cmp);
        warm[warm.len() / 2]
    };
    times.into_iter().map(median).collect()
}

fn time(job: &mut Job<'_>, runs: u32) -> f64 {
    let start = Instant::now();
    (0..runs).for_each(|_| job());
    start.elapsed().as_secs_f64() / f64::from(runs)
}

/// `None` for no values.
pub fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value.ln(), count + 1));
    (count > 0).then(|| (sum / f64::from(count)).exp())
}

/// About three significant digits, or a dash.
pub fn figure(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        None => "–".into(),
        Some(value @ 100.0..) => format!("{value:.0}"),
        Some(value @ 10.0..) => format!("{value:.1}"),
        Some(value) => format!("{value:.2}"),
    }
}

pub fn print_header(title: &str, columns: &[&str]) {
    println!(
        "\n### {title}\n\n| {} |\n|---|{}",
        columns.join(" | "),
        "--:|".repeat(columns.len() - 1)
    );
}
