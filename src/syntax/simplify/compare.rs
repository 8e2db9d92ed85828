//! An order on subtrees in which those that are written alike are equal.

use std::cmp::Ordering;

use crate::syntax::{Ast, Node, NodeId, Repeat};

pub(super) struct TreeComparer<'a> {
    ast: &'a Ast,
    ignores_groups: bool,
    /// Pairs of children that are still to be compared.
    pending: Vec<(NodeId, NodeId)>,
}

impl<'a> TreeComparer<'a> {
    pub fn new(ast: &'a Ast, ignores_groups: bool) -> Self {
        Self { ast, ignores_groups, pending: Vec::new() }
    }

    /// The node itself, or what is inside its parentheses if those are ignored.
    pub fn visible(&self, id: NodeId) -> NodeId {
        if self.ignores_groups { self.ast.ungrouped(id) } else { id }
    }

    /// Takes time in proportion to the smaller subtree. No two groups are equal unless ignored.
    pub fn compare(&mut self, a: NodeId, b: NodeId) -> Ordering {
        self.pending.clear();
        let mut next = Some((a, b));
        while let Some((a, b)) = next {
            let (a, b) = (self.visible(a), self.visible(b));
            let order = self.summary(a).cmp(&self.summary(b));
            if order.is_ne() {
                return order;
            }
            let children = |id| self.ast.children(id).iter().copied();
            self.pending.extend(children(a).zip(children(b)));
            next = self.pending.pop();
        }
        Ordering::Equal
    }

    /// The kind of the node, and everything about it but the content of its children.
    fn summary(&self, id: NodeId) -> (u8, usize, Option<u16>) {
        match self.ast[id] {
            Node::Set(set) => (0, set.index(), None),
            Node::Look(look) => (1, look as usize, None),
            Node::BackRef(group) => (2, group as usize, None),
            Node::Group { index, .. } => (3, index as usize, None),
            Node::Concat(pieces) => (4, self.ast[pieces].len(), None),
            Node::Alt(branches) => (5, self.ast[branches].len(), None),
            Node::Repeat(Repeat { min, max, minimal, .. }) => {
                (6 + u8::from(minimal), min.into(), max)
            }
            Node::Empty => (8, 0, None),
        }
    }
}
