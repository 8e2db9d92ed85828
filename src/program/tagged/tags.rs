//! Which tags a pattern needs, numbered in the order in which they are compared.

use std::ops::Range;

use crate::syntax::{Ast, Node, NodeId, Repeat};

pub(crate) const START_TAG: usize = 0;

/// Present only when the pattern has a minimal repetition.
pub(crate) const WEIGHT_TAG: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    MatchStart,
    /// The rank of the weights of the characters matched so far.
    Weight,
    PieceEnd,
    Branch,
    RepetitionStart,
    RepetitionEnd,
    Orbit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag {
    pub role: Role,
    #[cfg_attr(not(feature = "trace"), allow(dead_code))]
    pub node: NodeId,
    /// The smaller value wins. For an orbit: not iterating wins.
    pub prefers_less: bool,
}

/// The tags of one node. No node owns `START_TAG`, so 0 means "none".
#[derive(Clone, Debug, Default)]
pub(super) struct NodeTags {
    pub piece_end: u32,
    pub start: u32,
    pub end: u32,
    /// An alternation's branch number, or a repetition's orbit.
    pub choice: u32,
    /// All the tags in a repetition's body.
    pub inner: Range<u32>,
}

pub(super) struct TagLayout {
    pub tags: Vec<Tag>,
    pub by_node: Vec<NodeTags>,
}

enum Task {
    /// `settled` says that the node's end needs no tag: it follows from others or cannot matter.
    Visit {
        id: NodeId,
        settled: bool,
    },
    EndBody(NodeId),
}

impl TagLayout {
    /// Unless `complete`, leaves out every tag that cannot change a group's span.
    pub fn new(ast: &Ast, complete: bool) -> Self {
        let mut layout = Self { tags: Vec::new(), by_node: vec![NodeTags::default(); ast.len()] };
        layout.add(Role::MatchStart, ast.root, true);
        if ast.has_minimal() {
            layout.add(Role::Weight, ast.root, true);
        }
        let mut tasks = vec![Task::Visit { id: ast.root, settled: true }];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit { id, settled } => layout.visit(ast, id, settled, complete, &mut tasks),
                Task::EndBody(id) => {
                    layout.by_node[id.index()].inner.end = layout.tags.len() as u32
                }
            }
        }
        layout
    }

    fn add(&mut self, role: Role, node: NodeId, prefers_less: bool) -> u32 {
        self.tags.push(Tag { role, node, prefers_less });
        self.tags.len() as u32 - 1
    }

    fn visit(
        &mut self,
        ast: &Ast,
        id: NodeId,
        settled: bool,
        complete: bool,
        tasks: &mut Vec<Task>,
    ) {
        let shape = ast.shape(id);
        let mut settled = settled || shape.is_fixed_length();
        if !settled && !ast.is_transparent(id) {
            self.by_node[id.index()].piece_end = self.add(Role::PieceEnd, id, shape.reluctant);
            settled = true;
        }
        if settled && !shape.has_group && !complete {
            return;
        }
        match ast[id] {
            Node::Group { body, .. } => tasks.push(Task::Visit { id: body, settled }),
            Node::Concat(pieces) => {
                let (mut rest_is_fixed, mut group_follows) = (true, complete);
                for &piece in ast[pieces].iter().rev() {
                    group_follows |= ast.shape(piece).has_group;
                    let settled = settled && (rest_is_fixed || !group_follows);
                    tasks.push(Task::Visit { id: piece, settled });
                    rest_is_fixed &= ast.shape(piece).is_fixed_length() && !complete;
                }
            }
            Node::Alt(branches) => {
                self.by_node[id.index()].choice = self.add(Role::Branch, id, true);
                tasks.extend(
                    ast[branches].iter().rev().map(|&id| Task::Visit { id, settled: true }),
                );
            }
            Node::Repeat(repeat) => {
                self.add_repetition(ast, id, repeat, complete);
                tasks.extend([Task::EndBody(id), Task::Visit { id: repeat.body, settled: true }]);
            }
            Node::Empty | Node::Set(_) | Node::Look(_) | Node::BackRef(_) => {}
        }
    }

    fn add_repetition(&mut self, ast: &Ast, id: NodeId, repeat: Repeat, complete: bool) {
        // The two ends are those of the pieces around, so they never decide anything.
        if complete {
            self.by_node[id.index()].start = self.add(Role::RepetitionStart, id, true);
            self.by_node[id.index()].end = self.add(Role::RepetitionEnd, id, repeat.minimal);
        }
        let body = ast.shape(repeat.body);
        let span_tells_all =
            !body.can_be_empty() && (body.is_fixed_length() || repeat.max == Some(1));
        if complete || !span_tells_all {
            self.by_node[id.index()].choice = self.add(Role::Orbit, id, repeat.minimal);
        }
        self.by_node[id.index()].inner.start = self.tags.len() as u32;
    }
}
