//! What the backtracker's compiler needs to know about each node.

use std::ops::Range;

use crate::program::{Lookahead, Source};
use crate::syntax::{Node, NodeId};

#[derive(Clone, Default)]
pub(super) struct Survey {
    pub consumes: Lookahead,
    /// The groups inside, which are numbered consecutively.
    pub groups: Range<u32>,
    /// Only characters and parentheses: no branch, no assertion, a fixed length.
    pub is_simple: bool,
}

pub(super) fn survey(source: &Source) -> Vec<Survey> {
    let ast = &source.ast;
    let mut surveys: Vec<Survey> = Vec::with_capacity(ast.len());
    let mut by_group = vec![Lookahead::default(); ast.groups + 1];
    let simple = Survey { is_simple: true, ..Survey::default() };
    for id in ast.ids() {
        let merged = |children: &[NodeId]| {
            children.iter().fold(simple.clone(), |all, child| all.with(&surveys[child.index()]))
        };
        let survey = match ast[id] {
            Node::Empty => simple.clone(),
            Node::Set(set) => Survey { consumes: source.alphabet.lookahead(set), ..simple.clone() },
            Node::Look(_) => Survey::default(),
            Node::BackRef(group) => {
                Survey { consumes: by_group[group as usize], ..Survey::default() }
            }
            Node::Group { index, body } => {
                by_group[index as usize] = surveys[body.index()].consumes;
                Survey { groups: index..index + 1, ..simple.clone() }.with(&surveys[body.index()])
            }
            Node::Concat(pieces) => merged(&ast[pieces]),
            Node::Alt(branches) => Survey { is_simple: false, ..merged(&ast[branches]) },
            Node::Repeat(repeat) => {
                let body = merged(&[repeat.body]);
                Survey { is_simple: body.is_simple && repeat.max == Some(repeat.min), ..body }
            }
        };
        surveys.push(survey);
    }
    surveys
}

impl Survey {
    fn with(self, later: &Self) -> Self {
        let first = if self.groups.is_empty() { later.groups.start } else { self.groups.start };
        Self {
            consumes: self.consumes | later.consumes,
            groups: first..self.groups.end.max(later.groups.end),
            is_simple: self.is_simple && later.is_simple,
        }
    }
}
