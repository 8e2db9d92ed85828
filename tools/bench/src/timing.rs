//! Times several jobs in turns and keeps the best run of each, so that a busy machine treats them
//! all alike.

/// Quick jobs are timed in batches this long, since reading the clock is a system call.
const BATCH_SECONDS: f64 = 2e-4;
/// The first batch of a turn refills the processor's caches for the others.
const BATCHES_PER_TURN: usize = 3;

#[derive(Clone, Copy)]
pub struct Effort {
    rounds: usize,
    /// A job that has used this much time gets no more runs.
    pub seconds_per_job: f64,
    /// A rival drops out if it needs longer to compile a pattern and make one pass.
    pub rival_limit_seconds: f64,
}

impl Effort {
    /// Enough to check the answer of a warm pass too.
    pub const ONCE: Self = Self { rounds: 1, seconds_per_job: 1e-9, ..Self::QUICK };
    pub const QUICK: Self = Self { rounds: 5, seconds_per_job: 0.015, rival_limit_seconds: 0.5 };
    pub const FULL: Self = Self { rounds: 15, seconds_per_job: 0.2, rival_limit_seconds: 2.0 };
}

#[derive(Clone, Copy)]
pub enum Clock {
    /// This thread's processor time, which stands still while other programs have its core.
    Processor,
    Wall,
}

impl Clock {
    fn now(self) -> f64 {
        let id = match self {
            Self::Processor => libc::CLOCK_THREAD_CPUTIME_ID,
            Self::Wall => libc::CLOCK_MONOTONIC,
        };
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the pointer is to a live `timespec`.
        unsafe { libc::clock_gettime(id, &mut time) };
        time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
    }

    pub fn time<R>(self, work: impl FnOnce() -> R) -> (R, f64) {
        let start = self.now();
        (work(), self.now() - start)
    }
}

pub type Job<'a> = Box<dyn FnMut() + 'a>;

/// The seconds that the best run of each job takes. Every job runs at least once.
pub fn best_seconds(jobs: &mut [Job<'_>], clock: Clock, effort: Effort) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; jobs.len()];
    let mut spent = vec![0.0; jobs.len()];
    for _ in 0..effort.rounds {
        for ((job, best), spent) in jobs.iter_mut().zip(&mut best).zip(&mut spent) {
            for _ in 0..BATCHES_PER_TURN {
                if *spent < effort.seconds_per_job {
                    let runs = (BATCH_SECONDS / *best).clamp(1.0, 1e6) as u32;
                    let ((), seconds) = clock.time(|| (0..runs).for_each(|_| job()));
                    *best = best.min(seconds / f64::from(runs));
                    *spent += seconds;
                }
            }
        }
    }
    best
}
