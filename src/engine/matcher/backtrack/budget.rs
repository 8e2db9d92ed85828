//! The work limit, which ends a search that explodes and spares one that merely has much to read.
//!
//! Steps run up a debt, and moving the start forward pays it back. A search fails when its debt
//! passes the limit. Nothing can be saved up, so a bad line is stopped as soon at the end of a
//! large buffer as at its beginning.

use crate::engine::support::Search;

/// Reading the text a few times over is always free, whatever the limit.
const FREE_STEPS_PER_BYTE: u64 = 32;

/// Every byte pays back this fraction of the limit: 1,000 steps by default.
const BYTES_PER_LIMIT: u128 = 200_000;

/// A line also pays back in proportion to the square of its length, so that a quadratic search
/// gets through it. That stops growing at `LONG_LINE` bytes, which pay this many times the limit.
const LIMITS_PER_LONG_LINE: u128 = 8;
const LONG_LINE: u128 = 10_000;

/// How far each way the ends of a line are looked for.
const FURTHEST_LINE_END: usize = 1 << 20;

/// The debt is worked out at least this often.
const STEPS_PER_SETTLEMENT: u64 = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Budget {
    limit: u64,
    debt: u64,
    /// The count of steps, and the start, when the debt was last worked out.
    settled_steps: u64,
    settled_start: usize,
    /// The count of steps at which it is next worked out.
    due: u64,
}

impl Budget {
    #[inline(always)]
    pub fn new(limit: u64, start: usize) -> Self {
        let due = limit.min(STEPS_PER_SETTLEMENT);
        Self { limit, debt: 0, settled_steps: 0, settled_start: start, due }
    }

    /// Whether the search may go on, having taken `steps` in all and come to `start`.
    #[inline]
    pub fn allows(&mut self, steps: u64, start: usize, search: &Search<'_>, newline: u8) -> bool {
        steps <= self.due || self.settle(steps, start, search, newline)
    }

    /// Cancels the debt of the first `steps`.
    pub fn forgive(&mut self, steps: u64) {
        (self.debt, self.settled_steps) = (0, steps);
    }

    #[cold]
    fn settle(&mut self, steps: u64, start: usize, search: &Search<'_>, newline: u8) -> bool {
        let passed = start.saturating_sub(self.settled_start) as u128;
        let paid = if passed == 0 { 0 } else { self.payback(passed, search.text, start, newline) };
        self.debt = self.debt.saturating_add(steps - self.settled_steps).saturating_sub(paid);
        (self.settled_steps, self.settled_start) = (steps, start);
        let free = FREE_STEPS_PER_BYTE.saturating_mul(search.len() as u64);
        let Some(left) = self.limit.saturating_add(free).checked_sub(self.debt) else {
            return false;
        };
        self.due = steps.saturating_add(left.min(STEPS_PER_SETTLEMENT));
        true
    }

    /// What `passed` bytes pay, if their lines are as long as the one around `at`.
    fn payback(&self, passed: u128, text: &[u8], at: usize, newline: u8) -> u64 {
        let before = &text[at.saturating_sub(FURTHEST_LINE_END)..at];
        let after = &text[at..text.len().min(at.saturating_add(FURTHEST_LINE_END))];
        let line_start = memchr::memrchr(newline, before).map_or(0, |found| found + 1);
        let line_end = memchr::memchr(newline, after).unwrap_or(after.len());
        let line = (before.len() - line_start + line_end) as u128;
        let scale = passed * u128::from(self.limit);
        let for_line =
            scale.saturating_mul(LIMITS_PER_LONG_LINE * line) / line.max(LONG_LINE).pow(2);
        u64::try_from(scale / BYTES_PER_LIMIT + for_line).unwrap_or(u64::MAX)
    }
}
