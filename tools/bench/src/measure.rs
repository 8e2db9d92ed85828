//! One workload on each engine, with the answer of every pass checked.

use std::cell::Cell;
use std::hint::black_box;

use crate::Result;
use crate::engines::{Compiler, Peer, Runner};
use crate::kind::Kind;
use crate::probe::finishes_within;
use crate::timing::{Clock, Effort, Job, best_seconds};
use crate::workload::{Answer, Model, Workload, lines};

/// A first pass this slow stands for the warm one too.
const SLOW_SECONDS: f64 = 3.0;

#[derive(Clone, Copy)]
pub enum Heat {
    /// The best pass with the caches filled.
    Warm,
    /// Compiling, and the first pass.
    Cold,
}

pub struct Timing {
    pub peer: Peer,
    pub warm_seconds: f64,
    pub cold_seconds: f64,
    pub is_right: bool,
}

pub struct Row {
    pub name: String,
    pub kind: Kind,
    pub megabytes: f64,
    pub timings: Vec<Timing>,
    /// The rivals that dropped out, each with the reason.
    pub dropped: Vec<(Peer, String)>,
}

impl Row {
    pub fn seconds(&self, peer: Peer, heat: Heat) -> Option<f64> {
        let timing = self.timings.iter().find(|timing| timing.peer == peer)?;
        Some(match heat {
            Heat::Warm => timing.warm_seconds,
            Heat::Cold => timing.cold_seconds,
        })
    }

    /// How many times faster orbit is.
    pub fn lead_over(&self, peer: Peer, heat: Heat) -> Option<f64> {
        Some(self.seconds(peer, heat)? / self.seconds(Peer::Orbit, heat)?)
    }

    pub fn lead_over_fastest(&self, heat: Heat) -> Option<f64> {
        Peer::RIVALS.into_iter().filter_map(|peer| self.lead_over(peer, heat)).reduce(f64::min)
    }
}

/// An engine that has made its first pass.
struct Entrant<'w> {
    peer: Peer,
    compile: Compiler<'w>,
    runner: Box<dyn Runner>,
    answer: Answer,
    first_seconds: f64,
}

/// A wrong answer from orbit-regex is an error.
pub fn row(workload: &Workload, peers: &[Peer], effort: Effort) -> Result<Row> {
    let Workload { name, pattern, haystack, .. } = workload;
    let lines = lines(haystack);
    let pass = |model, runner: &mut dyn Runner| runner.run(model, black_box(haystack), &lines);
    let (mut entrants, mut dropped) = (Vec::new(), Vec::new());
    for &peer in peers.iter().filter(|&&peer| takes_part(peer, workload)) {
        let Some(compile) = peer.prepare(pattern) else { continue };
        let (model, answer) = task(peer, workload);
        match enter(peer, compile, |runner| pass(model, runner), answer, effort) {
            Ok(entrant) => entrants.push(entrant),
            Err(reason) if peer.is_rival() => dropped.push((peer, reason.to_string())),
            Err(error) => return Err(format!("{name}: {}: {error}", peer.name()).into()),
        }
    }

    let unsteady = &Cell::new(None);
    let check = |peer, first, later: Result<Answer>| {
        if later.ok() != Some(first) {
            unsteady.set(Some(peer));
        }
    };
    let mut timings = Vec::new();
    let (mut warm_jobs, mut cold_jobs) = (Vec::<Job<'_>>::new(), Vec::<Job<'_>>::new());
    for Entrant { peer, compile, mut runner, answer: first, first_seconds } in entrants {
        let (warm_seconds, cold_seconds) = (first_seconds, first_seconds);
        let (model, answer) = task(peer, workload);
        timings.push(Timing { peer, warm_seconds, cold_seconds, is_right: first == answer });
        warm_jobs.push(Box::new(move || check(peer, first, pass(model, &mut *runner))));
        cold_jobs.push(Box::new(move || {
            check(peer, first, compile().and_then(|mut runner| pass(model, &mut *runner)));
        }));
    }
    let warm = timings.iter_mut().map(|timing| &mut timing.warm_seconds);
    improve(warm.zip(warm_jobs), SLOW_SECONDS, effort);
    let cold = timings.iter_mut().map(|timing| &mut timing.cold_seconds);
    improve(cold.zip(cold_jobs), 4.0 * effort.seconds_per_job, effort);
    if let Some(peer) = unsteady.get() {
        return Err(format!("{name}: {} changes its answer between passes", peer.name()).into());
    }
    let megabytes = haystack.len() as f64 / 1e6;
    Ok(Row { name: name.clone(), kind: Kind::of(workload), megabytes, timings, dropped })
}

/// Times the jobs whose best time so far is under `limit`, and lowers it where they beat it.
fn improve<'a>(jobs: impl Iterator<Item = (&'a mut f64, Job<'a>)>, limit: f64, effort: Effort) {
    let (bests, mut jobs): (Vec<_>, Vec<_>) = jobs.filter(|(best, _)| **best < limit).unzip();
    for (best, seconds) in bests.into_iter().zip(best_seconds(&mut jobs, Clock::Processor, effort))
    {
        *best = best.min(seconds);
    }
}

/// A workload that spells its pattern for its own peers is run against those. With a
/// back-reference there is only one of them, so glibc joins in.
fn takes_part(peer: Peer, workload: &Workload) -> bool {
    match peer {
        Peer::Orbit | Peer::Regex => true,
        _ if peer.is_rival() && Kind::of(workload) == Kind::Loops => false,
        Peer::Pcre2 | Peer::Resharp | Peer::Hyperscan => true,
        Peer::Glibc if workload.model == Model::Backref => true,
        Peer::OrbitFromC | Peer::Glibc | Peer::Tre => workload.pattern.spellings.is_none(),
    }
}

/// The work that an engine is given, and its right answer.
fn task(peer: Peer, workload: &Workload) -> (Model, Answer) {
    if peer.is_rival() && Kind::of(workload) == Kind::Loops {
        return (Model::Test, Answer { bytes: 0, ..workload.answer });
    }
    (workload.model, workload.answer)
}

fn enter<'w>(
    peer: Peer,
    compile: Compiler<'w>,
    pass: impl Fn(&mut dyn Runner) -> Result<Answer>,
    expected: Answer,
    effort: Effort,
) -> Result<Entrant<'w>> {
    let first_pass = || -> Result<_> {
        let mut runner = compile()?;
        Ok((pass(&mut *runner)?, runner))
    };
    let limit = effort.rival_limit_seconds;
    // Hyperscan spends seconds on compiling just those large sets on which it is the one to beat.
    let is_limited = peer.is_rival() && peer != Peer::Hyperscan;
    if is_limited && !finishes_within(limit, || drop(first_pass()))? {
        return Err(format!("no answer in {limit} s").into());
    }
    let (outcome, first_seconds) = Clock::Processor.time(first_pass);
    let (answer, runner) = outcome?;
    // The other rivals choose among matches and groups by rules of their own.
    if answer != expected && (!peer.is_rival() || peer == Peer::Resharp) {
        return Err(format!("gives {answer:?}, not {expected:?}").into());
    }
    Ok(Entrant { peer, compile, runner, answer, first_seconds })
}
