//! The search going forward, along one path.

use super::attempt::{Attempt, Fork, Frame, Halt};
use super::completions::Completion;
use super::memo::Point;
use crate::program::Slots;
use crate::program::backtracking::BacktrackOp;

/// How a path ended.
pub(super) enum PathEnd {
    Failed,
    /// It came to the end of the pattern at this offset.
    Accepted(usize),
    /// It came to a point whose best completion is in the memo.
    Recalled(Completion),
}

impl Attempt<'_> {
    /// Follows the first way at each fork, and leaves the others on the stack.
    #[inline(always)]
    pub(super) fn advance(&mut self, mut point: Point) -> Result<PathEnd, Halt> {
        let (tables, search) = (self.tables, self.search);
        let program = &tables.program;
        loop {
            self.steps += 1;
            let inst = &program.insts[point.pc as usize];
            let mut next = inst.next;
            match inst.op {
                BacktrackOp::Char { set, weight } => {
                    let Some(end) = self.read(set, inst.lookahead, point.at) else { break };
                    self.consume(&mut point, end, weight);
                }
                BacktrackOp::BackRef { group, weight } => {
                    let Some(end) = self.read_copy(group, point.at) else { break };
                    self.consume(&mut point, end, weight);
                }
                BacktrackOp::Look(looks) if tables.holds(looks, search, point.at) => {}
                BacktrackOp::Look(_) => break,
                BacktrackOp::Save(slot) => self.write(slot, Slots::encode(point.at as u64)),
                BacktrackOp::Unset { from, to } => {
                    self.steps += u64::from(to - from);
                    (from..to).for_each(|slot| self.write(slot, 0));
                    self.check_limits()?;
                }
                BacktrackOp::Close(part) => {
                    let depth = program.parts[part as usize].depth;
                    self.record(Frame::Close { depth, at: point.at });
                }
                BacktrackOp::EnterLoop => point.empty_loops += 1,
                BacktrackOp::EndLoop if point.empty_loops > 0 => {
                    point.empty_loops -= 1;
                    next = inst.other;
                }
                BacktrackOp::EndLoop => {}
                BacktrackOp::Choice { .. } => {
                    self.check_limits()?;
                    let ahead = tables.lookahead_at(search, point.at);
                    if !tables.is_viable(inst.next, ahead) {
                        next = inst.other;
                    } else if tables.is_viable(inst.other, ahead) {
                        if let Some(end) = self.recall_best(point) {
                            return Ok(end);
                        }
                        let fork = Fork::new(point, 0..1, self.unremembered_steps());
                        self.state.stack.push(Frame::Fork(fork));
                    }
                }
                BacktrackOp::Run(number) => {
                    let number = number as usize;
                    let end = if program.sequels[number].needs_whole_run {
                        self.last_end(number, point.at)
                    } else {
                        self.check_limits()?;
                        if program.runs[number].max.is_some() {
                            if let Some(end) = self.recall_best(point) {
                                return Ok(end);
                            }
                        }
                        let Some(end) = self.enter_run(number, point) else { break };
                        end
                    };
                    self.consume(&mut point, end, program.runs[number].weight);
                }
                BacktrackOp::Accept => return Ok(PathEnd::Accepted(point.at)),
            }
            point.pc = next;
        }
        Ok(PathEnd::Failed)
    }

    #[inline(always)]
    fn recall_best(&mut self, point: Point) -> Option<PathEnd> {
        Some(self.recall(point)?.best.map_or(PathEnd::Failed, PathEnd::Recalled))
    }

    #[inline(always)]
    fn write(&mut self, slot: u32, value: u64) {
        let old = std::mem::replace(&mut self.state.slots[slot as usize], value);
        self.record(Frame::Write { slot, old });
    }
}
