//! Compiles a pattern, and sends each search to the automata or to the backtracker.

use std::ops::Range;
use std::sync::atomic::Ordering;

use super::automata::{self, Automata};
use super::backtrack::{Backtracker, Spent};
use super::pool::Pool;
use super::{DeadEnds, Engine, Search};
use crate::encoding::Encoding;
use crate::error::Error;
use crate::limits::Limits;
use crate::program::backtracking::BacktrackProgram;
use crate::program::{Program, Purpose, Source};
use crate::syntax::{Flags, loosen, parse, simplify};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Config {
    pub flags: Flags,
    pub limits: Limits,
    pub engine: Engine,
    pub reports_groups: bool,
    pub compress_every: Option<usize>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            flags: Flags::default(),
            limits: Limits::default(),
            engine: Engine::Auto,
            reports_groups: true,
            compress_every: Some(16),
        }
    }
}

pub(crate) struct Compiled {
    pub pattern: Box<[u8]>,
    /// For the pattern itself, or, beside a backtracking program, for a looser one.
    pub(super) automata: Automata,
    backtracking: Option<BacktrackProgram>,
    /// Parenthesised groups in the pattern, whether or not they are reported.
    pub written_groups: usize,
    pub first_backref: Option<Range<usize>>,
    caches: Pool<Cache>,
}

struct Cache {
    automata: automata::Cache,
    backtracker: Backtracker,
}

impl Compiled {
    pub fn new(pattern: &[u8], config: Config) -> Result<Self, Error> {
        let limits = &config.limits;
        let ast = parse(pattern, config.flags, limits)?;
        let (written_groups, first_backref) = (ast.groups, ast.first_backref());
        if config.reports_groups && first_backref.is_none() {
            Program::check_early(&ast, limits, pattern.len())?;
        }
        let ast = simplify(ast, config.reports_groups || first_backref.is_some());
        let mut source = Source::new(ast, limits, pattern.len())?;
        let mut backtracking = None;
        if first_backref.is_some() || config.engine == Engine::Backtrack {
            backtracking = Some(BacktrackProgram::compile(&source, config.flags.ignore_case));
            source = Source::new(loosen(&source.ast), limits, pattern.len())?;
        }
        let program = Program::compile(&source, Purpose::Search, limits, pattern.len())?;
        Ok(Self {
            pattern: pattern.into(),
            automata: Automata::new(program, config),
            backtracking,
            written_groups,
            first_backref,
            caches: Pool::new(),
        })
    }

    #[inline]
    pub fn config(&self) -> &Config {
        &self.automata.config
    }

    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.config().flags.encoding
    }

    /// How many groups a match reports, with group 0.
    #[inline]
    pub fn reported_groups(&self) -> usize {
        if self.config().reports_groups { self.written_groups + 1 } else { 1 }
    }

    pub fn nfa_fallbacks(&self) -> u64 {
        self.automata.fallbacks.load(Ordering::Relaxed)
    }

    #[inline(always)]
    pub fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        if let Some(program) = &self.backtracking {
            return self.with_cache(|cache| self.backtrack(program, cache, search, true));
        }
        Ok(match self.automata.find_literal(search) {
            Some(span) => span.is_some(),
            None => self.with_cache(|cache| self.automata.is_match(&mut cache.automata, search)),
        })
    }

    #[inline(always)]
    pub fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        if self.backtracking.is_none() {
            let find =
                |cache: &mut Cache| self.automata.find(&mut cache.automata, search, dead_ends);
            return Ok(self.automata.find_literal(search).unwrap_or_else(|| self.with_cache(find)));
        }
        let mut whole = None;
        self.captures(search, None, |_, span| whole = whole.take().or(span))?;
        Ok(whole)
    }

    /// On a match, gives `report` the number and span of each group in turn.
    #[inline(always)]
    pub fn captures(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        mut report: impl FnMut(usize, Option<Range<usize>>),
    ) -> Result<bool, Error> {
        self.with_cache(|cache| {
            let (groups, slots) = match &self.backtracking {
                None => (
                    &self.automata.program.groups,
                    self.automata.captures(&mut cache.automata, search, dead_ends),
                ),
                Some(program) => {
                    let found = self.backtrack(program, cache, search, false)?;
                    (&program.groups, found.then(|| cache.backtracker.slots()))
                }
            };
            let Some(slots) = slots else { return Ok(false) };
            for index in 0..self.reported_groups() {
                let span = groups.span(index, slots);
                report(index, span.map(|span| span.start as usize..span.end as usize));
            }
            Ok(true)
        })
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut Cache) -> R) -> R {
        let create =
            || Cache { automata: self.automata.cache(), backtracker: Backtracker::default() };
        self.caches.with(create, work)
    }

    /// Tries the starts that the looser pattern allows, from the left.
    #[inline(never)]
    fn backtrack(
        &self,
        program: &BacktrackProgram,
        cache: &mut Cache,
        search: &Search<'_>,
        any_match: bool,
    ) -> Result<bool, Error> {
        let limits = &self.config().limits;
        let mut attempt = cache.backtracker.begin(program, search, limits, any_match);
        let (mut rest, mut dead_ends) = (*search, DeadEnds::default());
        while let Some(possible) =
            self.automata.find(&mut cache.automata, &rest, Some(&mut dead_ends))
        {
            // Every start inside the loose match is tried, so that no text is scanned again.
            rest.start = possible.start;
            loop {
                let found = attempt.starts_at(rest.start).map_err(|spent| {
                    let span = self.first_backref.clone().unwrap_or(0..self.pattern.len());
                    match spent {
                        Spent::Work => limits.out_of_work(span),
                        Spent::Memory => limits.out_of_memory(span),
                    }
                })?;
                if found || search.anchored || rest.start == search.end {
                    return Ok(found);
                }
                rest.start += self.encoding().decode(search.text, rest.start).1;
                if rest.start >= possible.end {
                    break;
                }
            }
        }
        Ok(false)
    }
}
