//! The strategy for one pattern that is a list in disguise: an alternation of many branches.
//!
//! One DFA is the fastest way for as long as it fits its cache. After that, a short text is searched
//! with a list of the branches.

use std::sync::OnceLock;

use super::{Answer, ByAutomata, Carry, Goal, Groups, Report, Search, Span, Strategy, Usage};
use crate::engine::plan::list::{List, ListError, Load};
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::{Config, Engine};
use crate::error::Error;
use crate::instrument::{FastPath, takes, threshold};
use crate::syntax::{Ast, Node, NodeId, Syntax};

pub(crate) struct Branches {
    /// The pattern as one. It also finds the groups, and reads long texts.
    whole: ByAutomata,
    /// Set once the DFA has overflowed; to `None` if a list would be no better.
    list: OnceLock<Option<Box<List>>>,
    /// The pattern's match is then not simply the best of its branches' own.
    has_minimal: bool,
    pattern: Box<[u8]>,
}

fn branches_of<'a>(ast: &'a Ast, config: &Config) -> &'a [NodeId] {
    let root = ast.ungrouped(config.unsurrounded_root(ast));
    if matches!(ast[root], Node::Alt(_)) { ast.children(root) } else { &[] }
}

fn cause(error: ListError) -> Error {
    error.error().clone()
}

impl Branches {
    /// The strategy and the pattern's groups, or `None` for any other kind of pattern.
    pub fn new(pattern: &[u8], config: Config) -> Option<(Self, usize)> {
        let fewest = threshold(16, 2);
        if pattern.len() < 16 * fewest
            || config.flags.syntax != Syntax::Extended
            || !matches!(config.engine, Engine::Auto | Engine::Dfa)
            || memchr::memchr_iter(b'|', pattern).count() < fewest - 1
        {
            return None;
        }
        let ast = config.parse(pattern).ok()?;
        let may_explode =
            branches_of(&ast, &config).len() >= fewest && Load::of(&ast).has_many_loops();
        (may_explode && ast.first_backref().is_none()).then_some(())?;
        let (groups, has_minimal) = (ast.groups, ast.has_minimal());
        let whole = ByAutomata::new(Prepared::from_tree(ast, config, pattern.len()).ok()?);
        // Anchored branches fail early in one DFA, where the filter would read the whole text.
        (!whole.shared.shape.anchored_start).then_some(())?;
        Some((Self { whole, list: OnceLock::new(), has_minimal, pattern: pattern.into() }, groups))
    }

    #[cold]
    fn split(&self) -> Option<Box<List>> {
        let config = Config { reports_groups: false, ..self.whole.shared.pattern.config };
        let ast = config.parse(&self.pattern).ok()?;
        let text_of = |&id: &NodeId| {
            let text = &self.pattern[ast.span(id)];
            let alone = config.parse(text).ok()?;
            // In some dialects, an operator with nothing before it depends on the other branches.
            let [own, meant] = [alone.shape(config.unsurrounded_root(&alone)), ast.shape(id)];
            (own.size == meant.size && own.min_bytes == meant.min_bytes).then_some(text)
        };
        let texts: Option<Vec<_>> = branches_of(&ast, &config).iter().map(text_of).collect();
        let list = List::new(texts?.into_iter(), config).ok()?;
        let is_better = 2 * list.rules_without_literal().len() < list.len();
        (is_better && takes(FastPath::BranchList)).then(|| list.into())
    }

    /// Each search of an iteration filters the rest of its text anew, so that must be short.
    #[inline]
    fn list_for(&self, search: &Search<'_>) -> Option<&List> {
        let has_overflowed = || self.whole.searchers.peek(|own| own.tiers.has_overflowed());
        let is_due = self.list.get().is_some() || has_overflowed() == Some(true);
        (is_due && search.len() <= threshold(1024, 16)).then_some(())?;
        self.list.get_or_init(|| self.split()).as_deref()
    }

    /// An offset in the first line from `start` on that matches. The list is asked a line at a time,
    /// and until there is one, the text is read in pieces between which that can change.
    fn in_first_line(&self, text: &[u8], mut start: usize) -> Answer<usize> {
        let terminator = self.whole.shared.pattern.config.flags.line_terminator;
        while start <= text.len() {
            let has_list = self.list_for(&Search::default()).is_some();
            let from = text.len().min(start + if has_list { 0 } else { threshold(8 << 10, 16) });
            let end = memchr::memchr(terminator, &text[from..]).map_or(text.len(), |it| from + it);
            let piece = &Search::all_of(&text[start..end]);
            let found = match has_list {
                true => self.first_end(piece, Goal::Any)?.and(Some(0)),
                false => self.whole.first_end(piece, Goal::FirstEnd)?,
            };
            if let Some(at) = found {
                return Ok(Some(start + at));
            }
            start = end + 1;
        }
        Ok(None)
    }
}

impl Strategy for Branches {
    fn describe(&self) -> String {
        self.whole.describe()
            + "\nBranches: if the DFA explodes, they are filtered by their literals, as a list's are"
    }

    fn first_end(&self, search: &Search<'_>, goal: Goal) -> Answer<usize> {
        if self.whole.shared.pattern.config.flags.within_lines && goal == Goal::FirstEnd {
            return self.in_first_line(&search.text[..search.end], search.start);
        }
        match self.list_for(search).map(|list| list.is_match(search)).transpose().map_err(cause)? {
            Some(false) => Ok(None),
            Some(true) if goal == Goal::Any => Ok(Some(search.end)),
            _ => self.whole.first_end(search, goal),
        }
    }

    fn find(&self, search: &Search<'_>, carried: Carry<'_>) -> Answer<Span> {
        let Some(list) = self.list_for(search) else { return self.whole.find(search, carried) };
        match list.find(search, &mut Default::default()).map_err(cause)? {
            Some(_) if self.has_minimal => self.whole.find(search, carried),
            hit => Ok(hit.map(|(_, span)| span)),
        }
    }

    fn groups(&self, search: &Search<'_>, carried: Carry<'_>, report: Report<'_>) -> Answer<()> {
        if self.list_for(search).is_none() {
            return self.whole.groups(search, carried, report);
        }
        match self.find(search, carried)? {
            Some(span) if self.whole.shared.shape.has_group => {
                self.whole.groups(&search.within(span), None, report)
            }
            span => Ok(span.map(Groups::only).map(report)),
        }
    }

    fn usage(&self) -> Usage {
        let list = self.list.get().into_iter().flatten().map(|list| list.memory_usage());
        self.whole.usage() + Usage::of(self.pattern.len() + list.sum::<usize>(), 0)
    }

    fn automata(&self) -> Option<&ByAutomata> {
        Some(&self.whole)
    }
}
