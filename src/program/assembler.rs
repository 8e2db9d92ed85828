//! Lays a tree out as instructions in program order, without recursion and without jumps.

use super::Lookahead;
use crate::syntax::NodeId;

pub(crate) type Pc = u32;

pub(crate) const ENTRY: Pc = 0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Inst<Op> {
    pub op: Op,
    pub next: Pc,
    /// The second way on from a fork; otherwise equal to `next`.
    pub other: Pc,
    pub lookahead: Lookahead,
    /// More than one way leads here.
    pub is_join: bool,
}

/// How an instruction's lookahead follows from that of its successors.
pub(super) enum Reach {
    /// Nothing beyond it can come first.
    Only(Lookahead),
    /// It may consume one of these, or nothing.
    Optional(Lookahead),
    Conditional,
    Through,
}

#[derive(Clone, Copy)]
pub(super) struct Label(u32);

#[derive(Clone, Copy)]
enum Binding {
    At(Pc),
    SameAs(Label),
}

enum Task<Op, Context> {
    Visit(NodeId, Context),
    Emit(Op, Option<Label>),
    Place(Label),
    Goto(Label),
}

/// A compiler takes nodes from `next_node`, and for each one lists what it consists of.
pub(super) struct Assembler<Op, Context> {
    pending: Vec<Task<Op, Context>>,
    /// Tasks from here on were listed for the current node, and are still in forward order.
    listed_from: usize,
    insts: Vec<Inst<Op>>,
    labels: Vec<Binding>,
    /// Stands for whichever instruction control reaches next.
    here: Label,
}

impl<Op: Copy, Context> Assembler<Op, Context> {
    pub fn new(expected_len: usize) -> Self {
        let mut labels = Vec::with_capacity(expected_len * 2);
        labels.push(Binding::At(ENTRY));
        let insts = Vec::with_capacity(expected_len);
        Self { pending: Vec::with_capacity(64), listed_from: 0, insts, labels, here: Label(0) }
    }

    #[inline(never)]
    pub fn label(&mut self) -> Label {
        self.labels.push(Binding::At(ENTRY));
        Label(self.labels.len() as u32 - 1)
    }

    #[inline(never)]
    pub fn visit(&mut self, node: NodeId, context: Context) {
        self.pending.push(Task::Visit(node, context));
    }

    #[inline(never)]
    pub fn emit(&mut self, op: Op) {
        self.pending.push(Task::Emit(op, None));
    }

    #[inline(never)]
    pub fn fork(&mut self, op: Op, other: Label) {
        self.pending.push(Task::Emit(op, Some(other)));
    }

    #[inline(never)]
    pub fn place(&mut self, label: Label) {
        self.pending.push(Task::Place(label));
    }

    #[inline(never)]
    pub fn goto(&mut self, label: Label) {
        self.pending.push(Task::Goto(label));
    }

    pub fn next_node(&mut self) -> Option<(NodeId, Context)> {
        self.pending[self.listed_from..].reverse();
        loop {
            match self.pending.pop()? {
                Task::Visit(node, context) => {
                    self.listed_from = self.pending.len();
                    return Some((node, context));
                }
                Task::Emit(op, other) => {
                    self.bind_here(Binding::At(self.insts.len() as Pc));
                    let (next, other) = (self.here.0, other.unwrap_or(self.here).0);
                    let lookahead = Lookahead::default();
                    self.insts.push(Inst { op, next, other, lookahead, is_join: false });
                }
                Task::Place(label) => self.labels[label.0 as usize] = Binding::SameAs(self.here),
                Task::Goto(label) => self.bind_here(Binding::SameAs(label)),
            }
        }
    }

    fn bind_here(&mut self, binding: Binding) {
        self.labels[self.here.0 as usize] = binding;
        self.here = self.label();
    }

    /// The last instruction must be the one that accepts; it leads to itself.
    pub fn finish(mut self, reach: impl Fn(Op) -> Reach) -> Vec<Inst<Op>> {
        let last = self.insts.len() - 1;
        self.bind_here(Binding::At(last as Pc));
        let mut entered = vec![false; self.insts.len()];
        entered[ENTRY as usize] = true;
        for pc in 0..=last {
            let Inst { next, other, .. } = self.insts[pc];
            let targets = [self.resolve(Label(next)), self.resolve(Label(other))];
            [self.insts[pc].next, self.insts[pc].other] = targets;
            for &target in &targets[..1 + usize::from(next != other)] {
                let was_entered = std::mem::replace(&mut entered[target as usize], true);
                self.insts[target as usize].is_join |= was_entered;
            }
        }
        // A path that visits no instruction twice goes back at most once: two passes reach all.
        for pc in (0..=last).rev().chain((0..=last).rev()) {
            let Inst { op, next, other, .. } = self.insts[pc];
            let onward = self.insts[next as usize].lookahead | self.insts[other as usize].lookahead;
            self.insts[pc].lookahead = match reach(op) {
                Reach::Only(own) => own,
                Reach::Optional(own) => own | onward,
                Reach::Conditional => onward.without(Lookahead::WILL_ACCEPT),
                Reach::Through => onward,
            };
        }
        // A list keeps a program for each of thousands of rules.
        self.insts.shrink_to_fit();
        self.insts
    }

    fn resolve(&mut self, label: Label) -> Pc {
        let mut current = label;
        let pc = loop {
            match self.labels[current.0 as usize] {
                Binding::At(pc) => break pc,
                Binding::SameAs(next) => current = next,
            }
        };
        current = label;
        while let Binding::SameAs(next) =
            std::mem::replace(&mut self.labels[current.0 as usize], Binding::At(pc))
        {
            current = next;
        }
        pc
    }
}
