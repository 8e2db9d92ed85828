//! What must come after a run, as far as the next branch. It tells which ends are worth trying.

use super::ops::{BacktrackOp, Run, looks_at, straight_line};
use super::survey::Survey;
use crate::instrument::{FastPath, takes};
use crate::program::SidePairs;
use crate::program::{Class, Inst, Lookahead, Pc, Source};
use crate::syntax::{NodeId, Side};

#[derive(Clone, Debug)]
pub(crate) struct Sequel {
    /// The assertions that must hold at the run's end.
    pub looks: SidePairs,
    /// The sequel cannot begin in the middle of the run, so only the last end is tried.
    pub needs_whole_run: bool,
    /// The sequel completes the match, so an earlier end of the run gives a shorter match.
    pub ends_match: bool,
    /// The fewest and the most bytes that it consumes, besides those of `copies`.
    pub fewest: usize,
    pub most: usize,
    /// The back-references whose length is known as soon as the run's end is.
    pub copies: Vec<Copied>,
    /// The first back-reference, if it is a fixed number of bytes after the run, and that number.
    pub first_copy: Option<(Copied, usize)>,
    /// What an assertion after those bytes demands.
    pub anchor: Option<Anchor>,
}

/// The group that a back-reference in a sequel copies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Copied {
    /// It ended before the run, as in `(a+).*\1`.
    Earlier(u32),
    /// It ends with the run, as in `(.*)\1`.
    Enclosing(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    TextEnd,
    /// The end of a line, where neither the run nor the sequel can consume a line's terminator.
    LineEnd,
}

impl Sequel {
    pub(super) const UNKNOWN: Self = Self {
        looks: SidePairs::ALL,
        needs_whole_run: false,
        ends_match: false,
        fewest: 0,
        most: 0,
        copies: Vec::new(),
        first_copy: None,
        anchor: None,
    };
}

/// The facts about a whole program from which each of its sequels is worked out.
pub(super) struct Surroundings<'p> {
    source: &'p Source,
    insts: &'p [Inst<BacktrackOp>],
    surveys: &'p [Survey],
    group_nodes: Vec<NodeId>,
    copies_keep_length: bool,
    /// The characters on each side, by its number.
    by_side: [Lookahead; Side::ALL.len()],
}

impl<'p> Surroundings<'p> {
    pub fn new(
        source: &'p Source,
        insts: &'p [Inst<BacktrackOp>],
        surveys: &'p [Survey],
        copies_keep_length: bool,
    ) -> Self {
        let alphabet = &source.alphabet;
        let by_side = Side::ALL.map(|side| {
            let classes = (0..alphabet.len() as Class).filter(|&c| alphabet.side(c) == side);
            classes.fold(Lookahead::default(), |all, class| all | Lookahead::of(class))
        });
        let group_nodes = source.ast.group_nodes();
        Self { source, insts, surveys, group_nodes, copies_keep_length, by_side }
    }

    /// The sequel of `run`, which starts at `pc`.
    pub fn sequel(&self, run: &Run, pc: Pc) -> Sequel {
        let looks = looks_at(self.insts, pc);
        let mut sequel = Sequel {
            looks,
            needs_whole_run: self.needs_whole_run(run, pc, looks) && takes(FastPath::WholeRun),
            ends_match: matches!(
                straight_line(self.insts, pc).last(),
                Some((_, BacktrackOp::Accept))
            ) && takes(FastPath::LastRun),
            ..Sequel::UNKNOWN
        };
        let (ast, alphabet) = (&self.source.ast, &self.source.alphabet);
        let mut consumes = alphabet.lookahead(run.body[0]);
        // A bit for each slot that is written at the run's end, and for each written further on.
        let (mut saved_at_end, mut saved_later) = (0u32, 0u32);
        let mut has_copied = false;
        for (_, op) in straight_line(self.insts, pc) {
            match op {
                BacktrackOp::Char { set, .. } => {
                    let (fewest, most) = ast.set_byte_lengths(set);
                    sequel.fewest += usize::from(fewest);
                    sequel.most = sequel.most.saturating_add(most.into());
                    consumes = consumes | alphabet.lookahead(set);
                }
                BacktrackOp::Save(slot @ ..32) if sequel.most == 0 && !has_copied => {
                    saved_at_end |= 1 << slot;
                }
                BacktrackOp::Save(slot @ ..32) => saved_later |= 1 << slot,
                BacktrackOp::BackRef { group, .. } => {
                    let survey = &self.surveys[self.group_nodes[group as usize].index()];
                    let slots = [saved_at_end, saved_later].map(|bits| bits >> (2 * group) & 0b11);
                    let copied = match slots {
                        [0b00, 0b00] => Some(Copied::Earlier(group)),
                        [0b10, 0b00] => Some(Copied::Enclosing(group)),
                        _ => None,
                    };
                    if !std::mem::replace(&mut has_copied, true) && sequel.fewest == sequel.most {
                        sequel.first_copy = copied
                            .filter(|_| takes(FastPath::CopySearch))
                            .map(|copied| (copied, sequel.fewest));
                    }
                    match copied.filter(|_| self.copies_keep_length) {
                        Some(copied) => sequel.copies.push(copied),
                        None => {
                            let most = survey.longest_copy(self.copies_keep_length);
                            sequel.most = sequel.most.saturating_add(most);
                        }
                    }
                    consumes = consumes | survey.consumes;
                }
                BacktrackOp::Look(pairs) => {
                    sequel.anchor = self.anchor(pairs, consumes);
                    if sequel.anchor.is_some() {
                        break;
                    }
                }
                _ => {}
            }
        }
        sequel
    }

    fn anchor(&self, pairs: SidePairs, consumed: Lookahead) -> Option<Anchor> {
        let mut next = Side::of_characters().filter(|&side| pairs.may_precede(side)).peekable();
        if next.peek().is_none() {
            return Some(Anchor::TextEnd);
        }
        let is_uncrossed_terminator = |side| {
            matches!(side, Side::Newline | Side::WordNewline)
                && !consumed.meets(self.by_side[side as usize])
        };
        next.all(is_uncrossed_terminator).then_some(Anchor::LineEnd)
    }

    /// Every end but the last has the first character of an iteration after it. All of them fail if
    /// the sequel cannot read that character, or if its assertions cannot hold in front of it.
    fn needs_whole_run(&self, run: &Run, pc: Pc, looks: SidePairs) -> bool {
        let [first, last] =
            [0, run.body.len() - 1].map(|index| self.source.alphabet.lookahead(run.body[index]));
        let sides_of = |chars: Lookahead| {
            Side::ALL.into_iter().zip(self.by_side).filter(move |(_, all)| all.meets(chars))
        };
        let before = if run.follows_iteration {
            sides_of(last).fold(0, |sides, (side, _)| sides | SidePairs::bit(side))
        } else {
            u8::MAX
        };
        !self.insts[pc as usize].lookahead.meets(first | Lookahead::MAY_ACCEPT)
            || sides_of(first).all(|(after, _)| looks.before(after) & before == 0)
    }
}
