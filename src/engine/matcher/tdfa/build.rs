//! Builds the tagged DFA's edges, and moves a search between it and the NFA.

use std::sync::Arc;

use super::edge::{Action, Progress, SCRATCH_REGISTER, TaggedEdge, ZERO_REGISTER, register};
use super::rank::load;
use super::{Cursor, Tdfa};
use crate::engine::matcher::nfa::{Machine, Position, Threads, Unobserved};
use crate::engine::skip::loops::{LOOP_SIZE, LoopEdge};
use crate::engine::support::states::{Admitted, GaveUp, Header, StateId};
use crate::engine::support::symbol::{Starts, Symbol};
use crate::program::Program;

/// Stands for the current position while an edge is built: later than every rank.
const NOW: u64 = u32::MAX as u64;

impl Tdfa {
    #[inline(never)]
    pub(super) fn build(
        &mut self,
        machine: &mut Machine<()>,
        from: StateId,
        symbol: Symbol,
        search_len: usize,
    ) -> Result<TaggedEdge, GaveUp> {
        self.states.afford(from, search_len)?;
        let program = &Arc::clone(&self.program);
        let progress = self.step(program, machine, from, symbol);
        let marks = self.plan_copies(program, &machine.threads, progress);
        let has_action = progress != Progress::Running || !self.new_copies.is_empty();
        let action_size = size_of::<Action>() + size_of_val(&self.new_copies[..]);
        let loop_size = if self.ranker.key == self.states.key(from) { LOOP_SIZE } else { 0 };
        let target = self.admit(if has_action { action_size } else { loop_size })?;
        self.make_registers(program);

        let mut edge = TaggedEdge::new(target.id, marks);
        if has_action {
            edge = TaggedEdge::with_action(self.actions.len(), marks);
            let copies = self.new_copies[..].into();
            self.actions.push(Action { target: target.id, copies, progress });
        }
        if !target.cleared {
            let alphabet = &program.source.alphabet;
            if let Some(class) = symbol.class().filter(|_| edge == TaggedEdge::plain(from, false)) {
                edge = self.loops.add(&mut self.states, alphabet, from, class);
            }
            self.states.transitions[from as usize + symbol.column(alphabet)] = edge;
        }
        Ok(edge)
    }

    /// Runs the NFA on a state's ranks, and ranks the result.
    fn step(
        &mut self,
        program: &Program,
        machine: &mut Machine<()>,
        from: StateId,
        next: Symbol,
    ) -> Progress {
        let header =
            load(program, self.states.key(from), &mut machine.threads, |_, rank| rank.into());
        let may_start = header.may_start_here();
        let position = Position { offset: NOW - 1, before: header.before, next, may_start };
        machine.step(program, position, &mut Unobserved);

        let threads = &mut machine.threads;
        let starts = header.starts.after_step(threads.best.is_some(), next.class().is_none());
        // A match that is certain to be outdone at the next position need not be recorded.
        if threads.live.iter().any(|thread| program.will_accept(thread.pc)) {
            threads.best = None;
        }
        let before = next.side(&program.source.alphabet);
        self.ranker.rank(program, threads, Header::new(before, starts));
        match threads.best {
            _ if starts != Starts::Nowhere || !threads.live.is_empty() => Progress::Running,
            Some(_) => Progress::Matched,
            None => Progress::Failed,
        }
    }

    /// Fills `new_copies`, and returns the marks that go in the edge itself. A rank can only
    /// fall, so copying in rising order overwrites nothing that is still needed.
    fn plan_copies(
        &mut self,
        program: &Program,
        threads: &Threads<()>,
        progress: Progress,
    ) -> [u8; 2] {
        let mut marks = [SCRATCH_REGISTER; 2];
        let mut free_marks = marks.iter_mut();
        self.new_copies.clear();
        for &(slot, rank, value) in &self.ranker.slot_values {
            let to = register(program, slot, rank);
            if value == NOW {
                match u8::try_from(to).ok().and_then(|to| Some((free_marks.next()?, to))) {
                    Some((mark, to)) => *mark = to,
                    None => self.new_copies.push((to as u32, SCRATCH_REGISTER.into())),
                }
            } else if value != rank.into() {
                self.new_copies.push((to as u32, register(program, slot, value as u32) as u32));
            }
        }
        if let Some(slots) = threads.best_slots(program).filter(|_| progress == Progress::Matched) {
            let unset = (0..slots.len()).filter(|&slot| slots[slot] == 0);
            self.new_copies
                .extend(unset.map(|slot| (register(program, slot, 1) as u32, ZERO_REGISTER)));
        }
        marks
    }

    fn admit(&mut self, extra: usize) -> Result<Admitted, GaveUp> {
        let admitted = self.states.admit(&self.ranker.key, extra)?;
        if admitted.cleared {
            self.actions.clear();
            self.loops.clear();
        }
        Ok(admitted)
    }

    fn make_registers(&mut self, program: &Program) {
        let ranks = self.ranker.slot_values.iter().map(|&(_, rank, _)| rank).max().unwrap_or(0);
        let needed = register(program, 0, ranks + 1);
        self.registers.resize(needed.max(self.registers.len()), 0);
    }

    /// Hands a search over to the NFA. Tags keep their ranks, which are below any later position.
    pub(crate) fn export(&self, cursor: Cursor, threads: &mut Threads<()>) -> Header {
        let program = &*self.program;
        let offset = |slot, rank| self.registers[register(program, slot, rank)];
        load(program, self.states.key(cursor.state), threads, offset)
    }

    /// Takes a search over from the NFA.
    pub(crate) fn import(
        &mut self,
        threads: &mut Threads<()>,
        header: Header,
    ) -> Result<Cursor, GaveUp> {
        let program = &Arc::clone(&self.program);
        // Ranking spoils the threads, which the NFA still needs if the state is refused.
        threads.compress(program);
        self.ranker.rank(program, &mut threads.clone(), header);
        let state = self.admit(0)?.id;
        self.make_registers(program);
        for &(slot, rank, value) in &self.ranker.slot_values {
            self.registers[register(program, slot, rank)] = value;
        }
        Ok(Cursor { state, at: 0, base: 0 })
    }
}
