//! The looser pattern, which rules out starts for the backtracker.

use std::sync::OnceLock;

use super::{Answer, Search, Span, Usage};
use crate::engine::plan::carried::Carried;
use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::prepare::Prepared;
use crate::error::Error;
use crate::syntax::loosen;

pub(super) struct Looser {
    pattern: Prepared,
    /// Compiled when it is first asked. `None` if it passes a limit, and so rules nothing out.
    compiled: OnceLock<Option<Box<Compiled>>>,
}

impl Looser {
    pub fn new(pattern: Prepared) -> Self {
        Self { pattern, compiled: OnceLock::new() }
    }

    fn compiled(&self) -> Option<&Compiled> {
        let compile = || Compiled::bare(loosen(&self.pattern.source.ast), self.pattern.config).ok();
        self.compiled.get_or_init(compile).as_deref()
    }

    pub fn describe(&self) -> String {
        self.compiled().map_or_else(|| "too large to compile".into(), |it| it.strategy.describe())
    }

    pub fn usage(&self) -> Usage {
        self.compiled.get().and_then(Option::as_deref).map(Compiled::usage).unwrap_or_default()
    }

    /// Whether a match may start at the start of an anchored search.
    pub fn allows(&self, search: &Search<'_>) -> Result<bool, Error> {
        self.compiled().map_or(Ok(true), |compiled| compiled.is_match(search))
    }

    /// The next starts that it allows, from `from` on. They are all those inside one loose match,
    /// so that no text is scanned twice. `latest` is the previous such range, and is updated.
    pub fn next_starts(
        &self,
        search: &Search<'_>,
        from: usize,
        latest: &mut Span,
        carried: &mut Carried,
    ) -> Answer<Span> {
        let Some(compiled) = self.compiled() else { return Ok(Some(from..search.end + 1)) };
        let encoding = self.pattern.config.flags.encoding;
        while latest.end <= from {
            // Dead ends are of use only to a search that goes on from the match that left them.
            let start = if carried.has_dead_ends() { latest.end } else { from };
            if start > search.end {
                return Ok(None);
            }
            let start = encoding.boundaries_around(search.text, start).1;
            let found = compiled.find(&Search { start, ..*search }, Some(carried))?;
            let Some(span) = found else { return Ok(None) };
            *latest = span.start..span.end.max(span.start + 1);
        }
        Ok(Some(latest.start.max(from)..latest.end))
    }
}
