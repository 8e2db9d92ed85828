//! A pattern without back-references that matches wherever the real one might.

use super::{Ast, CharSet, Node, NodeId, Repeat, SetId};

/// Replaces each back-reference by a run of the characters that its group can hold. The result
/// is one minimal repetition, so a search stops as soon as it has proved a start possible.
pub(crate) fn loosen(ast: &Ast) -> Ast {
    let mut bodies = [None; 10];
    let mut stand_ins = [None; 10];
    let mut loose = ast.rewritten(|ast, node| match node {
        Node::Group { index, body } => {
            if let Some(slot) = bodies.get_mut(index as usize) {
                *slot = Some(body);
            }
            Some(body)
        }
        Node::BackRef(group) => {
            let body = bodies[group as usize]?;
            let set = *stand_ins[group as usize].get_or_insert_with(|| characters_in(ast, body));
            let min = u16::from(!ast.shape(body).can_be_empty());
            let body = ast.push(Node::Set(set), 0..0);
            Some(ast.push(Node::Repeat(Repeat { body, min, max: None, minimal: false }), 0..0))
        }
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

fn characters_in(ast: &mut Ast, root: NodeId) -> SetId {
    let mut sets = Vec::new();
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        match ast[id] {
            Node::Set(set) => sets.push(set),
            Node::Concat(children) | Node::Alt(children) => pending.extend(&ast[children]),
            Node::Group { body, .. } | Node::Repeat(Repeat { body, .. }) => pending.push(body),
            Node::Empty | Node::Look(_) | Node::BackRef(_) => {}
        }
    }
    sets.sort_unstable();
    sets.dedup();
    ast.intern(CharSet::union_of(sets.iter().map(|&set| &ast[set])))
}
