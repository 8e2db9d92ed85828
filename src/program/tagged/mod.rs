//! The tagged program that the NFA and the DFAs run.

mod compile;
mod slots;
mod tags;

use std::sync::Arc;

pub(crate) use compile::Purpose;
pub(crate) use slots::{END_SLOT, GroupMap, START_SLOT};
pub(crate) use tags::{Role, START_TAG, Tag, WEIGHT_TAG};

use super::{Inst, Lookahead, Pc, Source};
use crate::syntax::{Look, SetId};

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
    Accept,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub source: Arc<Source>,
    pub insts: Vec<Inst<Op>>,
    pub tags: Vec<Tag>,
    pub slots: usize,
    pub groups: GroupMap,
}

impl Program {
    #[inline]
    pub fn inst(&self, pc: Pc) -> &Inst<Op> {
        &self.insts[pc as usize]
    }

    pub fn columns(&self) -> usize {
        self.tags.len() + self.slots
    }

    #[inline]
    pub fn is_weighted(&self) -> bool {
        self.tags.get(WEIGHT_TAG).is_some_and(|tag| tag.role == Role::Weight)
    }

    pub fn will_accept(&self, pc: Pc) -> bool {
        self.inst(pc).lookahead.meets(Lookahead::WILL_ACCEPT)
    }
}
