//! Tells which patterns of a list match. The untagged DFA runs a program in which every pattern ends
//! in a label, which is its index plus one.

use std::collections::HashSet;
use std::sync::Arc;

use super::Dfa;
use super::determinize::END_OF_GROUP;
use super::progressions::unpacked;
use crate::engine::matcher::states::StateId;
use crate::engine::support::{Goal, Search};
use crate::program::Program;

/// The search would have had to read past the offset that it was allowed to.
pub(crate) struct TooLong;

pub(crate) struct LabelDfa {
    dfa: Box<Dfa>,
    /// The states whose labels the current search has met since ids last changed their meaning.
    reported: HashSet<StateId, foldhash::fast::RandomState>,
    found: Vec<u32>,
}

impl LabelDfa {
    pub fn new(program: &Arc<Program>, capacity: usize) -> Self {
        let mut dfa = Dfa::new(program, capacity, Goal::FirstEnd);
        dfa.determinizer.labels = Some(Vec::new());
        Self { dfa, reported: HashSet::default(), found: Vec::new() }
    }

    pub fn heap_size(&self) -> usize {
        size_of::<Self>() + self.dfa.usage().memory
    }

    /// The first pattern that has the longest match at `search.start`, and the end of that match.
    /// `until` is the start of a character, or lies past the end of the search.
    #[inline]
    pub fn longest(
        &mut self,
        search: &Search<'_>,
        until: usize,
    ) -> Result<Option<(usize, usize)>, TooLong> {
        let (start, mut best) = (self.dfa.start(&Search { anchored: true, ..*search }), None);
        let (last, _) = self.dfa.walk(search, start, search.start..until, |states, state, end| {
            best = Some((*states.last_in_row(state) as usize - 1, end));
            true
        });
        if last.is_some() { Err(TooLong) } else { Ok(best) }
    }

    /// The labels of the patterns that match, in order. There are `most` in all.
    pub fn labels(&mut self, search: &Search<'_>, most: usize) -> &[u32] {
        let Self { dfa, reported, found } = self;
        let ast = &dfa.program.source.ast;
        let anchored = search.anchored || ast.shape(ast.root).anchored_start;
        let start = dfa.start(&Search { anchored, ..*search });
        let mut renumberings = u64::MAX;
        found.clear();
        dfa.walk(search, start, search.start..usize::MAX, |states, state, _| {
            if std::mem::replace(&mut renumberings, states.renumberings) != states.renumberings {
                reported.clear();
            }
            if reported.insert(state) {
                let key = unpacked(states.key(state));
                found.extend(key[1..].iter().take_while(|&&label| label != END_OF_GROUP));
                found.sort_unstable();
                found.dedup();
            }
            found.len() < most
        });
        found
    }
}
