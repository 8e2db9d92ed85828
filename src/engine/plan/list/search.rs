//! The searches of a list, each of which combines the answers of its parts.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use super::error::ListError;
use super::members::ListMembers;
use super::parts::Parts;
use crate::engine::matcher::dictionary::Words;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::support::{Config, Search};
use crate::program::StoredSpan;

/// The index of a pattern, and a match of it.
type Hit = (usize, Range<usize>);

pub(crate) struct List {
    pub(super) members: ListMembers,
    pub(super) parts: Parts,
    pub config: Config,
}

/// What the searches of one iteration know about the text ahead, for each part of the list.
#[derive(Default)]
pub(crate) struct ListProgress {
    words: Ahead,
    merged: Ahead,
    separate: Vec<Ahead>,
}

#[derive(Default)]
enum Answer {
    #[default]
    NotAsked,
    NoMatch,
    Found(Hit),
}

#[derive(Default)]
struct Ahead {
    /// The part's answer to an earlier search, which is kept while other parts win.
    answer: Answer,
    dead_ends: DeadEnds,
}

impl Ahead {
    /// Whether `answer` is also that of this search.
    #[inline(always)]
    fn is_current(&self, search: &Search<'_>) -> bool {
        match &self.answer {
            Answer::NotAsked => false,
            Answer::NoMatch => !search.anchored,
            Answer::Found((_, span)) => !search.anchored && span.start >= search.start,
        }
    }

    /// Replaces `best` by the part's match, if that is better.
    #[inline(always)]
    fn compete(
        &mut self,
        search: &Search<'_>,
        best: &mut Option<Hit>,
        find: impl FnOnce(&mut DeadEnds) -> Result<Option<Hit>, ListError>,
    ) -> Result<(), ListError> {
        if !self.is_current(search) {
            self.answer = find(&mut self.dead_ends)?.map_or(Answer::NoMatch, Answer::Found);
        }
        let rank = |(pattern, span): &Hit| (span.start, Reverse(span.end), *pattern);
        if let Answer::Found(hit) = &self.answer {
            if best.as_ref().is_none_or(|best| rank(hit) < rank(best)) {
                *best = Some(hit.clone());
            }
        }
        Ok(())
    }
}

impl List {
    pub fn new(
        patterns: impl Iterator<Item: AsRef<[u8]>>,
        config: Config,
    ) -> Result<Self, ListError> {
        let mut members = ListMembers::new(patterns, config);
        Ok(Self { parts: Parts::new(&mut members, config)?, members, config })
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn reported_groups(&self, pattern: usize) -> usize {
        self.members.reported_groups(pattern)
    }

    pub fn memory_usage(&self) -> usize {
        let Parts { words, merged, filter, .. } = &self.parts;
        self.members.memory_usage()
            + words.as_ref().map_or(0, Words::heap_size)
            + merged.iter().chain(filter).map(|merged| merged.memory_usage()).sum::<usize>()
    }

    #[inline]
    pub fn is_match(&self, search: &Search<'_>) -> Result<bool, ListError> {
        let Parts { words, merged, .. } = &self.parts;
        Ok(words.as_ref().is_some_and(|words| words.earliest_end(search).is_some())
            || merged.as_ref().is_some_and(|merged| merged.is_match(search))
            || self.separate_matches(search).next().transpose()?.is_some())
    }

    /// The patterns that match, in order.
    pub fn matches(&self, search: &Search<'_>) -> Result<Vec<usize>, ListError> {
        let mut found: HashSet<usize, foldhash::fast::RandomState> =
            self.separate_matches(search).collect::<Result<_, _>>()?;
        if let Some(words) = &self.parts.words {
            words.for_each_match(search, |patterns| {
                if found.insert(patterns[0] as usize) {
                    found.extend(patterns[1..].iter().map(|&pattern| pattern as usize));
                }
            });
        }
        if let Some(merged) = &self.parts.merged {
            merged.for_each_pattern(search, |pattern| found.insert(pattern));
        }
        let mut patterns = Vec::from_iter(found);
        patterns.sort_unstable();
        Ok(patterns)
    }

    /// The separate patterns that match. Each is run only if the filter lets it through.
    pub(super) fn separate_matches(
        &self,
        search: &Search<'_>,
    ) -> impl Iterator<Item = Result<usize, ListError>> {
        let mut filtered = BTreeSet::new();
        let unfiltered = match (&self.parts.filter, &self.parts.separate[..]) {
            (Some(filter), [_, _, ..]) => {
                filter.for_each_pattern(search, |pattern| filtered.insert(pattern));
                &[]
            }
            // A single pattern rules a text out as fast as its filter would.
            (_, at_most_one) => at_most_one,
        };
        unfiltered.iter().copied().chain(filtered).filter_map(move |pattern| {
            let found = self.members.search(pattern, |compiled| compiled.is_match(search));
            found.map(|found| found.then_some(pattern)).transpose()
        })
    }

    /// The leftmost-longest of the patterns' own matches, and the first pattern that has it. The
    /// searches that share `progress` must differ only in their starts, which must not fall.
    #[inline]
    pub fn find(
        &self,
        search: &Search<'_>,
        progress: &mut ListProgress,
    ) -> Result<Option<Hit>, ListError> {
        let mut best = None;
        if let Some(words) = &self.parts.words {
            progress.words.compete(search, &mut best, |_| Ok(words.find(search)))?;
        }
        if let Some(merged) = &self.parts.merged {
            progress
                .merged
                .compete(search, &mut best, |dead_ends| Ok(merged.find(search, Some(dead_ends))))?;
        }
        if !self.parts.separate.is_empty() {
            self.find_separate(search, &mut progress.separate, &mut best)?;
        }
        Ok(best)
    }

    #[inline(never)]
    fn find_separate(
        &self,
        search: &Search<'_>,
        progress: &mut Vec<Ahead>,
        best: &mut Option<Hit>,
    ) -> Result<(), ListError> {
        let Parts { separate, filter, .. } = &self.parts;
        // The filter is asked once in an iteration, or at each start of an anchored one.
        let is_due = (progress.is_empty() || search.anchored) && separate.len() > 1;
        if is_due && filter.as_ref().is_some_and(|filter| !filter.is_match(search)) {
            if !search.anchored {
                progress.resize_with(separate.len(), || Ahead {
                    answer: Answer::NoMatch,
                    ..Ahead::default()
                });
            }
            return Ok(());
        }
        progress.resize_with(separate.len(), Ahead::default);
        for (&pattern, ahead) in separate.iter().zip(progress) {
            ahead.compete(search, best, |dead_ends| {
                let span =
                    self.members.search(pattern, |compiled| compiled.find(search, Some(dead_ends)));
                Ok(span?.map(|span| (pattern, span)))
            })?;
        }
        Ok(())
    }

    /// Fills `spans` with the groups of a match that `find` gave. Only the pattern that matched is
    /// run, and only over its match.
    #[inline]
    pub fn groups(
        &self,
        search: &Search<'_>,
        (pattern, span): Hit,
        spans: &mut [StoredSpan],
    ) -> Result<(), ListError> {
        if let [whole] = spans {
            *whole = Some((span.start, span.end));
            return Ok(());
        }
        let within = Search { start: span.start, end: span.end, anchored: true, ..*search };
        let found = self
            .members
            .search(pattern, |compiled| compiled.store_captures(&within, None, spans))?;
        debug_assert!(found, "a pattern matches alone where it did in its list");
        Ok(())
    }
}
