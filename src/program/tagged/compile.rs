//! Syntax tree to tagged program.

use std::ops::Range;
use std::sync::Arc;

use super::notes::{NOTES_SLOT, Note};
use super::slots::SlotLayout;
use super::tags::TagLayout;
use super::{BYTES_PER_ORBIT_LINK, END_SLOT, Op, Program, Room, START_SLOT, START_TAG};
use crate::error::Error;
use crate::limits::Limits;
use crate::program::assembler::{Assembler, Reach};
use crate::program::{Lookahead, Source};
use crate::syntax::{Ast, Node, NodeId, Repeat, Shape};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only the tags that can change a group's span.
    Search,
    /// The same tags in every iteration, and for each group two notes in place of slots.
    Iterations,
    /// Every tag of the algorithm, to be shown.
    Trace,
    /// The pattern back to front, with no tags.
    Reverse,
    /// No tags, and an `Op::Branch` with its number for each group: see `GroupUse::Labels`.
    Labels,
}

impl Program {
    /// Compiles a pattern that has passed `check`, or that the tagged NFA will not run.
    pub fn new(source: &Arc<Source>, purpose: Purpose, limits: &Limits) -> Self {
        let mut program = Compiler::new(source, purpose).run();
        // A trace must show each compression where it was asked for, so its orbits are not capped.
        if purpose == Purpose::Search {
            program.room = Room::within(&program, limits.thread_memory).unwrap_or(Room::UNLIMITED);
        }
        program
    }

    /// Refuses a pattern on which the NFA could pass the thread memory limit. Most are decided by
    /// the size of the tree, large ones by their columns, and only a close case by its program.
    pub fn check(
        source: &Arc<Source>,
        purpose: Purpose,
        limits: &Limits,
        pattern_len: usize,
    ) -> Result<(), Error> {
        let ast = &source.ast;
        if Self::surely_fits(ast, limits) {
            return Ok(());
        }
        let tags = tag_layout(ast, purpose).tags.len();
        let columns = tags + slot_layout(ast, purpose).count as usize;
        let (least, most) = thread_memory_bounds(ast, columns);
        let has_room =
            || Room::within(&Compiler::new(source, purpose).run(), limits.thread_memory).is_some();
        let fits = least <= limits.thread_memory
            && (most <= limits.thread_memory || purpose == Purpose::Trace || has_room());
        if fits { Ok(()) } else { Err(limits.too_many_tags(0..pattern_len)) }
    }

    /// Whether the tree is so small that `check` has nothing to work out.
    pub fn surely_fits(ast: &Ast, limits: &Limits) -> bool {
        // The whole pattern has up to four columns, and a node up to four tags and three slots.
        thread_memory_bounds(ast, 4 + 7 * ast.len()).1 <= limits.thread_memory
    }

    pub fn reversed(&self) -> Self {
        Compiler::new(&self.source, Purpose::Reverse).run()
    }
}

/// The bytes of the threads' rows alone, and a figure no lower than what `Room` would charge.
fn thread_memory_bounds(ast: &Ast, columns: usize) -> (usize, usize) {
    let Shape { threads, size, depth, .. } = *ast.shape(ast.root);
    let rows = (threads as usize + 2).saturating_mul(columns * size_of::<u64>());
    // A node has up to two threads and some thirty instructions. It may extend an orbit, once for
    // each loop around it.
    let per_node = 512 + (depth as usize + 2) * BYTES_PER_ORBIT_LINK;
    (rows, rows.saturating_add((size as usize + 2).saturating_mul(per_node)))
}

fn tag_layout(ast: &Ast, purpose: Purpose) -> TagLayout {
    match purpose {
        Purpose::Search | Purpose::Iterations => TagLayout::new(ast, false),
        Purpose::Trace => TagLayout::new(ast, true),
        Purpose::Reverse | Purpose::Labels => TagLayout::without_groups(ast),
    }
}

fn slot_layout(ast: &Ast, purpose: Purpose) -> SlotLayout {
    match purpose {
        Purpose::Search | Purpose::Trace => SlotLayout::new(ast),
        Purpose::Iterations | Purpose::Reverse | Purpose::Labels => SlotLayout::without_groups(),
    }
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
    char_nodes: Vec<NodeId>,
}

impl<'s> Compiler<'s> {
    fn new(source: &'s Arc<Source>, purpose: Purpose) -> Self {
        let ast = &source.ast;
        let (tags, slots) = (tag_layout(ast, purpose), slot_layout(ast, purpose));
        let out = Assembler::new(ast.len().min(4096) * 2);
        Self { source, ast, purpose, tags, slots, out, char_nodes: Vec::new() }
    }

    fn run(mut self) -> Program {
        self.out.emit(Op::Mark(START_TAG as u32));
        self.out.emit(Op::Mark(self.slot_column(START_SLOT as u32)));
        self.out.visit(self.ast.root, Context { weight: 0, overwritten: false });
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
        let has_notes = self.purpose == Purpose::Iterations;
        Program {
            source: Arc::clone(self.source),
            insts,
            tags: self.tags.tags,
            slots: self.slots.count as usize + usize::from(has_notes),
            has_notes,
            groups: self.slots.groups,
            room: Room::UNLIMITED,
            nfa_fallbacks: 0.into(),
            char_nodes: self.char_nodes,
        }
    }

    fn node(&mut self, id: NodeId, context: Context) {
        let ast = self.ast;
        let reverse = self.purpose == Purpose::Reverse;
        let tags = self.tags.of(id);
        let slots = self.slots.of(id);
        self.save(slots.before, context);
        self.tag(Op::Mark, tags.start, context);
        match ast[id] {
            Node::Empty => {}
            Node::BackRef(_) => unreachable!("back-references go to the backtracker"),
            Node::Set(set) => {
                self.char_nodes.extend((self.purpose == Purpose::Trace).then_some(id));
                self.out.emit(Op::Char { set, weight: context.weight });
            }
            Node::Look(look) => {
                self.out.emit(Op::Look(if reverse { look.mirrored() } else { look }))
            }
            Node::Group { index, .. } if self.purpose == Purpose::Labels => {
                self.out.emit(Op::Branch { tag: 0, number: index });
            }
            Node::Group { index, body } if self.purpose == Purpose::Iterations => {
                let (column, [open, close]) =
                    (self.slot_column(NOTES_SLOT as u32), Note::around(index));
                self.out.emit(Op::Note { column, note: open });
                self.out.visit(body, context);
                self.out.emit(Op::Note { column, note: close });
            }
            Node::Group { body, .. } => self.out.visit(body, context),
            Node::Concat(pieces) if reverse => {
                ast[pieces].iter().rev().for_each(|&piece| self.out.visit(piece, context));
            }
            Node::Concat(pieces) => {
                ast[pieces].iter().for_each(|&piece| self.out.visit(piece, context));
            }
            Node::Alt(branches) => {
                self.alternation(&ast[branches], tags.choice, slots.inner, context)
            }
            Node::Repeat(repeat) => self.repetition(id, repeat, context),
        }
        self.tag(Op::Mark, tags.end, context);
        self.tag(Op::Mark, tags.piece_end, context);
        self.save(slots.after, context);
    }

    fn alternation(
        &mut self,
        branches: &[NodeId],
        tag: u32,
        selector: Range<u32>,
        context: Context,
    ) {
        let end = self.out.label();
        let mut branches_with_groups = 0u32;
        for (number, &branch) in (1..).zip(branches) {
            let next_branch = self.out.label();
            if (number as usize) < branches.len() {
                self.out.fork(Op::Split, next_branch);
            }
            self.tag(|tag| Op::Branch { tag, number }, tag, context);
            if self.ast.shape(branch).has_group {
                branches_with_groups += 1;
                for (bit, slot) in selector.clone().enumerate() {
                    if branches_with_groups >> bit & 1 == 1 {
                        self.save(slot, context);
                    }
                }
            }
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
        let tags = self.tags.of(id);
        let Some(previous) = previous else {
            return self.tag(Op::StartOrbit, tags.choice, context);
        };
        self.tag(Op::ExtendOrbit, tags.choice, context);
        if self.records_tags(previous) {
            self.clear(tags.inner);
        }
        if !previous.overwritten {
            let slots = self.slots.of(id).inner;
            self.clear(self.slot_column(slots.start)..self.slot_column(slots.end));
        }
    }

    fn records_tags(&self, context: Context) -> bool {
        !context.overwritten || matches!(self.purpose, Purpose::Trace | Purpose::Iterations)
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
