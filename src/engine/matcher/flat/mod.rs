//! Finds the groups of a flat pattern a whole piece at a time.
//!
//! A pattern is flat if, parentheses aside, it is a sequence of repeated sets, strings of one length
//! and assertions, such as `^(.*)/([^/]*)\.(jpg|png)$`. Take two ways to match it from one start,
//! and at each border between pieces the later of their two offsets: that is a match too. So one
//! match has every border as late as can be. It is the one that POSIX prescribes, and the first that
//! is met by letting each piece take all that it can and then give back.

mod compile;
mod matcher;

pub(crate) use matcher::{FlatMatcher, FlatVerdict};

use std::ops::Range;

use crate::engine::matcher::groups::Border;
use crate::engine::support::Search;
use crate::engine::vector::stencil::Stencil;
use crate::engine::vector::{self, ByteSet, Finder};
use crate::program::Alphabet;
use crate::syntax::Look;

/// Costs, in processor cycles.
const DFA_BYTE_COST: usize = 6;
const PIECE_COST: usize = 12;
/// Giving back comes with a wrongly guessed branch or two.
const GIVING_BACK_COST: usize = 40;

/// A count that no text reaches, and that can be added to an offset.
const UNLIMITED: usize = usize::MAX / 2;

pub(crate) struct FlatProgram {
    pieces: Vec<Piece>,
    /// The start and end of each group.
    groups: Vec<[Border; 2]>,
    /// The bytes with which a match can start.
    first_bytes: ByteSet,
    /// The first piece that has a run.
    first_run: Option<usize>,
}

/// An assertion, then a head of fixed length, then a run. Any of the three may be missing.
///
/// Pieces count bytes. So where a head or a run is *wide*, which in UTF-8 means that it can match
/// a character outside ASCII, such a character leaves the search to the automata. Two cases need no
/// decoding: a literal character is its bytes, and a run may take all such characters alike.
struct Piece {
    look: Option<Look>,
    head: Head,
    head_len: usize,
    is_head_wide: bool,
    run: Option<SetRun>,
}

#[repr(u8)]
enum Head {
    Empty,
    Byte(u8),
    Set(ByteSet),
    /// Any of some strings.
    Strings(Vec<Stencil>),
}

struct SetRun {
    stops: ByteSet,
    /// There are no stops.
    takes_all: bool,
    is_wide: bool,
    /// The ASCII bytes among the stops, if the run takes every other character and counts none.
    ascii_stops: Option<ByteSet>,
    min: usize,
    max: usize,
    /// The bytes that the run could give back and the rest of the pattern then start with.
    contested: ByteSet,
}

impl SetRun {
    /// The end of a run that has reached a byte outside ASCII, if that needs no decoding.
    #[inline(never)]
    fn end_past_non_ascii(&self, text: &[u8], at: usize) -> Result<usize, Miss> {
        let stops = self.ascii_stops.as_ref().ok_or(Miss::NotAscii { read_to: at })?;
        let end = if stops.is_empty() { text.len() } else { stops.find(text, at) };
        if vector::is_utf8(&text[..end], at) {
            Ok(end)
        } else {
            Err(Miss::NotAscii { read_to: end })
        }
    }
}

/// Why a piece did not match.
enum Miss {
    Mismatch,
    NotAscii { read_to: usize },
}

impl Piece {
    /// Where the piece ends if it starts at `at` and takes all that it can. `text` stops at the
    /// end of the search.
    #[inline(always)]
    fn longest(
        &self,
        finder: &mut impl Finder,
        alphabet: &Alphabet,
        search: &Search<'_>,
        text: &[u8],
        at: usize,
    ) -> Result<usize, Miss> {
        if self.look.is_some_and(|look| !holds(look, alphabet, search, at)) {
            return Err(Miss::Mismatch);
        }
        let run_start = at + self.head_len;
        let fits = match &self.head {
            Head::Empty => true,
            _ if run_start > text.len() => return Err(Miss::Mismatch),
            Head::Byte(byte) => text[at] == *byte,
            Head::Set(set) => set.contains(text[at]),
            Head::Strings(stencils) => Stencil::any_is_at(stencils, search.text, at),
        };
        if !fits {
            let is_unsure = self.is_head_wide && !text[at..run_start].is_ascii();
            return Err(if is_unsure { Miss::NotAscii { read_to: at } } else { Miss::Mismatch });
        }
        let Some(run) = &self.run else { return Ok(run_start) };
        let limit = text.len().min(run_start + run.max);
        let mut end = if run.takes_all { limit } else { finder.find(&run.stops, run_start, limit) };
        if run.is_wide && text.get(end).is_some_and(|byte| !byte.is_ascii()) {
            end = run.end_past_non_ascii(text, end)?;
        }
        if end - run_start < run.min { Err(Miss::Mismatch) } else { Ok(end) }
    }

    /// The latest end before that of `span`, which the piece has matched, that is worth trying.
    #[inline(always)]
    fn give_back(
        &self,
        finder: &mut impl Finder,
        span: Range<usize>,
        work: &mut Work,
    ) -> Option<usize> {
        let run = self.run.as_ref().filter(|run| !run.contested.is_empty())?;
        let shortest = Some(span.start + self.head_len + run.min).filter(|&end| end < span.end)?;
        let past_contested = finder.find_back(&run.contested, shortest, span.end);
        work.cost += GIVING_BACK_COST + (span.end - past_contested) / 8;
        (past_contested > shortest).then(|| past_contested - 1)
    }
}

#[inline(always)]
fn holds(look: Look, alphabet: &Alphabet, search: &Search<'_>, at: usize) -> bool {
    // Inlined, this would take registers from the loop over the pieces.
    #[inline(never)]
    fn any_holds(look: Look, alphabet: &Alphabet, search: &Search<'_>, at: usize) -> bool {
        search.holds(look, alphabet, at)
    }

    match look {
        Look::Start => at == 0 && !search.not_bol,
        Look::End => at == search.text.len() && !search.not_eol,
        _ => any_holds(look, alphabet, search, at),
    }
}

struct Work {
    cost: usize,
    /// The furthest offset that a piece has matched up to.
    reached: usize,
    /// The first run took all the rest of the text. From a later start, it could only end at
    /// offsets that this attempt tries too.
    covers_later_starts: bool,
}

impl FlatProgram {
    pub fn heap_size(&self) -> usize {
        size_of_val(&self.pieces[..]) + size_of_val(&self.groups[..])
    }

    /// Whether the pattern matches at `borders[0]`, or `None` if it cannot tell.
    #[inline(always)]
    fn run(
        &self,
        finder: &mut impl Finder,
        alphabet: &Alphabet,
        search: &Search<'_>,
        borders: &mut [usize],
        work: &mut Work,
    ) -> Option<bool> {
        let (text, pieces) = (&search.text[..search.end], &self.pieces[..]);
        let borders = &mut borders[..pieces.len() + 1];
        let mut index = 0;
        loop {
            let (first, from) = (index, borders[index]);
            let mut at = from;
            let miss = loop {
                let Some(piece) = pieces.get(index) else { break None };
                match piece.longest(finder, alphabet, search, text, at) {
                    Ok(end) => (borders[index + 1], at) = (end, end),
                    Err(why) => break Some(why),
                }
                index += 1;
            };
            work.cost += PIECE_COST * (index - first) + (at - from) / 8;
            work.reached = work.reached.max(at);
            let Some(miss) = miss else { return Some(true) };
            if let Miss::NotAscii { read_to } = miss {
                // A stray byte stops the DFA early, so the rest of a long scan was all waste.
                work.cost += (read_to - at) / 8;
                return None;
            }
            work.covers_later_starts |=
                self.first_run.is_some_and(|run| run < index && borders[run + 1] == text.len());
            // Giving back may cost only a part of what the DFA would, which keeps this linear.
            let budget = (PIECE_COST + GIVING_BACK_COST) * 2 * pieces.len()
                + DFA_BYTE_COST / 3 * (work.reached - borders[0]);
            if work.cost > budget {
                return None;
            }
            // The last run that can be shortened is, and the piece after it is tried again.
            loop {
                let Some(before) = index.checked_sub(1) else { return Some(false) };
                let span = borders[before]..borders[index];
                if let Some(end) = pieces[before].give_back(finder, span, work) {
                    borders[index] = end;
                    break;
                }
                index = before;
            }
        }
    }
}
