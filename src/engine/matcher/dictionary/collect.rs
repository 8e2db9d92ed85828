//! Picks out the patterns that are plain words. They are never parsed into trees, which would take
//! fifty bytes for each character.

use indexmap::IndexSet;

use super::search::{Words, encode};
use super::trie::{Letter, Trie, Word};
use crate::encoding::Char;
use crate::engine::support::Config;
use crate::limits::{LARGEST_SIZE, Limits};
use crate::program::Source;
use crate::syntax::{Ast, Flags, Look, Node, Syntax, is_plain_text, parse};

/// With fewer words, a lazy DFA behind a prefilter is faster than a trie.
pub(crate) const FEWEST_WORDS: usize = 65;

/// The most that a trie spends on rows. More would no longer stay in the processor's caches.
const ROW_BYTES: usize = 4 << 20;

pub(crate) struct WordCollector {
    config: Config,
    words: Vec<Word>,
    /// The characters of every word, as indices into `distinct`.
    chars: Vec<Letter>,
    distinct: IndexSet<Char, foldhash::fast::RandomState>,
    /// For each ASCII byte, whether it stands for itself after a backslash, once that is known.
    is_escapable: [Option<bool>; 128],
}

impl WordCollector {
    pub fn new(config: Config) -> Self {
        let (words, chars, distinct) = Default::default();
        Self { config, words, chars, distinct, is_escapable: [None; 128] }
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn chars(&self) -> usize {
        self.chars.len()
    }

    /// Takes the pattern if it matches just one text, case aside, and that is not empty.
    pub fn add(&mut self, index: usize, pattern: &[u8]) -> bool {
        let (start, known) = (self.chars.len(), self.distinct.len());
        let is_word = !pattern.is_empty() && start < LARGEST_SIZE && self.spell(pattern).is_some();
        if is_word {
            let letters = start as u32..self.chars.len() as u32;
            self.words.push(Word { pattern: index as u32, letters });
        } else {
            self.chars.truncate(start);
            // The trie's rows have room only for the letters of its words.
            self.distinct.truncate(known);
        }
        is_word
    }

    fn spell(&mut self, mut rest: &[u8]) -> Option<()> {
        let flags = self.config.flags;
        while !is_plain_text(rest, flags) {
            let (plain, escape) = rest.split_at(memchr::memchr(b'\\', rest)?);
            let escaped = escape.get(1..2)?;
            if !is_plain_text(plain, flags) || !self.is_escapable(escaped[0]) {
                return None;
            }
            self.push(plain)?;
            self.push(escaped)?;
            rest = &escape[2..];
        }
        self.push(rest)
    }

    fn push(&mut self, text: &[u8]) -> Option<()> {
        let mut at = 0;
        while at < text.len() {
            let (c, len) = self.config.flags.encoding.decode(text, at);
            self.chars.push(self.distinct.insert_full(c).0.try_into().ok()?);
            at += len;
        }
        Some(())
    }

    /// Dialects differ in their escapes, so the parser is asked.
    fn is_escapable(&mut self, byte: u8) -> bool {
        let Config { flags, limits, .. } = self.config;
        let is_itself = |ast: Ast| match *ast.children(ast.root) {
            [_, last] if matches!(ast[ast.root], Node::Concat(_)) => {
                matches!(ast[last], Node::Set(set) if ast[set].chars().eq([byte.into()]))
            }
            _ => false,
        };
        byte.is_ascii_punctuation()
            && flags.syntax != Syntax::Literal
            && *self.is_escapable[usize::from(byte)].get_or_insert_with(|| {
                parse(&[b'a', b'\\', byte], flags, &limits).is_ok_and(is_itself)
            })
    }

    /// `looks` are the assertions before and after every word, besides those of the options.
    /// `None` if the words need more than `most_nodes` nodes, or cannot be spelled in letters.
    pub fn finish(mut self, mut looks: [Vec<Look>; 2], most_nodes: usize) -> Option<Words> {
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
        self.distinct.iter().for_each(|&c| encode(c, flags.encoding, &mut sample));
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
        let trie = Trie::new(&self.chars, &self.words, limits.cache.min(ROW_BYTES), most_nodes)?;
        Words::new(trie, source, &looks)
    }
}
