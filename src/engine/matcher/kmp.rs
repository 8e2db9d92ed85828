//! The Knuth-Morris-Pratt automaton of a pattern that is one long literal.
//!
//! A DFA state lists every thread, and on `NNN…` the literal `N{3000}` has thousands of them. Here
//! a state is just the length of the oldest, since the others follow from that.

use std::sync::Arc;

use super::scanner::{Found, GaveUp, Scanner, Stop};
use crate::engine::support::Search;
use crate::instrument::{FastPath, count, takes, threshold};
use crate::program::{Source, spell};
use crate::syntax::{Ast, Look, SetId};

/// In characters. The DFA of a shorter literal has at most 1 MB of states, and is faster.
const SHORTEST: usize = 512;

pub(crate) struct Kmp {
    source: Arc<Source>,
    /// Two of these are the same set, or have no character in common.
    letters: Vec<SetId>,
    /// For each length matched, that of the longest proper suffix that is also a prefix.
    borders: Vec<u32>,
    /// The assertions before and after the literal.
    looks: [Vec<Look>; 2],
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
        Some(Self { source: Arc::clone(source), letters, borders, looks })
    }

    pub fn heap_size(&self) -> usize {
        size_of::<SetId>() * self.letters.capacity() + size_of_val(&self.borders[..])
    }

    pub fn scanner<'a>(&'a self, window: &'a mut Window) -> KmpScanner<'a> {
        KmpScanner { kmp: self, window, has_found: false }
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

pub(crate) struct KmpScanner<'a> {
    kmp: &'a Kmp,
    window: &'a mut Window,
    has_found: bool,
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

impl Scanner for KmpScanner<'_> {
    fn begin(&mut self, search: &Search<'_>) {
        if self.window.at < search.start {
            *self.window = Window { start: search.start, at: search.start, matched: 0 };
        }
        while self.window.start < search.start {
            self.window.shift(self.kmp, search.text);
        }
    }

    fn run(&mut self, search: &Search<'_>, until: usize, stops_idle: bool) -> Result<Stop, GaveUp> {
        let (kmp, window) = (self.kmp, &mut *self.window);
        let Kmp { source, letters, looks, .. } = kmp;
        let hold =
            |looks: &[Look], at| looks.iter().all(|&look| search.holds(look, &source.alphabet, at));
        while !(search.anchored && window.start > search.start) {
            count(1);
            if window.matched == letters.len() {
                self.has_found = hold(&looks[0], window.start) && hold(&looks[1], window.at);
                if self.has_found {
                    break;
                }
                window.shift(kmp, search.text);
            }
            if window.at == search.end {
                break;
            } else if window.at >= until {
                return Ok(Stop::Paused);
            } else if stops_idle && window.matched == 0 {
                return Ok(Stop::Idle);
            }
            let (class, len) = source.alphabet.class_at(search.text, window.at);
            while window.matched > 0 && !source.set_has(letters[window.matched], class) {
                window.shift(kmp, search.text);
            }
            window.at += len;
            if source.set_has(letters[window.matched], class) {
                window.matched += 1;
            } else {
                window.start = window.at;
            }
        }
        Ok(Stop::Over)
    }

    fn at(&self) -> usize {
        self.window.at
    }

    fn found(&self) -> Option<Found> {
        self.has_found.then_some(Found { start: Some(self.window.start), end: self.window.at })
    }
}
