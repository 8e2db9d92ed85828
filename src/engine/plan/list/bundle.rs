//! Rules of one kind that are searched for as one alternation.

use std::ops::Range;
use std::sync::OnceLock;

use super::error::ListError;
use super::members::{ListMembers, Memory, compile_bare};
use super::rule::Kind;
use super::{Hit, heap_size_of};
use crate::engine::matcher::dfa::LabelDfa;
use crate::engine::plan::compiled::Compiled;
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Search};
use crate::error::Error;
use crate::limits::LARGEST_SIZE;
use crate::program::{Program, Purpose, Source};
use crate::syntax::{Ast, GroupUse, Look, Node, loosen, simplify};

/// How far the label DFA may read in the hope that a match starts right where a search does.
const LONGEST_GUESS: usize = 64;

/// In the alternation every repetition is greedy, and a back-reference is loosened. It thus matches
/// wherever a rule does, and for `Kind::Greedy` it has the very same matches.
pub(super) struct Bundle {
    pub kind: Kind,
    pub rules: Vec<u32>,
    config: Config,
    /// It has all of a single pattern's fast paths, but cannot tell whose a match is.
    any: OnceLock<Result<Compiled, Error>>,
    /// The same without `$`, which a buffer's CRs would keep from matching.
    before_cr: OnceLock<Option<Box<Compiled>>>,
    /// Each rule is followed by its label, which is its index plus one.
    labelled: OnceLock<Result<Program, Error>>,
    dfas: Pool<LabelDfa>,
}

fn blame_list(error: &Error) -> ListError {
    ListError::new(None, error.clone())
}

impl Bundle {
    pub fn new(kind: Kind, rules: Vec<u32>, mut config: Config) -> Self {
        // Each rule has passed the limits, and their number is bounded by their load.
        (config.limits.size, config.limits.thread_memory) = (LARGEST_SIZE / 4, usize::MAX);
        let (any, before_cr, labelled) = Default::default();
        Self { kind, rules, config, any, before_cr, labelled, dfas: Pool::new() }
    }

    /// The alternation, where each rule may end in an empty group as its label.
    fn tree(&self, members: &ListMembers, is_labelled: bool) -> Result<Ast, Error> {
        let (mut ast, mut branches) = (Ast::new(self.config.flags, 0), Vec::new());
        for &rule in &self.rules {
            let tree = self.config.parse(members.text(rule as usize))?;
            let tree = if self.kind == Kind::BackReference { loosen(&tree) } else { tree };
            let mut branch = ast.append_bare(&tree);
            if is_labelled {
                ast.groups = rule as usize + 1;
                let body = ast.push(Node::Empty, 0..0);
                let label = ast.push(Node::Group { index: rule + 1, body }, 0..0);
                branch = ast.push_concat(&[branch, label], 0..0);
            }
            branches.push(branch);
        }
        ast.root = ast.push_alt(&branches, 0..0);
        Ok(ast)
    }

    #[inline]
    fn any(&self, members: &ListMembers) -> Result<&Compiled, ListError> {
        let compile = || compile_bare(self.tree(members, false)?, self.config);
        self.any.get_or_init(compile).as_ref().map_err(blame_list)
    }

    #[inline]
    fn labelled(&self, members: &ListMembers) -> Result<&Program, ListError> {
        let compile = || {
            let (ast, limits) = (self.tree(members, true)?, &self.config.limits);
            let ast = simplify(&ast, GroupUse::Labels, limits).unwrap_or(ast);
            Ok(Program::new(&Source::new(ast, limits, 0)?, Purpose::Labels, limits))
        };
        self.labelled.get_or_init(compile).as_ref().map_err(blame_list)
    }

    #[inline(always)]
    fn with_dfa<R>(&self, program: &Program, work: impl FnOnce(&mut LabelDfa) -> R) -> R {
        self.dfas.with(|| LabelDfa::new(program, self.config.limits.cache), work)
    }

    #[inline]
    pub fn is_match(&self, members: &ListMembers, search: &Search<'_>) -> Result<bool, ListError> {
        match self.rules[..] {
            [only] => members.is_match(only as usize, search),
            _ if self.kind == Kind::BackReference => {
                let mut has_matched = false;
                self.for_each_rule(members, search, &mut |_| {
                    has_matched = true;
                    false
                })?;
                Ok(has_matched)
            }
            _ => Ok(self.any(members)?.is_match(search).is_ok_and(|found| found)),
        }
    }

    /// Gives `report` each rule that matches, once, for as long as it returns `true`.
    pub fn for_each_rule(
        &self,
        members: &ListMembers,
        search: &Search<'_>,
        report: &mut dyn FnMut(usize) -> bool,
    ) -> Result<(), ListError> {
        if let [only] = self.rules[..] {
            if members.is_match(only as usize, search)? {
                report(only as usize);
            }
        } else if self.any(members)?.is_match(search).is_ok_and(|found| found) {
            let program = self.labelled(members)?;
            self.with_dfa(program, |dfa| {
                for &label in dfa.labels(program, search, self.rules.len()) {
                    let rule = label as usize - 1;
                    let matches =
                        self.kind != Kind::BackReference || members.is_match(rule, search)?;
                    if matches && !report(rule) {
                        break;
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// In a buffer of lines, an offset in the first line that may match. Unless the bundle has
    /// back-references or lines end in CRLF, that line does match.
    #[inline]
    pub fn in_first_line(
        &self,
        members: &ListMembers,
        search: &Search<'_>,
    ) -> Result<Option<usize>, ListError> {
        let compiled = match self.rules[..] {
            _ if self.config.crlf => match self.before_cr(members) {
                Some(compiled) => compiled,
                None => return Ok(Some(search.start)),
            },
            [only] if self.kind != Kind::BackReference => {
                return members.in_first_line(only as usize, search);
            }
            _ => self.any(members)?,
        };
        Ok(compiled.earliest_end(search).unwrap_or_default())
    }

    /// `None` for a rule that is better off with no tree.
    fn before_cr(&self, members: &ListMembers) -> Option<&Compiled> {
        let compile = || {
            let is_short = |&rule: &u32| members.text(rule as usize).len() <= 4096;
            let tree = self.rules.iter().all(is_short).then(|| self.tree(members, false))?.ok()?;
            let tree = tree.rewritten(|ast, node| {
                matches!(node, Node::Look(Look::LineEnd)).then(|| ast.push(Node::Empty, 0..0))
            });
            compile_bare(tree, self.config).ok().map(Box::new)
        };
        self.before_cr.get_or_init(compile).as_deref()
    }

    /// Whether `find` can tell the match of the rules together.
    pub fn finds_spans(&self) -> bool {
        self.kind == Kind::Greedy || self.rules.len() == 1
    }

    /// The leftmost-longest match, and the first rule that has it.
    #[inline]
    pub fn find(
        &self,
        members: &ListMembers,
        search: &Search<'_>,
        memory: &mut Memory,
    ) -> Result<Option<Hit>, ListError> {
        debug_assert!(self.finds_spans());
        if let [only] = self.rules[..] {
            return Ok(members
                .find(only as usize, search, memory)?
                .map(|span| (only as usize, span)));
        }
        let program = self.labelled(members)?;
        self.with_dfa(program, |dfa| {
            // In a lexer, one short pass finds both the token and its rule.
            match dfa.longest(program, search, search.start + LONGEST_GUESS) {
                Ok(Some((rule, end))) => return Ok(Some((rule, search.start..end))),
                Ok(None) if search.anchored => return Ok(None),
                _ => {}
            }
            let span = self.any(members)?.find(search, Some(&mut memory.carried));
            Ok(span.unwrap_or_default().and_then(|Range { start, end }| {
                let (rule, _) =
                    dfa.longest(program, &Search { start, end, ..*search }, end).ok()??;
                Some((rule, start..end))
            }))
        })
    }

    pub fn heap_size(&self) -> usize {
        let any = self
            .any
            .get()
            .into_iter()
            .flatten()
            .map(|any| any.usage().memory - size_of::<Compiled>());
        let before_cr = self.before_cr.get().into_iter().flatten().map(|any| any.usage().memory);
        let labelled = self.labelled.get().into_iter().flatten();
        let labelled = labelled.map(|program| program.heap_size() + program.source.heap_size());
        heap_size_of(&self.rules)
            + any.chain(before_cr).chain(labelled).sum::<usize>()
            + self.dfas.heap_size(LabelDfa::heap_size)
    }
}
