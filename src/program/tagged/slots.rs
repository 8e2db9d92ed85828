//! Which positions a thread must record for its groups.
//!
//! A *segment* is a part of the pattern that always matches the same number of bytes, and matches
//! as a whole or not at all. One recorded position fixes every group boundary in a segment, so it
//! needs one slot, and none if it touches an end of the match. In the C locale,
//! `(..)-x*(y)(z+)w*` has three segments:
//!
//! | Segment | Slot | Boundaries |
//! |---|---|---|
//! | `(..)-` | 0, the start of the match | group 1 is `slot 0` to `slot 0 + 2` |
//! | `(y)(` | 2, written before `z+` | group 2 is `slot 2 - 1` to `slot 2`, where group 3 starts |
//! | `)` | 3, written before `w*` | group 3 ends at `slot 3` |
//!
//! The last iteration of a fixed-length body belongs to the segment after its loop, so such a loop
//! writes nothing. A thread is in one branch of an alternation at a time, so where many branches
//! have groups they all use the same slots, and a `Selector` tells whose they are.

use std::ops::Range;

use super::groups::{Boundary, GroupMap, Selector, SharedBranch};
use crate::syntax::{Ast, Node, NodeId};

pub(crate) const START_SLOT: usize = 0;
pub(crate) const END_SLOT: usize = 1;

/// With fewer branches that have groups, a selector takes about as many slots as sharing saves.
const FEWEST_SHARING_BRANCHES: usize = 6;

/// The slots written around one node. No node owns `START_SLOT`, so 0 means "none".
#[derive(Clone, Debug, Default)]
pub(super) struct NodeSlots {
    pub before: u32,
    pub after: u32,
    /// For a repetition, all the slots in its body. For an alternation, its selector's bits.
    pub inner: Range<u32>,
}

pub(super) struct SlotLayout {
    pub count: u32,
    /// Empty for a pattern without groups.
    by_node: Vec<NodeSlots>,
    pub groups: GroupMap,
}

impl SlotLayout {
    /// Only the two ends of the match.
    pub fn without_groups() -> Self {
        Self { count: 2, by_node: Vec::new(), groups: GroupMap::direct(0) }
    }

    pub fn new(ast: &Ast) -> Self {
        if ast.groups == 0 {
            return Self::without_groups();
        }
        let groups = vec![None; ast.groups + 1];
        let (selectors, unshared) = Default::default();
        let groups = GroupMap { groups, selectors, unshared, written: ast.groups };
        let layout = Self { count: 2, by_node: vec![NodeSlots::default(); ast.len()], groups };
        let segment = Segment { starts_the_match: true, ..Segment::default() };
        let (boundaries, tasks) = (Vec::with_capacity(16), Vec::with_capacity(16));
        let within = SharedBranch::default();
        SlotPlacer { ast, layout, next_slot: 2, segment, boundaries, within, tasks }.run()
    }

    pub fn of(&self, id: NodeId) -> NodeSlots {
        self.by_node.get(id.index()).cloned().unwrap_or_default()
    }
}

#[derive(Clone, Copy, Default)]
struct Segment {
    /// Where its entries start in `SlotPlacer::boundaries`.
    first_boundary: u32,
    /// The bytes passed so far.
    len: i64,
    starts_the_match: bool,
    /// The guard of the groups now being placed.
    guard: u32,
}

enum Task {
    Visit(NodeId),
    CloseGroup(u32),
    /// A branch or a body, which may not match when its parent does, starts a segment of its own.
    Enter(NodeId),
    /// Ends that segment, and goes back to the outer one.
    Leave(NodeId, Segment),
    /// Goes back to the first shared slot for the next branch. `SlotPlacer::run` tracks the last.
    ShareSlots(SharedBranch),
    EndSharing,
    EndBody(NodeId),
    EndGuard,
}

struct SlotPlacer<'a> {
    ast: &'a Ast,
    layout: SlotLayout,
    next_slot: u32,
    segment: Segment,
    /// Those that wait for their segment's slot: the group, which of its two ends, and the
    /// distance from the start of the segment.
    boundaries: Vec<(u32, usize, i64)>,
    within: SharedBranch,
    tasks: Vec<Task>,
}

impl SlotPlacer<'_> {
    fn run(mut self) -> SlotLayout {
        // For each alternation being shared, the end of the slots that its branches have used.
        let mut shared_ends: Vec<u32> = Vec::new();
        self.boundaries.push((0, 0, 0));
        self.tasks.extend([Task::CloseGroup(0), Task::Visit(self.ast.root)]);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(id) => self.visit(id),
                Task::CloseGroup(group) => self.boundaries.push((group, 1, self.segment.len)),
                Task::Enter(id) => {
                    self.tasks.extend([Task::Leave(id, self.segment), Task::Visit(id)]);
                    let first_boundary = self.boundaries.len() as u32;
                    self.segment = Segment { first_boundary, ..Segment::default() };
                }
                Task::Leave(id, outer) => {
                    self.layout.by_node[id.index()].after = self.end_segment();
                    self.segment = outer;
                }
                Task::ShareSlots(branch) => {
                    let end_so_far = if branch.number == 1 { None } else { shared_ends.pop() };
                    shared_ends.push(self.next_slot.max(end_so_far.unwrap_or(0)));
                    self.within = branch;
                    self.next_slot = self.selector().bits.end;
                }
                Task::EndSharing => {
                    self.next_slot = self.next_slot.max(shared_ends.pop().unwrap_or(0));
                    self.within = self.selector().within;
                }
                Task::EndGuard => self.segment.guard = 0,
                Task::EndBody(id) => self.layout.by_node[id.index()].inner.end = self.next_slot,
            }
        }
        self.bind(END_SLOT as u32, self.segment.len);
        self.layout.groups.list_groups_by_branch();
        SlotLayout { count: self.next_slot, ..self.layout }
    }

    fn selector(&self) -> &Selector {
        &self.layout.groups.selectors[self.within.selector as usize - 1]
    }

    fn visit(&mut self, id: NodeId) {
        let ast = self.ast;
        if !ast.shape(id).has_group {
            return self.pass_over(id);
        }
        match ast[id] {
            Node::Group { index, body } => {
                let group = self.layout.groups.groups[index as usize].get_or_insert_default();
                (group.guard, group.within) = (self.segment.guard, self.within);
                self.boundaries.push((index, 0, self.segment.len));
                self.tasks.extend([Task::CloseGroup(index), Task::Visit(body)]);
            }
            Node::Concat(pieces) => {
                self.tasks.extend(ast[pieces].iter().rev().copied().map(Task::Visit))
            }
            Node::Alt(branches) => self.alternation(id, &ast[branches]),
            Node::Repeat(repeat) if repeat.max == Some(0) => {}
            Node::Repeat(repeat) => match ast.shape(repeat.body).fixed_bytes() {
                Some(len) if repeat.max == Some(repeat.min) => {
                    self.segment.len += i64::from(repeat.min - 1) * i64::from(len);
                    self.tasks.push(Task::Visit(repeat.body));
                }
                Some(len @ 1..) => self.fixed_length_loop(id, repeat.body, len, repeat.min == 0),
                _ => {
                    self.pass_over(id);
                    self.layout.by_node[id.index()].inner.start = self.next_slot;
                    self.tasks.extend([Task::EndBody(id), Task::Enter(repeat.body)]);
                }
            },
            Node::Empty | Node::Set(_) | Node::Look(_) | Node::BackRef(_) => {}
        }
    }

    fn alternation(&mut self, id: NodeId, branches: &[NodeId]) {
        self.pass_over(id);
        let ast = self.ast;
        let with_groups = branches.iter().copied().filter(|&id| ast.shape(id).has_group);
        let count = with_groups.clone().count();
        if count < FEWEST_SHARING_BRANCHES {
            return self.tasks.extend(with_groups.map(Task::Enter));
        }
        let bits = self.next_slot..self.next_slot + count.ilog2() + 1;
        self.layout.by_node[id.index()].inner = bits.clone();
        let groups = vec![Vec::new(); count + 1];
        self.layout.groups.selectors.push(Selector { bits, within: self.within, groups });
        let selector = self.layout.groups.selectors.len() as u32;
        self.tasks.push(Task::EndSharing);
        for (number, branch) in (1..=count as u32).rev().zip(with_groups.rev()) {
            let shared = SharedBranch { selector, number };
            self.tasks.extend([Task::Enter(branch), Task::ShareSlots(shared)]);
        }
    }

    /// Places the body's groups `len` bytes before the end of the loop. If the loop is optional, a
    /// hidden group around it tells whether there was a last iteration.
    fn fixed_length_loop(&mut self, id: NodeId, body: NodeId, len: u32, is_optional: bool) {
        let guard = self.layout.groups.groups.len() as u32;
        if is_optional {
            self.layout.groups.groups.push(None);
            self.boundaries.push((guard, 0, self.segment.len));
        }
        self.pass_over(id);
        if is_optional {
            self.boundaries.push((guard, 1, 0));
            self.segment.guard = guard;
        }
        self.segment.len = -i64::from(len);
        self.layout.by_node[id.index()].inner.start = self.next_slot;
        self.tasks.extend([Task::EndGuard, Task::EndBody(id), Task::Visit(body)]);
    }

    /// A node of fixed length extends the segment, and any other ends it.
    fn pass_over(&mut self, id: NodeId) {
        match self.ast.shape(id).fixed_bytes() {
            Some(len) => self.segment.len += i64::from(len),
            None => self.layout.by_node[id.index()].before = self.end_segment(),
        }
    }

    /// The slot to write where the segment ends. Writing late spares the threads that fail in it.
    fn end_segment(&mut self) -> u32 {
        let mut slot = START_SLOT as u32;
        if self.segment.starts_the_match {
            self.bind(slot, 0);
        } else if self.boundaries.len() > self.segment.first_boundary as usize {
            slot = self.next_slot;
            self.next_slot += 1;
            self.bind(slot, self.segment.len);
        }
        (self.segment.len, self.segment.starts_the_match) = (0, false);
        slot
    }

    /// Gives the segment's boundaries their slot, which is written `written_at` bytes into it.
    fn bind(&mut self, slot: u32, written_at: i64) {
        for (group, end, at) in self.boundaries.drain(self.segment.first_boundary as usize..) {
            let group = self.layout.groups.groups[group as usize].get_or_insert_default();
            group.boundaries[end] = Boundary { slot, distance: at - written_at - 1 };
        }
    }
}
