//! The backtracker's instructions, and the tables that they point into.

use crate::program::SidePairs;
use crate::program::{Inst, Lookahead, Pc};
use crate::syntax::SetId;

#[derive(Clone, Copy, Debug)]
pub(crate) enum BacktrackOp {
    /// Consumes one character, inside `weight` minimal repetitions.
    Char {
        set: SetId,
        weight: u32,
    },
    /// The number of a `Run`.
    Run(u32),
    Look(SidePairs),
    BackRef {
        group: u32,
        weight: u32,
    },
    /// Writes the position to a slot. Group `n` has slots `2n` and `2n + 1`.
    Save(u32),
    /// Unsets a range of slots, as an iteration begins.
    Unset {
        from: u32,
        to: u32,
    },
    /// The `Part` with this number ends here.
    Close(u32),
    /// Two ways on. If both lead to a match, the ends of `part` and the parts around it decide.
    Choice {
        part: u32,
        kind: ChoiceKind,
    },
    /// An iteration that may turn out empty starts.
    EnterLoop,
    /// That iteration ends. If it was empty, the loop is left by `other`.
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

/// Something whose end the matching rule compares: the whole match, a piece of a sequence, or an
/// iteration. Parts nest, and of two matches the outermost part that ends differently decides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub parent: u32,
    /// How many parts are around this one.
    pub depth: u32,
    pub prefers_short: bool,
    /// The part cannot extend over any character but these.
    pub consumes: Lookahead,
}

/// The number of the outermost part.
pub(crate) const WHOLE_MATCH: u32 = 0;

/// The optional iterations of a greedy loop whose body is a fixed sequence of sets, as in `a*` or
/// `(ab){2,5}`. All its iterations are read at once, and its ends are tried from the last down.
#[derive(Debug)]
pub(crate) struct Run {
    pub body: Vec<SetId>,
    /// The bytes in the shortest iteration.
    pub shortest: usize,
    /// The most iterations, if they are limited.
    pub max: Option<usize>,
    /// A required iteration always comes just before, as in `a+`.
    pub follows_iteration: bool,
    pub weight: u32,
    pub part: u32,
}

/// The instructions that every path from `pc` takes in turn, each with its address. The last is the
/// first that branches or accepts, unless the list is cut short to keep compiling linear.
pub(super) fn straight_line(
    insts: &[Inst<BacktrackOp>],
    pc: Pc,
) -> impl Iterator<Item = (Pc, BacktrackOp)> + '_ {
    use BacktrackOp::{BackRef, Char, Close, Look, Save};
    let onward = |&pc: &Pc| {
        let inst = &insts[pc as usize];
        matches!(inst.op, Char { .. } | Look(_) | BackRef { .. } | Save(_) | Close(_))
            .then_some(inst.next)
    };
    std::iter::successors(Some(pc), onward).take(64).map(|pc| (pc, insts[pc as usize].op))
}

/// The assertions that must hold at `pc`, before anything is consumed.
pub(super) fn looks_at(insts: &[Inst<BacktrackOp>], pc: Pc) -> SidePairs {
    let looks = straight_line(insts, pc).map_while(|(_, op)| match op {
        BacktrackOp::Look(pairs) => Some(pairs),
        BacktrackOp::Save(_) | BacktrackOp::Close(_) => Some(SidePairs::ALL),
        _ => None,
    });
    looks.fold(SidePairs::ALL, |all, pairs| all & pairs)
}
