//! Which positions a thread must record for its groups.
//!
//! Group boundaries that are a fixed number of bytes apart share one slot, and those at a fixed
//! distance from an end of the match need none of their own. The last iteration of a fixed-length
//! body lies a fixed distance before the end of its loop, so such a loop writes nothing.

use std::ops::Range;

use crate::syntax::{Ast, Node, NodeId};

pub(crate) const START_SLOT: usize = 0;
pub(crate) const END_SLOT: usize = 1;

#[derive(Clone, Copy, Debug, Default)]
struct Boundary {
    slot: u32,
    /// Added to the slot's value, which is one more than an offset.
    distance: i64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Group {
    boundaries: [Boundary; 2],
    /// If not 0, a hidden group around a repetition. This one is set only if that is not empty.
    guard: u32,
}

impl Group {
    #[inline(always)]
    fn span(&self, slots: &[u64]) -> Option<Range<u64>> {
        let [start, end] = self.boundaries;
        let (from, to) = (slots[start.slot as usize], slots[end.slot as usize]);
        (from != 0)
            .then(|| from.wrapping_add_signed(start.distance)..to.wrapping_add_signed(end.distance))
    }
}

/// Reads groups out of slots. A slot holds an offset plus one, or 0 when unset.
#[derive(Clone, Debug)]
pub(crate) struct GroupMap {
    /// The pattern's groups, then the hidden ones. `None` is a group that can never match.
    groups: Vec<Option<Group>>,
    written: usize,
}

impl GroupMap {
    /// Group `n` in slots `2n` and `2n + 1`.
    pub fn direct(groups: usize) -> Self {
        let boundary = |slot| Boundary { slot, distance: -1 };
        let group = |n| Some(Group { boundaries: [2 * n, 2 * n + 1].map(boundary), guard: 0 });
        Self { groups: (0..=groups as u32).map(group).collect(), written: groups }
    }

    /// The span of every group, from group 0 on.
    pub fn read(&self, slots: &[u64]) -> Vec<Option<Range<u64>>> {
        (0..=self.written).map(|group| self.span(group, slots)).collect()
    }

    #[inline(always)]
    pub fn span(&self, group: usize, slots: &[u64]) -> Option<Range<u64>> {
        let group = self.groups[group].as_ref()?;
        if group.guard != 0 && self.is_empty(group.guard, slots) {
            return None;
        }
        group.span(slots)
    }

    #[inline(never)]
    fn is_empty(&self, guard: u32, slots: &[u64]) -> bool {
        self.groups[guard as usize]
            .and_then(|guard| guard.span(slots))
            .is_none_or(|span| span.is_empty())
    }
}

/// The slots written around one node. No node owns `START_SLOT`, so 0 means "none".
#[derive(Clone, Debug, Default)]
pub(super) struct NodeSlots {
    pub before: u32,
    pub after: u32,
    /// All the slots in a repetition's body.
    pub inner: Range<u32>,
}

pub(super) struct SlotLayout {
    pub count: u32,
    pub by_node: Vec<NodeSlots>,
    pub groups: GroupMap,
}

/// A stretch of fixed length, whose parts all match together or not at all.
#[derive(Default)]
struct Stretch {
    /// Group, which of its two ends, and the distance from the start of the stretch.
    boundaries: Vec<(u32, usize, i64)>,
    len: i64,
    starts_the_match: bool,
    /// For the groups now being placed.
    guard: u32,
}

enum Task {
    Visit(NodeId),
    CloseGroup(u32),
    /// A branch or a body, which may not match when its parent does.
    Enter(NodeId),
    Leave(NodeId, Stretch),
    EndBody(NodeId),
    EndGuard,
}

impl SlotLayout {
    pub fn new(ast: &Ast) -> Self {
        let by_node = vec![NodeSlots::default(); ast.len()];
        let groups = GroupMap { groups: vec![None; ast.groups + 1], written: ast.groups };
        let mut layout = Self { count: 2, by_node, groups };
        let mut stretch =
            Stretch { boundaries: vec![(0, 0, 0)], starts_the_match: true, ..Stretch::default() };
        let mut tasks = vec![Task::CloseGroup(0), Task::Visit(ast.root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id) => layout.visit(ast, id, &mut stretch, &mut tasks),
                Task::CloseGroup(group) => stretch.boundaries.push((group, 1, stretch.len)),
                Task::Enter(id) => {
                    tasks.extend([Task::Leave(id, std::mem::take(&mut stretch)), Task::Visit(id)]);
                }
                Task::Leave(id, outer) => {
                    layout.by_node[id.index()].after = layout.end_stretch(&mut stretch);
                    stretch = outer;
                }
                Task::EndGuard => stretch.guard = 0,
                Task::EndBody(id) => layout.by_node[id.index()].inner.end = layout.count,
            }
        }
        layout.bind(&stretch, END_SLOT as u32, stretch.len);
        layout
    }

    fn visit(&mut self, ast: &Ast, id: NodeId, stretch: &mut Stretch, tasks: &mut Vec<Task>) {
        if !ast.shape(id).has_group {
            return self.pass_over(ast, id, stretch);
        }
        match ast[id] {
            Node::Group { index, body } => {
                self.groups.groups[index as usize].get_or_insert_default().guard = stretch.guard;
                stretch.boundaries.push((index, 0, stretch.len));
                tasks.extend([Task::CloseGroup(index), Task::Visit(body)]);
            }
            Node::Concat(pieces) => {
                tasks.extend(ast[pieces].iter().rev().copied().map(Task::Visit))
            }
            Node::Alt(branches) => {
                self.pass_over(ast, id, stretch);
                let with_groups = ast[branches].iter().filter(|&&id| ast.shape(id).has_group);
                tasks.extend(with_groups.copied().map(Task::Enter));
            }
            Node::Repeat(repeat) if repeat.max == Some(0) => {}
            Node::Repeat(repeat) => match ast.shape(repeat.body).fixed_bytes() {
                Some(len) if repeat.max == Some(repeat.min) => {
                    stretch.len += i64::from(repeat.min - 1) * i64::from(len);
                    tasks.push(Task::Visit(repeat.body));
                }
                Some(len @ 1..) => {
                    let guard = self.groups.groups.len() as u32;
                    if repeat.min == 0 {
                        self.groups.groups.push(None);
                        stretch.boundaries.push((guard, 0, stretch.len));
                    }
                    self.pass_over(ast, id, stretch);
                    if repeat.min == 0 {
                        stretch.boundaries.push((guard, 1, 0));
                        stretch.guard = guard;
                    }
                    stretch.len = -i64::from(len);
                    self.by_node[id.index()].inner.start = self.count;
                    tasks.extend([Task::EndGuard, Task::EndBody(id), Task::Visit(repeat.body)]);
                }
                _ => {
                    self.pass_over(ast, id, stretch);
                    self.by_node[id.index()].inner.start = self.count;
                    tasks.extend([Task::EndBody(id), Task::Enter(repeat.body)]);
                }
            },
            Node::Empty | Node::Set(_) | Node::Look(_) | Node::BackRef(_) => {}
        }
    }

    fn pass_over(&mut self, ast: &Ast, id: NodeId, stretch: &mut Stretch) {
        match ast.shape(id).fixed_bytes() {
            Some(len) => stretch.len += i64::from(len),
            None => self.by_node[id.index()].before = self.end_stretch(stretch),
        }
    }

    /// The slot to write where the stretch ends. Writing late spares the threads that fail in it.
    fn end_stretch(&mut self, stretch: &mut Stretch) -> u32 {
        let mut slot = START_SLOT as u32;
        if stretch.starts_the_match {
            self.bind(stretch, slot, 0);
        } else if !stretch.boundaries.is_empty() {
            slot = self.count;
            self.count += 1;
            self.bind(stretch, slot, stretch.len);
        }
        stretch.boundaries.clear();
        (stretch.len, stretch.starts_the_match) = (0, false);
        slot
    }

    fn bind(&mut self, stretch: &Stretch, slot: u32, written_at: i64) {
        for &(group, end, at) in &stretch.boundaries {
            let group = self.groups.groups[group as usize].get_or_insert_default();
            group.boundaries[end] = Boundary { slot, distance: at - written_at - 1 };
        }
    }
}
