//! Finds the leftmost-longest of the matches of the dictionary, the bundles and the filter's rules.
//!
//! Each of those is a contender, and they wait in the order of where they could next match. One
//! that has searched ahead may find that another's match has overtaken the start of its own. To
//! search again would read that match again, so it does so only if what is left of the match is no
//! more than the iteration has advanced since its last search. Until then it is tried only at
//! offsets before which nothing else matches, where a match of its own is no longer than the winner.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::blocks::Block;
use super::error::ListError;
use super::layout::Layout;
use super::search::List;
use super::{Hit, NEVER};
use crate::engine::plan::carried::Carried;
use crate::engine::support::Search;
use crate::engine::support::rare::Rare;
use crate::instrument::count;

/// What the searches of one iteration know about the text ahead.
#[derive(Default)]
pub(crate) struct ListProgress {
    /// For a list that is a single bundle, and so needs no contest.
    only: Carried,
    contest: Rare<Contest>,
}

#[derive(Clone, Copy)]
enum Entrant {
    Dictionary,
    Bundle(u32),
    Rule(u32),
}

struct Contender {
    entrant: Entrant,
    block: Block,
    /// It has no match that starts before this.
    next: usize,
    /// The end and the rule of its match at `next`, if it is known to have one.
    found: Option<(Reverse<usize>, usize)>,
    /// Where its last search ahead began, and where the match that it found ended.
    searched: (usize, usize),
    carried: Carried,
}

struct Contest {
    waiting: BinaryHeap<Contender>,
    /// Where the text begins that the filter has not been asked about.
    unfiltered: usize,
    has_far_reaching: bool,
}

impl List {
    /// The leftmost-longest of the rules' own matches, and the first rule that has it. The
    /// searches that share `progress` must differ only in their starts, which must not fall.
    #[inline]
    pub fn find(
        &self,
        search: &Search<'_>,
        progress: &mut ListProgress,
    ) -> Result<Option<Hit>, ListError> {
        let layout = self.for_spans();
        match (self.dictionary_in(layout), &layout.filter, &layout.bundles[..]) {
            (Some(dictionary), None, []) => Ok(dictionary.find(search)),
            (None, None, [only]) if only.finds_spans() => {
                only.find(&self.members, search, &mut progress.only)
            }
            _ => {
                let contest = progress.contest.get_or_insert_with(|| Contest::new(layout, search));
                contest.winner(self, layout, search)
            }
        }
    }
}

impl Contest {
    #[inline(never)]
    fn new(layout: &Layout, search: &Search<'_>) -> Box<Self> {
        let unfiltered = if layout.filter.is_some() { search.start } else { NEVER };
        let mut contest =
            Box::new(Self { waiting: BinaryHeap::new(), unfiltered, has_far_reaching: false });
        let mut enter = |entrant| contest.enter(entrant, search.start, Block::whole(search));
        if layout.uses_dictionary {
            enter(Entrant::Dictionary);
        }
        for (index, bundle) in (0..).zip(&layout.bundles) {
            if bundle.finds_spans() {
                enter(Entrant::Bundle(index));
            } else {
                bundle.rules.iter().for_each(|&rule| enter(Entrant::Rule(rule)));
            }
        }
        contest
    }

    fn enter(&mut self, entrant: Entrant, next: usize, block: Block) {
        let (found, searched, carried) = Default::default();
        self.waiting.push(Contender { entrant, block, next, found, searched, carried });
    }

    #[inline(never)]
    fn winner(
        &mut self,
        list: &List,
        layout: &Layout,
        search: &Search<'_>,
    ) -> Result<Option<Hit>, ListError> {
        let last_start = if search.anchored { search.start } else { search.end };
        loop {
            count(1);
            let at = self.waiting.peek().map_or(NEVER, |first| first.next.max(search.start));
            if self.unfiltered <= at.min(last_start) {
                self.filter_block(list, layout, search);
                continue;
            }
            match self.waiting.peek() {
                _ if at > last_start => return Ok(None),
                Some(&Contender { next, found: Some((Reverse(end), rule)), .. }) if next == at => {
                    return Ok(Some((rule, at..end)));
                }
                _ => {}
            }
            if let Some(mut first) = self.waiting.peek_mut() {
                first.advance(list, layout, &Search { start: at, ..*search })?;
                if first.next >= first.block.starts_end {
                    PeekMut::pop(first);
                }
            }
        }
    }

    /// Enters the rules that the next block has the literals for.
    fn filter_block(&mut self, list: &List, layout: &Layout, search: &Search<'_>) {
        let Some((filter, blocks)) = &layout.filter else { return };
        let start = self.unfiltered.max(search.start);
        let block = blocks.at(search, start, list.config.flags.encoding);
        self.unfiltered = block.starts_end;
        let is_first = !std::mem::replace(&mut self.has_far_reaching, true);
        let is_whole = is_first && block.end == search.end;
        list.with_scratch(|scratch| {
            for &rule in filter.candidates(&search.text[start..block.end], &mut scratch.filter) {
                if is_whole || !blocks.is_far_reaching(rule) {
                    self.enter(Entrant::Rule(rule), start, block);
                }
            }
            if !is_first || is_whole || blocks.far_reaching.is_empty() {
                return;
            }
            // A lexer may make an anchored search for each token, which must not read on to the end.
            let candidates = match search.anchored {
                true => &blocks.far_reaching,
                false => filter.candidates(&search.text[start..search.end], &mut scratch.filter),
            };
            for &rule in candidates.iter().filter(|&&rule| blocks.is_far_reaching(rule)) {
                self.enter(Entrant::Rule(rule), start, Block::whole(search));
            }
        });
    }
}

impl Contender {
    /// Finds out whether it matches at `search.start`, and if not moves `next` past that.
    fn advance(
        &mut self,
        list: &List,
        layout: &Layout,
        search: &Search<'_>,
    ) -> Result<(), ListError> {
        let (at, (from, reached)) = (search.start, self.searched);
        if at >= self.block.starts_end {
            self.next = NEVER;
            return Ok(());
        }
        let anchored = search.anchored || reached.saturating_sub(at) > at - from;
        let search = &Search { end: self.block.end, anchored, ..*search };
        let (members, carried) = (&list.members, &mut self.carried);
        let hit = match self.entrant {
            Entrant::Dictionary => {
                list.dictionary_in(layout).and_then(|literals| literals.find(search))
            }
            Entrant::Bundle(index) => {
                layout.bundles[index as usize].find(members, search, carried)?
            }
            Entrant::Rule(rule) => members.find(rule as usize, search, carried)?,
        };
        self.found = hit.as_ref().map(|(rule, span)| (Reverse(span.end), *rule));
        self.next = match hit {
            Some((_, span)) => {
                if !anchored {
                    self.searched = (at, span.end);
                }
                span.start
            }
            None if anchored && at < search.end => {
                at + list.config.flags.encoding.decode(search.text, at).1
            }
            None => NEVER,
        };
        Ok(())
    }
}

/// The greatest is the next to be heard. At one offset, those that have yet to try come first.
impl Ord for Contender {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.next, other.found).cmp(&(self.next, self.found))
    }
}

impl PartialOrd for Contender {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Contender {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Contender {}
