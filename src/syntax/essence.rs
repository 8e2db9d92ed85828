//! The part of a pattern that decides whether it matches anywhere in a text.

use super::simplify::{GroupUse, rebuild};
use super::{Ast, Node, NodeId, Repeat};
use crate::limits::Limits;

/// The tree without its groups, and without what is optional at its two ends: `.*(a|b)c[0-9]*`
/// becomes `(a|b)c`. The tree must have no back-reference.
pub(crate) fn essence(whole: &Ast, limits: &Limits) -> Ast {
    let mut ast = Ast::new(whole.flags, whole.len() + 1);
    let (mut pieces, mut pending) = (Vec::new(), vec![ast.append_bare(whole)]);
    while let Some(id) = pending.pop() {
        match ast[id] {
            Node::Concat(_) => pending.extend(ast.children(id).iter().rev()),
            _ => pieces.push(id),
        }
    }
    // An assertion can match the empty string too, but not everywhere.
    let is_needed = |&piece: &NodeId| match ast[piece] {
        Node::Empty | Node::Repeat(Repeat { min: 0, .. }) => false,
        Node::Alt(branches) => !ast[branches].iter().any(|&id| matches!(ast[id], Node::Empty)),
        _ => true,
    };
    pieces.truncate(pieces.iter().rposition(is_needed).map_or(0, |last| last + 1));
    let first = pieces.iter().position(is_needed).unwrap_or(0);
    ast.root = ast.push_concat(&pieces[first..], 0..0);
    rebuild(&ast, GroupUse::None, limits)
}
