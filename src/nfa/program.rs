//! The tagged program that the NFA and the DFAs run.

use std::sync::Arc;

use super::{Alphabet, Class, GroupMap, Inst, Lookahead, Pc, Role, Tag, WEIGHT_TAG};
use crate::error::Error;
use crate::limits::Limits;
use crate::syntax::{Ast, Look, SetId};

/// What all the programs of one pattern share.
#[derive(Debug)]
pub(crate) struct Source {
    pub ast: Ast,
    pub alphabet: Alphabet,
}

impl Source {
    pub fn new(ast: Ast, limits: &Limits, pattern_len: usize) -> Result<Arc<Self>, Error> {
        // Splitting an interval is far cheaper than compiling a node.
        let alphabet = Alphabet::new(&ast, limits.size.saturating_mul(8))
            .ok_or_else(|| limits.too_large(0..pattern_len))?;
        Ok(Arc::new(Self { ast, alphabet }))
    }

    #[inline(always)]
    pub fn set_has(&self, set: SetId, class: Class) -> bool {
        self.alphabet.lookahead(set).meets(Lookahead::of(class))
            && (self.alphabet.has_exact_lookaheads()
                || self.ast[set].contains(self.alphabet.sample(class)))
    }
}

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
