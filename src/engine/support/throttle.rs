//! Decides whether a shortcut is still paying. Every amount is in the cycles of `cost`.
//!
//! A shortcut has credit: what it saves is added, up to an allowance, and what it costs is taken
//! away. When the credit runs out the shortcut is paused, until the ordinary way has done `SHARE`
//! times the work that the next trial may lose. That gives two guarantees:
//!
//! - One that never pays wastes its allowance once, and after that a `SHARE`th of the work.
//! - A pause depends on the last loss alone, so one that pays again is soon back in use.

/// The work in a pause, for each cycle that was lost.
const SHARE: usize = 64;

/// After a pause, a shortcut is on trial with its allowance divided by this.
const TRIAL_DIVISOR: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Throttle {
    allowance: usize,
    credit: usize,
    pause: usize,
}

impl Throttle {
    /// `allowance` is the longest run of losses that should not count against the shortcut.
    #[inline(always)]
    pub const fn new(allowance: usize) -> Self {
        Self { allowance, credit: allowance, pause: 0 }
    }

    /// One that first waits for some work, since setting the shortcut up has a cost of its own.
    #[inline(always)]
    pub const fn after(work: usize, allowance: usize) -> Self {
        Self { allowance, credit: allowance, pause: work }
    }

    /// Whether the shortcut should be taken.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.pause == 0
    }

    /// The work that is still to be done without the shortcut.
    #[inline(always)]
    pub fn pause(&self) -> usize {
        self.pause
    }

    /// Notes one use of the shortcut: what the ordinary way would have cost, and what it did cost.
    #[inline(always)]
    pub fn record(&mut self, saved: usize, spent: usize) {
        match self.credit.saturating_add(saved).checked_sub(spent) {
            Some(credit) => self.credit = credit.min(self.allowance),
            None => self.begin_pause(spent - saved - self.credit),
        }
    }

    /// Notes work that was done the ordinary way.
    #[inline(always)]
    pub fn elapse(&mut self, work: usize) {
        self.pause = self.pause.saturating_sub(work);
    }

    #[cold]
    fn begin_pause(&mut self, overdraft: usize) {
        self.credit = self.allowance / TRIAL_DIVISOR;
        self.pause = self.pause.saturating_add(SHARE.saturating_mul(overdraft + self.credit));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALLOWANCE: usize = 4000;
    const TASK: usize = 10;

    /// Does tasks for which the shortcut saves and spends so much. Returns how often it was taken.
    fn work(throttle: &mut Throttle, tasks: usize, saved: usize, spent: usize) -> usize {
        let mut is_taken = || {
            let is_open = throttle.is_open();
            if is_open {
                throttle.record(saved, spent);
            }
            throttle.elapse(TASK - if is_open { saved } else { 0 });
            is_open
        };
        (0..tasks).filter(|_| is_taken()).count()
    }

    #[test]
    fn a_shortcut_that_never_pays_costs_a_bounded_share() {
        for spent in [1, 7, 300, 100_000] {
            let tasks = 1_000_000;
            let wasted = spent * work(&mut Throttle::new(ALLOWANCE), tasks, 0, spent);
            assert!(wasted <= ALLOWANCE + spent + tasks * TASK / SHARE, "{spent}: {wasted}");
        }
    }

    #[test]
    fn a_shortcut_that_pays_again_is_back_after_a_bounded_stretch() {
        let spent = 50;
        let longest_pause = SHARE * (spent + ALLOWANCE / TRIAL_DIVISOR) / TASK;
        for bad_tasks in [100, 10_000, 1_000_000] {
            let mut throttle = Throttle::new(ALLOWANCE);
            work(&mut throttle, bad_tasks, 0, spent);
            assert!(work(&mut throttle, 10_000, TASK, 1) >= 10_000 - longest_pause);
        }
    }

    #[test]
    fn past_savings_cover_no_more_than_the_allowance() {
        let mut throttle = Throttle::new(ALLOWANCE);
        work(&mut throttle, 1_000_000, TASK, 1);
        throttle.record(0, ALLOWANCE);
        assert!(throttle.is_open());
        throttle.record(0, 1);
        assert!(!throttle.is_open());
    }
}
