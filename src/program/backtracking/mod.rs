//! The program of the depth-first search, which alone can follow back-references.

mod compile;
mod survey;

use std::sync::Arc;

use super::{GroupMap, Inst, Lookahead, Source};
use crate::syntax::{Look, SetId};

#[derive(Clone, Copy, Debug)]
pub(crate) enum BacktrackOp {
    Char {
        set: SetId,
        weight: u32,
    },
    /// The optional iterations of a greedy loop whose body has no branch and a fixed length.
    Run(u32),
    Look(Look),
    BackRef {
        group: u32,
        weight: u32,
    },
    Save(u32),
    Unset {
        from: u32,
        to: u32,
    },
    /// The end of a scope.
    Close(u32),
    /// Two ways on. Of two matches, the ends of the scopes open here decide, outermost first.
    Choice {
        scope: u32,
        kind: ChoiceKind,
    },
    /// An iteration that may turn out empty starts.
    EnterLoop,
    /// It ends, and leaves by `other` if it was empty.
    EndLoop,
    Accept,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChoiceKind {
    /// `next` wins a tie.
    Ordered,
    /// `next` iterates again. `other` stops and wins a tie, so an empty iteration is a last resort.
    Again,
    /// `next` leaves a minimal repetition, and `other` must consume at this weight or more.
    Reluctant { weight: u32 },
}

/// A piece, an iteration or the whole match: something whose end the rule compares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    pub parent: u32,
    pub depth: u32,
    pub prefers_short: bool,
    /// The scope cannot extend over any other character.
    pub consumes: Lookahead,
}

pub(crate) const WHOLE_MATCH: u32 = 0;

#[derive(Debug)]
pub(crate) struct Run {
    pub body: Vec<SetId>,
    pub max: usize,
    pub weight: u32,
    pub scope: u32,
}

#[derive(Debug)]
pub(crate) struct BacktrackProgram {
    pub source: Arc<Source>,
    pub insts: Vec<Inst<BacktrackOp>>,
    pub scopes: Vec<Scope>,
    pub runs: Vec<Run>,
    /// For each instruction, a bit for each slot that a back-reference may still read.
    pub live_slots: Vec<u32>,
    pub groups: GroupMap,
    /// An assertion that every match starts with.
    pub leading_look: Option<Look>,
    pub is_weighted: bool,
    pub ignores_case: bool,
}
