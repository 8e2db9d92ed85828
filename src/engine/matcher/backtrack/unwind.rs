//! The search coming back: undoing a path, and weighing its outcome at each fork.

use std::cmp::Ordering;

use super::attempt::{Attempt, Fork, Frame};
use super::completions::{Completion, cost_of};
use super::memo::{Known, Point};
use crate::program::backtracking::{BacktrackOp, ChoiceKind, Part};

impl Attempt<'_> {
    /// Carries `outcome` back to the nearest fork with a way left, and returns where that way
    /// starts. With no such fork, leaves in `outcome` the best completion from the first fork.
    #[inline(never)]
    pub(super) fn unwind(&mut self, outcome: &mut Option<Completion>) -> Option<Point> {
        while let Some(frame) = self.state.stack.pop() {
            let completions = &mut self.state.notes.completions;
            match frame {
                Frame::Write { slot, old } => {
                    let value = std::mem::replace(&mut self.state.slots[slot as usize], old);
                    *outcome = outcome.map(|rest| completions.after_write(rest, slot, value));
                }
                Frame::Close { depth, at } => {
                    *outcome = outcome.map(|rest| completions.after_close(rest, depth, at));
                }
                Frame::Cost { cost, at } => {
                    *outcome = outcome.map(|rest| completions.after_cost(rest, cost, at));
                }
                Frame::Fork(mut fork) => {
                    self.steps += 2;
                    if outcome.is_some_and(|found| self.settles(&mut fork, found)) {
                        fork.untried = 0..0;
                    }
                    if let Some((end, weight)) = self.take_next_way(&mut fork) {
                        let pc = self.tables.program.insts[fork.point.pc as usize].other;
                        let mut point = Point { pc, ..fork.point };
                        self.state.stack.push(Frame::Fork(fork));
                        self.consume(&mut point, end, weight);
                        return Some(point);
                    }
                    *outcome = fork.best;
                    if self.is_worth_remembering(fork.arrived) {
                        self.remember_outcome(&fork);
                    }
                }
            }
        }
        None
    }

    /// The offset from which the fork's next way goes on, and the weight of what it reads up to it.
    #[inline(always)]
    fn take_next_way(&mut self, fork: &mut Fork) -> Option<(usize, u32)> {
        let program = &self.tables.program;
        if fork.untried.is_empty() {
            return None;
        }
        let BacktrackOp::Run(number) = program.insts[fork.point.pc as usize].op else {
            fork.untried = 0..0;
            return Some((fork.point.at, 0));
        };
        fork.untried.end = self.last_end_in(number as usize, fork.point, fork.untried.clone())?;
        Some((fork.untried.end, program.runs[number as usize].weight))
    }

    /// Keeps `found` if it is the fork's best so far. Returns whether no other way could beat it.
    pub(super) fn settles(&mut self, fork: &mut Fork, found: Completion) -> bool {
        let program = &self.tables.program;
        let (part, kind, later_ways_lose) = match program.insts[fork.point.pc as usize].op {
            BacktrackOp::Choice { part, kind } => (part, kind, false),
            BacktrackOp::Run(number) => {
                let ends_match = program.sequels[number as usize].ends_match;
                let part = program.runs[number as usize].part;
                (part, ChoiceKind::Ordered, ends_match && !program.is_weighted)
            }
            _ => unreachable!("only choices and runs fork"),
        };
        let verdict =
            fork.best.map_or(Ordering::Less, |best| self.compare(found, best, part, fork.point));
        if verdict.is_gt() || (verdict.is_eq() && kind != ChoiceKind::Again) {
            return false;
        }
        (fork.best, fork.best_end) = (Some(found), fork.untried.end);
        later_ways_lose || self.is_unbeatable(found, part, kind, fork.point)
    }

    /// `part` and those around it, innermost first.
    fn open_parts(&self, part: u32) -> impl Iterator<Item = Part> + '_ {
        let parts = &self.tables.program.parts;
        let outward = |part: &Part| (part.depth > 0).then(|| parts[part.parent as usize]);
        std::iter::successors(Some(parts[part as usize]), outward)
    }

    /// `Less` when `a` is the better match.
    fn compare(&mut self, a: Completion, b: Completion, part: u32, point: Point) -> Ordering {
        let completions = &self.state.notes.completions;
        let (by_cost, work) = completions.compare_costs(a, b, point.cost);
        let depth = self.tables.program.parts[part as usize].depth;
        let ends = completions.ends(a, depth).zip(completions.ends(b, depth));
        let by_ends =
            self.open_parts(part).zip(ends).fold(Ordering::Equal, |inner, (part, (a, b))| {
                if part.prefers_short { a.cmp(&b) } else { b.cmp(&a) }.then(inner)
            });
        self.steps += work + u64::from(depth);
        by_cost.then(by_ends)
    }

    /// No other way can do better if each open part ends before a character that it cannot take.
    fn is_unbeatable(
        &mut self,
        found: Completion,
        part: u32,
        kind: ChoiceKind,
        point: Point,
    ) -> bool {
        let (tables, search) = (self.tables, self.search);
        let depth = tables.program.parts[part as usize].depth;
        self.steps += u64::from(depth);
        let completions = &self.state.notes.completions;
        if let ChoiceKind::Reluctant { weight } = kind {
            return completions.first_cost(found, point.at, point.cost) < cost_of(weight);
        }
        let is_empty_iteration = || completions.ends(found, depth).next() == Some(point.at);
        if tables.program.is_weighted || (kind == ChoiceKind::Again && is_empty_iteration()) {
            return false;
        }
        let mut ends = self.open_parts(part).zip(completions.ends(found, depth));
        ends.all(|(part, end)| !part.consumes.meets(tables.lookahead_at(search, end)))
    }

    #[inline(never)]
    fn remember_outcome(&mut self, &Fork { point, best, best_end, arrived, .. }: &Fork) {
        let program = &self.tables.program;
        let key = match program.insts[point.pc as usize].op {
            BacktrackOp::Run(number) if program.runs[number as usize].max.is_none() => {
                point.end_of_run(self.last_end(number as usize, point.at))
            }
            _ => point,
        };
        self.remember(key, Known { from: point.at, best, best_end }, arrived);
    }
}
