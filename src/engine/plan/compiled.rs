//! A compiled pattern: its text, its options, and the strategy that searches for it.

use std::sync::OnceLock;

use super::group_iterations::{GroupIterations, IterationTable};
use super::partial::Outline;
use super::prepare::Prepared;
use super::strategy::automata::ByAutomata;
use super::strategy::backtrack::Backtrack;
use super::strategy::branches::Branches;
use super::strategy::literals::LiteralAlternation;
use super::strategy::{Answer, Carry, Groups, Strategy};
use crate::encoding::Encoding;
use crate::engine::skip::precheck::Precheck;
use crate::engine::support::usage::Usage;
use crate::engine::support::{Config, Engine, Goal, Search, Span};
use crate::engine::vector;
use crate::error::Error;
use crate::program::StoredSpan;
use crate::syntax::{Ast, GroupNames};

pub(crate) struct Compiled {
    pub pattern: Box<[u8]>,
    /// Parenthesised groups in the pattern, whether or not they are reported.
    pub written_groups: usize,
    pub names: GroupNames,
    pub first_backref: Option<Span>,
    config: Config,
    precheck: Precheck,
    pub(crate) strategy: Box<dyn Strategy>,
    iterations: OnceLock<Result<Box<GroupIterations>, Error>>,
    outline: OnceLock<Box<Outline>>,
}

impl Compiled {
    pub fn new(pattern: &[u8], config: Config) -> Result<Self, Error> {
        // A long alternation is taken apart before the parser, whose size limit is too low for a
        // dictionary, and before branches are merged.
        if let Some((literals, groups)) = LiteralAlternation::new(pattern, config) {
            Ok(Self::with_strategy(pattern, config, groups, Box::new(literals)))
        } else if let Some((branches, groups)) = Branches::new(pattern, config) {
            Ok(Self::with_strategy(pattern, config, groups, Box::new(branches)))
        } else {
            Ok(Self::from_prepared(pattern, Prepared::new(pattern, config)?))
        }
    }

    /// Compiles a tree that has no back-reference for searches that want no group and cannot fail.
    pub(super) fn bare(ast: Ast, mut config: Config) -> Result<Box<Self>, Error> {
        config.reports_groups = false;
        if config.engine == Engine::Backtrack {
            config.engine = Engine::Dfa;
        }
        Ok(Box::new(Self::from_prepared(b"", Prepared::from_tree(ast, config, 0)?)))
    }

    fn from_prepared(pattern: &[u8], prepared: Prepared) -> Self {
        let (config, groups) = (prepared.config, prepared.written_groups);
        let first_backref = prepared.first_backref.clone();
        let precheck = Precheck::new(&prepared.source.ast);
        let strategy: Box<dyn Strategy> =
            if first_backref.is_some() || config.engine == Engine::Backtrack {
                Box::new(Backtrack::new(prepared))
            } else {
                Box::new(ByAutomata::new(prepared))
            };
        let mut this = Self::with_strategy(pattern, config, groups, strategy);
        (this.first_backref, this.precheck) = (first_backref, precheck);
        this.names = GroupNames::of(pattern, &config.flags);
        this
    }

    fn with_strategy(text: &[u8], config: Config, groups: usize, by: Box<dyn Strategy>) -> Self {
        Self {
            pattern: text.into(),
            written_groups: groups,
            names: GroupNames::NONE,
            first_backref: None,
            config,
            precheck: Precheck::NONE,
            strategy: by,
            iterations: OnceLock::new(),
            outline: OnceLock::new(),
        }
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

    /// The search as a strategy wants it, unless it is plain that nothing matches.
    #[inline(always)]
    fn checked<'t>(&self, search: &Search<'t>) -> Option<Search<'t>> {
        // Here the search is still in registers. The strategy would have to copy it, which stalls.
        let anchored = || search.anchored | self.precheck.is_anchored;
        self.precheck.allows(search).then(|| Search { anchored: anchored(), ..*search })
    }

    #[inline(always)]
    pub fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        let Some(search) = self.checked(search) else { return Ok(false) };
        Ok(self.strategy.first_end(&search, Goal::Any)?.is_some())
    }

    /// The first offset at which any match ends. With a back-reference, it may be a later end.
    #[inline(always)]
    pub fn earliest_end(&self, search: &Search<'_>) -> Answer<usize> {
        let Some(search) = self.checked(search) else { return Ok(None) };
        self.strategy.first_end(&search, Goal::FirstEnd)
    }

    #[inline(always)]
    pub fn find(&self, search: &Search<'_>, carried: Carry<'_>) -> Answer<Span> {
        let Some(search) = self.checked(search) else { return Ok(None) };
        self.strategy.find(&search, carried)
    }

    /// On a match, gives `report` the number and span of each group in turn.
    #[inline(always)]
    pub fn captures(
        &self,
        search: &Search<'_>,
        carried: Carry<'_>,
        mut report: impl FnMut(usize, Option<Span>),
    ) -> Result<bool, Error> {
        let Some(search) = self.checked(search) else { return Ok(false) };
        let mut report = |groups: Groups<'_>| match self.config.reports_groups {
            true => groups.for_each(&mut report),
            false => report(0, Some(groups.whole())),
        };
        Ok(self.strategy.groups(&search, carried, &mut report)?.is_some())
    }

    /// On a match, fills `spans`, which has a place for each reported group.
    #[inline(always)]
    pub fn store_captures(
        &self,
        search: &Search<'_>,
        carried: Carry<'_>,
        spans: &mut [StoredSpan],
    ) -> Result<bool, Error> {
        debug_assert_eq!(spans.len(), self.reported_groups());
        let Some(search) = self.checked(search) else { return Ok(false) };
        Ok(self.strategy.groups(&search, carried, &mut |groups| groups.store(spans))?.is_some())
    }

    /// A pattern whose iterations cannot be listed is refused even with no search.
    pub fn iterations(&self, search: Option<Search<'_>>) -> Answer<IterationTable> {
        let new = || GroupIterations::new(&self.pattern, self.config, self.reported_groups());
        let own = self.iterations.get_or_init(|| new().map(Box::new)).as_ref();
        let own = own.map_err(Error::clone)?;
        let search = search.and_then(|search| self.checked(&search));
        search.map_or(Ok(None), |search| own.search(&*self.strategy, &search))
    }
}
