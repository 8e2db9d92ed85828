//! Finds the groups of a flat pattern a whole piece at a time.
//!
//! A pattern is flat if, parentheses aside, it is a sequence of repeated sets, strings of one length
//! and assertions, such as `^(.*)/([^/]*)\.(jpg|png)$`. Take two ways to match it from one start,
//! and at each border between pieces the later of their two offsets: that is a match too. So one
//! match has every border as late as can be. It is the one that POSIX prescribes, and the first that
//! is met by letting each piece take all that it can and then give back.

mod compile;

use super::Search;
use super::groups::{Border, Groups};
use super::template::Template;
use super::vector::ByteSet;
use crate::program::Alphabet;
use crate::syntax::Look;

/// Costs, in processor cycles.
const DFA_BYTE_COST: usize = 6;
const DFA_START_COST: usize = 40;
const RUN_COST: usize = 16;
const STRING_COST: usize = 6;

pub(super) struct FlatProgram {
    pieces: Vec<Piece>,
    /// The start and end of each group.
    groups: Vec<[Border; 2]>,
    /// The bytes with which a match can start.
    first_bytes: ByteSet,
}

struct Piece {
    kind: Kind,
    /// In UTF-8, the piece can match a character outside ASCII. Pieces count bytes, so at such a
    /// character the search is left to the automata.
    is_wide: bool,
}

#[repr(u8)]
enum Kind {
    Byte(ByteSet),
    /// Any of some strings of this length.
    Strings(usize, Vec<Template>),
    Run(Run),
    Look(Look),
}

struct Run {
    stops: ByteSet,
    /// There are no stops.
    takes_all: bool,
    min: usize,
    max: usize,
    /// The bytes that the run could give back and the rest of the pattern then start with.
    contested: ByteSet,
}

impl Run {
    #[inline(always)]
    fn longest(&self, text: &[u8], at: usize) -> usize {
        let limit = text.len().min(at.saturating_add(self.max));
        if self.takes_all { limit } else { self.stops.find(&text[..limit], at) }
    }
}

pub(super) enum Attempt<'a> {
    Match(Groups<'a>),
    NoMatch {
        bytes_read: usize,
    },
    /// The text is not ASCII, or the pieces gave back too often.
    Undecided,
}

/// One thread's scratch space, and its record of whether the matcher pays.
pub(super) struct FlatMatcher {
    /// Where each piece starts, and last where the match ends.
    borders: Vec<usize>,
    credit: usize,
    /// Attempts to be turned down before the next real one.
    pause: usize,
    next_pause: usize,
    cycles: u64,
}

impl Default for FlatMatcher {
    fn default() -> Self {
        Self {
            borders: Vec::new(),
            credit: Self::FULL_CREDIT,
            pause: 0,
            next_pause: 1024,
            cycles: 0,
        }
    }
}

impl FlatMatcher {
    const FULL_CREDIT: usize = 4000;

    pub fn steps(&self) -> u64 {
        self.cycles / DFA_BYTE_COST as u64
    }

    /// Whether an attempt is worth making. Saying no brings the end of a pause nearer.
    #[inline(always)]
    pub fn is_due(&mut self) -> bool {
        let is_due = self.pause == 0;
        self.pause = self.pause.saturating_sub(1);
        is_due
    }

    /// Matches at `start`. A failure `settles` the search if no other start is left to try.
    #[inline(never)]
    pub fn attempt<'a>(
        &'a mut self,
        program: &'a FlatProgram,
        alphabet: &Alphabet,
        search: &Search<'_>,
        start: usize,
        settles: bool,
    ) -> Attempt<'a> {
        if self.borders.is_empty() {
            self.borders = vec![0; program.pieces.len() + 1];
        }
        self.borders[0] = start;
        let mut work = Work { cost: 0, reached: start };
        let has_matched = program.run(alphabet, search, &mut self.borders, &mut work);
        let dfa_cost = |end| DFA_START_COST + DFA_BYTE_COST * (end - start);
        let gain = match has_matched {
            Some(true) => dfa_cost(self.borders[program.pieces.len()]),
            Some(false) if settles => dfa_cost(work.reached),
            _ => 0,
        };
        self.cycles += work.cost as u64;
        match (self.credit + gain).checked_sub(work.cost + STRING_COST) {
            Some(credit) => self.credit = credit.min(Self::FULL_CREDIT),
            None => {
                self.pause = self.next_pause.max(work.cost);
                (self.credit, self.next_pause) = (Self::FULL_CREDIT, self.pause.saturating_mul(2));
            }
        }
        match has_matched {
            Some(true) => Attempt::Match(Groups::Borders(&program.groups, &self.borders)),
            Some(false) => Attempt::NoMatch { bytes_read: work.reached - start },
            None => Attempt::Undecided,
        }
    }
}

struct Work {
    cost: usize,
    /// The furthest offset that a piece has matched up to.
    reached: usize,
}

impl FlatProgram {
    /// The first offset from `from` on that holds a byte with which a match can start, or else the
    /// end of the search.
    #[inline(always)]
    pub fn first_start(&self, search: &Search<'_>, from: usize) -> usize {
        self.first_bytes.find(&search.text[..search.end], from)
    }

    pub fn heap_size(&self) -> usize {
        size_of_val(&self.pieces[..]) + size_of_val(&self.groups[..])
    }

    /// Whether the pattern matches at `borders[0]`, or `None` if it cannot tell.
    #[inline(always)]
    fn run(
        &self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        borders: &mut [usize],
        work: &mut Work,
    ) -> Option<bool> {
        let text = &search.text[..search.end];
        let mut index = 0;
        loop {
            let mut at = borders[index];
            let mut rest = self.pieces[index..].iter().zip(&mut borders[index + 1..]);
            let (piece, end) = loop {
                let Some((piece, border)) = rest.next() else { return Some(true) };
                let (end, fits) = match &piece.kind {
                    Kind::Run(run) => {
                        let end = run.longest(text, at);
                        work.cost += RUN_COST + (end - at) / 8;
                        if piece.is_wide && text.get(end).is_some_and(|byte| !byte.is_ascii()) {
                            return None;
                        }
                        (end, end - at >= run.min)
                    }
                    Kind::Byte(set) => (at + 1, text.get(at).is_some_and(|&b| set.contains(b))),
                    Kind::Strings(len, templates) => {
                        work.cost += STRING_COST;
                        let end = at + len;
                        (end, end <= text.len() && Template::any_is_at(templates, search.text, at))
                    }
                    Kind::Look(Look::Start) => (at, at == 0 && !search.not_bol),
                    Kind::Look(Look::End) => (at, at == search.text.len() && !search.not_eol),
                    Kind::Look(look) => (at, search.holds(*look, alphabet, at)),
                };
                if !fits {
                    break (piece, end);
                }
                (*border, at) = (end, end);
            };
            let failed = self.pieces.len() - rest.len() - 1;
            work.reached = work.reached.max(at);
            // Giving back may not cost more than the DFA would, which keeps this linear.
            let budget =
                2 * RUN_COST * self.pieces.len() + DFA_BYTE_COST * (work.reached - borders[0]);
            if work.cost > budget || (piece.is_wide && !text[at..end.min(text.len())].is_ascii()) {
                return None;
            }
            let Some((next, start)) = self.give_back(text, &borders[..=failed], work) else {
                return Some(false);
            };
            (index, borders[next]) = (next, start);
        }
    }

    /// Shortens the last run that can be, of those that end at one of `borders`. Returns the piece
    /// after it, and where that now starts.
    #[inline(always)]
    fn give_back(&self, text: &[u8], borders: &[usize], work: &mut Work) -> Option<(usize, usize)> {
        self.pieces[..borders.len() - 1].iter().enumerate().rev().find_map(|(index, piece)| {
            let Kind::Run(run) = &piece.kind else { return None };
            let (shortest, end) = (borders[index] + run.min, borders[index + 1]);
            if run.contested.is_empty() || shortest == end {
                return None;
            }
            let past_contested = run.contested.find_back(&text[..end], shortest);
            work.cost += RUN_COST + (end - past_contested) / 8;
            (past_contested > shortest).then(|| (index + 1, past_contested - 1))
        })
    }
}
