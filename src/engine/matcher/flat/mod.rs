//! Finds the groups of a flat pattern a whole piece at a time.
//!
//! A pattern is flat if, parentheses aside, it is a sequence of repeated sets, strings of one length
//! and assertions, such as `^(.*)/([^/]*)\.(jpg|png)$`. Take two ways to match it from one start,
//! and at each border between pieces the later of their two offsets: that is a match too. So one
//! match has every border as late as can be. It is the one that POSIX prescribes, and the first that
//! is met by letting each piece take all that it can and then give back. Giving back only moves
//! borders to the left, so a piece never again tries an end that has failed.

mod compile;
mod matcher;

pub(crate) use matcher::{FlatMatcher, FlatVerdict};

use std::ops::Range;

use crate::encoding::Encoding;
use crate::engine::matcher::groups::Border;
use crate::engine::support::{Search, cost};
use crate::engine::vector::{self, ByteSet, Stencil};
use crate::instrument::count;
use crate::program::Alphabet;
use crate::syntax::Look;

/// How often each piece may be given back and tried again, however short the text.
const TRIES_PER_PIECE: usize = 3;

/// A count that no text reaches, and that can be added to an offset.
const UNLIMITED: usize = usize::MAX / 2;

pub(crate) struct FlatProgram {
    pieces: Vec<Piece>,
    /// The start and end of each group.
    groups: Vec<[Border; 2]>,
    /// The first piece that has a run.
    first_run: Option<usize>,
    /// The fewest bytes in a match.
    shortest: usize,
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
    has_look_or_head: bool,
    run: Option<SetRun>,
    /// The fewest bytes that the pieces after it match.
    rest_len: usize,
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
    /// The end of a run that has reached a byte outside ASCII at `at`, if that needs no decoding.
    #[inline(never)]
    fn end_past_non_ascii(&self, text: &[u8], at: usize, limit: usize) -> Result<usize, Miss> {
        let stops = self.ascii_stops.as_ref().ok_or(Miss::NotAscii { read_to: at })?;
        let limit = Encoding::Utf8.boundaries_around(text, limit).0;
        let end = if stops.is_empty() { limit } else { stops.find(&text[..limit], at) };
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
    #[inline(always)]
    fn shortest(&self) -> usize {
        self.head_len + self.run.as_ref().map_or(0, |run| run.min)
    }

    /// There is room for the head.
    #[inline(always)]
    fn check_look_and_head(
        &self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        at: usize,
    ) -> Result<(), Miss> {
        if self.look.is_some_and(|look| !holds(look, alphabet, search, at)) {
            return Err(Miss::Mismatch);
        }
        let text = search.text;
        let fits = match &self.head {
            Head::Empty => true,
            Head::Byte(byte) => text[at] == *byte,
            Head::Set(set) => set.contains(text[at]),
            Head::Strings(stencils) => {
                let first_bytes = Stencil::first_bytes(text, at);
                stencils.iter().any(|stencil| stencil.fits(first_bytes, &text[at..]))
            }
        };
        if fits {
            return Ok(());
        }
        let is_unsure = self.is_head_wide && !text[at..][..self.head_len].is_ascii();
        Err(if is_unsure { Miss::NotAscii { read_to: at } } else { Miss::Mismatch })
    }

    /// Where the piece ends if it starts at `at` and takes all that it can, up to `ceiling`.
    #[inline(always)]
    fn longest(
        &self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        at: usize,
        ceiling: usize,
    ) -> Result<usize, Miss> {
        let run_start = at + self.head_len;
        if run_start > ceiling {
            return Err(Miss::Mismatch);
        } else if self.has_look_or_head {
            self.check_look_and_head(alphabet, search, at)?;
        }
        let Some(run) = &self.run else { return Ok(run_start) };
        let limit = ceiling.min(run_start + run.max);
        let mut end =
            if run.takes_all { limit } else { run.stops.find(&search.text[..limit], run_start) };
        if run.is_wide && end < limit && !search.text[end].is_ascii() {
            end = run.end_past_non_ascii(search.text, end, limit)?;
        }
        if end - run_start < run.min { Err(Miss::Mismatch) } else { Ok(end) }
    }

    /// The latest end before that of `span`, which the piece has matched, that is worth trying.
    #[inline(always)]
    fn give_back(&self, text: &[u8], span: Range<usize>, work: &mut Work) -> Option<usize> {
        let run = self.run.as_ref().filter(|run| !run.contested.is_empty())?;
        let shortest = Some(span.start + self.head_len + run.min).filter(|&end| end < span.end)?;
        let past_contested = run.contested.find_back(&text[..span.end], shortest);
        work.cost += cost::FLAT_GIVE_BACK + (span.end - past_contested) / 8;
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

#[derive(Default)]
struct Work {
    cost: usize,
    /// The furthest offset that a piece has matched up to.
    reached: usize,
    /// The first run took all the text that the later pieces can spare. From a later start, it
    /// could only end at offsets that this attempt tries too.
    covers_later_starts: bool,
    has_changed_margins: bool,
}

impl FlatProgram {
    pub fn heap_size(&self) -> usize {
        size_of_val(&self.pieces[..]) + size_of_val(&self.groups[..])
    }

    /// Whether the pattern matches at `borders[0]`, or `None` if it cannot tell. Each piece must end
    /// at least its margin before the end of the search.
    #[inline(always)]
    fn run(
        &self,
        alphabet: &Alphabet,
        search: &Search<'_>,
        borders: &mut [usize],
        margins: &mut [usize],
        work: &mut Work,
    ) -> Option<bool> {
        let pieces = &self.pieces[..];
        let (borders, margins) = (&mut borders[..pieces.len() + 1], &mut margins[..pieces.len()]);
        if search.end - borders[0] < self.shortest {
            work.covers_later_starts = true;
            return Some(false);
        }
        let (mut index, end) = (0, search.end);
        loop {
            let (first, from) = (index, borders[index]);
            let mut at = from;
            let mut miss = None;
            while index < pieces.len() {
                match pieces[index].longest(alphabet, search, at, end - margins[index]) {
                    Ok(next) => (borders[index + 1], at) = (next, next),
                    Err(why) => {
                        miss = Some(why);
                        break;
                    }
                }
                index += 1;
            }
            count(1 + index - first);
            work.cost += cost::FLAT_PIECE * (index - first) + (at - from) / 8;
            work.reached = work.reached.max(at);
            let Some(miss) = miss else { return Some(true) };
            if let Miss::NotAscii { read_to } = miss {
                // A stray byte stops the DFA early, so the rest of a long scan was all waste.
                work.cost += (read_to - at) / 8;
                return None;
            }
            work.covers_later_starts |= self.first_run.is_some_and(|run| {
                run < index && borders[run + 1] + pieces[run].rest_len == search.end
            });
            // Giving back may cost only about what the DFA would.
            let budget = (cost::FLAT_PIECE + cost::FLAT_GIVE_BACK) * TRIES_PER_PIECE * pieces.len()
                + cost::DFA_BYTE / 2 * (work.reached - borders[0]);
            if work.cost > budget {
                return None;
            }
            // The last run that can be shortened is, and the piece after it is tried again.
            loop {
                let Some(before) = index.checked_sub(1) else { return Some(false) };
                let (piece, span) = (&pieces[before], borders[before]..borders[index]);
                if let Some(end) = piece.give_back(search.text, span, work) {
                    borders[index] = end;
                    break;
                }
                let failed_from = borders[before] + piece.shortest();
                margins[before] = search.end - failed_from.saturating_sub(1);
                work.has_changed_margins = true;
                index = before;
            }
        }
    }
}
