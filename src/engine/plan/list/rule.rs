//! What is read off each rule when a list is compiled, to decide how it is searched for.

use std::borrow::Cow;
use std::ops::Add;

use super::error::ListError;
use super::members::ListMembers;
use crate::engine::matcher::dictionary::{Dictionary, DictionaryBuilder};
use crate::engine::support::Config;
use crate::instrument::{FastPath, takes, threshold};
use crate::limits::{LARGEST_SIZE, Limits};
use crate::program::{PlainText, Program, Required, Source};
use crate::sort;
use crate::syntax::{Ast, CharSet, Flags, Node, NodeId, Syntax, parse};

/// The nodes that each byte of a list adds to its size limit. A long list is thus refused only for
/// what its intervals add, and takes memory in proportion to its text.
const NODES_PER_BYTE: usize = 2;

/// So many bytes of literals can share a DFA with other rules, and keep it in the processor's caches.
const KEYWORD_BYTES: usize = 4096;

/// A string this short is in many texts by chance. Where a list has `MANY_WEAK_RULES` with nothing
/// longer, as addresses with unescaped dots are, each text would pass the filter for dozens.
const WEAK_STRING: usize = 4;
const MANY_WEAK_RULES: usize = 256;

/// So many bytes of a long literal are enough for the filter to choose from.
const SAMPLE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Greedy,
    /// It matches wherever its greedy form does, but may stop sooner.
    Minimal,
    BackReference,
}

/// How far a match can extend.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    Bytes(usize),
    /// Any distance, but over no ASCII character beyond these, which have no newline.
    Over(u128),
    Anywhere,
}

/// What some rules would ask of one DFA.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    pub nodes: usize,
    /// Those of a large script, each of which adds a column to every state.
    wide_letters: usize,
    /// A loop keeps a thread alive while others start, and the states multiply with such threads.
    /// A loop that soon ends counts 1, and each copy of a body counts more if the loop is counted.
    loops: usize,
}

const COUNTED_LOOP: usize = 16;
/// Few characters end it, as for `.*`.
const BROAD_LOOP: usize = 128;

impl Load {
    pub fn of(ast: &Ast) -> Self {
        let is_broad_set = |&id: &NodeId| matches!(ast[id], Node::Set(set) if ast[set].ascii_bits().count_ones() > 96);
        let loops = ast.nodes().map(|node| match node {
            Node::Repeat(repeat) if repeat.max != Some(1) => {
                let body = ast.ungrouped(repeat.body);
                let is_broad = ast.children(body).iter().chain([&body]).any(is_broad_set);
                match usize::from(repeat.copies(ast.shape(body))) {
                    copies if is_broad => copies * BROAD_LOOP,
                    copies @ 0..=1 => copies,
                    copies => copies * COUNTED_LOOP,
                }
            }
            _ => 0,
        });
        let is_wide_letter = |set: &&CharSet| matches!(set.ranges(), [(0x800.., _)]);
        let wide_letters = ast.sets().filter(is_wide_letter).count();
        Self { nodes: ast.shape(ast.root).size as usize, wide_letters, loops: loops.sum() }
    }

    /// Whether the DFA is likely to stay within its cache.
    pub fn is_light(self) -> bool {
        self.nodes <= threshold(1 << 18, 24) && self.wide_letters <= 512 && !self.has_many_loops()
    }

    pub fn has_many_loops(self) -> bool {
        self.loops > threshold(16, 2) * BROAD_LOOP
    }
}

impl Add for Load {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            nodes: self.nodes.saturating_add(other.nodes),
            wide_letters: self.wide_letters + other.wide_letters,
            loops: self.loops.saturating_add(other.loops),
        }
    }
}

pub(super) struct Rule {
    pub index: u32,
    pub kind: Kind,
    pub is_in_dictionary: bool,
    pub load: Load,
    pub extent: Extent,
    pub required: Required,
}

impl Rule {
    pub fn new(index: usize, ast: &Ast) -> Self {
        let kind = match ast.first_backref() {
            Some(_) => Kind::BackReference,
            None if ast.has_minimal() => Kind::Minimal,
            None => Kind::Greedy,
        };
        let longest = ast.shape(ast.root).max_bytes as usize;
        let ascii = ast.sets().map(CharSet::ascii_bits).fold(0, |all, set| all | set);
        let extent = match longest {
            _ if longest <= threshold(256, 4) => Extent::Bytes(longest),
            _ if ascii >> ast.flags.line_terminator.min(127) & 1 == 0 => Extent::Over(ascii),
            _ => Extent::Anywhere,
        };
        let (load, required) = (Load::of(ast), Required::of(ast));
        Self { index: index as u32, kind, is_in_dictionary: false, load, extent, required }
    }

    /// Whether it filters badly, and would do a shared DFA no harm.
    fn is_weak(&self) -> bool {
        self.load.loops < BROAD_LOOP
            && self.load.wide_letters == 0
            && self.kind == Kind::Greedy
            && self
                .required
                .clauses()
                .all(|mut clause| clause.any(|string| string.len() <= WEAK_STRING))
    }

    /// One that is searched for alone, and of which nothing more is known.
    fn opaque(index: usize, kind: Kind) -> Self {
        let (load, extent) = (Load { nodes: LARGEST_SIZE, ..Load::default() }, Extent::Anywhere);
        let required = Required::default();
        Self { index: index as u32, kind, is_in_dictionary: false, load, extent, required }
    }

    /// One that is too long for the dictionary, and for a shared DFA.
    fn long_literal(index: usize, literal: &[u8], flags: Flags) -> Self {
        let len = flags.encoding.boundaries_around(literal, literal.len().min(SAMPLE)).0;
        let flags = Flags { syntax: Syntax::Literal, ..flags };
        let sample = parse(&literal[..len], flags, &Limits::default());
        let required = sample.map(|ast| Required::of(&ast)).unwrap_or_default();
        Self { required, ..Self::opaque(index, Kind::Greedy) }
    }
}

/// A list's rules in order, and its dictionary if it has many literals. Where those are most of the
/// list, the dictionary is all that is kept of them.
pub(super) fn survey(
    members: &mut ListMembers,
    config: Config,
) -> Result<(Vec<Rule>, Option<Dictionary>), ListError> {
    if members.len() == 1 {
        let (groups, has_backref) = members.search(0, |compiled| {
            Ok((compiled.written_groups, compiled.first_backref.is_some()))
        })?;
        members.set_written_groups(0, groups);
        let kind = if has_backref { Kind::BackReference } else { Kind::Greedy };
        return Ok((vec![Rule::opaque(0, kind)], None));
    }
    let (mut plain, mut literals) = (PlainText::new(config.flags), DictionaryBuilder::new(config));
    let (mut rules, mut unparsed) = (Vec::new(), Vec::new());
    let mut parser = RuleParser { config, spare_nodes: config.limits.size };
    for index in 0..members.len() {
        let (literal, ast) = match plain.literal(members.text(index)) {
            Some(literal) => (Some(Cow::from(literal)), None),
            None => {
                let ast = parser.parse(members, index)?;
                (members.literal_in(&ast).map(Cow::from), Some(ast))
            }
        };
        if let Some(long) = literal.as_ref().filter(|it| !DictionaryBuilder::is_short(it)) {
            members.set_long_literal(index);
            rules.push(Rule::long_literal(index, long, config.flags));
            continue;
        }
        let is_in_dictionary = literal.inspect(|literal| literals.add(index, literal)).is_some();
        match ast {
            Some(ast) => rules.push(Rule { is_in_dictionary, ..Rule::new(index, &ast) }),
            None => unparsed.push(index),
        }
    }

    let are_most = literals.len() > members.len() / 2;
    let is_wanted = literals.is_worth_a_trie() && takes(FastPath::Dictionary);
    let dictionary = is_wanted.then(|| literals.finish(Default::default(), usize::MAX)).flatten();
    // A lexer's keywords are best off in the one DFA with its other rules, if they fit.
    let could_share = || {
        let bytes: usize = unparsed.iter().map(|&index| members.text(index).len() + 1).sum();
        let load = rules.iter().fold(Load::default(), |all, rule| all + rule.load);
        bytes <= threshold(KEYWORD_BYTES, 16)
            && load.is_light()
            && rules.iter().any(|rule| !rule.is_in_dictionary)
    };
    let dictionary = dictionary.filter(|_| !could_share());
    if dictionary.is_some() && are_most {
        rules.retain(|rule| !rule.is_in_dictionary);
    } else {
        for index in unparsed {
            let ast = parser.parse(members, index)?;
            rules.push(Rule { is_in_dictionary: true, ..Rule::new(index, &ast) });
        }
        sort::by_key(&mut rules, |rule| rule.index);
        rules.iter_mut().for_each(|rule| rule.is_in_dictionary &= dictionary.is_some());
    }
    if rules.iter().filter(|rule| rule.is_weak()).count() >= MANY_WEAK_RULES {
        rules
            .iter_mut()
            .filter(|rule| rule.is_weak())
            .for_each(|rule| rule.required = Required::default());
    }
    rules.shrink_to_fit();
    Ok((rules, dictionary))
}

/// Makes every refusal, so that a rule can be compiled at any later time.
struct RuleParser {
    config: Config,
    spare_nodes: usize,
}

impl RuleParser {
    fn parse(&mut self, members: &mut ListMembers, index: usize) -> Result<Ast, ListError> {
        let (ast, limits) = (members.tree(index)?, &self.config.limits);
        let allowed = self.spare_nodes + NODES_PER_BYTE * (members.text(index).len() + 2);
        let left = allowed.checked_sub(ast.shape(ast.root).size as usize);
        self.spare_nodes = left.ok_or_else(|| ListError::new(None, limits.too_large(0..0)))?;
        members.set_written_groups(index, ast.groups);
        let surely_fits = Program::surely_fits(&ast, limits) && Source::surely_fits(&ast, limits);
        if !surely_fits || ast.first_backref().is_some() {
            members.search(index, |_| Ok(()))?;
        }
        Ok(ast)
    }
}
