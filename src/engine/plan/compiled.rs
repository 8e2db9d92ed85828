//! A compiled pattern: its text, its options, and the strategy that searches for it.

use std::ops::Range;
use std::sync::OnceLock;

use crate::encoding::Encoding;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::choose;
use crate::engine::plan::group_iterations::{GroupIterations, IterationTable};
use crate::engine::plan::partial::Outline;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::strategy::{Strategy, Usage};
use crate::engine::skip::precheck::Precheck;
use crate::engine::support::{Config, Search};
use crate::engine::vector;
use crate::error::Error;
use crate::program::StoredSpan;
use crate::syntax::GroupNames;

pub(crate) struct Compiled {
    pub pattern: Box<[u8]>,
    /// Parenthesised groups in the pattern, whether or not they are reported.
    pub written_groups: usize,
    pub names: GroupNames,
    pub first_backref: Option<Range<usize>>,
    config: Config,
    precheck: Precheck,
    pub(crate) strategy: Box<dyn Strategy>,
    iterations: OnceLock<Result<Box<GroupIterations>, Error>>,
    outline: OnceLock<Box<Outline>>,
}

impl Compiled {
    pub fn new(pattern: &[u8], config: Config) -> Result<Self, Error> {
        if let Some((strategy, written_groups)) = choose::choose_from_text(pattern, config) {
            let pattern = pattern.into();
            return Ok(Self {
                pattern,
                written_groups,
                names: GroupNames::NONE,
                first_backref: None,
                config,
                precheck: Precheck::default(),
                strategy,
                iterations: OnceLock::new(),
                outline: OnceLock::new(),
            });
        }
        Self::from_prepared(pattern, Prepared::new(pattern, config)?)
    }

    pub(crate) fn from_prepared(pattern: &[u8], prepared: Prepared) -> Result<Self, Error> {
        Ok(Self {
            pattern: pattern.into(),
            written_groups: prepared.written_groups,
            names: GroupNames::of(pattern, &prepared.config.flags),
            first_backref: prepared.first_backref.clone(),
            config: prepared.config,
            precheck: Precheck::new(&prepared.source.ast),
            strategy: choose::choose(prepared)?,
            iterations: OnceLock::new(),
            outline: OnceLock::new(),
        })
    }

    #[inline]
    pub fn config(&self) -> &Config {
        &self.config
    }

    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.config.flags.encoding
    }

    /// How many groups a match reports, with group 0.
    #[inline]
    pub fn reported_groups(&self) -> usize {
        if self.config.reports_groups { self.written_groups + 1 } else { 1 }
    }

    pub fn describe(&self) -> String {
        let precheck = self.precheck.describe().map(|line| format!("\n{line}"));
        self.strategy.describe() + &precheck.unwrap_or_default() + "\n" + &vector::describe()
    }

    pub fn usage(&self) -> Usage {
        let own = size_of::<Self>() + size_of_val(&*self.strategy) + self.pattern.len();
        let iterations = self.iterations.get().into_iter().flatten().map(|own| own.heap_size());
        let outline = self.outline.get().map_or(0, |outline| outline.heap_size());
        self.strategy.usage() + Usage::of(own + outline + iterations.sum::<usize>(), 0)
    }

    /// For partial matching. It is made when it is first needed.
    #[inline]
    pub(crate) fn outline(&self) -> &Outline {
        let new = || Box::new(Outline::new(&mut [&*self.pattern].into_iter(), &self.config));
        self.outline.get_or_init(new)
    }

    pub fn nfa_fallbacks(&self) -> u64 {
        self.usage().nfa_fallbacks
    }

    #[inline(always)]
    pub fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        if self.precheck.allows(search) { self.strategy.is_match(search) } else { Ok(false) }
    }

    /// The first offset at which any match ends. With a back-reference, it may be a later end.
    #[inline(always)]
    pub fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        if self.precheck.allows(search) { self.strategy.earliest_end(search) } else { Ok(None) }
    }

    #[inline(always)]
    pub fn find(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Result<Option<Range<usize>>, Error> {
        if self.precheck.allows(search) { self.strategy.find(search, carried) } else { Ok(None) }
    }

    /// On a match, gives `report` the number and span of each group in turn.
    #[inline(always)]
    pub fn captures(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
        mut report: impl FnMut(usize, Option<Range<usize>>),
    ) -> Result<bool, Error> {
        if !self.precheck.allows(search) {
            return Ok(false);
        }
        self.strategy.captures(search, carried, &mut |groups| {
            if self.config.reports_groups {
                groups.for_each(&mut report);
            } else {
                report(0, Some(groups.whole()));
            }
        })
    }

    /// A pattern whose iterations cannot be listed is refused even with no search.
    pub fn iterations(&self, search: Option<Search<'_>>) -> Result<Option<IterationTable>, Error> {
        let new = || GroupIterations::new(&self.pattern, self.config, self.reported_groups());
        let own = self.iterations.get_or_init(|| new().map(Box::new)).as_ref();
        let own = own.map_err(Error::clone)?;
        let search = search.filter(|search| self.precheck.allows(search));
        search.map_or(Ok(None), |search| own.search(&*self.strategy, &search))
    }

    /// On a match, fills `spans`, which has a place for each reported group.
    #[inline(always)]
    pub fn store_captures(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
        spans: &mut [StoredSpan],
    ) -> Result<bool, Error> {
        debug_assert_eq!(spans.len(), self.reported_groups());
        if !self.precheck.allows(search) {
            return Ok(false);
        }
        // Here the search is still in registers. The strategy would have to copy it, which stalls.
        let search = &Search { anchored: search.anchored | self.precheck.is_anchored, ..*search };
        self.strategy.captures(search, carried, &mut |groups| groups.store(spans))
    }
}
