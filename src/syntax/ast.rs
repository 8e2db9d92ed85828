//! The syntax tree, in an arena where every node comes after its children.

use std::ops::{Index, Range};

use indexmap::IndexSet;

use super::shape::Shape;
use super::{CharSet, Flags, Look};
use crate::encoding::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(u32);

impl SetId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Children {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeat {
    pub body: NodeId,
    pub min: u16,
    pub max: Option<u16>,
    pub minimal: bool,
}

impl Repeat {
    /// How many times the body is written out. An unbounded repetition loops on its last copy,
    /// which must then weigh the same in every iteration.
    pub fn copies(self, body: &Shape) -> u16 {
        let loops_apart = self.minimal && body.is_fixed_length() && !body.can_be_empty();
        self.max.unwrap_or(if loops_apart { self.min + 1 } else { self.min.max(1) })
    }

    /// What this repetition adds to the weight of the characters in one copy of its body.
    /// Iterations that cannot be avoided or shortened add nothing.
    pub fn weight(self, body: &Shape, copy: u16) -> u32 {
        u32::from(self.minimal && !(copy < self.min && body.is_fixed_length()))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Node {
    Empty,
    Set(SetId),
    Look(Look),
    BackRef(u32),
    Group { index: u32, body: NodeId },
    Concat(Children),
    Alt(Children),
    Repeat(Repeat),
}

impl Node {
    /// The same group or repetition around another body.
    pub fn with_body(self, body: NodeId) -> Self {
        match self {
            Self::Group { index, .. } => Self::Group { index, body },
            Self::Repeat(repeat) => Self::Repeat(Repeat { body, ..repeat }),
            _ => unreachable!("no other node has a body"),
        }
    }
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    span: Range<u32>,
    shape: Shape,
}

#[derive(Clone, Debug)]
pub(crate) struct Ast {
    entries: Vec<Entry>,
    children: Vec<NodeId>,
    sets: IndexSet<CharSet, foldhash::fast::RandomState>,
    set_lengths: Vec<(u8, u8)>,
    pub root: NodeId,
    /// Parenthesised groups, without group 0.
    pub groups: usize,
    pub flags: Flags,
    pub encoding: Encoding,
}

impl Ast {
    pub fn new(flags: Flags, expected_nodes: usize) -> Self {
        Self {
            entries: Vec::with_capacity(expected_nodes),
            children: Vec::with_capacity(expected_nodes),
            sets: IndexSet::with_capacity_and_hasher(expected_nodes.min(28), Default::default()),
            set_lengths: Vec::new(),
            root: NodeId(0),
            groups: 0,
            flags,
            encoding: flags.encoding,
        }
    }

    /// An empty tree with the same sets and flags, in which to build a changed copy.
    pub fn without_nodes(&self) -> Self {
        Self {
            entries: Vec::with_capacity(self.len()),
            children: Vec::with_capacity(self.children.len()),
            sets: self.sets.clone(),
            set_lengths: self.set_lengths.clone(),
            ..*self
        }
    }

    pub fn heap_size(&self) -> usize {
        // A set's place has its hash, and the table of indices has a little more than a word for it.
        let place = size_of::<(CharSet, u64)>() + size_of::<usize>() + 2;
        self.entries.capacity() * size_of::<Entry>()
            + self.children.capacity() * size_of::<NodeId>()
            + self.sets.capacity() * place
            + self.set_lengths.capacity() * size_of::<(u8, u8)>()
            + self.sets().map(CharSet::heap_share).sum::<usize>()
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Every node, children first.
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.entries.len() as u32).map(NodeId)
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + '_ {
        self.entries.iter().map(|entry| entry.node)
    }

    /// The pieces, the branches or the body of a node.
    pub fn children(&self, id: NodeId) -> &[NodeId] {
        match &self[id] {
            Node::Concat(children) | Node::Alt(children) => &self[*children],
            Node::Group { body, .. } | Node::Repeat(Repeat { body, .. }) => {
                std::slice::from_ref(body)
            }
            Node::Empty | Node::Set(_) | Node::Look(_) | Node::BackRef(_) => &[],
        }
    }

    pub fn span(&self, id: NodeId) -> Range<usize> {
        let span = &self.entries[id.index()].span;
        span.start as usize..span.end as usize
    }

    pub fn shape(&self, id: NodeId) -> &Shape {
        &self.entries[id.index()].shape
    }

    pub fn sets(&self) -> impl ExactSizeIterator<Item = &CharSet> {
        self.sets.iter()
    }

    pub fn set_byte_lengths(&self, set: SetId) -> (u8, u8) {
        self.set_lengths[set.index()]
    }

    /// The span of the first back-reference.
    pub fn first_backref(&self) -> Option<Range<usize>> {
        self.ids().find(|&id| matches!(self[id], Node::BackRef(_))).map(|id| self.span(id))
    }

    /// The node of each group, by its number. Group 0 is the root.
    pub fn group_nodes(&self) -> Vec<NodeId> {
        let mut nodes = vec![self.root; self.groups + 1];
        for id in self.ids() {
            if let Node::Group { index, .. } = self[id] {
                nodes[index as usize] = id;
            }
        }
        nodes
    }

    pub fn has_minimal(&self) -> bool {
        self.nodes().any(|node| matches!(node, Node::Repeat(Repeat { minimal: true, .. })))
    }

    /// Whether the node is a sequence whose pieces take their turn in the sequence around it.
    pub fn is_transparent(&self, id: NodeId) -> bool {
        self.shape(id).reluctant && matches!(self[self.ungrouped(id)], Node::Concat(_))
    }

    /// The node inside any parentheses.
    pub fn ungrouped(&self, mut id: NodeId) -> NodeId {
        while let Node::Group { body, .. } = self[id] {
            id = body;
        }
        id
    }

    pub fn intern(&mut self, set: CharSet) -> SetId {
        let (index, is_new) = self.sets.insert_full(set);
        if is_new {
            let (shortest, longest) = self.sets[index].byte_lengths(self.encoding);
            self.set_lengths.push((shortest as u8, longest as u8));
        }
        SetId(index as u32)
    }

    pub fn push(&mut self, node: Node, span: Range<usize>) -> NodeId {
        let shape = Shape::of(node, self);
        self.entries.push(Entry { node, span: span.start as u32..span.end as u32, shape });
        NodeId(self.entries.len() as u32 - 1)
    }

    pub fn push_concat(&mut self, pieces: &[NodeId], span: Range<usize>) -> NodeId {
        self.push_list(Node::Concat, pieces, span)
    }

    pub fn push_alt(&mut self, branches: &[NodeId], span: Range<usize>) -> NodeId {
        self.push_list(Node::Alt, branches, span)
    }

    fn push_list(
        &mut self,
        kind: fn(Children) -> Node,
        items: &[NodeId],
        span: Range<usize>,
    ) -> NodeId {
        match items {
            [] => self.push(Node::Empty, span),
            [only] => *only,
            _ => {
                let start = self.children.len() as u32;
                self.children.extend(items);
                self.push(kind(Children { start, end: self.children.len() as u32 }), span)
            }
        }
    }

    /// Copies another tree into this one, without its groups and with greedy repetitions, neither
    /// of which changes whether it matches. Returns the copy's root.
    pub fn append_bare(&mut self, other: &Ast) -> NodeId {
        let sets: Vec<SetId> = other.sets().map(|set| self.intern(set.clone())).collect();
        self.append(other, |ast, node| match node {
            Node::Set(set) => Some(ast.push(Node::Set(sets[set.index()]), 0..0)),
            Node::Group { body, .. } => Some(body),
            Node::Repeat(repeat) => {
                Some(ast.push(Node::Repeat(Repeat { minimal: false, ..repeat }), 0..0))
            }
            _ => None,
        })
    }

    /// A new tree, built children first. `rewrite` is given each node with its children already
    /// copied, and returns a replacement or `None` to keep it.
    pub fn rewritten(&self, rewrite: impl FnMut(&mut Ast, Node) -> Option<NodeId>) -> Ast {
        let mut new = self.without_nodes();
        new.root = new.append(self, rewrite);
        new
    }

    fn append(
        &mut self,
        other: &Ast,
        mut rewrite: impl FnMut(&mut Ast, Node) -> Option<NodeId>,
    ) -> NodeId {
        let mut moved: Vec<NodeId> = Vec::with_capacity(other.len());
        for id in other.ids() {
            let mut move_children = |old: Children| {
                let start = self.children.len() as u32;
                self.children.extend(other[old].iter().map(|child| moved[child.index()]));
                Children { start, end: self.children.len() as u32 }
            };
            let node = match other[id] {
                Node::Concat(pieces) => Node::Concat(move_children(pieces)),
                Node::Alt(branches) => Node::Alt(move_children(branches)),
                Node::Group { body, .. } | Node::Repeat(Repeat { body, .. }) => {
                    other[id].with_body(moved[body.index()])
                }
                leaf => leaf,
            };
            moved.push(rewrite(self, node).unwrap_or_else(|| self.push(node, other.span(id))));
        }
        moved[other.root.index()]
    }
}

impl Index<NodeId> for Ast {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.entries[id.index()].node
    }
}

impl Index<Children> for Ast {
    type Output = [NodeId];

    fn index(&self, children: Children) -> &[NodeId] {
        &self.children[children.start as usize..children.end as usize]
    }
}

impl Index<SetId> for Ast {
    type Output = CharSet;

    fn index(&self, id: SetId) -> &CharSet {
        &self.sets[id.index()]
    }
}
