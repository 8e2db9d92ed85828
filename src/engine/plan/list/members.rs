//! The rules of a list, each by itself. One is compiled when a text first needs it, as most never do.

use std::ops::Range;
use std::sync::OnceLock;

use super::error::ListError;
use super::heap_size_of;
use crate::engine::matcher::dictionary::{Dictionary, DictionaryBuilder, Window};
use crate::engine::matcher::wildcard::Wildcard;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::{Config, Engine, Search};
use crate::error::Error;
use crate::program::{PlainText, only_literal};
use crate::syntax::{Ast, Look, Node, essence};

/// However long a list is, each of its rules may cache this much if the limit allows, and more for
/// each of its nodes.
const SMALLEST_CACHE: usize = 256 << 10;
const CACHE_PER_NODE: usize = 4 << 10;

/// A longer text is not checked for being one line, as a match may need far less of it read.
const LONGEST_LINE: usize = 4096;

/// The rules divide the cache limit among them, and so do the bundles.
pub(super) fn cache_share(cache: usize, sharers: usize, nodes: usize) -> usize {
    (cache / sharers.max(1))
        .max(cache.min(CACHE_PER_NODE.saturating_mul(nodes).max(SMALLEST_CACHE)))
}

struct Member {
    text_end: usize,
    written_groups: u32,
    is_long_literal: bool,
    forms: OnceLock<Box<Forms>>,
}

#[derive(Default)]
struct Forms {
    whole: OnceLock<Result<Box<Compiled>, Error>>,
    /// Only what decides whether the rule matches. In a list for lines it is for a single line,
    /// where `^` and `$` tie it to the ends of the text.
    essence: OnceLock<Option<Box<Compiled>>>,
    shortcut: OnceLock<Option<Shortcut>>,
}

/// A way to search without an automaton.
enum Shortcut {
    Wildcard(Wildcard),
    LongLiteral(Box<Dictionary>),
}

/// What the searches for one rule or bundle tell each other in an iteration.
#[derive(Default)]
pub(super) struct Memory {
    pub carried: Carried,
    window: Window,
}

pub(super) struct ListMembers {
    texts: Vec<u8>,
    members: Vec<Member>,
    config: Config,
}

impl ListMembers {
    pub fn new(patterns: impl Iterator<Item: AsRef<[u8]>>, config: Config) -> Self {
        let (mut texts, mut members) = (Vec::new(), Vec::with_capacity(patterns.size_hint().0));
        for pattern in patterns {
            texts.extend(pattern.as_ref());
            members.push(Member {
                text_end: texts.len(),
                written_groups: 0,
                is_long_literal: false,
                forms: OnceLock::new(),
            });
        }
        texts.shrink_to_fit();
        members.shrink_to_fit();
        Self { texts, members, config }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn text(&self, rule: usize) -> &[u8] {
        let start = rule.checked_sub(1).map_or(0, |before| self.members[before].text_end);
        &self.texts[start..self.members[rule].text_end]
    }

    pub fn tree(&self, rule: usize) -> Result<Ast, ListError> {
        self.config.parse(self.text(rule)).map_err(|error| ListError::new(rule, error))
    }

    /// The literal that a rule's tree is, between the assertions that the options add.
    pub fn literal_in(&self, ast: &Ast) -> Option<Vec<u8>> {
        only_literal(ast, self.config.unsurrounded_root(ast))
    }

    pub fn set_written_groups(&mut self, rule: usize, groups: usize) {
        self.members[rule].written_groups = groups as u32;
    }

    pub fn set_long_literal(&mut self, rule: usize) {
        self.members[rule].is_long_literal = true;
    }

    /// How many groups a match of the rule reports, with group 0.
    #[inline]
    pub fn reported_groups(&self, rule: usize) -> usize {
        if self.config.reports_groups { self.members[rule].written_groups as usize + 1 } else { 1 }
    }

    fn config_for(&self, size: usize) -> Config {
        let mut config = self.config;
        config.limits.cache = cache_share(config.limits.cache, self.len(), size);
        config
    }

    #[inline(always)]
    fn forms(&self, rule: usize) -> &Forms {
        self.members[rule].forms.get_or_init(Box::default)
    }

    /// Runs a search with one rule alone, and blames that rule if it fails.
    #[inline(always)]
    pub fn search<R>(
        &self,
        rule: usize,
        search: impl FnOnce(&Compiled) -> Result<R, Error>,
    ) -> Result<R, ListError> {
        search(self.whole(rule)?).map_err(|error| ListError::new(rule, error))
    }

    #[inline]
    pub fn whole(&self, rule: usize) -> Result<&Compiled, ListError> {
        let compile =
            || Compiled::new(self.text(rule), self.config_for(self.text(rule).len())).map(Box::new);
        let compiled = self.forms(rule).whole.get_or_init(compile);
        compiled.as_deref().map_err(|error| ListError::new(rule, error.clone()))
    }

    #[inline]
    fn shortcut(&self, rule: usize) -> Option<&Shortcut> {
        self.forms(rule).shortcut.get_or_init(|| self.compile_shortcut(rule)).as_ref()
    }

    #[cold]
    fn compile_shortcut(&self, rule: usize) -> Option<Shortcut> {
        if self.members[rule].is_long_literal {
            let plain = PlainText::new(self.config.flags).literal(self.text(rule)).map(Vec::from);
            let mut builder = DictionaryBuilder::new(self.config);
            builder.add(rule, &plain.or_else(|| self.literal_in(&self.tree(rule).ok()?))?);
            return Some(Shortcut::LongLiteral(
                builder.finish(Default::default(), usize::MAX)?.into(),
            ));
        }
        let essence = self.essential_tree(rule)?;
        let wildcard = Wildcard::new(&essence).filter(|_| self.config.engine == Engine::Auto);
        if wildcard.is_none() {
            self.forms(rule).essence.get_or_init(|| self.compile_essence(essence));
        }
        wildcard.map(Shortcut::Wildcard)
    }

    fn essential_tree(&self, rule: usize) -> Option<Ast> {
        // A list's only rule has been compiled whole already, perhaps without a tree.
        let ast = (self.len() > 1).then(|| self.tree(rule).ok())??;
        ast.first_backref().is_none().then(|| essence(&ast, &self.config.limits))
    }

    fn compile_essence(&self, tree: Ast) -> Option<Box<Compiled>> {
        let config = self.config_for(tree.shape(tree.root).size as usize);
        let for_one_line = |ast: &mut Ast, node| match node {
            Node::Look(Look::LineStart) => Some(ast.push(Node::Look(Look::Start), 0..0)),
            Node::Look(Look::LineEnd) => Some(ast.push(Node::Look(Look::End), 0..0)),
            _ => None,
        };
        let tree = if config.flags.within_lines { tree.rewritten(for_one_line) } else { tree };
        compile_bare(tree, config).ok().map(Box::new)
    }

    #[inline]
    fn essence(&self, rule: usize) -> Result<&Compiled, ListError> {
        let compile = || self.compile_essence(self.essential_tree(rule)?);
        self.forms(rule)
            .essence
            .get_or_init(compile)
            .as_deref()
            .map_or_else(|| self.whole(rule), Ok)
    }

    #[inline]
    pub fn is_match(&self, rule: usize, search: &Search<'_>) -> Result<bool, ListError> {
        let verdict = self.shortcut(rule).and_then(|shortcut| match shortcut {
            Shortcut::Wildcard(wildcard) => wildcard.is_match(search),
            Shortcut::LongLiteral(literal) => {
                Some(literal.find_only(search, &mut Window::default()).is_some())
            }
        });
        if let Some(verdict) = verdict {
            return Ok(verdict);
        }
        let (flags, text) = (&self.config.flags, search.text);
        let is_one_line =
            || text.len() <= LONGEST_LINE && memchr::memchr(flags.line_terminator, text).is_none();
        let will_do = !search.anchored && (!flags.within_lines || is_one_line());
        let compiled = if will_do { self.essence(rule)? } else { self.whole(rule)? };
        compiled.is_match(search).map_err(|error| ListError::new(rule, error))
    }

    /// An offset in the first line that has a match.
    #[inline]
    pub fn in_first_line(
        &self,
        rule: usize,
        search: &Search<'_>,
    ) -> Result<Option<usize>, ListError> {
        if self.members[rule].is_long_literal {
            return Ok(self.find(rule, search, &mut Memory::default())?.map(|span| span.end));
        }
        self.search(rule, |compiled| compiled.earliest_end(search))
    }

    #[inline]
    pub fn find(
        &self,
        rule: usize,
        search: &Search<'_>,
        memory: &mut Memory,
    ) -> Result<Option<Range<usize>>, ListError> {
        if self.members[rule].is_long_literal {
            if let Some(Shortcut::LongLiteral(literal)) = self.shortcut(rule) {
                return Ok(literal.find_only(search, &mut memory.window));
            }
        }
        self.search(rule, |compiled| compiled.find(search, Some(&mut memory.carried)))
    }

    pub fn memory_usage(&self) -> usize {
        let of_forms = |forms: &Forms| {
            let whole = forms.whole.get().into_iter().flatten();
            let compiled = whole.chain(forms.essence.get().into_iter().flatten());
            let shortcut = match forms.shortcut.get() {
                Some(Some(Shortcut::Wildcard(wildcard))) => wildcard.heap_size(),
                Some(Some(Shortcut::LongLiteral(literal))) => {
                    size_of::<Dictionary>() + literal.heap_size()
                }
                _ => 0,
            };
            size_of::<Forms>() + shortcut + compiled.map(|form| form.usage().memory).sum::<usize>()
        };
        let forms = self.members.iter().filter_map(|member| member.forms.get());
        heap_size_of(&self.texts)
            + heap_size_of(&self.members)
            + forms.map(|forms| of_forms(forms)).sum::<usize>()
    }
}

/// Compiles a tree that has no back-reference for searches that want no group and cannot fail.
pub(super) fn compile_bare(ast: Ast, mut config: Config) -> Result<Compiled, Error> {
    config.reports_groups = false;
    if config.engine == Engine::Backtrack {
        config.engine = Engine::Dfa;
    }
    Compiled::from_prepared(b"", Prepared::from_tree(ast, config, 0)?)
}
