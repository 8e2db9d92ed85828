//! Which tags a pattern needs, numbered in the order in which they are compared.
//!
//! Two threads are compared on the tags inside a branch only if they tie on the branch number, and
//! so are in the same branch. A search therefore lets the branches of an alternation use the same
//! columns. A trace gives every tag a column of its own, to show it.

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
    /// The first node to use the column. In a trace it is the only one.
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
    /// Empty when no node has a tag.
    by_node: Vec<NodeTags>,
}

impl TagLayout {
    /// Only the tags that decide where the match starts and ends.
    pub fn without_groups(ast: &Ast) -> Self {
        let of_pattern = |role| Tag { role, node: ast.root, prefers_less: true };
        let mut tags = vec![of_pattern(Role::MatchStart)];
        tags.extend(ast.has_minimal().then(|| of_pattern(Role::Weight)));
        Self { tags, by_node: Vec::new() }
    }

    /// Unless `for_trace`, leaves out every tag that cannot change a group's span.
    pub fn new(ast: &Ast, for_trace: bool) -> Self {
        let mut layout = Self::without_groups(ast);
        if ast.groups == 0 && !for_trace {
            return layout;
        }
        layout.by_node = vec![NodeTags::default(); ast.len()];
        let next_column = layout.tags.len() as u32;
        let (by_kind, tasks) = (Default::default(), Vec::with_capacity(16));
        Planner { ast, for_trace, layout, next_column, by_kind, tasks }.run()
    }

    pub fn of(&self, id: NodeId) -> NodeTags {
        self.by_node.get(id.index()).cloned().unwrap_or_default()
    }
}

enum Task {
    /// `end_is_known` says that the node's end needs no tag, because earlier tags fix it or because
    /// no group depends on it.
    Visit {
        id: NodeId,
        end_is_known: bool,
    },
    /// Lays out the branches from number `next` on, each from the column `first`. Those before it
    /// have used the columns up to `end`.
    Branches {
        id: NodeId,
        next: u32,
        first: u32,
        end: u32,
    },
    EndBody(NodeId),
}

struct Planner<'a> {
    ast: &'a Ast,
    for_trace: bool,
    layout: TagLayout,
    /// The next tag must have this column or a later one, to be compared after those before it.
    next_column: u32,
    /// The columns of each role, by whether they prefer less. It is filled only once a branch has to
    /// look for one.
    by_kind: [[Vec<u32>; 2]; Role::Orbit as usize + 1],
    tasks: Vec<Task>,
}

impl Planner<'_> {
    fn run(mut self) -> TagLayout {
        self.tasks.push(Task::Visit { id: self.ast.root, end_is_known: true });
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit { id, end_is_known } => self.visit(id, end_is_known),
                Task::Branches { id, next, first, end } => {
                    let end = end.max(self.next_column);
                    self.next_column = end;
                    if let Some(&branch) = self.ast.children(id).get(next as usize) {
                        self.next_column = if self.for_trace { end } else { first };
                        self.tasks.push(Task::Branches { id, next: next + 1, first, end });
                        self.tasks.push(Task::Visit { id: branch, end_is_known: true });
                    }
                }
                Task::EndBody(id) => self.node(id).inner.end = self.next_column,
            }
        }
        self.layout
    }

    fn node(&mut self, id: NodeId) -> &mut NodeTags {
        &mut self.layout.by_node[id.index()]
    }

    /// Takes the next column that another branch compares in the same way, or else a new one.
    fn add(&mut self, role: Role, node: NodeId, prefers_less: bool) -> u32 {
        let tags = &mut self.layout.tags;
        let new_column = tags.len() as u32;
        let column = match tags.get(self.next_column as usize) {
            None => new_column,
            Some(tag) if (tag.role, tag.prefers_less) == (role, prefers_less) => self.next_column,
            Some(_) => {
                let listed = self.by_kind.iter().flatten().map(Vec::len).sum();
                for (at, tag) in (listed as u32..).zip(&tags[listed..]) {
                    self.by_kind[tag.role as usize][usize::from(tag.prefers_less)].push(at);
                }
                let alike = &self.by_kind[role as usize][usize::from(prefers_less)];
                let later = alike.partition_point(|&column| column < self.next_column);
                alike.get(later).copied().unwrap_or(new_column)
            }
        };
        if column == new_column {
            tags.push(Tag { role, node, prefers_less });
        }
        self.next_column = column + 1;
        column
    }

    fn visit(&mut self, id: NodeId, end_is_known: bool) {
        let (ast, for_trace) = (self.ast, self.for_trace);
        let shape = ast.shape(id);
        let mut end_is_known = end_is_known || shape.is_fixed_length();
        if !end_is_known && !ast.is_transparent(id) {
            self.node(id).piece_end = self.add(Role::PieceEnd, id, shape.reluctant);
            end_is_known = true;
        }
        if end_is_known && !shape.has_group && !for_trace {
            return;
        }
        match ast[id] {
            Node::Group { body, .. } => self.tasks.push(Task::Visit { id: body, end_is_known }),
            Node::Concat(pieces) => {
                // A piece's end follows from the sequence's if only fixed lengths come after it.
                let (mut rest_is_fixed, mut group_follows) = (true, for_trace);
                for &piece in ast[pieces].iter().rev() {
                    group_follows |= ast.shape(piece).has_group;
                    let end_is_known = end_is_known && (rest_is_fixed || !group_follows);
                    self.tasks.push(Task::Visit { id: piece, end_is_known });
                    rest_is_fixed &= ast.shape(piece).is_fixed_length() && !for_trace;
                }
            }
            Node::Alt(_) => {
                self.node(id).choice = self.add(Role::Branch, id, true);
                let first = self.next_column;
                self.tasks.push(Task::Branches { id, next: 0, first, end: first });
            }
            Node::Repeat(repeat) => self.repetition(id, repeat),
            Node::Empty | Node::Set(_) | Node::Look(_) | Node::BackRef(_) => {}
        }
    }

    fn repetition(&mut self, id: NodeId, repeat: Repeat) {
        // The two ends are those of the pieces around, so they never decide anything.
        if self.for_trace {
            self.node(id).start = self.add(Role::RepetitionStart, id, true);
            self.node(id).end = self.add(Role::RepetitionEnd, id, repeat.minimal);
        }
        // An orbit is needless if there is only one way to divide a span into iterations.
        let body = self.ast.shape(repeat.body);
        let divides_one_way =
            !body.can_be_empty() && (body.is_fixed_length() || repeat.max == Some(1));
        if self.for_trace || !divides_one_way {
            self.node(id).choice = self.add(Role::Orbit, id, repeat.minimal);
        }
        self.node(id).inner.start = self.next_column;
        self.tasks.extend([Task::EndBody(id), Task::Visit { id: repeat.body, end_is_known: true }]);
    }
}
