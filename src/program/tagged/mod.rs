//! The tagged program that the NFA and the DFAs run.

mod compile;
mod groups;
mod notes;
mod room;
mod slots;
mod tags;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use compile::Purpose;
pub(crate) use groups::{GroupMap, StoredSpan};
pub(crate) use notes::Note;
pub(crate) use room::{BYTES_PER_ORBIT_LINK, Room};
pub(crate) use slots::{END_SLOT, START_SLOT};
pub(crate) use tags::{Role, START_TAG, Tag, WEIGHT_TAG};

use super::{Inst, Lookahead, Pc, Source};
use crate::syntax::{Look, NodeId, SetId};

/// A thread's history is a row of columns: its tags, then its slots.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// Consumes one character, inside `weight` minimal repetitions.
    Char {
        set: SetId,
        weight: u32,
    },
    Split,
    Look(Look),
    /// Writes the position to a column.
    Mark(u32),
    /// Writes a branch's number to a tag. Under `Purpose::Labels`, the number is a label instead.
    Branch {
        tag: u32,
        number: u32,
    },
    StartOrbit(u32),
    ExtendOrbit(u32),
    Clear {
        from: u32,
        to: u32,
    },
    /// Adds a note to the list that a column leads to.
    Note {
        column: u32,
        note: Note,
    },
    Accept,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub source: Arc<Source>,
    pub insts: Vec<Inst<Op>>,
    pub tags: Vec<Tag>,
    pub slots: usize,
    /// The last slot leads to notes: see `Purpose::Iterations`.
    has_notes: bool,
    pub groups: GroupMap,
    pub room: Room,
    /// How often a DFA for it has stopped building states, on any thread.
    pub nfa_fallbacks: AtomicU64,
    /// For a trace only: the node that each `Op::Char` comes from, in program order.
    #[cfg_attr(not(feature = "trace"), expect(dead_code))]
    pub char_nodes: Vec<NodeId>,
}

impl Program {
    #[inline]
    pub fn inst(&self, pc: Pc) -> &Inst<Op> {
        &self.insts[pc as usize]
    }

    /// The bytes on the heap, without those of the source that it shares with other programs.
    pub fn heap_size(&self) -> usize {
        size_of::<Self>()
            + self.insts.capacity() * size_of::<Inst<Op>>()
            + self.tags.capacity() * size_of::<Tag>()
            + self.groups.heap_size()
    }

    pub fn count_fallback(&self) {
        self.nfa_fallbacks.fetch_add(1, Ordering::Relaxed);
    }

    pub fn columns(&self) -> usize {
        self.tags.len() + self.slots
    }

    /// The slots that hold positions.
    pub fn position_slots(&self) -> usize {
        self.slots - usize::from(self.has_notes)
    }

    #[inline]
    pub fn is_weighted(&self) -> bool {
        self.tags.get(WEIGHT_TAG).is_some_and(|tag| tag.role == Role::Weight)
    }

    /// The most characters that a thread can read without going round a loop.
    pub fn longest_path(&self) -> usize {
        let mut longest = vec![0; self.insts.len()];
        for (pc, inst) in self.insts.iter().enumerate().rev() {
            // A loop leads backwards, to a count that is still 0.
            let onward = |to: Pc| longest.get(to as usize).copied().unwrap_or(0);
            longest[pc] = match inst.op {
                Op::Char { .. } => 1 + onward(inst.next),
                Op::Split => onward(inst.next).max(onward(inst.other)),
                _ => onward(inst.next),
            };
        }
        longest.into_iter().max().unwrap_or(0)
    }

    pub fn will_accept(&self, pc: Pc) -> bool {
        self.inst(pc).lookahead.meets(Lookahead::WILL_ACCEPT)
    }
}
