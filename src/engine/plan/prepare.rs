//! From a pattern's text to the tree that a plan is made for.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::support::{Config, Engine};
use crate::error::Error;
use crate::program::{Program, Purpose, Source};
use crate::syntax::{Ast, GroupUse, simplify};

pub(crate) struct Prepared {
    pub source: Arc<Source>,
    pub config: Config,
    /// The length of the pattern's text, which an error that blames the whole pattern spans.
    pub pattern_len: usize,
    /// Parenthesised groups in the pattern, whether or not they are reported.
    pub written_groups: usize,
    pub first_backref: Option<Range<usize>>,
}

impl Prepared {
    /// Every refusal is made here, so a program for `source` can be compiled at any later time.
    pub fn new(pattern: &[u8], config: Config) -> Result<Self, Error> {
        Self::from_tree(config.parse(pattern)?, config, pattern.len())
    }

    pub fn from_tree(mut ast: Ast, config: Config, pattern_len: usize) -> Result<Self, Error> {
        let limits = &config.limits;
        let (written_groups, first_backref) = (ast.groups, ast.first_backref());
        let needs_spans = config.reports_groups || first_backref.is_some();
        let groups = if needs_spans { GroupUse::Spans } else { GroupUse::None };
        if let Some(simpler) = simplify(&ast, groups, limits) {
            ast = simpler;
        }
        let source = Source::new(ast, limits, pattern_len)?;
        if first_backref.is_none() && config.engine != Engine::Backtrack {
            Program::check(&source, Purpose::Search, limits, pattern_len)?;
        }
        Ok(Self { source, config, pattern_len, written_groups, first_backref })
    }

    /// The same pattern for searches that want no group, which lets more of it be merged. `None`
    /// if that would change nothing, or would pass a limit.
    pub fn without_groups(&self) -> Option<Arc<Source>> {
        if self.source.ast.groups == 0 {
            return None;
        }
        let ast = simplify(&self.source.ast, GroupUse::None, &self.config.limits)?;
        Source::new(ast, &self.config.limits, self.pattern_len).ok()
    }
}
