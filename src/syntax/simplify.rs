//! Rewrites that change no answer but leave the automata fewer threads to run.

use std::ops::Range;

use super::{Ast, CharSet, Node, NodeId, SetId};

/// Drops the groups unless they are wanted, and turns alternations of words into tries.
pub(crate) fn simplify(ast: Ast, keep_groups: bool) -> Ast {
    let drops_groups = !keep_groups && ast.groups > 0;
    if !drops_groups && !ast.nodes().any(|node| matches!(node, Node::Alt(_))) {
        return ast;
    }
    let mut simpler = ast.rewritten(|ast, node| match node {
        Node::Group { body, .. } if !keep_groups => Some(body),
        Node::Alt(branches) => {
            let branches = ast[branches].to_vec();
            merge_words(ast, &branches)
        }
        _ => None,
    });
    if !keep_groups {
        simpler.groups = 0;
    }
    simpler
}

/// With no group inside, nothing shows which branch matched, so they may be reordered.
fn merge_words(ast: &mut Ast, branches: &[NodeId]) -> Option<NodeId> {
    if branches.iter().any(|&branch| ast.shape(branch).has_group) {
        return None;
    }
    let mut letters = Vec::new();
    let mut words: Vec<Range<usize>> = Vec::new();
    let mut others = Vec::new();
    for branch in branches {
        let pieces = match ast[*branch] {
            Node::Concat(pieces) => &ast[pieces],
            _ => std::slice::from_ref(branch),
        };
        let start = letters.len();
        letters.extend(pieces.iter().map_while(|&piece| as_set(ast, piece)));
        if letters.len() - start == pieces.len() {
            words.push(start..letters.len());
        } else {
            others.push(*branch);
        }
    }
    if words.len() < 2 {
        return None;
    }
    let mut words: Vec<&[SetId]> = words.into_iter().map(|word| &letters[word]).collect();
    words.sort_unstable();
    words.dedup();
    others.push(build_trie(ast, &words));
    Some(ast.push_alt(&others, 0..0))
}

fn as_set(ast: &Ast, id: NodeId) -> Option<SetId> {
    match ast[id] {
        Node::Set(set) => Some(set),
        _ => None,
    }
}

/// The continuations found so far after one prefix of the current word.
#[derive(Default)]
struct TrieNode {
    branches: Vec<NodeId>,
    last_letters: Vec<SetId>,
    ends_a_word: bool,
}

/// `words` are sorted and distinct, so a prefix is finished as soon as a word departs from it.
fn build_trie(ast: &mut Ast, words: &[&[SetId]]) -> NodeId {
    let mut path = vec![TrieNode::default()];
    for (index, word) in words.iter().enumerate() {
        path.resize_with(word.len() + 1, TrieNode::default);
        path[word.len()].ends_a_word = true;
        let next = words.get(index + 1).copied().unwrap_or_default();
        let shared = word.iter().zip(next).take_while(|(a, b)| a == b).count();
        for depth in (shared..word.len()).rev() {
            let node = path.pop().unwrap_or_default();
            if node.branches.is_empty() && node.last_letters.is_empty() {
                path[depth].last_letters.push(word[depth]);
            } else {
                let pieces = [ast.push(Node::Set(word[depth]), 0..0), close(ast, node)];
                path[depth].branches.push(ast.push_concat(&pieces, 0..0));
            }
        }
    }
    close(ast, path.pop().unwrap_or_default())
}

fn close(ast: &mut Ast, mut node: TrieNode) -> NodeId {
    let last_letter = match node.last_letters[..] {
        [] => None,
        [only] => Some(only),
        _ => Some(ast.intern(CharSet::union_of(node.last_letters.iter().map(|&set| &ast[set])))),
    };
    node.branches.extend(last_letter.map(|set| ast.push(Node::Set(set), 0..0)));
    if node.ends_a_word {
        node.branches.push(ast.push(Node::Empty, 0..0));
    }
    ast.push_alt(&node.branches, 0..0)
}
