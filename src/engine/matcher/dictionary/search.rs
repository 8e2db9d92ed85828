//! Searches a text with a trie of words.

use std::ops::Range;
use std::sync::Arc;

use super::trie::{Ending, Letter, NodeIndex, ROOT, Trie};
use crate::encoding::{Char, Encoding};
use crate::engine::support::Search;
use crate::program::Source;
use crate::syntax::{Look, Side};

/// Stands in `Words::by_byte` for a byte that is not a whole character.
const MULTI_BYTE: Letter = Letter::MAX;

/// Whether some assertions hold, by the side before a position and the side after it.
type Verdicts = [[bool; Side::ALL.len()]; Side::ALL.len()];

pub(crate) struct Words {
    trie: Trie,
    /// Its tree is no pattern, but has one set for each letter.
    source: Arc<Source>,
    by_class: Vec<Letter>,
    by_byte: [Letter; 256],
    /// Every character of every word is one byte long.
    is_single_byte: bool,
    /// For the start and the end of a word. `None` where there is no assertion.
    verdicts: [Option<Verdicts>; 2],
    /// A word can only start at the start of the text.
    is_anchored: bool,
}

/// The next offset to read, and the node that the text before it led to.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    node: NodeIndex,
}

impl Words {
    /// `None` if a character is in the sets of two letters, as a locale's cases can have it.
    pub(super) fn new(trie: Trie, source: Arc<Source>, looks: &[Vec<Look>; 2]) -> Option<Self> {
        let Source { ast, alphabet } = &*source;
        let mut by_class = vec![0; alphabet.len()];
        let (mut encoded, mut is_single_byte) = (Vec::new(), true);
        for (index, set) in ast.sets().enumerate() {
            let letter = Letter::try_from(index + 1).ok().filter(|&letter| letter != MULTI_BYTE)?;
            for c in set.chars() {
                encoded.clear();
                encode(c, ast.encoding, &mut encoded);
                is_single_byte &= encoded.len() == 1;
                let class = usize::from(alphabet.class_at(&encoded, 0).0);
                if ![0, letter].contains(&std::mem::replace(&mut by_class[class], letter)) {
                    return None;
                }
            }
        }
        let letter_of = |class| by_class.get(usize::from(class)).copied().unwrap_or(MULTI_BYTE);
        let by_byte = alphabet.byte_classes().map(letter_of);
        let verdicts = looks.each_ref().map(|looks| {
            let all_hold = |before, after| looks.iter().all(|look| look.holds(before, after));
            let table = Side::ALL.map(|before| Side::ALL.map(|after| all_hold(before, after)));
            (!looks.is_empty()).then_some(table)
        });
        let is_anchored =
            looks[0].iter().any(|look| matches!(look, Look::Start | Look::BufferStart));
        Some(Self { trie, source, by_class, by_byte, is_single_byte, verdicts, is_anchored })
    }

    pub fn heap_size(&self) -> usize {
        self.trie.heap_size() + self.source.heap_size() + size_of_val(&self.by_class[..])
    }

    pub fn earliest_end(&self, search: &Search<'_>) -> Option<usize> {
        let mut end = None;
        self.for_each_end(search, |cursor, shortest| {
            end = self.words_at(search, cursor, shortest).next().map(|_| cursor.at);
            end.is_none()
        });
        end
    }

    /// Gives `report` the patterns of each occurrence of a word.
    pub fn for_each_match(&self, search: &Search<'_>, mut report: impl FnMut(&[u32])) {
        self.for_each_end(search, |cursor, shortest| {
            self.words_at(search, cursor, shortest)
                .for_each(|word| report(self.trie.patterns(word)));
            true
        });
    }

    /// The leftmost-longest word, and the first pattern that spells it.
    pub fn find(&self, search: &Search<'_>) -> Option<(usize, Range<usize>)> {
        let mut best = None;
        self.for_each_end(search, |cursor, shortest| {
            best = self.words_at(search, cursor, shortest).next().map(|word| (word, cursor));
            best.is_none()
        });
        // A word that ends later is better unless it also starts later.
        let (mut word, mut cursor) = best?;
        let (mut end, mut chars_since_start) = (cursor.at, word.chars);
        while self.extend(search, &mut cursor, &mut chars_since_start) {
            if let Some(better) = self.words_at(search, cursor, chars_since_start).next() {
                (word, end, chars_since_start) = (better, cursor.at, better.chars);
            }
        }
        Some((self.trie.patterns(word)[0] as usize, self.start_of(word, search.text, end)..end))
    }

    /// Calls `visit` wherever a word may end, until it returns `false`. It is also told how many
    /// characters a word must have to start where the search allows.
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
            self.step(text, &mut cursor);
            if self.trie.ends_a_word(cursor.node) && !visit(cursor, 0) {
                return;
            }
        }
    }

    /// Reads one more character, and returns whether a word that began `chars` back can have it.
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
        let (mut letter, mut len) = (self.by_byte[usize::from(text[cursor.at])], 1);
        if letter == MULTI_BYTE {
            let class;
            (class, len) = self.source.alphabet.class_at(text, cursor.at);
            letter = self.by_class[usize::from(class)];
        }
        *cursor = Cursor { at: cursor.at + len, node: self.trie.step(cursor.node, letter) };
    }

    /// The words of at least `shortest` characters that match up to the cursor, longest first.
    #[inline(always)]
    fn words_at<'a>(
        &'a self,
        search: &Search<'_>,
        Cursor { at, node }: Cursor,
        shortest: u32,
    ) -> impl Iterator<Item = &'a Ending> {
        let holds = move |verdicts: &Verdicts, at| {
            let alphabet = &self.source.alphabet;
            verdicts[search.side_before(alphabet, at) as usize]
                [search.side_after(alphabet, at) as usize]
        };
        let [at_start, at_end] = &self.verdicts;
        let can_end = self.trie.ends_a_word(node) && at_end.as_ref().is_none_or(|v| holds(v, at));
        let words =
            self.trie.endings(node).take_while(move |word| can_end && word.chars >= shortest);
        words.filter(move |word| {
            at_start.as_ref().is_none_or(|v| holds(v, self.start_of(word, search.text, at)))
        })
    }

    #[inline]
    fn start_of(&self, word: &Ending, text: &[u8], end: usize) -> usize {
        if self.is_single_byte {
            return end - word.chars as usize;
        }
        let encoding = self.source.ast.encoding;
        (0..word.chars).fold(end, |at, _| at - encoding.decode_before(text, at).1)
    }
}

/// Appends the bytes of a character, or the stray byte that it stands for.
pub(super) fn encode(c: Char, encoding: Encoding, out: &mut Vec<u8>) {
    match char::from_u32(c).filter(|_| encoding == Encoding::Utf8) {
        Some(c) => out.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
        None => out.push(c as u8),
    }
}
