//! Cuts a long text into blocks, so that a rule is run only near its literals.

use super::rule::{Extent, Rule};
use super::{NEVER, heap_size_of};
use crate::encoding::Encoding;
use crate::engine::support::Search;
use crate::instrument::{count, threshold};

/// What is known about the extents of the filter's rules.
pub(super) struct Blocks {
    /// The rules whose matches can extend anywhere, and so are searched for in the whole text.
    pub far_reaching: Vec<u32>,
    /// The longest match of the rules that have a longest.
    longest: usize,
    /// The ASCII characters that a match of any of the other rules can hold, if there are others.
    crossed: Option<u128>,
}

/// Every match that starts before `starts_end` ends by `end`, unless its rule is far-reaching.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub starts_end: usize,
    pub end: usize,
}

impl Block {
    pub fn whole(search: &Search<'_>) -> Self {
        Self { starts_end: NEVER, end: search.end }
    }
}

impl Blocks {
    pub fn new(rules: &[&Rule]) -> Self {
        let mut blocks = Self { far_reaching: Vec::new(), longest: 0, crossed: None };
        for rule in rules {
            match rule.extent {
                Extent::Bytes(len) => blocks.longest = blocks.longest.max(len),
                Extent::Over(ascii) => *blocks.crossed.get_or_insert(0) |= ascii,
                Extent::Anywhere => blocks.far_reaching.push(rule.index),
            }
        }
        blocks
    }

    pub fn heap_size(&self) -> usize {
        heap_size_of(&self.far_reaching)
    }

    pub fn is_far_reaching(&self, rule: u32) -> bool {
        self.far_reaching.binary_search(&rule).is_ok()
    }

    /// The block that begins at `start`. No more than half of it overlaps the next.
    pub fn at(&self, search: &Search<'_>, start: usize, encoding: Encoding) -> Block {
        let boundary = |at: usize| encoding.boundaries_around(search.text, at.min(search.end)).1;
        let mut starts_end = boundary(start + threshold(256, 4).max(self.longest));
        if let Some(crossed) = self.crossed {
            let is_crossed = |&&byte: &&u8| !byte.is_ascii() || crossed >> byte & 1 != 0;
            starts_end += search.text[starts_end..search.end].iter().take_while(is_crossed).count();
            count(starts_end - start);
        }
        let end = boundary(starts_end + self.longest);
        if end == search.end { Block::whole(search) } else { Block { starts_end, end } }
    }
}
