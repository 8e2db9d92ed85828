//! Runs numbered cases, reports those that fail, and checks that they reach every fast path.
//!
//! `ORBIT_CASES` and `ORBIT_SEED` make a longer or a different run, and `ORBIT_CASE` runs only the
//! case with that number. `ORBIT_PROGRESS=1` with `--nocapture` tells which case hangs.

use std::panic::{AssertUnwindSafe, catch_unwind};

use orbit_regex::instrument::{self, FastPath};

use super::options::Options;
use super::patterns::{Node, Patterns};
use super::random::Random;
use super::settings::setting;

/// A run goes on after a failure, so that a common fault does not hide a rare one.
const MOST_FAILURES: usize = 10;

pub struct Case {
    pub random: Random,
    pub options: Options,
    /// What the report of a failure says of the case.
    pub label: String,
}

impl Case {
    pub fn patterns(&mut self) -> Patterns<'_> {
        Patterns::new(&mut self.random, self.options.utf8)
    }

    /// The patterns as EREs. They are shown if the case fails, but for the words of a long list.
    pub fn spell(&mut self, patterns: &[Node]) -> Vec<String> {
        let is_shown = |node: &&Node| patterns.len() < 20 || !matches!(node, Node::Literal(_));
        let shown: Vec<String> = patterns.iter().filter(is_shown).map(Node::spell).collect();
        self.label = format!("{shown:?} and {} words", patterns.len() - shown.len());
        patterns.iter().map(Node::spell).collect()
    }
}

/// Runs the cases, which between them must reach every fast path.
pub fn run(default_count: u32, checks: &[fn(&mut Case)]) {
    let unreached = run_cases(default_count, checks);
    assert!(unreached.is_empty(), "no case reaches {unreached:?}");
}

/// The cases take turns at the `checks`. Half of them run with the thresholds shrunk. Returns the
/// fast paths that a full run did not reach.
pub fn run_cases(default_count: u32, checks: &[fn(&mut Case)]) -> Vec<FastPath> {
    let (seed, count) = (setting("ORBIT_SEED").unwrap_or(2), setting("ORBIT_CASES"));
    let all = 0..count.unwrap_or(default_count);
    let numbers = setting("ORBIT_CASE").map_or(all, |only| only..only + 1);
    let (mut unreached, mut failures) = (FastPath::ALL.to_vec(), Vec::new());
    for number in numbers.clone() {
        let mut random = Random(u64::from(seed) << 32 | u64::from(number));
        let (options, is_shrunk) = (Options::new(&mut random), random.one_in(2));
        let mut case = Case { random, options, label: String::new() };
        instrument::switch_off(&[]);
        instrument::shrink_thresholds(is_shrunk);
        if setting("ORBIT_PROGRESS").is_some() {
            eprintln!("case {number}");
        }
        let check = checks[number as usize % checks.len()];
        if catch_unwind(AssertUnwindSafe(|| check(&mut case))).is_err() {
            let test = env!("CARGO_CRATE_NAME");
            let command = format!("ORBIT_SEED={seed} ORBIT_CASE={number} cargo test --test {test}");
            eprintln!(
                "in {}\nwith {:?}, shrunk: {is_shrunk}\n{command}\n",
                case.label, case.options
            );
            failures.push(command);
        }
        let taken = instrument::taken();
        unreached.retain(|path| !taken.contains(path));
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "these cases fail:\n{}", failures.join("\n"));
    // The rarest paths are met a few times in a run, so another seed needs more cases to be sure.
    let runs = if setting("ORBIT_SEED").is_some() { 10 } else { 1 };
    let is_full_run = numbers.len() >= runs * default_count as usize;
    if is_full_run { unreached } else { Vec::new() }
}
