//! Patterns of a list that are compiled into one automaton.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::label_dfa::LabelDfa;
use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::dead_ends::DeadEnds;
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Engine, Search};
use crate::error::Error;
use crate::limits::Limits;
use crate::program::{Program, Purpose, Source};
use crate::syntax::{Ast, GroupUse, Node, NodeId, simplify};

/// How far the label DFA may read in the hope that a match starts right where a search does.
const LONGEST_GUESS: usize = 64;

/// Gathers patterns into one alternation, where each is followed by its label.
pub(super) struct Merger {
    ast: Ast,
    branches: Vec<NodeId>,
}

impl Merger {
    pub fn new(config: &Config) -> Self {
        Self { ast: Ast::new(config.flags, 0), branches: Vec::new() }
    }

    /// The tree must have no back-reference. Its groups are dropped, and it is made greedy.
    pub fn add(&mut self, pattern: usize, tree: &Ast) {
        let (root, body) = (self.ast.append_bare(tree), self.ast.push(Node::Empty, 0..0));
        self.ast.groups = pattern + 1;
        let label = self.ast.push(Node::Group { index: self.ast.groups as u32, body }, 0..0);
        self.branches.push(self.ast.push_concat(&[root, label], 0..0));
    }

    /// `None` if no pattern was added.
    pub fn finish(self, mut config: Config) -> Result<Option<Merged>, Error> {
        let Self { mut ast, branches } = self;
        if branches.is_empty() {
            return Ok(None);
        }
        ast.root = ast.push_alt(&branches, 0..0);
        if let Some(simpler) = simplify(&ast, GroupUse::Labels, &config.limits) {
            ast = simpler;
        }
        config.reports_groups = false;
        if config.engine == Engine::Backtrack {
            config.engine = Engine::Dfa;
        }
        let any = Compiled::from_prepared(b"", Prepared::from_tree(ast.clone(), config, 0)?)?;
        Ok(Some(Merged {
            any,
            len: branches.len(),
            labelled: Source::new(ast, &config.limits, 0)?,
            limits: config.limits,
            program: OnceLock::new(),
            dfas: Pool::new(),
        }))
    }
}

/// Its searches cannot fail, since nothing in it backtracks.
pub(super) struct Merged {
    /// The alternation of the patterns. It finds matches with all of a single pattern's fast
    /// paths, but cannot tell whose they are.
    any: Compiled,
    len: usize,
    labelled: Arc<Source>,
    limits: Limits,
    program: OnceLock<Program>,
    dfas: Pool<LabelDfa>,
}

impl Merged {
    #[inline]
    pub fn is_match(&self, search: &Search<'_>) -> bool {
        self.any.is_match(search).is_ok_and(|found| found)
    }

    #[inline]
    pub fn earliest_end(&self, search: &Search<'_>) -> Option<usize> {
        self.any.earliest_end(search).ok()?
    }

    /// The leftmost-longest match, and the first pattern that has it.
    #[inline]
    pub fn find(
        &self,
        search: &Search<'_>,
        dead_ends: Option<&mut DeadEnds>,
    ) -> Option<(usize, Range<usize>)> {
        self.with_dfa(|dfa, program| {
            // In a lexer, one short pass finds both the token and its rule.
            match dfa.longest(program, search, search.start + LONGEST_GUESS) {
                Ok(Some((pattern, end))) => return Some((pattern, search.start..end)),
                Ok(None) if search.anchored => return None,
                _ => {}
            }
            let Range { start, end } = self.any.find(search, dead_ends).ok()??;
            let (pattern, _) =
                dfa.longest(program, &Search { start, end, ..*search }, end).ok()??;
            Some((pattern, start..end))
        })
    }

    /// Gives `report` each pattern that matches, perhaps more than once. `report` returns whether
    /// the pattern was new to it.
    pub fn for_each_pattern(&self, search: &Search<'_>, mut report: impl FnMut(usize) -> bool) {
        if !self.is_match(search) {
            return;
        }
        let mut unmatched = self.len;
        self.with_dfa(|dfa, program| {
            dfa.for_each_pattern(program, search, |pattern| {
                unmatched -= usize::from(report(pattern));
                unmatched > 0
            });
        });
    }

    pub fn memory_usage(&self) -> usize {
        self.any.usage().memory
            + self.labelled.heap_size()
            + self.program.get().map_or(0, Program::heap_size)
            + self.dfas.peek(LabelDfa::heap_size).unwrap_or(0)
    }

    #[inline(always)]
    fn with_dfa<R>(&self, work: impl FnOnce(&mut LabelDfa, &Program) -> R) -> R {
        let program = self
            .program
            .get_or_init(|| Program::new(&self.labelled, Purpose::Labels, &self.limits));
        self.dfas.with(|| LabelDfa::new(program, self.limits.cache), |dfa| work(dfa, program))
    }
}
