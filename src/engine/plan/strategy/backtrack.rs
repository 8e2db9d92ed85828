//! The strategy for back-references: the backtracker tries starts from the left, and a looser
//! pattern without back-references rules starts out wherever that pays.

use super::looser::Looser;
use super::{Answer, Carry, Goal, Groups, Report, Search, Span, Strategy, Usage};
use crate::engine::matcher::backtrack::{Attempt, Backtracker, Halt, Handover, Tables};
use crate::engine::matcher::reading::SHORT_OVERRUN;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::pool::Pool;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Config, Engine, cost};
use crate::error::Error;
use crate::instrument::{FastPath, takes, threshold};
use crate::program::Slots;
use crate::program::backtracking::BacktrackProgram;

/// In cycles, what the looser pattern may lose before it is paused.
const LOOSER_ALLOWANCE: usize = 4096 * cost::BACKTRACK_BYTE;

pub(crate) struct Backtrack {
    tables: Tables,
    looser: Looser,
    config: Config,
    /// The part of the pattern that an error points at.
    blamed: Span,
    caches: Pool<BacktrackScratch>,
}

struct BacktrackScratch {
    backtracker: Backtracker,
    /// Whether the looser pattern saves more than it costs. For `([a-z])\1` it matches nearly
    /// everywhere, and the backtracker does better alone.
    throttle: Throttle,
}

/// The looser pattern's progress through a text.
struct LooseScan<'a> {
    throttle: &'a mut Throttle,
    latest: &'a mut Span,
    carried: &'a mut Carried,
}

impl Backtrack {
    pub fn new(pattern: Prepared) -> Self {
        let (source, config) = (&pattern.source, pattern.config);
        Self {
            tables: Tables::new(BacktrackProgram::compile(source)),
            config,
            blamed: pattern.first_backref.clone().unwrap_or(0..pattern.pattern_len),
            looser: Looser::new(pattern),
            caches: Pool::new(),
        }
    }

    /// A little text is searched in less time than it takes to compile the looser pattern.
    fn first_pause(&self) -> usize {
        match self.config.engine {
            _ if !takes(FastPath::LooserPattern) => usize::MAX,
            Engine::Auto => threshold(2048, 64) * cost::BACKTRACK_BYTE,
            Engine::Backtrack => usize::MAX,
            _ => 0,
        }
    }

    /// On a match, gives `read` its slots. With `Goal::Any`, they tell nothing.
    #[inline(always)]
    fn search<R>(
        &self,
        search: &Search<'_>,
        carried: Carry<'_>,
        goal: Goal,
        read: impl FnOnce(&[u64]) -> R,
    ) -> Answer<R> {
        let create = || BacktrackScratch {
            backtracker: Backtracker::new(&self.tables),
            throttle: Throttle::after(self.first_pause(), threshold(LOOSER_ALLOWANCE, 1000)),
        };
        self.caches.with(create, |cache| {
            let found = self.run(cache, search, carried, goal == Goal::Any)?;
            Ok(found.then(|| read(cache.backtracker.slots())))
        })
    }

    /// One search, with what the earlier ones of its iteration have handed on.
    #[inline(never)]
    fn run(
        &self,
        BacktrackScratch { backtracker, throttle }: &mut BacktrackScratch,
        search: &Search<'_>,
        carried: Carry<'_>,
        any_match: bool,
    ) -> Result<bool, Error> {
        let (limits, is_iterating) = (&self.config.limits, carried.is_some());
        let mut own = Carried::default();
        let carried = carried.unwrap_or(&mut own);
        // A batch would hold matches of the looser pattern.
        carried.takes_batches = false;
        let mut handover = carried.findings.as_mut().and_then(|it| it.backtracker.take());
        let mut latest = 0..0;
        if let Some(handover) = &mut handover {
            if !handover.lend(backtracker, search, self.config.flags.line_terminator) {
                return Err(limits.out_of_work(self.blamed.clone()));
            }
            latest = handover.loose_match.clone();
        }

        let mut attempt = backtracker.begin(&self.tables, search, limits, any_match);
        let scan = LooseScan { throttle, latest: &mut latest, carried };
        let found = self.try_every_start(&mut attempt, search, scan);
        let steps = attempt.finish();

        if is_iterating && matches!(found, Ok(true)) {
            let end = Slots(backtracker.slots()).whole_match().end;
            let has_read_ahead = backtracker.knows_text_after(end + SHORT_OVERRUN)
                || latest.end > end + SHORT_OVERRUN
                || carried.has_dead_ends();
            if has_read_ahead || handover.is_some() {
                let mut handover =
                    handover.unwrap_or_else(|| Box::new(Handover::new(search, limits)));
                handover.loose_match = latest;
                handover.take_back(backtracker, steps);
                carried.findings.get_or_insert_default().backtracker = Some(handover);
            }
        }
        backtracker.forget_text();
        found
    }

    #[inline(always)]
    fn try_every_start(
        &self,
        attempt: &mut Attempt<'_>,
        search: &Search<'_>,
        LooseScan { throttle, latest, carried }: LooseScan<'_>,
    ) -> Result<bool, Error> {
        let last_start = if search.anchored { search.start } else { search.end };
        let (mut from, mut asks) = (search.start, throttle.is_open());
        while from <= last_start {
            let starts = if !asks {
                let unasked = throttle.pause() / cost::BACKTRACK_BYTE;
                from..last_start.min(from + unasked) + 1
            } else if search.anchored {
                if !self.looser.allows(search)? {
                    record(throttle, search.len(), 0);
                    break;
                }
                record(throttle, 0, 0);
                from..from + 1
            } else if let Some(starts) = self.looser.next_starts(search, from, latest, carried)? {
                record(throttle, starts.start - from, starts.len());
                starts
            } else {
                record(throttle, search.end - from, 0);
                break;
            };
            let Span { start: first, end: next } = starts;
            match attempt.try_starts(starts, asks) {
                Ok(Some(start)) => {
                    throttle.elapse((start + 1 - first) * cost::BACKTRACK_BYTE);
                    return Ok(true);
                }
                Ok(None) => {
                    throttle.elapse((next - first) * cost::BACKTRACK_BYTE);
                    asks = attempt.needs_approval || throttle.is_open();
                    from = next;
                }
                Err(Halt::Costly(start)) => (from, asks) = (start, true),
                Err(Halt::Work) => return Err(self.config.limits.out_of_work(self.blamed.clone())),
                Err(Halt::Memory) => {
                    return Err(self.config.limits.out_of_memory(self.blamed.clone()));
                }
            }
        }
        Ok(false)
    }
}

/// Notes that one search for the looser pattern ruled out `skipped` bytes, and allowed some more.
fn record(throttle: &mut Throttle, skipped: usize, allowed: usize) {
    let spent = cost::SEARCH_CALL + cost::dfa_pass(allowed);
    throttle.record(skipped * cost::BACKTRACK_BYTE, spent);
}

impl Strategy for Backtrack {
    fn describe(&self) -> String {
        let mut lines = vec!["Strategy: backtracking. The time can grow faster than the text."];
        lines.extend(self.tables.describe_shortcuts());
        format!(
            "{}\nA looser pattern without back-references rules out starts, while that pays:\n{}",
            lines.join("\n"),
            self.looser.describe(),
        )
    }

    fn first_end(&self, search: &Search<'_>, goal: Goal) -> Answer<usize> {
        let end =
            |slots: &[u64]| if goal == Goal::Any { 0 } else { Slots(slots).whole_match().end };
        self.search(search, None, goal, end)
    }

    fn find(&self, search: &Search<'_>, carried: Carry<'_>) -> Answer<Span> {
        self.search(search, carried, Goal::Best, |slots| Slots(slots).whole_match())
    }

    fn groups(&self, search: &Search<'_>, carried: Carry<'_>, report: Report<'_>) -> Answer<()> {
        let groups = &self.tables.program.groups;
        self.search(search, carried, Goal::Best, |slots| report(Groups::Slots(groups, slots)))
    }

    fn usage(&self) -> Usage {
        let own = |BacktrackScratch { backtracker, .. }: &BacktrackScratch| {
            Usage::of(size_of::<BacktrackScratch>() + backtracker.heap_size(), backtracker.steps())
        };
        Usage::of(self.tables.heap_size(), 0)
            + self.caches.peek(own).unwrap_or_default()
            + self.looser.usage()
    }
}
