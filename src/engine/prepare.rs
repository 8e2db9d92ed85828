//! From a pattern's text to the tree that a plan is made for.

use std::ops::Range;
use std::sync::Arc;

use super::Config;
use crate::error::Error;
use crate::program::{Program, Source};
use crate::syntax::{parse, simplify};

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
    pub fn new(pattern: &[u8], config: Config) -> Result<Self, Error> {
        let (limits, pattern_len) = (&config.limits, pattern.len());
        let ast = parse(pattern, config.flags, limits)?;
        let (written_groups, first_backref) = (ast.groups, ast.first_backref());
        if config.reports_groups && first_backref.is_none() {
            Program::check_early(&ast, limits, pattern_len)?;
        }
        let ast = simplify(ast, config.reports_groups || first_backref.is_some());
        let source = Source::new(ast, limits, pattern_len)?;
        Ok(Self { source, config, pattern_len, written_groups, first_backref })
    }

    /// The same pattern for searches that want no group, which lets more of it be merged. `None`
    /// if that would change nothing, or would pass a limit.
    pub fn without_groups(&self) -> Option<Arc<Source>> {
        if self.source.ast.groups == 0 {
            return None;
        }
        let ast = simplify(self.source.ast.clone(), false);
        Source::new(ast, &self.config.limits, self.pattern_len).ok()
    }
}
