//! Spells a part of a pattern out as needles: short sequences of byte choices, one of which starts
//! every match of that part.

use super::frequency::Sample;
use super::spelling::{ChoiceId, Spellings};
use crate::engine::vector::ByteSet;
use crate::syntax::{Ast, Look, Node, NodeId, Repeat, SetId};

pub(super) const LONGEST_NEEDLE: usize = 64;
pub(super) const MOST_NEEDLES: usize = 96;

/// Spelling out recurses, so it gives up on a tree deeper than this.
const DEEPEST: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Needle {
    choices: [ChoiceId; LONGEST_NEEDLE],
    len: u8,
    /// The needle is all that has matched so far, so what comes next in the pattern can be added.
    pub can_grow: bool,
    /// Assertions that hold at its two ends.
    pub before: Option<Look>,
    pub after: Option<Look>,
}

impl Needle {
    pub const EMPTY: Self =
        Self { choices: [0; LONGEST_NEEDLE], len: 0, can_grow: true, before: None, after: None };

    pub fn choices(&self) -> &[ChoiceId] {
        &self.choices[..self.len.into()]
    }

    pub fn len(&self) -> usize {
        self.len.into()
    }
}

/// All that a node matches, as strings with a set for each byte. `None` if it cannot be listed so.
pub(crate) fn exact_strings(ast: &Ast, node: NodeId) -> Option<Vec<Vec<ByteSet>>> {
    let frequencies = Sample::default().frequencies();
    let mut speller = Speller::new(ast, Spellings::new(ast, &frequencies));
    let mut needles = vec![Needle::EMPTY];
    speller.append(&mut needles, node, 0);
    let string = |needle: &Needle| {
        let is_whole = needle.can_grow && needle.before.or(needle.after).is_none();
        let sets = needle.choices().iter().map(|&id| speller.spellings.choice(id).set);
        (speller.is_exact && is_whole).then(|| sets.collect())
    };
    needles.iter().map(string).collect()
}

/// Stopping early is always sound: it only makes a needle shorter than it could be.
pub(super) struct Speller<'a> {
    pub ast: &'a Ast,
    pub spellings: Spellings<'a>,
    /// Needles stop growing at this length.
    pub longest: usize,
    /// The needles match just what the pattern does, as far as they go.
    pub is_exact: bool,
    /// An alternation was left out for having too many needles, so shorter ones may do better.
    pub has_overflowed: bool,
    /// Keeps the whole extraction within a small multiple of the pattern's size.
    pub work_left: usize,
}

impl<'a> Speller<'a> {
    pub fn new(ast: &'a Ast, spellings: Spellings<'a>) -> Self {
        let (longest, work_left) = (LONGEST_NEEDLE, 4000 + 2 * ast.len());
        Self { ast, spellings, longest, is_exact: true, has_overflowed: false, work_left }
    }

    /// Adds the node to each needle that can grow.
    pub fn append(&mut self, needles: &mut Vec<Needle>, node: NodeId, depth: usize) {
        if !needles.iter().any(|needle| needle.can_grow) {
            return;
        }
        self.work_left = self.work_left.saturating_sub(needles.len());
        if depth > DEEPEST || self.work_left == 0 {
            return stop(needles);
        }
        let ast = self.ast;
        match ast[ast.ungrouped(node)] {
            Node::Empty => {}
            Node::Set(set) => self.append_set(needles, set),
            Node::Look(look) => self.append_look(needles, look),
            Node::Concat(pieces) => {
                for &piece in &ast[pieces] {
                    self.append(needles, piece, depth + 1);
                }
            }
            Node::Alt(branches) => {
                let branches = &ast[branches];
                self.fork(needles, branches.len(), |this, needles, branch| {
                    this.append(needles, branches[branch], depth + 1);
                });
            }
            Node::Repeat(repeat) => self.append_repetition(needles, repeat, depth + 1),
            _ => stop(needles),
        }
    }

    fn append_set(&mut self, needles: &mut Vec<Needle>, set: SetId) {
        let Some(spelling) = self.spellings.of(set) else { return stop(needles) };
        self.is_exact &= spelling.is_exact;
        let append_form = |this: &mut Self, needles: &mut Vec<Needle>, form| {
            let form = spelling.forms().nth(form).unwrap_or_default();
            for needle in needles.iter_mut().filter(|needle| needle.can_grow) {
                if needle.len() + form.len() > LONGEST_NEEDLE {
                    needle.can_grow = false;
                    continue;
                }
                // An assertion in the middle is left to the automaton.
                this.is_exact &= needle.after.take().is_none();
                for choice in form.clone() {
                    needle.choices[needle.len()] = choice;
                    needle.len += 1;
                }
                needle.can_grow = !spelling.is_cut_short && needle.len() < this.longest;
            }
        };
        match spelling.forms().count() {
            1 => append_form(self, needles, 0),
            forms => self.fork(needles, forms, append_form),
        }
    }

    fn append_look(&mut self, needles: &mut [Needle], look: Look) {
        for needle in needles.iter_mut().filter(|needle| needle.can_grow) {
            let end = if needle.len == 0 { &mut needle.before } else { &mut needle.after };
            self.is_exact &= end.replace(look).is_none();
        }
    }

    pub fn append_repetition(&mut self, needles: &mut Vec<Needle>, repeat: Repeat, depth: usize) {
        self.is_exact &= !repeat.minimal;
        for _ in 0..usize::from(repeat.min).min(LONGEST_NEEDLE) {
            self.append(needles, repeat.body, depth);
        }
        if usize::from(repeat.min) > LONGEST_NEEDLE {
            return stop(needles);
        }
        if repeat.max != Some(repeat.min) {
            self.fork(needles, 2, |this, needles, iterations| {
                if iterations == 1 {
                    this.append(needles, repeat.body, depth);
                    if repeat.max != Some(repeat.min + 1) {
                        stop(needles);
                    }
                }
            });
        }
    }

    /// Replaces each needle that can grow by a copy for each of the ways on.
    fn fork(
        &mut self,
        needles: &mut Vec<Needle>,
        ways: usize,
        mut append_way: impl FnMut(&mut Self, &mut Vec<Needle>, usize),
    ) {
        let mut all: Vec<Needle> = needles.iter().filter(|n| !n.can_grow).copied().collect();
        let mut copies = Vec::new();
        for way in 0..ways {
            copies.extend(needles.iter().filter(|needle| needle.can_grow));
            append_way(self, &mut copies, way);
            all.append(&mut copies);
            if all.len() > MOST_NEEDLES {
                self.has_overflowed = true;
                return stop(needles);
            }
        }
        *needles = all;
    }
}

fn stop(needles: &mut [Needle]) {
    needles.iter_mut().for_each(|needle| needle.can_grow = false);
}
