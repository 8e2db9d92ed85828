//! The search going forward, along one path.

use super::futures::{Future, cost_of};
use super::{Attempt, Fork, Frame, Point, Spent};
use crate::program::backtracking::{BacktrackOp, Run};
use crate::program::{Lookahead, Pc};
use crate::syntax::{Look, SetId, same_ignoring_case};

/// Comparing this many bytes costs about as much as one instruction.
const BYTES_PER_STEP: usize = 32;

impl Attempt<'_> {
    /// Runs until the path fails or its outcome is known.
    pub(super) fn advance(&mut self, mut point: Point) -> Result<Option<Future>, Spent> {
        let program = self.program;
        loop {
            self.spend(1)?;
            let inst = &program.insts[point.pc as usize];
            let mut next = inst.next;
            match inst.op {
                BacktrackOp::Char { set, weight } => match self.read(set, point.at) {
                    Some(end) => self.consume(&mut point, end, weight),
                    None => return Ok(None),
                },
                BacktrackOp::BackRef { group, weight } => {
                    match self.repeat_group(group as usize, point.at) {
                        Some(end) => self.consume(&mut point, end, weight),
                        None => return Ok(None),
                    }
                }
                BacktrackOp::Look(look) if self.holds(look, point.at) => {}
                BacktrackOp::Look(_) => return Ok(None),
                BacktrackOp::Save(slot) => self.write(slot, point.at as u64 + 1),
                BacktrackOp::Unset { from, to } => {
                    self.spend((to - from).into())?;
                    (from..to).for_each(|slot| self.write(slot, 0));
                }
                BacktrackOp::Close(scope) => {
                    self.record(Frame::Close {
                        depth: program.scopes[scope as usize].depth,
                        at: point.at,
                    });
                }
                BacktrackOp::EnterLoop => point.empty_loops += 1,
                BacktrackOp::EndLoop if point.empty_loops > 0 => {
                    point.empty_loops -= 1;
                    next = inst.other;
                }
                BacktrackOp::EndLoop => {}
                BacktrackOp::Choice { .. } => {
                    let ahead = self.lookahead_at(point.at);
                    if !self.is_viable(inst.next, ahead) {
                        next = inst.other;
                    } else if self.is_viable(inst.other, ahead) {
                        if let Some(outcome) = self.recall(point) {
                            return Ok(outcome);
                        }
                        self.fork(point, point.at);
                    }
                }
                BacktrackOp::Run(run) => {
                    if let Some(outcome) = self.recall(point) {
                        return Ok(outcome);
                    }
                    let run = &program.runs[run as usize];
                    let longest = self.longest_run(run, point.at);
                    let Some(end) = self.viable_run_end(run, point, longest) else {
                        return Ok(None);
                    };
                    // With no shorter end left to try, there is nothing to come back for.
                    let shorter = self.shorter_run_end(run, point, end);
                    if let Some(cursor) = shorter {
                        self.fork(point, cursor);
                    }
                    self.consume(&mut point, end, run.weight);
                }
                BacktrackOp::Accept => return Ok(Some(self.state.futures.ending_at(point.at))),
            }
            point.pc = next;
        }
    }

    #[inline(always)]
    pub(super) fn lookahead_at(&self, at: usize) -> Lookahead {
        let (symbol, _) = self.search.symbol_at(&self.program.source.alphabet, at);
        symbol.class().map(Lookahead::of).unwrap_or_default()
    }

    #[inline]
    pub(super) fn is_viable(&self, pc: Pc, ahead: Lookahead) -> bool {
        self.program.insts[pc as usize].lookahead.meets(ahead | Lookahead::MAY_ACCEPT)
    }

    #[inline(always)]
    pub(super) fn holds(&self, look: Look, at: usize) -> bool {
        let alphabet = &self.program.source.alphabet;
        look.holds(self.search.side_before(alphabet, at), self.search.side_after(alphabet, at))
    }

    #[inline]
    fn read(&self, set: SetId, at: usize) -> Option<usize> {
        let source = &self.program.source;
        let (class, len) =
            (at < self.search.end).then(|| source.alphabet.class_at(self.search.text, at))?;
        source.set_has(set, class).then_some(at + len)
    }

    #[inline]
    pub(super) fn consume(&mut self, point: &mut Point, end: usize, weight: u32) {
        if end == point.at {
            return;
        }
        let cost = cost_of(weight);
        if cost != point.cost {
            self.record(Frame::Cost { cost, at: point.at });
        }
        *point = Point { at: end, empty_loops: 0, cost, ..*point };
    }

    /// Where another copy of the group's text, starting at `at`, ends.
    fn repeat_group(&mut self, group: usize, at: usize) -> Option<usize> {
        let (text, encoding) =
            (&self.search.text[..self.search.end], self.program.source.ast.encoding);
        let mut from = (self.state.slots[2 * group] as usize).checked_sub(1)?;
        let to = (self.state.slots[2 * group + 1] as usize).checked_sub(1)?;
        if self.program.ignores_case {
            let mut end = at;
            while from < to {
                text.get(end)?;
                self.steps += 1;
                let ((a, a_len), (b, b_len)) =
                    (encoding.decode(text, from), encoding.decode(text, end));
                same_ignoring_case(a, b, encoding).then_some(())?;
                (from, end) = (from + a_len, end + b_len);
            }
            return Some(end);
        }
        let end = at + (to - from);
        for (a, b) in
            text[from..to].chunks(BYTES_PER_STEP).zip(text.get(at..end)?.chunks(BYTES_PER_STEP))
        {
            self.steps += 1;
            (a[0] == b[0] && a == b).then_some(())?;
        }
        // Stray bytes in the group may be the first bytes of a valid character here.
        (encoding.boundaries_around(text, end).0 == end).then_some(end)
    }

    fn longest_run(&mut self, run: &Run, from: usize) -> usize {
        let source = &self.program.source;
        if let ([set], usize::MAX) = (&run.body[..], run.max) {
            let text = &self.search.text[..self.search.end];
            let end =
                source.alphabet.skip_while::<true>(text, from, |class| source.set_has(*set, class));
            self.steps += (end - from) as u64 / 2;
            return end;
        }
        let iterate = |&at: &usize| run.body.iter().try_fold(at, |at, &set| self.read(set, at));
        let ends = std::iter::successors(Some(from), iterate).take(run.max.saturating_add(1));
        let end = ends.last().unwrap_or(from);
        self.steps += ((end - from) / 2 + run.body.len()) as u64;
        end
    }

    /// The last end of an iteration, up to `end`, from which the rest of the pattern could go on.
    fn viable_run_end(&mut self, run: &Run, start: Point, end: usize) -> Option<usize> {
        let next = self.program.insts[start.pc as usize].next;
        if self.is_viable(next, self.lookahead_at(end)) {
            return Some(end);
        }
        self.shorter_run_end(run, start, end)
    }

    /// The same, but before `end`.
    pub(super) fn shorter_run_end(
        &mut self,
        run: &Run,
        start: Point,
        mut end: usize,
    ) -> Option<usize> {
        let next = self.program.insts[start.pc as usize].next;
        let alphabet = &self.program.source.alphabet;
        // Every earlier end is followed by the first character of another iteration.
        if !self.is_viable(next, alphabet.lookahead(run.body[0])) {
            return None;
        }
        let from = end;
        let found = loop {
            if end == start.at {
                break None;
            }
            end = run
                .body
                .iter()
                .fold(end, |at, _| at - alphabet.class_before(self.search.text, at).1);
            if self.is_viable(next, self.lookahead_at(end)) {
                break Some(end);
            }
        };
        self.steps += (from - end) as u64 / 2;
        found
    }

    #[inline]
    fn write(&mut self, slot: u32, value: u64) {
        let old = std::mem::replace(&mut self.state.slots[slot as usize], value);
        self.record(Frame::Write { slot, old });
    }

    /// Before the first fork there is nothing to undo or compare.
    #[inline]
    fn record(&mut self, frame: Frame) {
        if !self.state.stack.is_empty() {
            self.state.stack.push(frame);
        }
    }

    fn fork(&mut self, point: Point, cursor: usize) {
        let arrived = self.unremembered_steps();
        self.state.stack.push(Frame::Fork(Fork {
            point,
            cursor: Some(cursor),
            best: None,
            arrived,
        }));
    }

    #[inline]
    fn recall(&mut self, point: Point) -> Option<Option<Future>> {
        if self.state.memo.is_empty() {
            return None;
        }
        self.steps += super::MEMO_STEPS;
        self.state.memo.get(point, self.program.live_slots[point.pc as usize], &self.state.slots)
    }
}
