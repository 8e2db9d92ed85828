//! Rewrites that change no answer but leave the automata fewer threads to run.
//!
//! Branches that begin alike are merged, so `^x+ab|^x+ac|d|e` becomes `^x+a[bc]|[de]`. A DFA state
//! then holds one copy of the common prefix instead of one for each branch.
//!
//! A reported group shows which branch matched and how it divided its text. So a branch that has
//! one keeps its place among the others, and gives up only a prefix of fixed length.

mod compare;

use std::ops::Range;

use super::{Ast, CharSet, Node, NodeId, Repeat, SetId};
use crate::limits::Limits;
use crate::sort;
use compare::TreeComparer;

/// What the groups of a tree are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GroupUse {
    /// Their spans are reported, or read by a back-reference.
    Spans,
    /// Nothing, so they are dropped.
    None,
    /// Each is empty and marks the end of one pattern of a list. It only matters which are reached.
    Labels,
}

/// A simpler tree with the same matches, or `None` if there is nothing to simplify.
pub(crate) fn simplify(ast: &Ast, groups: GroupUse, limits: &Limits) -> Option<Ast> {
    let drops_groups = groups == GroupUse::None && ast.groups > 0;
    let may_merge = |node| matches!(node, Node::Alt(branches) if may_merge(ast, &ast[branches]));
    if !drops_groups && !ast.nodes().any(may_merge) {
        return None;
    }
    Some(rebuild(ast, groups, limits))
}

/// The simplified tree, with only the nodes that are below the root.
pub(super) fn rebuild(ast: &Ast, groups: GroupUse, limits: &Limits) -> Ast {
    let simplifier = Simplifier {
        old: ast,
        new: ast.without_nodes(),
        groups,
        comparer: TreeComparer::new(ast, groups == GroupUse::None),
        union_budget: limits.size / 4,
        pieces: Vec::with_capacity(ast.len()),
        branches: Vec::new(),
        tasks: Vec::with_capacity(32),
        built: Vec::with_capacity(32),
        unvisited: Vec::new(),
    };
    simplifier.run()
}

/// A quick test that spares most small patterns a copy of their tree.
fn may_merge(ast: &Ast, branches: &[NodeId]) -> bool {
    let first_piece = |branch: NodeId| match ast[branch] {
        Node::Concat(pieces) => ast[ast[pieces][0]],
        node => node,
    };
    let may_pair = |a: NodeId, b: NodeId| match (first_piece(a), first_piece(b)) {
        (Node::Set(x), Node::Set(y)) => {
            x == y || matches!((ast[a], ast[b]), (Node::Set(_), Node::Set(_)))
        }
        (Node::Set(_) | Node::Group { .. }, _) | (_, Node::Set(_) | Node::Group { .. }) => false,
        _ => true,
    };
    branches.len() > 12
        || (1..branches.len()).any(|n| branches[..n].iter().any(|&a| may_pair(a, branches[n])))
}

/// What is left of a branch once the prefix that it shares has been taken off.
#[derive(Clone, Copy)]
struct Branch {
    /// Its pieces, in `Simplifier::pieces`.
    start: u32,
    end: u32,
    has_reported_group: bool,
}

/// Each task leaves one node of the new tree on `Simplifier::built`.
enum Task {
    Copy(NodeId),
    Set(SetId),
    /// Builds the alternation of these `Simplifier::branches`.
    Merge(Range<u32>),
    /// Puts this group or repetition of the old tree around the last node built.
    Wrap(NodeId),
    /// Joins the last so many nodes built.
    Concat(u32),
    Alt(u32),
}

/// Builds the new tree from the root down, so that it has no node that is not used.
struct Simplifier<'a> {
    old: &'a Ast,
    new: Ast,
    groups: GroupUse,
    comparer: TreeComparer<'a>,
    /// How many more ranges the unions of sets may hold. Each can be as large as a Unicode class.
    union_budget: usize,
    pieces: Vec<NodeId>,
    branches: Vec<Branch>,
    tasks: Vec<Task>,
    built: Vec<NodeId>,
    /// Scratch space for the walks through nested sequences and alternations.
    unvisited: Vec<NodeId>,
}

impl Simplifier<'_> {
    fn run(mut self) -> Ast {
        self.tasks.push(Task::Copy(self.old.root));
        while let Some(task) = self.tasks.pop() {
            // A task lists its subtasks in the order in which they are to run.
            let listed_from = self.tasks.len();
            match task {
                Task::Copy(id) => self.copy(id),
                Task::Set(set) => self.built.push(self.new.push(Node::Set(set), 0..0)),
                Task::Merge(range) => self.merge(range.start as usize..range.end as usize),
                Task::Wrap(id) => self.wrap(id),
                Task::Concat(count) => self.join(Ast::push_concat, count),
                Task::Alt(count) => self.join(Ast::push_alt, count),
            }
            self.tasks[listed_from..].reverse();
        }
        debug_assert_eq!(self.built.len(), 1);
        self.new.root = self.built[0];
        if self.groups == GroupUse::None {
            self.new.groups = 0;
        }
        self.new
    }

    fn copy(&mut self, id: NodeId) {
        let id = self.comparer.visible(id);
        match self.old[id] {
            Node::Group { body, .. } | Node::Repeat(Repeat { body, .. }) => {
                self.tasks.extend([Task::Copy(body), Task::Wrap(id)]);
            }
            Node::Concat(_) => {
                let sequence = self.list_pieces(id);
                self.copy_sequence(sequence, None);
            }
            Node::Alt(_) => {
                let first = self.branches.len();
                self.list_branches(id);
                self.merge(first..self.branches.len());
            }
            leaf => self.built.push(self.new.push(leaf, self.old.span(id))),
        }
    }

    fn wrap(&mut self, id: NodeId) {
        let last = self.built.len() - 1;
        let node = self.old[id].with_body(self.built[last]);
        self.built[last] = self.new.push(node, self.old.span(id));
    }

    fn join(&mut self, push: fn(&mut Ast, &[NodeId], Range<usize>) -> NodeId, count: u32) {
        let first = self.built.len() - count as usize;
        let joined = push(&mut self.new, &self.built[first..], 0..0);
        self.built.truncate(first);
        self.built.push(joined);
    }

    /// Appends the node's pieces to `pieces`. A nested sequence is opened up only where no group
    /// can show that it chose its text as one piece.
    fn list_pieces(&mut self, id: NodeId) -> Branch {
        let start = self.pieces.len() as u32;
        let floor = self.unvisited.len();
        let mut next = Some(id);
        while let Some(id) = next.map(|id| self.comparer.visible(id)) {
            match self.old[id] {
                Node::Concat(pieces) if self.groups == GroupUse::Spans => {
                    self.pieces.extend(&self.old[pieces]);
                }
                Node::Concat(pieces) => self.unvisited.extend(self.old[pieces].iter().rev()),
                Node::Empty => {}
                _ => self.pieces.push(id),
            }
            next = if self.unvisited.len() > floor { self.unvisited.pop() } else { None };
        }
        let has_reported_group = self.groups == GroupUse::Spans && self.old.shape(id).has_group;
        Branch { start, end: self.pieces.len() as u32, has_reported_group }
    }

    /// Appends the alternation's branches to `branches`, with those of any nested in it.
    fn list_branches(&mut self, alternation: NodeId) {
        self.unvisited.push(alternation);
        while let Some(id) = self.unvisited.pop() {
            let branch = self.list_pieces(id);
            match self.pieces[branch.start as usize..] {
                [only] if matches!(self.old[only], Node::Alt(_)) => {
                    self.unvisited.extend(self.old.children(only).iter().rev());
                }
                _ => self.branches.push(branch),
            }
        }
    }

    fn copy_sequence(&mut self, sequence: Branch, then: Option<Task>) {
        let pieces = &self.pieces[sequence.start as usize..sequence.end as usize];
        let count = pieces.len() as u32 + u32::from(then.is_some());
        self.tasks.extend(pieces.iter().copied().map(Task::Copy).chain(then));
        self.tasks.push(Task::Concat(count));
    }

    fn merge(&mut self, range: Range<usize>) {
        self.sort_by_first_piece(range.clone());
        let (mut count, mut lone_sets) = (0, Vec::new());
        let mut first = range.start;
        while first < range.end {
            let mut end = first + 1;
            while end < range.end && self.shares_first_piece(end) {
                end += 1;
            }
            if self.branches[first..end].iter().any(|branch| branch.has_reported_group) {
                count += self.unite(&mut lone_sets);
            }
            match self.as_lone_set(first..end) {
                Some(set) => lone_sets.push(set),
                None => {
                    self.factor(first..end);
                    count += 1;
                }
            }
            first = end;
        }
        count += self.unite(&mut lone_sets);
        self.tasks.push(Task::Alt(count));
    }

    /// Brings together the branches that begin alike. None passes one with a reported group.
    fn sort_by_first_piece(&mut self, range: Range<usize>) {
        let first_piece = |branch: &Branch| {
            (branch.start < branch.end).then(|| self.pieces[branch.start as usize])
        };
        for movable in self.branches[range].split_mut(|branch| branch.has_reported_group) {
            sort::by(movable, |a, b| match (first_piece(a), first_piece(b)) {
                (Some(a), Some(b)) => self.comparer.compare(a, b),
                (a, b) => a.is_none().cmp(&b.is_none()),
            });
        }
    }

    /// Whether this branch and the one before it can be merged on their first piece.
    fn shares_first_piece(&mut self, index: usize) -> bool {
        let (a, b) = (self.branches[index - 1], self.branches[index]);
        if a.start == a.end || b.start == b.end {
            return false;
        }
        let (piece, other) = (self.pieces[a.start as usize], self.pieces[b.start as usize]);
        let shape = self.old.shape(piece);
        let is_unobserved = !a.has_reported_group && !b.has_reported_group;
        // A minimal repetition taken out of the alternation would make the whole of it reluctant.
        let can_move = shape.is_fixed_length() || is_unobserved;
        can_move && !shape.reluctant && self.comparer.compare(piece, other).is_eq()
    }

    fn as_lone_set(&self, run: Range<usize>) -> Option<SetId> {
        match self.branches[run] {
            [only] if only.start + 1 == only.end => {
                match self.old[self.pieces[only.start as usize]] {
                    Node::Set(set) => Some(set),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Builds the longest prefix that the branches share, then the alternation of what is left.
    fn factor(&mut self, run: Range<usize>) {
        let whole = self.branches[run.start];
        if run.len() == 1 {
            return self.copy_sequence(whole, None);
        }
        while (run.start + 1..run.end).all(|index| self.shares_first_piece(index)) {
            self.branches[run.clone()].iter_mut().for_each(|branch| branch.start += 1);
        }
        let prefix = Branch { end: self.branches[run.start].start, ..whole };
        let has_rest = self.branches[run.clone()].iter().any(|branch| branch.start < branch.end);
        let rest = has_rest.then_some(Task::Merge(run.start as u32..run.end as u32));
        self.copy_sequence(prefix, rest);
    }

    /// Turns branches of one character each into one set. Returns how many branches that leaves.
    fn unite(&mut self, sets: &mut Vec<SetId>) -> u32 {
        if sets.len() > 1 {
            let members = sets.iter().map(|&set| &self.old[set]);
            if let Some(union) = CharSet::union_within(members, &mut self.union_budget) {
                sets.clear();
                sets.push(self.new.intern(union));
            }
        }
        let count = sets.len() as u32;
        self.tasks.extend(sets.drain(..).map(Task::Set));
        count
    }
}
