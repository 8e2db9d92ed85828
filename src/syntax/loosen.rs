//! A pattern without back-references that matches wherever the real one might.

use super::{Ast, CharSet, Node, NodeId, Repeat, SetId};
use crate::sort;

/// A group up to this size is written out again in place of a back-reference to it, provided that
/// the pattern could not grow past `LARGEST_RESULT` nodes by that.
const LARGEST_COPY: u32 = 64;
const LARGEST_RESULT: u32 = 20_000;

/// Replaces each back-reference by something that matches any text of its group: the group's own
/// pattern, or for a large group a run of its characters. The result is one minimal repetition, so
/// a search stops as soon as it has proved a start possible.
pub(crate) fn loosen(ast: &Ast) -> Ast {
    let largest_copy = LARGEST_COPY.min(LARGEST_RESULT / ast.shape(ast.root).size.max(1));
    let mut bodies = [None; 10];
    let mut characters = [None; 10];
    let mut loose = ast.rewritten(|ast, node| match node {
        Node::Group { index, body } => {
            if let Some(slot) = bodies.get_mut(index as usize) {
                *slot = Some(body);
            }
            Some(body)
        }
        Node::BackRef(group) => Some(match bodies[group as usize] {
            None => ast.push(Node::Empty, 0..0),
            Some(body) if ast.shape(body).size <= largest_copy => copy_without_looks(ast, body),
            Some(body) => {
                let set = &mut characters[group as usize];
                let set = *set.get_or_insert_with(|| characters_in(ast, body));
                let min = u16::from(!ast.shape(body).can_be_empty());
                let body = ast.push(Node::Set(set), 0..0);
                ast.push(Node::Repeat(Repeat { body, min, max: None, minimal: false }), 0..0)
            }
        }),
        Node::Repeat(repeat) => {
            Some(ast.push(Node::Repeat(Repeat { minimal: false, ..repeat }), 0..0))
        }
        _ => None,
    });
    let whole = Repeat { body: loose.root, min: 1, max: Some(1), minimal: true };
    loose.root = loose.push(Node::Repeat(whole), 0..0);
    loose.groups = 0;
    loose
}

/// A back-reference repeats the text but not the assertions. The recursion is no deeper than
/// `LARGEST_COPY`, since a node is larger than any that it has written out inside it.
fn copy_without_looks(ast: &mut Ast, id: NodeId) -> NodeId {
    let node = match ast[id] {
        Node::Look(_) | Node::Repeat(Repeat { max: Some(0), .. }) => Node::Empty,
        node => node,
    };
    let mut copy_children = || -> Vec<NodeId> {
        let children = ast.children(id).to_vec();
        children.into_iter().map(|child| copy_without_looks(ast, child)).collect()
    };
    match node {
        Node::Concat(_) => {
            let pieces = copy_children();
            ast.push_concat(&pieces, 0..0)
        }
        Node::Alt(_) => {
            let branches = copy_children();
            ast.push_alt(&branches, 0..0)
        }
        Node::Repeat(_) => {
            let body = copy_children()[0];
            ast.push(node.with_body(body), 0..0)
        }
        leaf => ast.push(leaf, 0..0),
    }
}

fn characters_in(ast: &mut Ast, root: NodeId) -> SetId {
    let mut sets = Vec::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        if let Node::Set(set) = ast[id] {
            sets.push(set);
        }
        pending.extend(ast.children(id));
    }
    sort::by_key(&mut sets, |set| set.index());
    sets.dedup();
    ast.intern(CharSet::union_of(sets.iter().map(|&set| &ast[set])))
}
