//! The search coming back: undoing a path, and weighing its outcome at each fork.

use std::cmp::Ordering;

use super::futures::{Future, cost_of};
use super::{Attempt, Fork, Frame, MEMO_STEPS, Point, Spent};
use crate::program::backtracking::{BacktrackOp, ChoiceKind, Scope};

/// A fork that took fewer steps is cheaper to explore again than to remember.
const WORTH_REMEMBERING: u32 = 64;

impl Attempt<'_> {
    /// Carries `outcome` back to the nearest fork with a way left, and returns where that way
    /// starts. With no such fork, leaves the outcome of the whole attempt.
    pub(super) fn unwind(&mut self, outcome: &mut Option<Future>) -> Result<Option<Point>, Spent> {
        while let Some(frame) = self.state.stack.pop() {
            let futures = &mut self.state.futures;
            match frame {
                Frame::Write { slot, old } => {
                    let value = std::mem::replace(&mut self.state.slots[slot as usize], old);
                    *outcome = outcome.map(|future| futures.after_write(future, slot, value));
                }
                Frame::Close { depth, at } => {
                    *outcome = outcome.map(|future| futures.after_close(future, depth, at));
                }
                Frame::Cost { cost, at } => {
                    *outcome = outcome.map(|future| futures.after_cost(future, cost, at));
                }
                Frame::Fork(mut fork) => {
                    self.spend(1)?;
                    if let Some(point) = self.next_way(&mut fork, *outcome) {
                        return Ok(Some(point));
                    }
                    *outcome = fork.best;
                    self.remember(&fork);
                }
            }
        }
        Ok(None)
    }

    /// Takes in the outcome of the way just tried. If another could do better, sets out on it.
    fn next_way(&mut self, fork: &mut Fork, outcome: Option<Future>) -> Option<Point> {
        let program = self.program;
        let inst = &program.insts[fork.point.pc as usize];
        let (scope, kind, run) = match inst.op {
            BacktrackOp::Choice { scope, kind } => (scope, kind, None),
            BacktrackOp::Run(run) => {
                let run = &program.runs[run as usize];
                (run.scope, ChoiceKind::Ordered, Some(run))
            }
            _ => unreachable!("only choices and runs fork"),
        };
        if let Some(found) = outcome {
            let verdict = fork
                .best
                .map_or(Ordering::Less, |best| self.compare(found, best, scope, fork.point));
            if verdict.is_lt() || (verdict.is_eq() && kind == ChoiceKind::Again) {
                fork.best = outcome;
                if self.is_unbeatable(found, scope, kind, fork.point) {
                    return None;
                }
            }
        }
        let cursor = fork.cursor.take()?;
        fork.cursor = run.and_then(|run| self.shorter_run_end(run, fork.point, cursor));
        self.state.stack.push(Frame::Fork(*fork));
        let mut point = Point { pc: inst.other, ..fork.point };
        if let Some(run) = run {
            self.consume(&mut point, cursor, run.weight);
        }
        Some(point)
    }

    /// `scope` and those around it, innermost first.
    fn open_scopes(&self, scope: u32) -> impl Iterator<Item = Scope> + '_ {
        let scopes = &self.program.scopes;
        let outward = |scope: &Scope| (scope.depth > 0).then(|| scopes[scope.parent as usize]);
        std::iter::successors(Some(scopes[scope as usize]), outward)
    }

    /// `Less` when `a` is the better match.
    fn compare(&mut self, a: Future, b: Future, scope: u32, point: Point) -> Ordering {
        let futures = &self.state.futures;
        let (by_cost, work) = futures.compare_costs(a, b, point.cost);
        let depth = self.program.scopes[scope as usize].depth;
        let ends = futures.ends(a, depth).zip(futures.ends(b, depth));
        let by_ends =
            self.open_scopes(scope).zip(ends).fold(Ordering::Equal, |inner, (scope, (a, b))| {
                if scope.prefers_short { a.cmp(&b) } else { b.cmp(&a) }.then(inner)
            });
        self.steps += work + u64::from(depth);
        by_cost.then(by_ends)
    }

    fn is_unbeatable(&mut self, found: Future, scope: u32, kind: ChoiceKind, point: Point) -> bool {
        let depth = self.program.scopes[scope as usize].depth;
        self.steps += u64::from(depth);
        let futures = &self.state.futures;
        if let ChoiceKind::Reluctant { weight } = kind {
            return futures.first_cost(found, point.at, point.cost) < cost_of(weight);
        }
        let is_empty_iteration = || futures.ends(found, depth).next() == Some(point.at);
        if self.program.is_weighted || (kind == ChoiceKind::Again && is_empty_iteration()) {
            return false;
        }
        let mut ends = self.open_scopes(scope).zip(futures.ends(found, depth));
        ends.all(|(scope, end)| !scope.consumes.meets(self.lookahead_at(end)))
    }

    fn remember(&mut self, fork: &Fork) {
        let spared = self.unremembered_steps().wrapping_sub(fork.arrived);
        if spared >= WORTH_REMEMBERING {
            self.steps += 4 * MEMO_STEPS;
            self.remembered_steps += u64::from(spared) + 3 * MEMO_STEPS;
            let live = self.program.live_slots[fork.point.pc as usize];
            self.state.memo.insert(fork.point, live, &self.state.slots, fork.best);
        }
    }
}
