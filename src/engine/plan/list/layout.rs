//! Divides a list's rules among the dictionary, the filter and the bundles.

use super::blocks::Blocks;
use super::bundle::Bundle;
use super::filter::Filter;
use super::heap_size_of;
use super::members::cache_share;
use super::rule::{Kind, Load, Rule};
use crate::engine::support::Config;
use crate::instrument::{FastPath, takes, threshold};

/// What a layout uses. The best choice depends on the question.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Recipe {
    pub uses_dictionary: bool,
    pub uses_filter: bool,
}

impl Recipe {
    /// For asking where the matches are. Rules that fit in one DFA are best off there: it has a
    /// single pattern's prefilters, and matches may be dense.
    pub fn for_spans(rules: &[Rule], has_dictionary: bool) -> Self {
        let others = rules.iter().filter(|rule| !rule.is_in_dictionary);
        let load = others.clone().fold(Load::default(), |all, rule| all + rule.load);
        Self {
            uses_dictionary: has_dictionary,
            uses_filter: !load.is_light() && can_filter(others),
        }
    }

    /// For asking which rules match. Literals that are a lesser part of the list go through the
    /// filter with the rest, which saves a pass over the text.
    pub fn for_rules(rules: &[Rule], has_dictionary: bool) -> Self {
        let uses_filter = can_filter(rules.iter());
        let could_do_without = uses_filter && rules.iter().any(|rule| rule.is_in_dictionary);
        Self { uses_dictionary: has_dictionary && !could_do_without, uses_filter }
    }

    pub fn filters(self, rule: &Rule) -> bool {
        self.uses_filter && !self.leaves_to_dictionary(rule) && !rule.required.is_empty()
    }

    pub fn leaves_to_dictionary(self, rule: &Rule) -> bool {
        self.uses_dictionary && rule.is_in_dictionary
    }
}

/// A few rules' own prefilters are faster than the filter.
fn can_filter<'r>(rules: impl Iterator<Item = &'r Rule>) -> bool {
    rules.filter(|rule| !rule.required.is_empty()).count() >= threshold(4, 1)
        && takes(FastPath::RuleFilter)
}

pub(super) struct Layout {
    pub uses_dictionary: bool,
    pub filter: Option<(Filter, Blocks)>,
    /// In the order of their first rules.
    pub bundles: Vec<Bundle>,
}

impl Layout {
    pub fn new(rules: &[Rule], recipe: Recipe, mut config: Config) -> Self {
        let mut filtered = Vec::new();
        let mut bundles: Vec<(Kind, Load, Vec<u32>)> = Vec::new();
        // For each kind, the bundle that is being filled.
        let mut open = [None; 3];
        for rule in rules.iter().filter(|rule| !recipe.leaves_to_dictionary(rule)) {
            let open: &mut Option<usize> = &mut open[rule.kind as usize];
            if recipe.filters(rule) {
                filtered.push(rule);
            } else if let Some(at) = open.filter(|&at| (bundles[at].1 + rule.load).is_light()) {
                bundles[at].1 = bundles[at].1 + rule.load;
                bundles[at].2.push(rule.index);
            } else {
                *open = rule.load.is_light().then_some(bundles.len()).or(*open);
                bundles.push((rule.kind, rule.load, vec![rule.index]));
            }
        }
        let (cache, sharers) = (config.limits.cache, bundles.len());
        let bundle = |(kind, load, rules): (Kind, Load, _)| {
            config.limits.cache = cache_share(cache, sharers, load.nodes);
            Bundle::new(kind, rules, config)
        };
        Self {
            uses_dictionary: recipe.uses_dictionary,
            filter: recipe.uses_filter.then(|| (Filter::new(&filtered), Blocks::new(&filtered))),
            bundles: bundles.into_iter().map(bundle).collect(),
        }
    }

    pub fn heap_size(&self) -> usize {
        self.filter.as_ref().map_or(0, |(filter, blocks)| filter.heap_size() + blocks.heap_size())
            + heap_size_of(&self.bundles)
            + self.bundles.iter().map(Bundle::heap_size).sum::<usize>()
    }
}
