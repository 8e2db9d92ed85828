//! The strategy for back-references: a looser pattern rules out starts, and the backtracker tries
//! the others.

use std::ops::Range;

use super::{Groups, Strategy, Usage};
use crate::engine::backtrack::{Backtracker, Spent};
use crate::engine::pool::Pool;
use crate::engine::prepare::Prepared;
use crate::engine::{Config, DeadEnds, Engine, Search};
use crate::error::Error;
use crate::limits::Limits;
use crate::program::Source;
use crate::program::backtracking::BacktrackProgram;
use crate::syntax::loosen;

pub(in crate::engine) struct Backtrack {
    program: BacktrackProgram,
    looser: Box<dyn Strategy>,
    limits: Limits,
    /// The part of the pattern that an error points at.
    blamed: Range<usize>,
    backtrackers: Pool<Backtracker>,
}

impl Backtrack {
    /// `plan` chooses the strategy of the looser pattern.
    pub fn new(
        pattern: Prepared,
        plan: fn(Prepared) -> Result<Box<dyn Strategy>, Error>,
    ) -> Result<Self, Error> {
        let Prepared { source, config, pattern_len, first_backref, .. } = pattern;
        let engine = if config.engine == Engine::Backtrack { Engine::Dfa } else { config.engine };
        let looser = Prepared {
            source: Source::new(loosen(&source.ast), &config.limits, pattern_len)?,
            config: Config { engine, ..config },
            pattern_len,
            written_groups: 0,
            first_backref: None,
        };
        Ok(Self {
            program: BacktrackProgram::compile(&source, config.flags.ignore_case),
            looser: plan(looser)?,
            limits: config.limits,
            blamed: first_backref.unwrap_or(0..pattern_len),
            backtrackers: Pool::new(),
        })
    }

    /// Tries the starts that the looser pattern allows, from the left.
    fn run(
        &self,
        backtracker: &mut Backtracker,
        search: &Search<'_>,
        any_match: bool,
    ) -> Result<bool, Error> {
        let mut attempt = backtracker.begin(&self.program, search, &self.limits, any_match);
        let (mut rest, mut dead_ends) = (*search, DeadEnds::default());
        while let Some(possible) = self.looser.find(&rest, Some(&mut dead_ends))? {
            // Every start inside the loose match is tried, so that no text is scanned again.
            rest.start = possible.start;
            loop {
                let found = attempt.starts_at(rest.start).map_err(|spent| match spent {
                    Spent::Work => self.limits.out_of_work(self.blamed.clone()),
                    Spent::Memory => self.limits.out_of_memory(self.blamed.clone()),
                })?;
                if found || search.anchored || rest.start == search.end {
                    return Ok(found);
                }
                rest.start += self.program.source.ast.encoding.decode(search.text, rest.start).1;
                if rest.start >= possible.end {
                    break;
                }
            }
        }
        Ok(false)
    }
}

impl Strategy for Backtrack {
    fn describe(&self) -> String {
        format!("Strategy: backtracking\nThe looser pattern:\n{}", self.looser.describe())
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        self.backtrackers.with(Backtracker::default, |state| self.run(state, search, true))
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.find(search, None)?.map(|span| span.end))
    }

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        let mut whole = None;
        self.captures(search, dead_ends, &mut |groups| whole = groups.get(0))?;
        Ok(whole)
    }

    fn captures(
        &self,
        search: &Search<'_>,
        _: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        self.backtrackers.with(Backtracker::default, |backtracker| {
            let found = self.run(backtracker, search, false)?;
            if found {
                report(Groups::Slots(&self.program.groups, backtracker.slots()));
            }
            Ok(found)
        })
    }

    fn usage(&self) -> Usage {
        self.looser.usage()
    }
}
