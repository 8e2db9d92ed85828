//! Sorts the patterns of a list by how they must be searched for, and compiles each sort.

use super::error::ListError;
use super::members::ListMembers;
use super::merged::{Merged, Merger};
use crate::engine::matcher::dictionary::{FEWEST_WORDS, WordCollector, Words};
use crate::engine::support::Config;
use crate::limits::LARGEST_SIZE;
use crate::program::Program;
use crate::syntax::loosen;

/// The nodes that each byte of a list adds to its size limit. A long list is thus refused only for
/// what its intervals add, and takes memory in proportion to its text.
const NODES_PER_BYTE: usize = 2;

/// Words beside other patterns stay in the one automaton until they take this share of the size
/// limit, since a trie of their own means a second pass over the text.
const WORDS_APART_FROM: usize = 8;

/// Every pattern is in `words`, `merged` or `separate`.
#[derive(Default)]
pub(super) struct Parts {
    pub words: Option<Words>,
    pub merged: Option<Merged>,
    /// The patterns that search by themselves, in order: those with a back-reference, those whose
    /// minimal repetitions could make them stop before their longest match, and a list's only one.
    pub separate: Vec<usize>,
    /// Matches wherever one of `separate` might, so that they seldom run. A list of one pattern has
    /// it only for a back-reference.
    pub filter: Option<Merged>,
}

impl Parts {
    pub fn new(members: &mut ListMembers, config: Config) -> Result<Self, ListError> {
        if members.len() == 1 {
            let (groups, has_backref) = members.search(0, |compiled| {
                Ok((compiled.written_groups, compiled.first_backref.is_some()))
            })?;
            members.set_written_groups(0, groups);
            if !has_backref {
                return Ok(Self { separate: vec![0], ..Self::default() });
            }
        }
        let (words, others) = take_words(members, config);
        let (mut merged, mut filter, mut separate) =
            (Merger::new(&config), Merger::new(&config), Vec::new());
        let (mut size, mut of_list) = (0, config);
        for pattern in others {
            let text = members.text(pattern);
            let blame = |error| ListError::new(pattern, error);
            let ast = config.parse(text).map_err(blame)?;
            size += ast.shape(ast.root).size as usize;
            let limit = of_list.limits.size + NODES_PER_BYTE * (text.len() + 2);
            of_list.limits.size = limit.min(LARGEST_SIZE / 4).max(config.limits.size);
            if size > of_list.limits.size {
                return Err(ListError::new(None, config.limits.too_large(0..0)));
            }
            members.set_written_groups(pattern, ast.groups);
            let is_separate = ast.first_backref().is_some() || ast.has_minimal();
            let may_be_refused =
                config.reports_groups && !Program::surely_fits(&ast, &config.limits);
            if is_separate || may_be_refused {
                members.search(pattern, |_| Ok(()))?;
            }
            if is_separate {
                separate.push(pattern);
                filter.add(pattern, &loosen(&ast));
            } else {
                merged.add(pattern, &ast);
            }
        }
        let finish =
            |merger: Merger| merger.finish(of_list).map_err(|error| ListError::new(None, error));
        Ok(Self { words, merged: finish(merged)?, separate, filter: finish(filter)? })
    }
}

/// A trie of the plain words, if they are worth one, and the patterns that are not in it.
fn take_words(members: &ListMembers, config: Config) -> (Option<Words>, Vec<usize>) {
    let all = 0..members.len();
    if members.len() >= FEWEST_WORDS {
        let mut collector = WordCollector::new(config);
        let others: Vec<usize> =
            all.clone().filter(|&pattern| !collector.add(pattern, members.text(pattern))).collect();
        let is_worth_it = collector.words() >= FEWEST_WORDS
            && (others.is_empty() || collector.chars() > config.limits.size / WORDS_APART_FROM);
        if let Some(words) =
            is_worth_it.then(|| collector.finish(Default::default(), usize::MAX)).flatten()
        {
            return (Some(words), others);
        }
    }
    (None, all.collect())
}
