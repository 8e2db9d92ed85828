//! Picks out the ends of a run from which its sequel could match.

use std::ops::Range;

use super::attempt::{Attempt, Fork, Frame};
use super::memo::{Known, Point};
use super::read::BYTES_PER_STEP;
use super::swar::Likeness;
use crate::instrument::{FastPath, takes};
use crate::program::backtracking::{Anchor, Copied, Sequel};

/// What it counts for to stop a search at an end and look at it closely.
const STEPS_PER_CANDIDATE: u64 = 2;

impl Attempt<'_> {
    /// The first end to try of the run at `point`. Leaves a fork on the stack if there are others.
    #[inline(always)]
    pub(super) fn enter_run(&mut self, number: usize, point: Point) -> Option<usize> {
        let program = &self.tables.program;
        let (run, sequel) = (&program.runs[number], &program.sequels[number]);
        let arrived = self.unremembered_steps();
        let last = self.last_end(number, point.at);
        let mut ends = point.at..last + 1;
        if run.body.len() == 1 && takes(FastPath::RunLengths) {
            ends = self.ends_of_right_length(sequel, point.at, last)?;
        }
        if run.max.is_none() {
            // The best end may lie before this run's start, and then says nothing of the others.
            let applies = |known: &Known| known.best.is_none() || known.best_end >= point.at;
            if let Some(known) = self.recall(point.end_of_run(last)).filter(applies) {
                self.fork_from_memo(Fork::new(point, ends, arrived), known);
                return None;
            }
        }
        let next = program.insts[point.pc as usize].next;
        let end = if ends.contains(&last)
            && self.tables.may_go_on(next, sequel.looks, self.search, last)
        {
            Some(last)
        } else {
            self.last_end_in(number, point, ends.start..ends.end.min(last))
        };
        // A fork with nothing left to try is still the place where an outcome is remembered.
        let untried = ends.start..end.unwrap_or(ends.start);
        if !untried.is_empty() || self.is_worth_remembering(arrived) {
            self.state.stack.push(Frame::Fork(Fork::new(point, untried, arrived)));
        }
        end
    }

    /// Leaves on the stack a fork that has tried the known ends, for `unwind` to take up.
    #[inline(never)]
    fn fork_from_memo(&mut self, mut fork: Fork, known: Known) {
        let is_settled = known.best.is_some_and(|best| self.settles(&mut fork, best));
        fork.best_end = known.best_end;
        fork.untried.end = if is_settled { 0 } else { fork.untried.end.min(known.from) };
        self.state.stack.push(Frame::Fork(fork));
    }

    /// The ends in `from..=last` that leave the sequel room to match, and, if it is anchored, not
    /// more room than it can fill. For `^(.*)\1$` that is the middle of the text alone.
    #[inline(always)]
    fn ends_of_right_length(
        &self,
        sequel: &Sequel,
        from: usize,
        last: usize,
    ) -> Option<Range<usize>> {
        // Each byte that the run takes uses up `growth` bytes: its own, and one in each copy.
        let (mut copied, mut growth) = (0usize, 1);
        for &copy in &sequel.copies {
            copied = copied.saturating_add(match copy {
                Copied::Earlier(group) => self.group_span(group)?.len(),
                Copied::Enclosing(group) => {
                    growth += 1;
                    from - self.group_start(group)?
                }
            });
        }
        // The anchor is not before `nearest`, and nothing can be read past `furthest`.
        let (search, newline) = (self.search, self.tables.program.source.ast.flags.line_terminator);
        let (nearest, furthest) = match sequel.anchor {
            None => (from, search.end),
            Some(Anchor::TextEnd) => (search.end, search.end),
            Some(Anchor::LineEnd) if search.text.get(last) == Some(&newline) => (last, last),
            Some(Anchor::LineEnd) => (last, search.end),
        };
        let most = (furthest - from).checked_sub(copied.saturating_add(sequel.fewest))?;
        let fewest = (nearest - from).saturating_sub(copied.saturating_add(sequel.most));
        let (fewest, most) = match growth {
            1 => (fewest, most),
            2 => (fewest.div_ceil(2), most / 2),
            _ => (fewest.div_ceil(growth), most / growth),
        };
        Some(from + fewest..last.min(from + most) + 1)
    }

    /// The last end in `ends` that is worth trying. All of them lie before the run's last end, and
    /// if its body has several characters, an iteration ends at `ends.end`.
    #[inline(always)]
    pub(super) fn last_end_in(
        &mut self,
        number: usize,
        point: Point,
        ends: Range<usize>,
    ) -> Option<usize> {
        let (tables, search) = (self.tables, self.search);
        let (run, sequel) = (&tables.program.runs[number], &tables.program.sequels[number]);
        let next = tables.program.insts[point.pc as usize].next;
        let mut top = ends.end;
        while top > ends.start {
            top = if run.body.len() > 1 {
                self.steps += run.body.len() as u64 / 2;
                let before = |at, _| at - tables.encoding().decode_before(search.text, at).1;
                run.body.iter().fold(top, before)
            } else {
                let found = self.search_back(number, point.at, ends.start..top);
                let searched = top - found.unwrap_or(ends.start);
                self.steps += (2 * searched / BYTES_PER_STEP) as u64;
                found?
            };
            self.steps += STEPS_PER_CANDIDATE;
            if tables.is_boundary(search.text, top)
                && tables.may_go_on(next, sequel.looks, search, top)
            {
                return Some(top);
            }
        }
        None
    }

    /// The last offset in `ends` where the bytes allow the sequel of a run that began at `from`.
    #[inline(always)]
    fn search_back(&mut self, number: usize, from: usize, ends: Range<usize>) -> Option<usize> {
        let (tables, text) = (self.tables, &self.search.text[..self.search.end]);
        match tables.program.sequels[number].first_copy.zip(tables.likeness) {
            Some(((Copied::Earlier(group), gap), likeness)) => {
                let span = self.group_span(group)?;
                if !span.is_empty() {
                    let far = if tables.program.copies_keep_length { span.len() - 1 } else { 0 };
                    let wanted = [0, far].map(|index| (gap + index, text[span.start + index]));
                    return likeness.find_back(text, ends, wanted);
                }
            }
            Some(((Copied::Enclosing(group), gap), likeness)) => {
                let start = self.group_start(group)?;
                // An empty group has no first byte to look for, and its copy is always there.
                let empty = Some(from).filter(|&from| from == start && from == ends.start);
                let ends = ends.start.max(start + 1)..ends.end;
                return self.search_back_for_own_copy(start, gap, likeness, ends).or(empty);
            }
            None => {}
        }
        Some(ends.end - 1)
    }

    /// The last end in `ends` of a group that began at `start`, where the group's first and last
    /// bytes come again in a copy that begins `gap` bytes later.
    #[inline(always)]
    fn search_back_for_own_copy(
        &mut self,
        start: usize,
        gap: usize,
        likeness: Likeness,
        mut ends: Range<usize>,
    ) -> Option<usize> {
        let text = &self.search.text[..self.search.end];
        loop {
            let end = likeness.find_back(text, ends.clone(), [(gap, text[start]); 2])?;
            let copy_end = end + gap + (end - start);
            if !self.tables.program.copies_keep_length
                || text
                    .get(copy_end - 1)
                    .is_some_and(|&last| likeness.may_match(text[end - 1], last))
            {
                return Some(end);
            }
            self.steps += STEPS_PER_CANDIDATE;
            ends.end = end;
        }
    }
}
