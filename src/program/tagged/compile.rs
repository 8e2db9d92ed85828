//! Syntax tree to tagged program.

use std::ops::Range;
use std::sync::Arc;

use super::slots::SlotLayout;
use super::tags::TagLayout;
use super::{END_SLOT, Op, Program, START_SLOT, START_TAG};
use crate::error::Error;
use crate::limits::Limits;
use crate::program::assembler::{Assembler, Reach};
use crate::program::{Lookahead, Source};
use crate::syntax::{Ast, Node, NodeId, Repeat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only the tags that can change a group's span.
    Search,
    /// Every tag of the algorithm, to be shown.
    Trace,
    /// The pattern back to front, with no tags.
    Reverse,
}

impl Program {
    pub fn compile(
        source: &Arc<Source>,
        purpose: Purpose,
        limits: &Limits,
        pattern_len: usize,
    ) -> Result<Self, Error> {
        let compiler = Compiler::new(source, purpose);
        check_thread_memory(&source.ast, &compiler.tags, &compiler.slots, limits, pattern_len)?;
        Ok(compiler.run())
    }

    /// The refusal of `compile`, for a tree so large that even simplifying it would be dear.
    pub fn check_early(ast: &Ast, limits: &Limits, pattern_len: usize) -> Result<(), Error> {
        if ast.len() < 100_000 {
            return Ok(());
        }
        check_thread_memory(
            ast,
            &TagLayout::new(ast, false),
            &SlotLayout::new(ast),
            limits,
            pattern_len,
        )
    }

    pub fn reversed(&self) -> Self {
        Compiler::new(&self.source, Purpose::Reverse).run()
    }
}

fn check_thread_memory(
    ast: &Ast,
    tags: &TagLayout,
    slots: &SlotLayout,
    limits: &Limits,
    pattern_len: usize,
) -> Result<(), Error> {
    let row = (tags.tags.len() + slots.count as usize) * size_of::<u64>();
    let threads = ast.shape(ast.root).threads as usize + 2;
    if threads.saturating_mul(row) > limits.thread_memory {
        return Err(limits.too_many_tags(0..pattern_len));
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Context {
    weight: u32,
    /// Another iteration must follow, so whatever this one records would be cleared.
    overwritten: bool,
}

struct Compiler<'s> {
    source: &'s Arc<Source>,
    ast: &'s Ast,
    purpose: Purpose,
    tags: TagLayout,
    slots: SlotLayout,
    out: Assembler<Op, Context>,
}

impl<'s> Compiler<'s> {
    fn new(source: &'s Arc<Source>, purpose: Purpose) -> Self {
        let ast = &source.ast;
        let tags = TagLayout::new(ast, purpose == Purpose::Trace);
        let out = Assembler::new(ast.len().min(4096) * 2);
        Self { source, ast, purpose, tags, slots: SlotLayout::new(ast), out }
    }

    fn run(mut self) -> Program {
        self.out.emit(Op::Mark(START_TAG as u32));
        self.out.emit(Op::Mark(self.slot_column(START_SLOT as u32)));
        let overwritten = self.purpose == Purpose::Reverse;
        self.out.visit(self.ast.root, Context { weight: 0, overwritten });
        self.out.emit(Op::Mark(self.slot_column(END_SLOT as u32)));
        self.out.emit(Op::Accept);
        while let Some((id, context)) = self.out.next_node() {
            self.node(id, context);
        }
        let insts = self.out.finish(|op| match op {
            Op::Char { set, .. } => Reach::Only(self.source.alphabet.lookahead(set)),
            Op::Accept => Reach::Only(Lookahead::MAY_ACCEPT | Lookahead::WILL_ACCEPT),
            Op::Look(_) => Reach::Conditional,
            _ => Reach::Through,
        });
        Program {
            source: Arc::clone(self.source),
            insts,
            tags: self.tags.tags,
            slots: self.slots.count as usize,
            groups: self.slots.groups,
        }
    }

    fn node(&mut self, id: NodeId, context: Context) {
        let ast = self.ast;
        let reverse = self.purpose == Purpose::Reverse;
        let tags = self.tags.by_node[id.index()].clone();
        let slots = self.slots.by_node[id.index()].clone();
        self.save(slots.before, context);
        self.tag(Op::Mark, tags.start, context);
        match ast[id] {
            Node::Empty => {}
            Node::BackRef(_) => unreachable!("back-references go to the backtracker"),
            Node::Set(set) => self.out.emit(Op::Char { set, weight: context.weight }),
            Node::Look(look) => {
                self.out.emit(Op::Look(if reverse { look.mirrored() } else { look }))
            }
            Node::Group { body, .. } => self.out.visit(body, context),
            Node::Concat(pieces) if reverse => {
                ast[pieces].iter().rev().for_each(|&piece| self.out.visit(piece, context));
            }
            Node::Concat(pieces) => {
                ast[pieces].iter().for_each(|&piece| self.out.visit(piece, context));
            }
            Node::Alt(branches) => self.alternation(&ast[branches], tags.choice, context),
            Node::Repeat(repeat) => self.repetition(id, repeat, context),
        }
        self.tag(Op::Mark, tags.end, context);
        self.tag(Op::Mark, tags.piece_end, context);
        self.save(slots.after, context);
    }

    fn alternation(&mut self, branches: &[NodeId], tag: u32, context: Context) {
        let end = self.out.label();
        for (number, &branch) in (1..).zip(branches) {
            let next_branch = self.out.label();
            if (number as usize) < branches.len() {
                self.out.fork(Op::Split, next_branch);
            }
            self.tag(|tag| Op::Branch { tag, number }, tag, context);
            self.out.visit(branch, context);
            self.out.goto(end);
            self.out.place(next_branch);
        }
        self.out.place(end);
    }

    fn repetition(&mut self, id: NodeId, repeat: Repeat, context: Context) {
        let body = self.ast.shape(repeat.body);
        let copies = repeat.copies(body);
        let (top, exit) = (self.out.label(), self.out.label());
        let mut previous = None;
        for copy in 0..copies {
            let weight =
                if self.purpose == Purpose::Reverse { 0 } else { repeat.weight(body, copy) };
            let inner = Context {
                weight: context.weight + weight,
                overwritten: context.overwritten || copy + 1 < repeat.min,
            };
            let loops = repeat.max.is_none() && copy + 1 == copies;
            if copy >= repeat.min {
                self.out.fork(Op::Split, exit);
            }
            self.begin_iteration(id, context, previous.replace(inner));
            if loops {
                self.out.place(top);
            }
            self.out.visit(repeat.body, inner);
            if loops {
                self.out.fork(Op::Split, exit);
                self.begin_iteration(id, context, previous);
                self.out.goto(top);
            }
        }
        self.out.place(exit);
    }

    fn begin_iteration(&mut self, id: NodeId, context: Context, previous: Option<Context>) {
        let tags = self.tags.by_node[id.index()].clone();
        let Some(previous) = previous else {
            return self.tag(Op::StartOrbit, tags.choice, context);
        };
        self.tag(Op::ExtendOrbit, tags.choice, context);
        if self.records_tags(previous) {
            self.clear(tags.inner);
        }
        if !previous.overwritten {
            let slots = &self.slots.by_node[id.index()].inner;
            self.clear(self.slot_column(slots.start)..self.slot_column(slots.end));
        }
    }

    fn records_tags(&self, context: Context) -> bool {
        !context.overwritten || self.purpose == Purpose::Trace
    }

    fn tag(&mut self, op: impl FnOnce(u32) -> Op, tag: u32, context: Context) {
        if tag != 0 && self.records_tags(context) {
            self.out.emit(op(tag));
        }
    }

    fn save(&mut self, slot: u32, context: Context) {
        if slot != 0 && !context.overwritten {
            self.out.emit(Op::Mark(self.slot_column(slot)));
        }
    }

    fn clear(&mut self, columns: Range<u32>) {
        if !columns.is_empty() {
            self.out.emit(Op::Clear { from: columns.start, to: columns.end });
        }
    }

    fn slot_column(&self, slot: u32) -> u32 {
        self.tags.tags.len() as u32 + slot
    }
}
