//! Skips text where no match can start, by looking for something that every match contains.
//!
//! From a hit, the prefilter walks back over whatever could come before it in a match, and an
//! automaton runs forward from there. It never revisits text, so a poor prefilter costs a constant
//! factor at most, and `Adaptive` soon pauses it.

mod adaptive;
mod approach;
mod cost;
mod describe;
mod extract;
mod finder;
mod frequency;
mod needles;
mod probing;
mod spelling;

use std::ops::Range;
use std::sync::Arc;

pub(super) use adaptive::Adaptive;
use approach::Approach;
pub(super) use describe::describe;
use extract::Target;
use finder::Finder;
use frequency::Frequencies;
use spelling::Spellings;

use super::Search;
use super::vector::ByteSet;
use crate::program::Source;

/// What a prefilter says of the text from some offset on.
pub(super) enum Verdict {
    NoMatch,
    /// The pattern is no more than its needles, and this is the match.
    Match(Range<usize>),
    Candidate(Candidate),
}

/// Where an automaton should run.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// No match starts before this.
    pub start: usize,
    /// Before this offset, the prefilter has nothing new to say.
    pub resume: usize,
    /// If the hit is part of a match, that match starts just at `start`.
    pub is_only_start: bool,
}

impl Candidate {
    /// Rules nothing out.
    #[inline(always)]
    pub fn anywhere(start: usize, resume: usize) -> Self {
        Self { start, resume, is_only_start: false }
    }
}

struct Prefilter {
    source: Arc<Source>,
    searcher: Searcher,
    approach: Approach,
    is_exact: bool,
}

enum Searcher {
    Needles(Finder),
    Run(ByteSet, usize),
}

impl Prefilter {
    fn new(source: &Arc<Source>, frequencies: &Frequencies) -> Option<Self> {
        let (choice, spellings) =
            extract::choose(&source.ast, Spellings::new(&source.ast, frequencies))?;
        let searcher = match choice.target {
            Target::Needles(needles, plan) => {
                Searcher::Needles(Finder::new(&needles, &plan, &spellings))
            }
            Target::Run(set, len) => Searcher::Run(set, len),
        };
        let (approach, is_exact) = (choice.approach, choice.is_exact);
        Some(Self { source: Arc::clone(source), searcher, approach, is_exact })
    }

    /// The first hit from `from` on. An empty one is where the search was cut off, because
    /// `keeps_on` said no to a false candidate.
    #[inline(always)]
    fn find(
        &mut self,
        search: &Search<'_>,
        from: usize,
        keeps_on: impl FnMut(usize) -> bool,
    ) -> Option<Range<usize>> {
        match &mut self.searcher {
            Searcher::Needles(finder) => finder.find(&self.source.alphabet, search, from, keeps_on),
            Searcher::Run(set, len) => {
                set.find_run(&search.text[..search.end], from, *len).map(|at| at..at + *len)
            }
        }
    }

    /// The same as `Approach::walk_back`, moved back to the start of a character.
    #[inline(always)]
    fn walk_back(&self, text: &[u8], floor: usize, hit: usize) -> (usize, bool) {
        let (start, has_room) = self.approach.walk_back(text, floor, hit);
        (self.source.ast.encoding.boundaries_around(text, start).0, has_room)
    }

    fn heap_size(&self) -> usize {
        let searcher = match &self.searcher {
            Searcher::Needles(finder) => finder.heap_size(),
            Searcher::Run(..) => 0,
        };
        size_of::<Self>() + searcher + size_of_val(self.approach.stages())
    }
}
