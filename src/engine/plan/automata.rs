//! The programs of a pattern without back-references. Each is compiled when it is first needed.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::encoding::Encoding;
use crate::engine::matcher::flat::FlatProgram;
use crate::engine::matcher::kmp::Kmp;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::stream::cache::StreamCache;
use crate::engine::skip::prefilter::{self, Adaptive};
use crate::engine::support::Engine;
use crate::engine::support::pool::Pool;
use crate::engine::support::usage::Usage;
use crate::program::{Program, Purpose, Source};
use crate::syntax::Shape;

pub(crate) struct Automata {
    pub(crate) pattern: Prepared,
    shape: Shape,
    /// Stands in for the forward DFA, if the pattern is a long literal.
    pub(crate) kmp: Option<Kmp>,
    longest_without_loops: OnceLock<usize>,
    tagged: OnceLock<Arc<Program>>,
    untagged: OnceLock<Arc<Program>>,
    reversed: OnceLock<Arc<Program>>,
    flat: OnceLock<Option<FlatProgram>>,
    nfa_fallbacks: AtomicU64,
    pub(crate) stream_caches: Pool<StreamCache>,
}

impl Automata {
    pub(crate) fn new(pattern: Prepared) -> Self {
        let shape = *pattern.source.ast.shape(pattern.source.ast.root);
        let (tagged, untagged, reversed, flat, nfa_fallbacks) = Default::default();
        Self {
            kmp: Kmp::new(&pattern.source),
            longest_without_loops: OnceLock::new(),
            pattern,
            shape,
            tagged,
            untagged,
            reversed,
            flat,
            nfa_fallbacks,
            stream_caches: Pool::new(),
        }
    }

    fn compile(&self, source: &Arc<Source>) -> Arc<Program> {
        Arc::new(Program::new(source, Purpose::Search, &self.pattern.config.limits))
    }

    #[inline(always)]
    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    #[inline(always)]
    pub(crate) fn encoding(&self) -> Encoding {
        self.pattern.config.flags.encoding
    }

    /// The most bytes that a search can read past a thread's start, if the thread takes no loop.
    pub(crate) fn longest_without_loops(&self) -> usize {
        let per_character = if self.encoding() == Encoding::Utf8 { 4 } else { 1 };
        let longest = || per_character * (self.untagged().longest_path() + 1);
        *self.longest_without_loops.get_or_init(longest)
    }

    /// The program that finds groups.
    #[inline(always)]
    pub(crate) fn tagged(&self) -> &Arc<Program> {
        self.tagged.get_or_init(|| self.compile(&self.pattern.source))
    }

    /// A leaner program, for finding just where a match is.
    pub(crate) fn untagged(&self) -> &Arc<Program> {
        self.untagged.get_or_init(|| {
            let source = self.pattern.without_groups();
            source.map_or_else(|| Arc::clone(self.tagged()), |source| self.compile(&source))
        })
    }

    pub(crate) fn reversed(&self) -> &Arc<Program> {
        self.reversed.get_or_init(|| Arc::new(self.untagged().reversed()))
    }

    /// `None` unless the pattern is flat.
    #[inline(always)]
    pub(crate) fn flat(&self) -> Option<&FlatProgram> {
        self.flat.get_or_init(|| FlatProgram::new(&self.pattern.source.ast)).as_ref()
    }

    /// A prefilter for one thread, as the choice of engine allows.
    #[inline(never)]
    pub(crate) fn prefilter(&self) -> Adaptive {
        match self.pattern.config.engine {
            Engine::Nfa | Engine::TaggedDfa => Adaptive::disabled(&self.pattern.source),
            engine => Adaptive::new(&self.pattern.source, engine != Engine::Auto),
        }
    }

    pub(crate) fn describe_prefilter(&self) -> String {
        prefilter::describe(&self.pattern.source.ast)
    }

    /// Whether some group cannot be told from the two ends of the match alone.
    #[inline(always)]
    pub(crate) fn needs_tagging(&self) -> bool {
        self.shape.has_group && self.tagged().slots > 2
    }

    pub(crate) fn describe_groups(&self) -> &'static str {
        if self.needs_tagging() && self.flat().is_some() {
            "Groups: found a whole piece at a time, as the pattern is flat; else by the tagged DFA"
        } else if self.needs_tagging() {
            "Groups: found by the tagged DFA"
        } else if self.shape.has_group {
            "Groups: at fixed distances from the ends of the match, so they cost nothing"
        } else {
            "Groups: none"
        }
    }

    #[cold]
    pub(crate) fn count_fallback(&self) {
        self.nfa_fallbacks.fetch_add(1, Ordering::Relaxed);
    }

    /// Without the caches of searches, which belong to the strategy.
    pub(crate) fn usage(&self) -> Usage {
        let mut programs: Vec<&Arc<Program>> = [&self.tagged, &self.untagged, &self.reversed]
            .into_iter()
            .flat_map(OnceLock::get)
            .collect();
        programs.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let mut sources = vec![&self.pattern.source];
        sources.extend(programs.iter().map(|program| &program.source));
        sources.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let memory = programs.iter().map(|program| program.heap_size()).sum::<usize>()
            + self.flat.get().into_iter().flatten().map(FlatProgram::heap_size).sum::<usize>()
            + self.kmp.as_ref().map_or(0, Kmp::heap_size)
            + sources.iter().map(|source| source.heap_size()).sum::<usize>();
        Usage {
            memory: memory + self.stream_caches.heap_size(StreamCache::heap_size),
            steps: 0,
            nfa_fallbacks: self.nfa_fallbacks.load(Ordering::Relaxed),
        }
    }
}
