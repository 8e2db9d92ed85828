//! Rules of one kind that are searched for as one alternation.

use std::sync::{Arc, OnceLock};

use super::error::ListError;
use super::members::ListMembers;
use super::rule::Kind;
use super::{Hit, heap_size_of};
use crate::engine::matcher::dfa::LabelDfa;
use crate::engine::plan::carried::Carried;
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
    any: OnceLock<Result<Box<Compiled>, Error>>,
    /// The same without `$`, which a buffer's CRs would keep from matching.
    before_cr: OnceLock<Option<Box<Compiled>>>,
    /// Each rule is followed by its label, which is its index plus one.
    labelled: OnceLock<Result<Arc<Program>, Error>>,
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
        let compile = || Compiled::bare(self.tree(members, false)?, self.config);
        self.any.get_or_init(compile).as_deref().map_err(blame_list)
    }

    #[inline(always)]
    fn with_labels<R>(
        &self,
        members: &ListMembers,
        work: impl FnOnce(&mut LabelDfa) -> Result<R, ListError>,
    ) -> Result<R, ListError> {
        let limits = &self.config.limits;
        let compile = || {
            let ast = self.tree(members, true)?;
            let ast = simplify(&ast, GroupUse::Labels, limits).unwrap_or(ast);
            Ok(Arc::new(Program::new(&Source::new(ast, limits, 0)?, Purpose::Labels, limits)))
        };
        let program = self.labelled.get_or_init(compile).as_ref().map_err(blame_list)?;
        self.dfas.with(|| LabelDfa::new(program, limits.cache), work)
    }

    #[inline]
    pub fn is_match(&self, members: &ListMembers, search: &Search<'_>) -> Result<bool, ListError> {
        match self.rules[..] {
            [only] => members.is_match(only as usize, search),
            _ if self.kind == Kind::BackReference => self.any_rule(members, search, &mut |_| true),
            _ => Ok(self.any(members)?.is_match(search) == Ok(true)),
        }
    }

    /// Gives `stops` each rule that matches, in order, until it returns `true`. Returns whether it did.
    pub fn any_rule(
        &self,
        members: &ListMembers,
        search: &Search<'_>,
        stops: &mut dyn FnMut(usize) -> bool,
    ) -> Result<bool, ListError> {
        if let [only] = self.rules[..] {
            return Ok(members.is_match(only as usize, search)? && stops(only as usize));
        } else if self.any(members)?.is_match(search) != Ok(true) {
            return Ok(false);
        }
        self.with_labels(members, |dfa| {
            for &label in dfa.labels(search, self.rules.len()) {
                let rule = label as usize - 1;
                let matches = self.kind != Kind::BackReference || members.is_match(rule, search)?;
                if matches && stops(rule) {
                    return Ok(true);
                }
            }
            Ok(false)
        })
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
                return members.search(only as usize, |compiled| compiled.earliest_end(search));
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
            Compiled::bare(tree, self.config).ok()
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
        carried: &mut Carried,
    ) -> Result<Option<Hit>, ListError> {
        debug_assert!(self.finds_spans());
        if let [only] = self.rules[..] {
            return members.find(only as usize, search, carried);
        }
        let guess_end = match search.start + LONGEST_GUESS {
            end if end >= search.end => usize::MAX,
            end => self.config.flags.encoding.boundaries_around(search.text, end).1,
        };
        self.with_labels(members, |dfa| {
            // In a lexer, one short pass finds both the token and its rule.
            match dfa.longest(search, guess_end) {
                Ok(Some((rule, end))) => return Ok(Some((rule, search.start..end))),
                Ok(None) if search.anchored => return Ok(None),
                _ => {}
            }
            let span = self.any(members)?.find(search, Some(carried)).unwrap_or_default();
            Ok(span.and_then(|span| {
                Some((dfa.longest(&search.within(span.clone()), usize::MAX).ok()??.0, span))
            }))
        })
    }

    pub fn heap_size(&self) -> usize {
        let any = self.any.get().into_iter().flatten();
        let any = any.chain(self.before_cr.get().into_iter().flatten()).map(|it| it.usage().memory);
        let labelled = self.labelled.get().into_iter().flatten();
        let labelled = labelled.map(|program| program.heap_size() + program.source.heap_size());
        heap_size_of(&self.rules)
            + any.chain(labelled).sum::<usize>()
            + self.dfas.heap_size(LabelDfa::heap_size)
    }
}
