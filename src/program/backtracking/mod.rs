//! The program of the depth-first search, which alone can follow back-references.

mod compile;
mod opening;
mod ops;
mod sequel;
mod survey;

use std::sync::Arc;

pub(crate) use ops::{BacktrackOp, ChoiceKind, Part, Run};
pub(crate) use sequel::{Anchor, Copied, Sequel};

use super::{GroupMap, Inst, Source};
use opening::Opening;
use sequel::Surroundings;

#[derive(Debug)]
pub(crate) struct BacktrackProgram {
    pub source: Arc<Source>,
    pub insts: Vec<Inst<BacktrackOp>>,
    pub parts: Vec<Part>,
    pub runs: Vec<Run>,
    /// What follows each run.
    pub sequels: Vec<Sequel>,
    pub opening: Opening,
    /// For each instruction, a bit for each slot that a back-reference may still read.
    pub live_slots: Vec<u32>,
    pub groups: GroupMap,
    /// The pattern has a minimal repetition.
    pub is_weighted: bool,
    /// A back-reference consumes as many bytes as its group did. That is not so when case is
    /// ignored in UTF-8, where `k` is one byte and the Kelvin sign is three.
    pub copies_keep_length: bool,
}

impl BacktrackProgram {
    pub fn compile(source: &Arc<Source>) -> Self {
        let ast = &source.ast;
        let copies_keep_length =
            !ast.flags.ignore_case || ast.flags.encoding == crate::encoding::Encoding::Bytes;
        let surveys = survey::survey(source, copies_keep_length);
        let compile::Emitted { insts, parts, runs } = compile::compile(source, &surveys);
        let live_slots = live_slots(&insts);
        let is_weighted = ast.has_minimal();
        let surroundings = Surroundings::new(source, &insts, &surveys, copies_keep_length);
        let mut sequels = vec![Sequel::UNKNOWN; runs.len()];
        for inst in &insts {
            if let BacktrackOp::Run(run) = inst.op {
                sequels[run as usize] = surroundings.sequel(&runs[run as usize], inst.next);
            }
        }
        Self {
            source: Arc::clone(source),
            opening: Opening::new(&insts),
            groups: GroupMap::direct(ast.groups),
            insts,
            parts,
            runs,
            sequels,
            live_slots,
            is_weighted,
            copies_keep_length,
        }
    }

    pub fn heap_size(&self) -> usize {
        let bodies: usize = self.runs.iter().map(|run| size_of_val(&run.body[..])).sum();
        size_of_val(&self.insts[..])
            + size_of_val(&self.parts[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.sequels[..])
            + size_of_val(&self.live_slots[..])
            + bodies
    }
}

/// A slot is live where some path reads it before writing it. Only groups 1 to 9 can be read, so
/// 32 bits are enough.
fn live_slots(insts: &[Inst<BacktrackOp>]) -> Vec<u32> {
    let below = |slot: u32| 1u32.checked_shl(slot).map_or(u32::MAX, |bit| bit - 1);
    let mut live = vec![0; insts.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (pc, inst) in insts.iter().enumerate().rev() {
            let onward = live[inst.next as usize] | live[inst.other as usize];
            let here = match inst.op {
                BacktrackOp::BackRef { group, .. } => onward | 0b11 << (2 * group),
                BacktrackOp::Save(slot) => onward & !(below(slot + 1) ^ below(slot)),
                BacktrackOp::Unset { from, to } => onward & !(below(to) ^ below(from)),
                _ => onward,
            };
            changed |= std::mem::replace(&mut live[pc], here) != here;
        }
    }
    live
}
