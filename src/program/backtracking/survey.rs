//! What the backtracker's compiler needs to know about each node.

use std::ops::Range;

use crate::program::{Lookahead, Source};
use crate::syntax::{Ast, Node, NodeId, Repeat};

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// Every character that the node can match.
    pub consumes: Lookahead,
    /// The groups inside, which are numbered consecutively.
    pub groups: Range<u32>,
    /// The bytes in the longest match, or `usize::MAX`.
    pub longest: usize,
    /// The node is only characters and parentheses: no branch, no assertion, a fixed length.
    pub is_simple: bool,
    /// The search comes to the node's possible ends in order, the latest first. So the first end
    /// that leads to a match of some length is also the best, and ends need not be compared.
    pub ends_in_order: bool,
    /// The node is an unlimited run of one set, which holds these characters.
    absorbs: Lookahead,
    /// Two matches of the node in a row make one match of it, as with `a+` or `x.*y`.
    is_closed: bool,
    /// The node has a minimal repetition, a back-reference, or a group that one refers to.
    is_entangled: bool,
}

/// The survey of each node, by its index.
pub(super) fn survey(source: &Source, copies_keep_length: bool) -> Vec<Survey> {
    let ast = &source.ast;
    let mut surveys: Vec<Survey> = Vec::with_capacity(ast.len());
    let mut by_group = vec![Survey::default(); ast.groups + 1];
    let is_referred_to =
        |group| ast.nodes().any(|node| matches!(node, Node::BackRef(n) if n == group));
    let simple = Survey { is_simple: true, ..Survey::default() };
    for id in ast.ids() {
        let of = |child: &NodeId| &surveys[child.index()];
        let joined =
            |children: &[NodeId]| children.iter().map(of).fold(simple.clone(), Survey::then);
        let mut survey = match ast[id] {
            Node::Empty => simple.clone(),
            Node::Set(set) => Survey {
                consumes: source.alphabet.lookahead(set),
                longest: ast.set_byte_lengths(set).1.into(),
                ..simple.clone()
            },
            Node::Look(_) => Survey::default(),
            Node::BackRef(group) => Survey {
                consumes: by_group[group as usize].consumes,
                longest: by_group[group as usize].longest_copy(copies_keep_length),
                ends_in_order: true,
                is_entangled: true,
                ..Survey::default()
            },
            Node::Group { index, body } => {
                by_group[index as usize] = of(&body).clone();
                let groups = index..of(&body).groups.end.max(index + 1);
                let is_entangled = of(&body).is_entangled || (index <= 9 && is_referred_to(index));
                Survey { groups, is_entangled, ..of(&body).clone() }
            }
            Node::Concat(pieces) => {
                let mut varying = ast[pieces].iter().filter(|&&p| !ast.shape(p).is_fixed_length());
                let only_varying = varying.next().filter(|_| varying.next().is_none());
                // A branch among the other pieces would send the search through the ends twice.
                let has_one_way =
                    |piece: &NodeId| of(piece).is_simple || matches!(ast[*piece], Node::Look(_));
                let ends_in_order = only_varying.is_some_and(|only| {
                    of(only).ends_in_order
                        && ast[pieces].iter().all(|piece| piece == only || has_one_way(piece))
                });
                let all = joined(&ast[pieces]);
                let absorbs_all = |piece| {
                    source.alphabet.has_exact_lookaheads() && of(piece).absorbs == all.consumes
                };
                let is_closed =
                    all.consumes != Lookahead::default() && ast[pieces].iter().any(absorbs_all);
                Survey { ends_in_order, is_closed, ..all }
            }
            Node::Alt(branches) => {
                let longest = ast[branches].iter().map(|branch| of(branch).longest).max();
                Survey { is_simple: false, longest: longest.unwrap_or(0), ..joined(&ast[branches]) }
            }
            Node::Repeat(repeat) => {
                let body = of(&repeat.body).clone();
                Survey {
                    is_simple: body.is_simple && repeat.max == Some(repeat.min),
                    longest: body
                        .longest
                        .saturating_mul(repeat.max.map_or(usize::MAX, usize::from)),
                    ends_in_order: is_run(ast, &surveys, repeat),
                    absorbs: match (repeat.max, ast[ast.ungrouped(repeat.body)]) {
                        (None, Node::Set(_)) => body.consumes,
                        _ => Lookahead::default(),
                    },
                    is_closed: repeat.max.is_none(),
                    is_entangled: body.is_entangled || repeat.minimal,
                    ..body
                }
            }
        };
        survey.ends_in_order |= ast.shape(id).is_fixed_length();
        surveys.push(survey);
    }
    surveys
}

/// Whether the repetition is compiled to a `Run`.
pub(super) fn is_run(ast: &Ast, surveys: &[Survey], repeat: Repeat) -> bool {
    let is_greedy = !repeat.minimal || repeat.max == Some(repeat.min);
    is_greedy
        && repeat.max != Some(0)
        && surveys[repeat.body.index()].is_simple
        && !ast.shape(repeat.body).can_be_empty()
}

impl Survey {
    /// Whether the first iteration of a greedy loop around the node can take the loop's whole span,
    /// and nothing outside could make it prefer otherwise. `(a+)*` is then `(a+)?`.
    pub fn iterates_once(&self) -> bool {
        self.is_closed && !self.is_entangled
    }

    /// The most bytes that a back-reference to this group can consume.
    pub fn longest_copy(&self, copies_keep_length: bool) -> usize {
        self.longest.saturating_mul(if copies_keep_length { 1 } else { 4 })
    }

    fn then(self, later: &Self) -> Self {
        let first = if self.groups.is_empty() { later.groups.start } else { self.groups.start };
        Self {
            consumes: self.consumes | later.consumes,
            groups: first..self.groups.end.max(later.groups.end),
            longest: self.longest.saturating_add(later.longest),
            is_simple: self.is_simple && later.is_simple,
            is_entangled: self.is_entangled || later.is_entangled,
            ..Self::default()
        }
    }
}
