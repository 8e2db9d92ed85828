//! The looser pattern, which rules out starts for the backtracker.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Plan, Strategy, Usage};
use crate::engine::plan::carried::Carried;
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::{Config, Engine, Search};
use crate::error::Error;
use crate::syntax::loosen;

pub(super) struct Looser {
    pattern: Prepared,
    plan: Plan,
    /// Compiled when it is first asked. `None` if it passes a limit, and so rules nothing out.
    strategy: OnceLock<Option<Box<dyn Strategy>>>,
}

impl Looser {
    pub fn new(pattern: Prepared, plan: Plan) -> Self {
        Self { pattern, plan, strategy: OnceLock::new() }
    }

    fn strategy(&self) -> Option<&dyn Strategy> {
        let compile = || {
            let Prepared { source, config, pattern_len, .. } = &self.pattern;
            let is_forced = config.engine == Engine::Backtrack;
            let engine = if is_forced { Engine::Dfa } else { config.engine };
            let config = Config { engine, reports_groups: false, ..*config };
            Prepared::from_tree(loosen(&source.ast), config, *pattern_len).and_then(self.plan).ok()
        };
        self.strategy.get_or_init(compile).as_deref()
    }

    pub fn describe(&self) -> String {
        self.strategy().map_or_else(|| "too large to compile".into(), Strategy::describe)
    }

    pub fn usage(&self) -> Usage {
        self.strategy.get().and_then(Option::as_deref).map(Strategy::usage).unwrap_or_default()
    }

    /// Whether a match may start at the start of an anchored search.
    pub fn allows(&self, search: &Search<'_>) -> Result<bool, Error> {
        self.strategy().map_or(Ok(true), |strategy| strategy.is_match(search))
    }

    /// The next starts that it allows, from `from` on. They are all those inside one loose match,
    /// so that no text is scanned twice. `latest` is the previous such range, and is updated.
    pub fn next_starts(
        &self,
        search: &Search<'_>,
        from: usize,
        latest: &mut Range<usize>,
        carried: &mut Carried,
    ) -> Result<Option<Range<usize>>, Error> {
        let Some(strategy) = self.strategy() else { return Ok(Some(from..search.end + 1)) };
        let encoding = self.pattern.config.flags.encoding;
        while latest.end <= from {
            // Dead ends are of use only to a search that goes on from the match that left them.
            let start = if carried.dead_ends.are_known() { latest.end } else { from };
            if start > search.end {
                return Ok(None);
            }
            let start = encoding.boundaries_around(search.text, start).1;
            let found = strategy.find(&Search { start, ..*search }, Some(carried))?;
            let Some(span) = found else { return Ok(None) };
            *latest = span.start..span.end.max(span.start + 1);
        }
        Ok(Some(latest.start.max(from)..latest.end))
    }
}
