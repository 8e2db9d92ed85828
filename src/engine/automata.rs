//! The programs of a pattern without back-references. Each is compiled when it is first needed.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::Engine;
use super::prefilter::{self, Adaptive};
use super::prepare::Prepared;
use super::stream_cache::SpareCaches;
use super::usage::Usage;
use crate::error::Error;
use crate::program::{Program, Purpose};
use crate::syntax::Shape;

pub(crate) struct Automata {
    pub(super) pattern: Prepared,
    shape: Shape,
    tagged: Arc<Program>,
    untagged: OnceLock<Arc<Program>>,
    reversed: OnceLock<Arc<Program>>,
    nfa_fallbacks: AtomicU64,
    pub(super) spare_stream_caches: SpareCaches,
}

impl Automata {
    pub(super) fn new(pattern: Prepared) -> Result<Self, Error> {
        let Prepared { source, config, pattern_len, .. } = &pattern;
        let tagged = Program::compile(source, Purpose::Search, &config.limits, *pattern_len)?;
        let (untagged, reversed, nfa_fallbacks, spare_stream_caches) = Default::default();
        let tagged = Arc::new(tagged);
        let shape = *source.ast.shape(source.ast.root);
        Ok(Self { pattern, shape, tagged, untagged, reversed, nfa_fallbacks, spare_stream_caches })
    }

    #[inline(always)]
    pub(super) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The program that finds groups.
    #[inline(always)]
    pub(super) fn tagged(&self) -> &Arc<Program> {
        &self.tagged
    }

    /// A leaner program, for finding just where a match is.
    pub(super) fn untagged(&self) -> &Arc<Program> {
        self.untagged.get_or_init(|| {
            let Prepared { config, pattern_len, .. } = &self.pattern;
            let compile = |source| {
                Program::compile(&source, Purpose::Search, &config.limits, *pattern_len).ok()
            };
            let program = self.pattern.without_groups().and_then(compile);
            program.map_or_else(|| Arc::clone(self.tagged()), Arc::new)
        })
    }

    pub(super) fn reversed(&self) -> &Arc<Program> {
        self.reversed.get_or_init(|| Arc::new(self.untagged().reversed()))
    }

    /// A prefilter for one thread, as the choice of engine allows.
    pub(super) fn prefilter(&self) -> Adaptive {
        match self.pattern.config.engine {
            Engine::Nfa | Engine::TaggedDfa => Adaptive::disabled(&self.pattern.source),
            engine => Adaptive::new(&self.pattern.source, engine != Engine::Auto),
        }
    }

    pub(super) fn describe_prefilter(&self) -> String {
        prefilter::describe(&self.pattern.source.ast)
    }

    /// Whether some group cannot be told from the two ends of the match alone.
    #[inline(always)]
    pub(super) fn needs_tagging(&self) -> bool {
        self.shape.has_group && self.tagged().slots > 2
    }

    pub(super) fn describe_groups(&self) -> &'static str {
        if self.needs_tagging() {
            "Groups: found by the tagged DFA"
        } else if self.shape.has_group {
            "Groups: at fixed distances from the ends of the match, so they cost nothing"
        } else {
            "Groups: none"
        }
    }

    #[cold]
    pub(super) fn count_fallback(&self) {
        self.nfa_fallbacks.fetch_add(1, Ordering::Relaxed);
    }

    /// Without the caches of searches, which belong to the strategy.
    pub(super) fn usage(&self) -> Usage {
        let mut programs: Vec<&Arc<Program>> = vec![&self.tagged];
        programs.extend(self.untagged.get().into_iter().chain(self.reversed.get()));
        programs.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let memory: usize = programs.iter().map(|program| size_of_val(&program.insts[..])).sum();
        Usage {
            memory: memory + self.spare_stream_caches.heap_size(),
            steps: 0,
            nfa_fallbacks: self.nfa_fallbacks.load(Ordering::Relaxed),
        }
    }
}
