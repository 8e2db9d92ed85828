//! Gathers literals, and works out the letters in which a trie spells them.

use indexmap::IndexSet;

use super::search::Dictionary;
use super::trie::{Entry, Letter, Trie};
use crate::encoding::Char;
use crate::engine::support::Config;
use crate::instrument::threshold;
use crate::limits::{LARGEST_SIZE, Limits};
use crate::program::Source;
use crate::syntax::{Flags, Look, Node, Syntax, parse};

/// The most that a trie spends on rows. More would no longer stay in the processor's caches.
const ROW_BYTES: usize = 4 << 20;

pub(crate) struct DictionaryBuilder {
    config: Config,
    entries: Vec<Entry>,
    /// The characters of every literal, as indices into `distinct`.
    chars: Vec<Letter>,
    distinct: IndexSet<Char, foldhash::fast::RandomState>,
}

impl DictionaryBuilder {
    pub fn new(config: Config) -> Self {
        let (entries, chars, distinct) = Default::default();
        Self { config, entries, chars, distinct }
    }

    /// Whether the literal may share a dictionary with others. To know that a short one is the
    /// longest at its place, each search may read as far past it as the longest one reaches.
    pub fn is_short(literal: &[u8]) -> bool {
        literal.len() <= threshold(256, 6)
    }

    /// With fewer literals, a lazy DFA behind a prefilter is faster than a trie.
    pub fn is_worth_a_trie(&self) -> bool {
        self.entries.len() >= threshold(65, 3)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The literal must not be empty.
    pub fn add(&mut self, pattern: usize, literal: &[u8]) {
        let (start, mut at) = (self.chars.len(), 0);
        while at < literal.len() {
            let (c, len) = self.config.flags.encoding.decode(literal, at);
            // An index that does not fit makes `finish` fail.
            self.chars.push(self.distinct.insert_full(c).0 as Letter);
            at += len;
        }
        let letters = start as u32..self.chars.len() as u32;
        self.entries.push(Entry { pattern: pattern as u32, letters });
    }

    /// `looks` are the assertions before and after every literal, besides those of the options.
    /// `None` if the literals need more than `most_nodes` nodes, or cannot be spelled in letters.
    pub fn finish(mut self, mut looks: [Vec<Look>; 2], most_nodes: usize) -> Option<Dictionary> {
        if self.distinct.len() >= Letter::MAX.into() || self.chars.len() > LARGEST_SIZE {
            return None;
        }
        for (looks, look) in
            looks.iter_mut().zip(self.config.surrounding_looks().into_iter().flatten())
        {
            looks.push(look);
        }
        // A pattern that has each character once gives their sets, with case folded as the options
        // say, and an alphabet that tells those apart. Each set becomes a letter.
        let flags = Flags { syntax: Syntax::Literal, ..self.config.flags };
        let limits = Limits { size: LARGEST_SIZE, ..self.config.limits };
        let mut sample = Vec::new();
        self.distinct.iter().for_each(|&c| flags.encoding.encode(c, &mut sample));
        let mut ast = parse(&sample, flags, &limits).ok()?;
        let letter = |node| match node {
            Node::Set(set) => Some(Letter::try_from(set.index() + 1).ok()),
            _ => None,
        };
        let letters: Vec<Letter> = ast.nodes().filter_map(letter).collect::<Option<_>>()?;
        debug_assert_eq!(letters.len(), self.distinct.len());
        for &look in looks.iter().flatten() {
            ast.push(Node::Look(look), 0..0);
        }
        let source = Source::new(ast, &limits, sample.len()).ok()?;
        self.chars.iter_mut().for_each(|c| *c = letters[usize::from(*c)]);
        let trie = Trie::new(&self.chars, &self.entries, limits.cache.min(ROW_BYTES), most_nodes)?;
        Dictionary::new(trie, source, &looks)
    }
}
