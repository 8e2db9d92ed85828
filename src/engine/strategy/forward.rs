//! The strategy for most patterns: scan the text from left to right.

use std::ops::Range;
use std::sync::atomic::Ordering;

use super::{Groups, Strategy, Usage};
use crate::engine::automata::{Automata, Cache};
use crate::engine::pool::Pool;
use crate::engine::prepare::Prepared;
use crate::engine::{DeadEnds, Search};
use crate::error::Error;
use crate::program::{Program, Purpose};

pub(in crate::engine) struct Forward {
    automata: Automata,
    caches: Pool<Cache>,
}

impl Forward {
    pub fn new(pattern: Prepared) -> Result<Self, Error> {
        let Prepared { source, config, pattern_len, .. } = pattern;
        let program = Program::compile(&source, Purpose::Search, &config.limits, pattern_len)?;
        Ok(Self { automata: Automata::new(program, config), caches: Pool::new() })
    }

    #[inline(always)]
    fn with_cache<R>(&self, work: impl FnOnce(&mut Cache) -> R) -> R {
        self.caches.with(|| self.automata.cache(), work)
    }
}

impl Strategy for Forward {
    fn describe(&self) -> String {
        "Strategy: forward scan".into()
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        Ok(self.with_cache(|cache| self.automata.is_match(cache, search)))
    }

    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        Ok(self.with_cache(|cache| self.automata.earliest_end(cache, search)))
    }

    fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Result<Option<Range<usize>>, Error> {
        Ok(self.with_cache(|cache| self.automata.find(cache, search, dead_ends)))
    }

    fn captures(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        Ok(self.with_cache(|cache| {
            let slots = self.automata.captures(cache, search, dead_ends);
            slots.map(|slots| report(Groups::Slots(&self.automata.program.groups, slots))).is_some()
        }))
    }

    fn usage(&self) -> Usage {
        Usage { nfa_fallbacks: self.automata.fallbacks.load(Ordering::Relaxed), ..Usage::default() }
    }

    fn automata(&self) -> Option<&Automata> {
        Some(&self.automata)
    }
}
