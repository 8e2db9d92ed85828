//! A compiled list, and the searches that ask which of its rules match.

use std::sync::OnceLock;

use super::contest::ListProgress;
use super::error::ListError;
use super::filter::FilterScratch;
use super::layout::{Layout, Recipe};
use super::members::ListMembers;
use super::rule::{Rule, survey};
use super::{Hit, NEVER, heap_size_of};
use crate::engine::matcher::dictionary::Dictionary;
use crate::engine::plan::iteration::Iteration;
use crate::engine::plan::partial::Outline;
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Search};
use crate::instrument::threshold;
use crate::program::StoredSpan;
use crate::syntax::{GroupNames, warning};

/// `is_match` tries ever longer prefixes of a text, each so many times the last.
const PREFIX_GROWTH: usize = 8;

pub(crate) struct List {
    pub config: Config,
    pub(super) members: ListMembers,
    pub(super) rules: Vec<Rule>,
    pub(super) dictionary: Option<Dictionary>,
    /// For spans and for rules. Each layout is made when it is first needed, and once if both are
    /// the same.
    pub(super) recipes: [Recipe; 2],
    layouts: [OnceLock<Layout>; 2],
    scratch: Pool<Scratch>,
    outline: OnceLock<Box<Outline>>,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub filter: FilterScratch,
    /// For each rule of the dictionary, whether the current search has met its literal.
    is_reported: Vec<bool>,
}

impl List {
    pub fn new(
        patterns: impl Iterator<Item: AsRef<[u8]>>,
        config: Config,
    ) -> Result<Self, ListError> {
        Self::of_members(ListMembers::new(patterns, config), config)
    }

    #[inline(never)]
    fn of_members(mut members: ListMembers, config: Config) -> Result<Self, ListError> {
        let (rules, dictionary) = survey(&mut members, config)?;
        let recipes =
            [Recipe::for_spans, Recipe::for_rules].map(|of| of(&rules, dictionary.is_some()));
        let (layouts, scratch, outline) = (Default::default(), Pool::new(), OnceLock::new());
        Ok(Self { config, members, rules, dictionary, recipes, layouts, scratch, outline })
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn text(&self, rule: usize) -> &[u8] {
        self.members.text(rule)
    }

    pub fn reported_groups(&self, rule: usize) -> usize {
        self.members.reported_groups(rule)
    }

    /// A rule without groups is not compiled for this.
    pub fn group_names(&self, rule: usize) -> &GroupNames {
        static NONE: GroupNames = GroupNames::NONE;
        let may_have_names = self.config.flags.is_rust() && self.reported_groups(rule) > 1;
        let compiled = may_have_names.then(|| self.members.whole(rule).ok()).flatten();
        compiled.map_or(&NONE, |compiled| &compiled.names)
    }

    pub fn warnings(&self) -> Vec<ListError> {
        let Config { flags, limits, .. } = &self.config;
        let of_rule = |rule| Some(ListError::new(rule, warning(self.text(rule), *flags, limits)?));
        (0..self.len()).filter_map(of_rule).collect()
    }

    /// For partial matching. It is made when it is first needed.
    pub(crate) fn outline(&self) -> &Outline {
        let mut texts = (0..self.len()).map(|rule| self.members.text(rule));
        self.outline.get_or_init(|| Box::new(Outline::new(&mut texts, &self.config)))
    }

    /// The next match of an iteration, whose own dead ends go unused: `progress` has those of each part.
    #[inline(always)]
    pub fn next_match(
        &self,
        iteration: &mut Iteration,
        text: &[u8],
        progress: &mut ListProgress,
    ) -> Result<Option<Hit>, ListError> {
        let mut winner = 0;
        let span = iteration.next(text, |search, _| {
            Ok(self.find(&search, progress)?.map(|(rule, span)| {
                winner = rule;
                span
            }))
        })?;
        Ok(span.map(|span| (winner, span)))
    }

    pub fn memory_usage(&self) -> usize {
        let of_scratch = |scratch: &Scratch| {
            size_of::<Scratch>() + scratch.filter.heap_size() + heap_size_of(&scratch.is_reported)
        };
        size_of::<Self>()
            + self.members.memory_usage()
            + heap_size_of(&self.rules)
            + self.rules.iter().map(|rule| rule.required.heap_size()).sum::<usize>()
            + self.dictionary.as_ref().map_or(0, Dictionary::heap_size)
            + self.layouts.iter().filter_map(OnceLock::get).map(Layout::heap_size).sum::<usize>()
            + self.outline.get().map_or(0, |outline| outline.heap_size())
            + self.scratch.heap_size(of_scratch)
    }

    #[inline(always)]
    fn layout(&self, index: usize) -> &Layout {
        self.layouts[index]
            .get_or_init(|| Layout::new(&self.rules, self.recipes[index], self.config))
    }

    #[inline(always)]
    pub(super) fn for_spans(&self) -> &Layout {
        self.layout(0)
    }

    #[inline(always)]
    pub(super) fn for_rules(&self) -> &Layout {
        self.layout(usize::from(self.recipes[0] != self.recipes[1]))
    }

    /// For asking whether anything matches, which needs no labels and no filter if a DFA will do.
    #[inline(always)]
    pub(super) fn for_any(&self) -> &Layout {
        if self.recipes[0].uses_filter { self.for_rules() } else { self.for_spans() }
    }

    #[inline(always)]
    pub(super) fn dictionary_in(&self, layout: &Layout) -> Option<&Dictionary> {
        self.dictionary.as_ref().filter(|_| layout.uses_dictionary)
    }

    #[inline(always)]
    pub(super) fn with_scratch<R>(&self, work: impl FnOnce(&mut Scratch) -> R) -> R {
        self.scratch.with(Scratch::default, work)
    }

    /// An early match is found early, though the filter reads all that it is given.
    #[inline]
    pub fn is_match(&self, search: &Search<'_>) -> Result<bool, ListError> {
        let layout = self.for_any();
        let mut len = if layout.filter.is_some() { threshold(4096, 1) } else { NEVER };
        while len < search.len() / PREFIX_GROWTH {
            let end =
                self.config.flags.encoding.boundaries_around(search.text, search.start + len).0;
            if self.is_match_in(layout, &Search { end, ..*search })? {
                return Ok(true);
            }
            len *= PREFIX_GROWTH;
        }
        self.is_match_in(layout, search)
    }

    fn is_match_in(&self, layout: &Layout, search: &Search<'_>) -> Result<bool, ListError> {
        if self
            .dictionary_in(layout)
            .is_some_and(|literals| literals.earliest_end(search).is_some())
        {
            return Ok(true);
        }
        for bundle in &layout.bundles {
            if bundle.is_match(&self.members, search)? {
                return Ok(true);
            }
        }
        Ok(self.first_filtered(layout, search, NEVER)?.is_some())
    }

    /// The first of the filter's rules that matches, if it comes before `limit`.
    fn first_filtered(
        &self,
        layout: &Layout,
        search: &Search<'_>,
        limit: usize,
    ) -> Result<Option<usize>, ListError> {
        let Some((filter, _)) = &layout.filter else { return Ok(None) };
        self.with_scratch(|scratch| {
            let candidates =
                filter.candidates(&search.text[search.start..search.end], &mut scratch.filter);
            for rule in
                candidates.iter().map(|&rule| rule as usize).take_while(|&rule| rule < limit)
            {
                if self.members.is_match(rule, search)? {
                    return Ok(Some(rule));
                }
            }
            Ok(None)
        })
    }

    /// The first rule that matches anywhere.
    pub fn first_rule(&self, search: &Search<'_>) -> Result<Option<usize>, ListError> {
        let (layout, mut first) = (self.for_rules(), NEVER);
        if let Some(literals) = self.dictionary_in(layout) {
            literals.for_each_match(search, |rules| first = first.min(rules[0] as usize));
        }
        first = self.first_filtered(layout, search, first)?.unwrap_or(first);
        for bundle in &layout.bundles {
            if bundle.rules[0] as usize > first {
                break;
            }
            bundle.any_rule(&self.members, search, &mut |rule| {
                first = first.min(rule);
                true
            })?;
        }
        Ok((first != NEVER).then_some(first))
    }

    /// Fills `found`, which must be empty, with the rules that match, in order.
    pub fn matches(&self, search: &Search<'_>, found: &mut Vec<usize>) -> Result<(), ListError> {
        let layout = self.for_rules();
        self.with_scratch(|Scratch { filter: scratch, is_reported }| {
            if let Some(literals) = self.dictionary_in(layout) {
                is_reported.resize(self.len(), false);
                literals.for_each_match(search, |rules| {
                    if !std::mem::replace(&mut is_reported[rules[0] as usize], true) {
                        found.extend(rules.iter().map(|&rule| rule as usize));
                    }
                });
                found.iter().for_each(|&rule| is_reported[rule] = false);
            }
            if let Some((filter, _)) = &layout.filter {
                for &rule in filter.candidates(&search.text[search.start..search.end], scratch) {
                    found.extend(
                        self.members.is_match(rule as usize, search)?.then_some(rule as usize),
                    );
                }
            }
            Ok(())
        })?;
        for bundle in &layout.bundles {
            bundle.any_rule(&self.members, search, &mut |rule| {
                found.push(rule);
                false
            })?;
        }
        found.sort_unstable();
        Ok(())
    }

    /// Fills `spans` with the groups of a rule's own match. Returns whether it has one.
    pub fn groups_of_rule(
        &self,
        search: &Search<'_>,
        rule: usize,
        spans: &mut [StoredSpan],
    ) -> Result<bool, ListError> {
        self.members.search(rule, |compiled| compiled.store_captures(search, None, spans))
    }

    /// Fills `spans` with the groups of a match that `find` gave. Only the rule that matched is
    /// run, and only over its match.
    #[inline]
    pub fn groups(
        &self,
        search: &Search<'_>,
        (rule, span): Hit,
        spans: &mut [StoredSpan],
    ) -> Result<(), ListError> {
        if let [whole] = spans {
            *whole = Some((span.start, span.end));
            return Ok(());
        }

        let found = self.groups_of_rule(&search.within(span), rule, spans)?;
        debug_assert!(found, "a rule matches alone where it did in its list");
        Ok(())
    }
}
