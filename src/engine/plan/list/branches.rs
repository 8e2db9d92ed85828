//! The strategy for one pattern that is a list in disguise: an alternation of many branches.
//!
//! One DFA is the fastest way for as long as it stays small. Once it explodes, a short text is
//! filtered as for a list, and only the branches that pass are run.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use super::filter::{Filter, FilterScratch};
use super::heap_size_of;
use super::members::cache_share;
use super::rule::{Load, Rule};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::carried::Carried;
use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::prepare::Prepared;
use crate::engine::plan::strategy::{Groups, Plan, Strategy, Usage};
use crate::engine::support::pool::Pool;
use crate::engine::support::{Config, Engine, Search};
use crate::error::Error;
use crate::instrument::{FastPath, takes, threshold};
use crate::syntax::{Ast, Node, NodeId, Syntax};

/// The DFA's size is looked at after searches of so many bytes, where each counts for at least a line.
const BYTES_BETWEEN_CHECKS: usize = 32 << 10;
const LINE: usize = 128;

pub(crate) struct Branches {
    pub written_groups: usize,
    /// The pattern as one. It also finds the groups, and reads long texts.
    whole: Box<dyn Strategy>,
    /// Set once the DFA has exploded; to `None` if too few branches have a literal.
    split: OnceLock<Option<Split>>,
    /// The memory at which the whole counts as exploded.
    too_large: usize,
    /// The pattern's match is then not simply the best of its branches' own.
    has_minimal: bool,
    pattern: Box<[u8]>,
    config: Config,
    scratch: Pool<Scratch>,
}

#[derive(Default)]
struct Scratch {
    filter: FilterScratch,
    bytes_unchecked: usize,
}

/// A branch's text, and what it compiles to once a text has passed its filter.
type Branch = (Vec<u8>, OnceLock<Result<Box<Compiled>, Error>>);

struct Split {
    filter: Filter,
    /// The filter's branches, and then perhaps all those that have no literal, as one.
    branches: Vec<Branch>,
    filtered: usize,
}

fn branches_of<'a>(ast: &'a Ast, config: &Config) -> &'a [NodeId] {
    let root = ast.ungrouped(config.unsurrounded_root(ast));
    if matches!(ast[root], Node::Alt(_)) { ast.children(root) } else { &[] }
}

impl Split {
    #[cold]
    fn new(pattern: &[u8], config: &Config) -> Option<Self> {
        let ast = config.parse(pattern).ok()?;
        let (mut rules, mut texts, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for &id in branches_of(&ast, config) {
            let text = &pattern[ast.span(id)];
            let alone = config.parse(text).ok()?;
            // In some dialects, an operator with nothing before it depends on the other branches.
            let [own, meant] = [alone.shape(config.unsurrounded_root(&alone)), ast.shape(id)];
            (own.size == meant.size && own.min_bytes == meant.min_bytes).then_some(())?;
            match Rule::new(rules.len(), &alone) {
                rule if rule.required.is_empty() => others.push(text),
                rule => {
                    rules.push(rule);
                    texts.push(text.to_vec());
                }
            }
        }
        (others.len() < rules.len() && takes(FastPath::RuleFilter)).then_some(())?;
        texts.extend((!others.is_empty()).then(|| others.join(&b'|')));
        let branches = texts.into_iter().map(|text| (text, OnceLock::new())).collect();
        Some(Self { filter: Filter::new(&Vec::from_iter(&rules)), branches, filtered: rules.len() })
    }
}

impl Branches {
    /// `None` for any other kind of pattern. `plan` chooses the strategy for the whole.
    pub fn new(pattern: &[u8], config: Config, plan: Plan) -> Option<Self> {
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
        // Anchored branches fail early in one DFA, where the filter would read the whole text.
        let is_anchored = ast.shape(ast.root).anchored_start;
        (may_explode && !is_anchored && ast.first_backref().is_none()).then_some(())?;
        let (written_groups, has_minimal) = (ast.groups, ast.has_minimal());
        let whole = Prepared::from_tree(ast, config, pattern.len()).and_then(plan).ok()?;
        let too_large = whole.usage().memory + threshold(config.limits.cache / 8 * 7, 0);
        let (pattern, split, scratch) = (pattern.into(), OnceLock::new(), Pool::new());
        Some(Self {
            written_groups,
            whole,
            split,
            too_large,
            has_minimal,
            pattern,
            config,
            scratch,
        })
    }

    /// The branches apart, if the whole has exploded.
    #[inline]
    fn split(&self, len: usize) -> Option<&Split> {
        if let Some(split) = self.split.get() {
            return split.as_ref();
        }
        let is_due = self.scratch.with(Scratch::default, |Scratch { bytes_unchecked, .. }| {
            *bytes_unchecked += len.max(LINE);
            let is_due = *bytes_unchecked >= threshold(BYTES_BETWEEN_CHECKS, 2 * LINE);
            *bytes_unchecked *= usize::from(!is_due);
            is_due
        });
        (is_due && self.whole.usage().memory >= self.too_large).then_some(())?;
        self.split.get_or_init(|| Split::new(&self.pattern, &self.config)).as_ref()
    }

    /// Each search of an iteration filters the rest of its text anew, so that must be short.
    #[inline]
    fn split_for(&self, search: &Search<'_>) -> Option<&Split> {
        (search.len() <= threshold(1024, 16)).then(|| self.split(search.len()))?
    }

    /// Gives `ask` each branch that may match, until it returns `true`. Returns whether it did.
    fn any(
        &self,
        split: &Split,
        search: &Search<'_>,
        ask: &mut dyn FnMut(&Compiled) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let Split { filter, branches, filtered } = split;
        self.scratch.with(Scratch::default, |scratch| {
            let candidates =
                filter.candidates(&search.text[search.start..search.end], &mut scratch.filter);
            let candidates = candidates.iter().map(|&index| &branches[index as usize]);
            for (text, compiled) in candidates.chain(&branches[*filtered..]) {
                let compiled = compiled.get_or_init(|| {
                    let mut config = Config { reports_groups: false, ..self.config };
                    config.limits.cache =
                        cache_share(config.limits.cache, branches.len(), text.len());
                    Compiled::new(text, config).map(Box::new)
                });
                if ask(compiled.as_ref().map_err(Error::clone)?)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    fn earliest_end_at_once(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        let Some(split) = self.split_for(search) else { return self.whole.earliest_end(search) };
        let mut earliest = None;
        self.any(split, search, &mut |branch| {
            earliest = earliest.into_iter().chain(branch.earliest_end(search)?).min();
            Ok(false)
        })?;
        Ok(earliest)
    }
}

impl Strategy for Branches {
    fn describe(&self) -> String {
        self.whole.describe()
            + "\nBranches: if the DFA explodes, they are filtered by their literals, as a list's are"
    }

    fn is_match(&self, search: &Search<'_>) -> Result<bool, Error> {
        match self.split_for(search) {
            Some(split) => self.any(split, search, &mut |branch| branch.is_match(search)),
            None => self.whole.is_match(search),
        }
    }

    /// A buffer of lines is taken a line at a time once the branches are apart, and until then in
    /// pieces between which that can happen.
    fn earliest_end(&self, search: &Search<'_>) -> Result<Option<usize>, Error> {
        let (flags, mut rest) = (&self.config.flags, *search);
        if !flags.within_lines || search.anchored {
            return self.earliest_end_at_once(search);
        }
        let mut len = 0;
        loop {
            let from =
                rest.start + if self.split(len).is_some() { 0 } else { BYTES_BETWEEN_CHECKS / 4 };
            let ahead = rest.text.get(from..rest.end).unwrap_or_default();
            let Some(more) = memchr::memchr(flags.line_terminator, ahead) else { break };
            if let Some(end) = self.earliest_end_at_once(&Search { end: from + more, ..rest })? {
                return Ok(Some(end));
            }
            (len, rest.start) = (from + more - rest.start, from + more + 1);
        }
        self.earliest_end_at_once(&rest)
    }

    fn find(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
    ) -> Result<Option<Range<usize>>, Error> {
        let Some(split) = self.split_for(search) else { return self.whole.find(search, carried) };
        if self.has_minimal {
            return if self.is_match(search)? {
                self.whole.find(search, carried)
            } else {
                Ok(None)
            };
        }
        let mut best: Option<Range<usize>> = None;
        self.any(split, search, &mut |branch| {
            let both = best.take().into_iter().chain(branch.find(search, None)?);
            best = both.min_by_key(|span| (span.start, Reverse(span.end)));
            Ok(false)
        })?;
        Ok(best)
    }

    fn captures(
        &self,
        search: &Search<'_>,
        carried: Option<&mut Carried>,
        report: &mut dyn FnMut(Groups<'_>),
    ) -> Result<bool, Error> {
        if self.split_for(search).is_none() {
            return self.whole.captures(search, carried, report);
        }
        let Some(Range { start, end }) = self.find(search, carried)? else { return Ok(false) };
        if self.written_groups == 0 || !self.config.reports_groups {
            report(Groups::only(start..end));
            return Ok(true);
        }
        self.whole.captures(&Search { start, end, anchored: true, ..*search }, None, report)
    }

    fn usage(&self) -> Usage {
        let scratch = self.scratch.heap_size(|scratch| scratch.filter.heap_size());
        let mut usage = self.whole.usage()
            + Usage::of(size_of_val(&*self.whole) + self.pattern.len() + scratch, 0);
        if let Some(Some(Split { filter, branches, .. })) = self.split.get() {
            usage.memory += filter.heap_size() + heap_size_of(branches) + self.pattern.len();
            let compiled =
                branches.iter().filter_map(|(_, compiled)| compiled.get()?.as_ref().ok());
            usage = compiled.fold(usage, |sum, branch| sum + branch.usage());
        }
        usage
    }

    fn automata(&self) -> Option<&Automata> {
        self.whole.automata()
    }
}
