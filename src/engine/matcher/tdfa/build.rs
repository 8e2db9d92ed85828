//! Builds the tagged DFA's edges, and moves a search between it and the NFA.

use std::sync::Arc;

use super::edge::{FAILED, MATCHED, TaggedEdge};
use super::links::{Lane, Linker, NOW};
use super::prune::prune_and_sort;
use super::{Cursor, GaveUp, Tdfa, key};
use crate::engine::matcher::nfa::{Machine, Nfa, Position, Unobserved};
use crate::engine::matcher::states::StateId;
use crate::engine::support::Header;
use crate::engine::support::symbol::{Starts, Symbol};
use crate::instrument::{FastPath, count, takes};
use crate::program::{Class, Op, Program};
use crate::syntax::{Look, Side};

/// For each instruction, whether an assertion that looks back can come before the next character.
pub(super) fn find_assertions(program: &Program) -> Vec<bool> {
    let mut meets = vec![false; program.insts.len()];
    // A path that visits no instruction twice goes back at most once: two passes reach all.
    for _ in 0..2 {
        for (pc, inst) in program.insts.iter().enumerate().rev() {
            meets[pc] = match inst.op {
                Op::Look(look) if !matches!(look, Look::End | Look::LineEnd | Look::BufferEnd) => {
                    true
                }
                Op::Char { .. } => false,
                _ => meets[inst.next as usize] || meets[inst.other as usize],
            };
        }
    }
    meets
}

impl Tdfa {
    /// `unearned` is what `States::can_afford` asks for. With `None`, the edge is built at any price.
    #[inline(never)]
    pub(super) fn build(
        &mut self,
        machine: &mut Machine,
        cursor: Cursor,
        symbol: Symbol,
        unearned: Option<usize>,
    ) -> Result<TaggedEdge, GaveUp> {
        let (program, from) = (&Arc::clone(&self.program), cursor.state);
        self.note_source(from);
        if unearned.is_some_and(|unearned| !self.states.can_afford(from, unearned)) {
            program.count_fallback();
            return Err(GaveUp);
        }
        let header = self.step(program, machine, symbol);
        let threads = &machine.threads;
        count(threads.live.len());
        self.linker.link(program, threads, key::lanes(&self.source_key));
        key::encode(program, header, threads, &self.linker.lanes_of_threads, &mut self.key);

        self.links.make_room(self.linker.words.len())?;
        let (target, has_cleared) =
            self.states.admit(&self.key, size_of_val(&self.linker.words[..]));
        if has_cleared {
            self.empty_trail(cursor.at);
            self.links.clear();
        }
        let looping = symbol.class().filter(|_| target == from && !has_cleared);
        let mut edge = looping
            .and_then(|class| self.add_to_loop(from, class))
            .unwrap_or_else(|| TaggedEdge { target, links: self.links.add(&self.linker.words) });
        if header.starts == Starts::Nowhere && threads.live.is_empty() {
            edge.target = if threads.best.is_some() { MATCHED } else { FAILED };
        }
        if !has_cleared {
            self.states.transitions[from as usize + symbol.column(&program.source.alphabet)] = edge;
        }
        Ok(edge)
    }

    /// The edge just linked leads back to its state. It can be skipped if each turn overwrites
    /// the last, and if it writes what the rest of the loop does.
    fn add_to_loop(&mut self, state: StateId, class: Class) -> Option<TaggedEdge> {
        let (words, known) = (&self.linker.words[..], *self.states.last_in_row(state));
        let links = if !(words.is_empty() || self.skips_writes()) {
            return None;
        } else if known.is_unknown() {
            self.links.add(words)
        } else {
            Some(known.links).filter(|&id| self.links.are(id, words))?
        };
        let edge = self.states.add_to_loop(&self.program.source.alphabet, state, class);
        self.states.last_in_row(state).links = links;
        Some(TaggedEdge { links, ..edge })
    }

    /// Among notes, every turn counts.
    fn skips_writes(&self) -> bool {
        self.replay.is_none() && self.linker.is_idempotent() && takes(FastPath::WritingLoops)
    }

    /// Runs the NFA on the ranks of `source_key`, and returns the header of the state that follows.
    fn step(&mut self, program: &Program, machine: &mut Machine, next: Symbol) -> Header {
        let load_slots = |lane, slots: &mut [u64]| Linker::load_slots(program, lane, slots);
        let header = key::decode(program, &self.source_key, &mut machine.threads, load_slots);
        let position = Position { offset: NOW - 1, header, next };
        let Header { starts, before, .. } = machine.step(program, position, &mut Unobserved);

        let threads = &mut machine.threads;
        // A match that is certain to be outdone at the next position need not be recorded.
        if threads.live.iter().any(|thread| program.will_accept(thread.pc)) {
            threads.best = None;
        }
        prune_and_sort(program, &self.absorbing_loops, threads);
        // States that differ only in a side which no thread will ask about would break up loops.
        let is_asked = starts != Starts::Nowhere
            || threads.live.iter().any(|thread| self.meets_assertion[thread.pc as usize]);
        Header::new(if is_asked { before } else { Side::Other }, starts)
    }

    /// The cursor of a search that goes on from `key` with an empty trail.
    pub(super) fn resume(&mut self, at: usize) -> Cursor {
        let (state, has_cleared) = self.states.admit(&self.key, 0);
        if has_cleared {
            self.links.clear();
        }
        Cursor { state, at, base: 0 }
    }

    /// Hands a search over to the NFA. Tags keep their ranks, which are below any later position.
    /// The search may also go on here.
    pub(crate) fn export(&mut self, cursor: Cursor, nfa: &mut Nfa) {
        let key = self.states.key(cursor.state);
        self.trail.fold(&self.links, key::lanes(key));
        let load_slots = |lane, slots: &mut [u64]| self.trail.copy_folded(lane, slots);
        nfa.header = key::decode(&self.program, key, &mut nfa.machine.threads, load_slots);
        nfa.offset = cursor.base + cursor.at as u64;
    }

    /// Takes a search over from the NFA. Each thread begins with a lane of its own.
    pub(crate) fn import(&mut self, nfa: &mut Nfa) -> Cursor {
        let (program, threads) = (&*self.program, &mut nfa.machine.threads);
        prune_and_sort(program, &self.absorbing_loops, threads);
        let all = threads.live.iter().chain(&threads.best);
        let lanes: Vec<Lane> = (1..).take(all.clone().count()).collect();
        key::encode(program, nfa.header, threads, &lanes, &mut self.key);
        self.trail.restart_from(all.map(|thread| &threads.row(thread)[program.tags.len()..]));
        Cursor { base: nfa.offset, ..self.resume(0) }
    }
}
