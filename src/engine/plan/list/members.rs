//! The rules of a list, each by itself. One is compiled when a text first needs it, as most never do.

use std::sync::OnceLock;

use super::error::ListError;
use super::{Hit, heap_size_of};
use crate::engine::matcher::wildcard::Wildcard;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::compiled::Compiled;
use crate::engine::support::{Config, Engine, Search};
use crate::error::Error;
use crate::limits::LARGEST_SIZE;
use crate::program::only_literal;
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
    essence: OnceLock<Option<Essence>>,
}

/// Only what decides whether a rule matches. In a list for lines it is for a single line, where `^`
/// and `$` tie it to the ends of the text.
enum Essence {
    Wildcard(Wildcard),
    Compiled(Box<Compiled>),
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

    fn config_for(&self, rule: usize, size: usize) -> Config {
        let mut config = self.config;
        if self.members[rule].is_long_literal {
            // Its text bounds its size, and a search with it starts no threads.
            (config.limits.size, config.limits.thread_memory) = (LARGEST_SIZE, usize::MAX);
        }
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
        let compile = || {
            let text = self.text(rule);
            Compiled::new(text, self.config_for(rule, text.len())).map(Box::new)
        };
        let compiled = self.forms(rule).whole.get_or_init(compile);
        compiled.as_deref().map_err(|error| ListError::new(rule, error.clone()))
    }

    #[cold]
    fn compile_essence(&self, rule: usize) -> Option<Essence> {
        // A list's only rule has been compiled whole already, perhaps without a tree.
        (self.len() > 1 && !self.members[rule].is_long_literal).then_some(())?;
        let ast = self.tree(rule).ok().filter(|ast| ast.first_backref().is_none())?;
        let tree = essence(&ast, &self.config.limits);
        if let Some(wildcard) = Wildcard::new(&tree).filter(|_| self.config.engine == Engine::Auto)
        {
            return Some(Essence::Wildcard(wildcard));
        }
        let config = self.config_for(rule, tree.shape(tree.root).size as usize);
        let for_one_line = |ast: &mut Ast, node| match node {
            Node::Look(Look::LineStart) => Some(ast.push(Node::Look(Look::Start), 0..0)),
            Node::Look(Look::LineEnd) => Some(ast.push(Node::Look(Look::End), 0..0)),
            _ => None,
        };
        let tree = if config.flags.within_lines { tree.rewritten(for_one_line) } else { tree };
        Compiled::bare(tree, config).ok().map(Essence::Compiled)
    }

    #[inline]
    pub fn is_match(&self, rule: usize, search: &Search<'_>) -> Result<bool, ListError> {
        let (flags, text) = (&self.config.flags, search.text);
        let is_one_line =
            || text.len() <= LONGEST_LINE && memchr::memchr(flags.line_terminator, text).is_none();
        let verdict = match self.forms(rule).essence.get_or_init(|| self.compile_essence(rule)) {
            Some(Essence::Wildcard(wildcard)) => wildcard.is_match(search),
            Some(Essence::Compiled(compiled))
                if !search.anchored && (!flags.within_lines || is_one_line()) =>
            {
                compiled.is_match(search).ok()
            }
            _ => None,
        };
        verdict.map_or_else(|| self.search(rule, |whole| whole.is_match(search)), Ok)
    }

    #[inline]
    pub fn find(
        &self,
        rule: usize,
        search: &Search<'_>,
        carried: &mut Carried,
    ) -> Result<Option<Hit>, ListError> {
        let span = self.search(rule, |compiled| compiled.find(search, Some(carried)))?;
        Ok(span.map(|span| (rule, span)))
    }

    pub fn memory_usage(&self) -> usize {
        let of_forms = |forms: &Forms| {
            let whole = forms.whole.get().into_iter().flatten().map(|whole| whole.usage().memory);
            let essence = forms.essence.get().into_iter().flatten().map(|essence| match essence {
                Essence::Wildcard(wildcard) => wildcard.heap_size(),
                Essence::Compiled(compiled) => compiled.usage().memory,
            });
            size_of::<Forms>() + whole.chain(essence).sum::<usize>()
        };
        let forms = self.members.iter().filter_map(|member| member.forms.get());
        heap_size_of(&self.texts)
            + heap_size_of(&self.members)
            + forms.map(|forms| of_forms(forms)).sum::<usize>()
    }
}
