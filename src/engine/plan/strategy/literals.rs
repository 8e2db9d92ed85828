//! The strategy for an ERE that is a long alternation of literals, such as `\<(ant|bee|…)\>`.

use std::sync::OnceLock;

use super::{Answer, ByAutomata, Carry, Goal, Groups, Report, Search, Span, Strategy, Usage};
use crate::engine::matcher::dictionary::{Dictionary, DictionaryBuilder};
use crate::engine::plan::prepare::Prepared;
use crate::engine::support::{Config, Engine};
use crate::instrument::{FastPath, takes, threshold};
use crate::limits::{LARGEST_SIZE, Limits};
use crate::program::PlainText;
use crate::syntax::{Look, Node, Syntax, parse};

/// The lazy DFA of a shorter pattern is quick to build, and has prefilters.
const SHORTEST_PATTERN: usize = 2048;

/// A node of the trie is about a quarter the size of one in the tree and the program, so the size
/// limit allows that many more.
const TRIE_NODES_PER_NODE: usize = 4;

pub(crate) struct LiteralAlternation {
    dictionary: Dictionary,
    literals: usize,
    /// 1 if the alternation is in parentheses, which then span the whole match.
    written_groups: usize,
    /// A trie cannot read a text in pieces, so a stream has the pattern compiled the usual way.
    for_streams: OnceLock<Option<ByAutomata>>,
    pattern: Box<[u8]>,
    config: Config,
}

impl LiteralAlternation {
    /// The strategy and the pattern's groups, or `None` for any other kind of pattern.
    pub fn new(pattern: &[u8], config: Config) -> Option<(Self, usize)> {
        let most_nodes = (config.limits.size * TRIE_NODES_PER_NODE).min(LARGEST_SIZE / 4);
        if !(threshold(SHORTEST_PATTERN, 8)..2 * most_nodes).contains(&pattern.len())
            || matches!(config.flags.syntax, Syntax::Basic | Syntax::Literal)
            || !matches!(config.engine, Engine::Auto | Engine::Dfa)
        {
            return None;
        }
        let (inside, written_groups) =
            match (unescaped(pattern, b'(').next(), unescaped(pattern, b')').next()) {
                (None, None) => (0..pattern.len(), 0),
                (Some(open), Some(close))
                    if open < close
                        && config.flags.is_rust()
                        && pattern[open..].starts_with(b"(?:") =>
                {
                    (open + 3..close, 0)
                }
                (Some(open), Some(close)) if open < close => (open + 1..close, 1),
                _ => return None,
            };
        let (alternation, mut builder) = (&pattern[inside.clone()], DictionaryBuilder::new(config));
        let (mut plain, mut start) = (PlainText::new(config.flags), 0);
        for end in unescaped(alternation, b'|').chain([alternation.len()]) {
            builder.add(0, plain.literal(&alternation[start..end])?);
            start = end + 1;
        }
        let literals =
            (builder.is_worth_a_trie() && takes(FastPath::Dictionary)).then(|| builder.len())?;
        let frame = [&pattern[..inside.start], b"a|b", &pattern[inside.end..]].concat();
        let dictionary =
            builder.finish(looks_around(&frame, written_groups, &config)?, most_nodes)?;
        let (for_streams, pattern) = (OnceLock::new(), pattern.into());
        let this = Self { dictionary, literals, written_groups, for_streams, pattern, config };
        Some((this, written_groups))
    }
}

/// The offsets of `wanted` where it does not follow a backslash.
fn unescaped(pattern: &[u8], wanted: u8) -> impl Iterator<Item = usize> {
    let mut escaped = None;
    memchr::memchr2_iter(wanted, b'\\', pattern).filter(move |&at| {
        if escaped != Some(at) && pattern[at] == b'\\' {
            escaped = Some(at + 1);
        }
        escaped != Some(at) && pattern[at] == wanted
    })
}

/// The assertions before and after the alternation in `frame`, which is the pattern with two
/// branches in place of its literals. `None` unless the parser finds nothing else there.
fn looks_around(frame: &[u8], groups: usize, config: &Config) -> Option<[Vec<Look>; 2]> {
    let ast = parse(frame, config.flags, &config.limits).ok().filter(|ast| ast.groups == groups)?;
    let is_sequence = matches!(ast[ast.root], Node::Concat(_));
    let pieces = if is_sequence { ast.children(ast.root) } else { &[ast.root] };
    let (mut looks, mut alternations) = ([Vec::new(), Vec::new()], 0);
    for &piece in pieces {
        let inside = ast.ungrouped(piece);
        match (ast[piece], ast[inside]) {
            (Node::Look(look), _) => looks.get_mut(alternations)?.push(look),
            (_, Node::Alt(_)) if !ast.shape(inside).has_group => alternations += 1,
            _ => return None,
        }
    }
    (alternations == 1).then_some(looks)
}

impl Strategy for LiteralAlternation {
    fn describe(&self) -> String {
        format!("Strategy: dictionary. A trie of {} literals reads the text once.", self.literals)
    }

    fn first_end(&self, search: &Search<'_>, _: Goal) -> Answer<usize> {
        Ok(self.dictionary.earliest_end(search))
    }

    fn find(&self, search: &Search<'_>, _: Carry<'_>) -> Answer<Span> {
        Ok(self.dictionary.find(search).map(|(_, span)| span))
    }

    fn groups(&self, search: &Search<'_>, _: Carry<'_>, report: Report<'_>) -> Answer<()> {
        let groups = 1 + self.written_groups;
        let found = self.dictionary.find(search);
        Ok(found.map(|(_, Span { start, end })| report(Groups::Alike { start, end, groups })))
    }

    fn usage(&self) -> Usage {
        let streams = self.for_streams.get().and_then(Option::as_ref).map(|plan| plan.usage());
        Usage::of(self.dictionary.heap_size() + self.pattern.len(), 0) + streams.unwrap_or_default()
    }

    fn automata(&self) -> Option<&ByAutomata> {
        let compile = || {
            // Making a stream cannot fail, and the pattern's length already bounds its size.
            let limits =
                Limits { size: LARGEST_SIZE, thread_memory: usize::MAX, ..self.config.limits };
            Prepared::new(&self.pattern, Config { limits, ..self.config }).ok().map(ByAutomata::new)
        };
        self.for_streams.get_or_init(compile).as_ref()
    }
}
