//! The programs of a pattern without back-references. Each is compiled when it is first needed.

use std::sync::atomic::Ordering;
use std::sync::{Arc, OnceLock};

use crate::encoding::Encoding;
use crate::engine::matcher::flat::FlatProgram;
use crate::engine::matcher::kmp::Kmp;
use crate::engine::plan::prepare::Prepared;
use crate::engine::skip::precheck::first_bytes;
use crate::engine::skip::prefilter;
use crate::engine::support::Engine;
use crate::engine::support::usage::Usage;
use crate::engine::vector::ByteSet;
use crate::instrument::{FastPath, takes};
use crate::program::{Program, Purpose, Source};
use crate::syntax::{Ast, Node, Repeat, Shape};

/// How a match is found, unless the search is anchored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    /// The prefilter proposes, and a DFA reads on from left to right.
    Forward,
    /// Every search is anchored, as every match starts at the start of the text.
    FromStart,
    /// Reverse anchored: a DFA of the reversed pattern reads from the end of the text.
    FromEnd,
    /// Like `Forward`, with the Knuth-Morris-Pratt automaton in the DFA's place.
    LongLiteral,
    /// The tagged NFA or the tagged DFA, with nothing to speed it up.
    OneTier,
}

pub(crate) struct Automata {
    pub pattern: Prepared,
    pub shape: Shape,
    pub(super) route: Route,
    pub(super) kmp: Option<Kmp>,
    longest_without_loops: OnceLock<usize>,
    first_bytes: OnceLock<ByteSet>,
    tagged: OnceLock<Arc<Program>>,
    untagged: OnceLock<Arc<Program>>,
    reversed: OnceLock<Arc<Program>>,
    flat: OnceLock<Option<FlatProgram>>,
}

/// A `.*` takes a DFA that reads backwards through the whole text.
fn has_loop_over_anything(ast: &Ast) -> bool {
    ast.nodes().any(|node| {
        let Node::Repeat(Repeat { body, max: None, .. }) = node else { return false };
        // In some dialects, `.` leaves out NUL.
        matches!(ast[ast.ungrouped(body)], Node::Set(set) if ast[set].ascii_bits() | 1 == u128::MAX)
    })
}

impl Automata {
    pub fn new(pattern: Prepared) -> Self {
        let (ast, mut kmp) = (&pattern.source.ast, None);
        let shape = *ast.shape(ast.root);
        let suits_end = || shape.anchored_end && !has_loop_over_anything(ast);
        let route = match pattern.config.engine {
            Engine::Nfa | Engine::TaggedDfa => Route::OneTier,
            _ if shape.anchored_start => Route::FromStart,
            _ if suits_end() && takes(FastPath::FromEnd) => Route::FromEnd,
            _ => {
                kmp = Kmp::new(&pattern.source);
                if kmp.is_some() { Route::LongLiteral } else { Route::Forward }
            }
        };
        Self {
            pattern,
            shape,
            route,
            kmp,
            longest_without_loops: OnceLock::new(),
            first_bytes: OnceLock::new(),
            tagged: OnceLock::new(),
            untagged: OnceLock::new(),
            reversed: OnceLock::new(),
            flat: OnceLock::new(),
        }
    }

    fn compile(&self, source: &Arc<Source>) -> Arc<Program> {
        Arc::new(Program::new(source, Purpose::Search, &self.pattern.config.limits))
    }

    #[inline(always)]
    pub fn encoding(&self) -> Encoding {
        self.pattern.config.flags.encoding
    }

    pub(super) fn cache_limit(&self) -> usize {
        self.pattern.config.limits.cache
    }

    /// The most bytes that a search can read past a thread's start, if the thread takes no loop.
    pub(super) fn longest_without_loops(&self) -> usize {
        let per_character = if self.encoding() == Encoding::Utf8 { 4 } else { 1 };
        let longest = || per_character * (self.untagged().longest_path() + 1);
        *self.longest_without_loops.get_or_init(longest)
    }

    /// The bytes before which a match can start.
    #[inline(always)]
    pub(super) fn first_bytes(&self) -> &ByteSet {
        self.first_bytes.get_or_init(|| {
            let starts = first_bytes(&self.pattern.source.ast);
            ByteSet::from_fn(|byte| self.shape.can_be_empty() || starts[usize::from(byte)])
        })
    }

    /// The program that finds groups.
    #[inline(always)]
    pub fn tagged(&self) -> &Arc<Program> {
        self.tagged.get_or_init(|| self.compile(&self.pattern.source))
    }

    /// A leaner program, for finding just where a match is.
    pub(super) fn untagged(&self) -> &Arc<Program> {
        self.untagged.get_or_init(|| {
            let source = self.pattern.without_groups();
            source.map_or_else(|| Arc::clone(self.tagged()), |source| self.compile(&source))
        })
    }

    pub(super) fn reversed(&self) -> &Arc<Program> {
        self.reversed.get_or_init(|| Arc::new(self.untagged().reversed()))
    }

    /// `None` unless the pattern is flat.
    #[inline(always)]
    pub(super) fn flat(&self) -> Option<&FlatProgram> {
        self.flat.get_or_init(|| FlatProgram::new(&self.pattern.source.ast)).as_ref()
    }

    /// Whether some group cannot be told from the two ends of the match alone.
    #[inline(always)]
    pub(super) fn needs_tagging(&self) -> bool {
        self.shape.has_group && self.tagged().slots > 2
    }

    pub fn describe(&self) -> String {
        let how = match (self.route, self.pattern.config.engine) {
            (Route::OneTier, engine) => {
                let tier = if engine == Engine::Nfa { "tagged NFA" } else { "tagged DFA" };
                return format!(
                    "Strategy: {tier} alone, as the choice of engine demands.\nPrefilter: none"
                );
            }
            (Route::FromStart, _) => {
                "from the start. A lazy DFA runs once, at the start of the text. Where it keeps \
                 failing late, the prefilter first checks that the text could match"
            }
            (Route::FromEnd, _) => {
                "from the end. A lazy DFA reads backwards, only as far as a match could reach. \
                 Where it keeps failing late, the prefilter first checks that the text could match"
            }
            (Route::Forward, _) => {
                "forward scan. A lazy DFA reads from left to right wherever a match could be"
            }
            (Route::LongLiteral, _) => {
                "forward scan. A Knuth-Morris-Pratt automaton reads wherever a match could be"
            }
        };
        let groups = if self.needs_tagging() && self.flat().is_some() {
            "found a whole piece at a time, as the pattern is flat; else by the tagged DFA"
        } else if self.needs_tagging() {
            "found by the tagged DFA"
        } else if self.shape.has_group {
            "at fixed distances from the ends of the match, so they cost nothing"
        } else {
            "none"
        };
        let prefilter = prefilter::describe(&self.pattern.source.ast);
        format!("Strategy: {how}.\n{prefilter}\nGroups: {groups}")
    }

    pub fn usage(&self) -> Usage {
        let programs = [&self.tagged, &self.untagged, &self.reversed].map(OnceLock::get);
        let mut programs: Vec<&Arc<Program>> = programs.into_iter().flatten().collect();
        programs.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let mut sources = vec![&self.pattern.source];
        sources.extend(programs.iter().map(|program| &program.source));
        sources.dedup_by(|a, b| Arc::ptr_eq(a, b));
        let memory = size_of::<Self>()
            + programs.iter().map(|program| program.heap_size()).sum::<usize>()
            + self.flat.get().into_iter().flatten().map(FlatProgram::heap_size).sum::<usize>()
            + self.kmp.as_ref().map_or(0, Kmp::heap_size)
            + sources.iter().map(|source| source.heap_size()).sum::<usize>();
        let fallbacks =
            programs.iter().map(|program| program.nfa_fallbacks.load(Ordering::Relaxed));
        Usage { memory, steps: 0, nfa_fallbacks: fallbacks.sum() }
    }
}
