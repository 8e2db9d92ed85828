//! Searches a text with a trie of literals.

use std::ops::Range;
use std::sync::Arc;

use super::trie::{Ending, Letter, NodeIndex, ROOT, Trie};
use crate::engine::support::Search;
use crate::engine::vector::{ByteSet, LONGEST_RUN, Sieve};
use crate::instrument::{count, threshold};
use crate::program::{SidePairs, Source};
use crate::syntax::Look;

/// Stands in `Dictionary::by_byte` for a byte that is not a whole character.
const MULTI_BYTE: Letter = Letter::MAX;

/// Shorter runs of letters are so common that stepping through the trie is as fast as sifting.
const SHORTEST_RUN: usize = 6;

pub(crate) struct Dictionary {
    trie: Trie,
    /// Its tree is no pattern, but has one set for each letter.
    source: Arc<Source>,
    by_class: Vec<Letter>,
    by_byte: [Letter; 256],
    /// Every character of every literal is one byte long.
    is_single_byte: bool,
    /// The assertions at the start and at the end of a literal.
    looks: [SidePairs; 2],
    /// A literal can only start at the start of the text.
    is_anchored: bool,
    /// Finds as many bytes of letters in a row as the shortest literal has, if that is many.
    runs: Option<Sieve>,
}

/// The next offset to read, and the node that the text before it led to.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    node: NodeIndex,
}

impl Dictionary {
    /// `None` if a character is in the sets of two letters, as a locale's cases can have it.
    pub(super) fn new(trie: Trie, source: Arc<Source>, looks: &[Vec<Look>; 2]) -> Option<Self> {
        let Source { ast, alphabet } = &*source;
        let mut by_class = vec![0; alphabet.len()];
        let (mut encoded, mut is_single_byte) = (Vec::new(), true);
        let mut has_wide_letters = false;
        for (index, set) in ast.sets().enumerate() {
            let letter = Letter::try_from(index + 1).ok().filter(|&letter| letter != MULTI_BYTE)?;
            for c in set.chars() {
                encoded.clear();
                ast.encoding.encode(c, &mut encoded);
                is_single_byte &= encoded.len() == 1;
                has_wide_letters |= !encoded.is_ascii();
                let class = usize::from(alphabet.class_at(&encoded, 0).0);
                if ![0, letter].contains(&std::mem::replace(&mut by_class[class], letter)) {
                    return None;
                }
            }
        }
        let letter_of = |class| by_class.get(usize::from(class)).copied().unwrap_or(MULTI_BYTE);
        let by_byte = alphabet.byte_classes().map(letter_of);
        let is_anchored =
            looks[0].iter().any(|look| matches!(look, Look::Start | Look::BufferStart));
        let shortest = trie.shortest() as usize;
        let runs = (shortest >= threshold(SHORTEST_RUN, 2)).then(|| {
            let is_in_letter = |byte: u8| match by_byte[usize::from(byte)] {
                MULTI_BYTE => has_wide_letters,
                letter => letter != 0,
            };
            Sieve::for_run(ByteSet::from_fn(is_in_letter), shortest.min(LONGEST_RUN))
        });
        let looks = looks.each_ref().map(|looks| SidePairs::of_all(looks));
        Some(Self { trie, source, by_class, by_byte, is_single_byte, looks, is_anchored, runs })
    }

    pub fn heap_size(&self) -> usize {
        self.trie.heap_size() + self.source.heap_size() + size_of_val(&self.by_class[..])
    }

    pub fn earliest_end(&self, search: &Search<'_>) -> Option<usize> {
        let mut end = None;
        self.for_each_end(search, |cursor, shortest| {
            end = self.literals_at(search, cursor, shortest).next().map(|_| cursor.at);
            end.is_none()
        });
        end
    }

    /// Gives `report` the patterns of each occurrence of a literal.
    pub fn for_each_match(&self, search: &Search<'_>, mut report: impl FnMut(&[u32])) {
        self.for_each_end(search, |cursor, shortest| {
            self.literals_at(search, cursor, shortest)
                .for_each(|literal| report(self.trie.patterns(literal)));
            true
        });
    }

    /// The leftmost-longest literal, and the first pattern that spells it.
    pub fn find(&self, search: &Search<'_>) -> Option<(usize, Range<usize>)> {
        let mut best = None;
        self.for_each_end(search, |cursor, shortest| {
            best =
                self.literals_at(search, cursor, shortest).next().map(|literal| (literal, cursor));
            best.is_none()
        });
        // A literal that ends later is better unless it also starts later.
        let (mut literal, mut cursor) = best?;
        let (mut end, mut chars_since_start) = (cursor.at, literal.chars);
        while self.extend(search, &mut cursor, &mut chars_since_start) {
            if let Some(better) = self.literals_at(search, cursor, chars_since_start).next() {
                (literal, end, chars_since_start) = (better, cursor.at, better.chars);
            }
        }
        Some((
            self.trie.patterns(literal)[0] as usize,
            self.start_of(literal, search.text, end)..end,
        ))
    }

    /// Calls `visit` wherever a literal may end, until it returns `false`. It is also told how many
    /// characters a literal must have to start where the search allows.
    #[inline(always)]
    fn for_each_end(&self, search: &Search<'_>, mut visit: impl FnMut(Cursor, u32) -> bool) {
        let mut cursor = Cursor { at: search.start, node: ROOT };
        if search.anchored || self.is_anchored {
            let mut chars = 0;
            while self.extend(search, &mut cursor, &mut chars) && visit(cursor, chars) {}
            return;
        }
        let text = &search.text[..search.end];
        while cursor.at < text.len() {
            if let Some(runs) = &self.runs {
                if self.by_byte[usize::from(text[cursor.at])] == 0 {
                    let hits = runs.sift(text, cursor.at);
                    if hits.is_empty() {
                        return;
                    }
                    cursor = Cursor { at: hits.first(), node: ROOT };
                }
            }
            self.step(text, &mut cursor);
            if self.trie.ends_a_literal(cursor.node) && !visit(cursor, 0) {
                return;
            }
        }
    }

    /// Reads one more character, and returns whether a literal that began `chars` back can have it.
    #[inline(always)]
    fn extend(&self, search: &Search<'_>, cursor: &mut Cursor, chars: &mut u32) -> bool {
        cursor.at < search.end && {
            self.step(search.text, cursor);
            *chars += 1;
            self.trie.reaches_back(cursor.node, *chars)
        }
    }

    #[inline(always)]
    fn step(&self, text: &[u8], cursor: &mut Cursor) {
        count(1);
        let (mut letter, mut len) = (self.by_byte[usize::from(text[cursor.at])], 1);
        if letter == MULTI_BYTE {
            let class;
            (class, len) = self.source.alphabet.class_at(text, cursor.at);
            letter = self.by_class[usize::from(class)];
        }
        *cursor = Cursor { at: cursor.at + len, node: self.trie.step(cursor.node, letter) };
    }

    /// The literals of at least `shortest` characters that match up to the cursor, longest first.
    #[inline(always)]
    fn literals_at<'a>(
        &'a self,
        search: &Search<'_>,
        Cursor { at, node }: Cursor,
        shortest: u32,
    ) -> impl Iterator<Item = &'a Ending> {
        let can_end = self.trie.ends_a_literal(node) && self.holds(1, search, || at);
        let long_enough = move |literal: &&Ending| can_end && literal.chars >= shortest;
        let literals = self.trie.endings(node).take_while(long_enough);
        literals.filter(move |literal| {
            self.holds(0, search, || self.start_of(literal, search.text, at))
        })
    }

    /// Whether the assertions at a literal's start (0) or end (1) hold at an offset.
    #[inline(always)]
    fn holds(&self, edge: usize, search: &Search<'_>, at: impl FnOnce() -> usize) -> bool {
        let looks = self.looks[edge];
        looks == SidePairs::ALL || search.all_hold(looks, &self.source.alphabet, at())
    }

    #[inline]
    fn start_of(&self, literal: &Ending, text: &[u8], end: usize) -> usize {
        if self.is_single_byte {
            return end - literal.chars as usize;
        }
        count(literal.chars as usize);
        let encoding = self.source.ast.encoding;
        (0..literal.chars).fold(end, |at, _| at - encoding.decode_before(text, at).1)
    }
}
