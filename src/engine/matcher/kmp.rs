//! The Knuth-Morris-Pratt automaton of a pattern that is one long literal.
//!
//! A DFA state lists every thread, and on `NNN…` the literal `N{3000}` has thousands of them. Here
//! a state is just the length of the oldest, since the others follow from that.

use std::sync::Arc;

use super::reading::{Found, Reading};
use crate::engine::support::Search;
use crate::instrument::{FastPath, count, takes, threshold};
use crate::program::{SidePairs, Source, spell};
use crate::syntax::{Ast, SetId};

/// In characters. The DFA of a shorter literal has at most 1 MB of states, and is faster.
const SHORTEST: usize = 512;

pub(crate) struct Kmp {
    source: Arc<Source>,
    /// Two of these are the same set, or have no character in common.
    letters: Vec<SetId>,
    /// For each length matched, that of the longest proper suffix that is also a prefix.
    borders: Vec<u32>,
    /// The assertions before and after the literal.
    looks: [SidePairs; 2],
}

impl Kmp {
    /// `None` for any other kind of pattern.
    pub fn new(source: &Arc<Source>) -> Option<Self> {
        let (ast, shortest) = (&source.ast, threshold(SHORTEST, 6));
        let shape = ast.shape(ast.root);
        if (shape.min_bytes as usize) < shortest || !shape.is_fixed_length() {
            return None;
        }
        let (letters, looks) = spell(ast, ast.root)?;
        if letters.len() < shortest || !are_disjoint(ast, &letters) || !takes(FastPath::Kmp) {
            return None;
        }
        let mut borders = vec![0; letters.len() + 1];
        for (len, &letter) in letters.iter().enumerate().skip(1) {
            let mut border = borders[len] as usize;
            while border > 0 && letters[border] != letter {
                border = borders[border] as usize;
            }
            borders[len + 1] = border as u32 + u32::from(letters[border] == letter);
        }
        let looks = looks.map(|looks| SidePairs::of_all(&looks));
        Some(Self { source: Arc::clone(source), letters, borders, looks })
    }

    pub fn heap_size(&self) -> usize {
        size_of::<SetId>() * self.letters.capacity() + size_of_val(&self.borders[..])
    }

    /// Reads until the search is decided, or until it is idle at or after `resume`.
    pub fn read(&self, window: &mut Window, search: &Search<'_>, resume: usize) -> Reading {
        if window.at < search.start {
            *window = Window { start: search.start, at: search.start, matched: 0 };
        }
        let Self { source, letters, looks, .. } = self;
        let hold = |looks, at| search.all_hold(looks, &source.alphabet, at);
        loop {
            count(1);
            let Window { start, at, matched } = *window;
            let stop = |found, is_idle| Reading { found, reach: at, is_idle };
            if search.anchored && start > search.start {
                return stop(None, false);
            } else if start < search.start {
                window.shift(self, search.text);
            } else if matched == letters.len() {
                if hold(looks[0], start) && hold(looks[1], at) {
                    return stop(Some(Found { start: Some(start), end: at }), false);
                }
                window.shift(self, search.text);
            } else if at == search.end || (matched == 0 && at >= resume) {
                return stop(None, at < search.end);
            } else {
                let (class, len) = source.alphabet.class_at(search.text, at);
                if source.set_has(letters[matched], class) {
                    (window.at, window.matched) = (at + len, matched + 1);
                } else if matched > 0 {
                    window.shift(self, search.text);
                } else {
                    (window.start, window.at) = (at + len, at + len);
                }
            }
        }
    }
}

fn are_disjoint(ast: &Ast, letters: &[SetId]) -> bool {
    let mut is_seen = vec![false; ast.sets().len()];
    let distinct = letters.iter().filter(|set| !std::mem::replace(&mut is_seen[set.index()], true));
    let mut ranges: Vec<_> = distinct.flat_map(|&set| ast[set].ranges()).copied().collect();
    ranges.sort();
    ranges.windows(2).all(|pair| pair[0].1 < pair[1].0)
}

/// The text from `start` to `at` is the first `matched` letters. Searches whose starts do not fall
/// can share a window, and then read each character twice in all: as it enters, and as it leaves.
#[derive(Debug, Default)]
pub(crate) struct Window {
    start: usize,
    at: usize,
    matched: usize,
}

impl Window {
    /// Moves the start on to the next offset from which the text read so far could begin a match.
    fn shift(&mut self, kmp: &Kmp, text: &[u8]) {
        let border = kmp.borders[self.matched] as usize;
        for _ in border..self.matched {
            self.start += kmp.source.ast.encoding.decode(text, self.start).1;
        }
        self.matched = border;
    }
}
