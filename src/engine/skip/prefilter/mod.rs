//! Skips text where no match can start, by looking for something that every match contains.
//!
//! From a hit, the prefilter walks back over whatever could come before it in a match, and an
//! automaton runs forward from there. It never revisits text, so a poor prefilter costs a constant
//! factor at most, and `Adaptive` soon pauses it.

mod adaptive;
mod approach;
mod comparer;
mod describe;
mod extract;
mod frequency;
mod needles;
mod probing;
mod spelling;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use adaptive::{Adaptive, Glance};
use approach::Approach;
use comparer::Comparer;
pub(crate) use describe::describe;
use extract::{Choice, Target};
use frequency::Frequencies;
pub(crate) use needles::exact_strings;
use spelling::Spellings;

use crate::engine::support::Search;
use crate::engine::vector::{Hits, Sieve, Stencil};
use crate::program::Source;

/// What a prefilter says of the text from some offset on.
pub(crate) enum Verdict {
    NoMatch,
    /// The pattern is no more than its needles, and this is the match.
    Match(Range<usize>),
    Candidate(Candidate),
}

/// Where an automaton should run.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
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
    sieve: Sieve,
    /// What the sieve costs for each byte, in whole cycles. With vectors, that is none.
    byte_cost: usize,
    /// `None` where the sieve is all that there is to check.
    comparer: Option<Comparer>,
    approach: Approach,
    is_exact: bool,
    source: Arc<Source>,
}

impl Prefilter {
    fn new(source: &Arc<Source>, frequencies: &Frequencies) -> Option<Self> {
        let (Choice { target, approach, is_exact, .. }, spellings) =
            extract::choose(&source.ast, Spellings::new(&source.ast, frequencies))?;
        let (sieve, comparer) = match target {
            Target::Needles(needles, plan) => {
                let (sieve, buckets) = plan.build(&needles, &spellings);
                let is_thorough = is_exact || source.ast.shape(source.ast.root).anchored_start;
                // Otherwise an automaton is about to read the rest anyway.
                let len = if is_thorough { usize::MAX } else { Stencil::AT_ONCE };
                let comparer = Comparer::new(&needles, &buckets, &spellings, len);
                (sieve, Some(comparer))
            }
            Target::Run(set, len) => (Sieve::for_run(set, len), None),
        };
        let source = Arc::clone(source);
        let byte_cost = sieve.cost() as usize;
        Some(Self { sieve, byte_cost, comparer, approach, is_exact, source })
    }

    /// The first starts that pass the sieve, for a match that starts at or after `at`.
    #[inline(always)]
    fn sift(&self, search: &Search<'_>, at: usize) -> Hits {
        self.sieve.sift(&search.text[..search.end], at + self.approach.shortest)
    }

    /// Drops the first of `hits`, and sifts on if that was the only one.
    #[inline(always)]
    fn pass_over(&self, search: &Search<'_>, hits: Hits) -> Hits {
        match hits.bits & (hits.bits - 1) {
            0 => self.sieve.sift(&search.text[..search.end], hits.first() + 1),
            bits => Hits { bits, ..hits },
        }
    }

    /// The length of what the prefilter looks for at a start that has passed the sieve, or 0.
    #[inline(always)]
    fn hit_len(&self, search: &Search<'_>, start: usize) -> usize {
        let Some(comparer) = &self.comparer else { return 1 };
        comparer.longest_at(&self.sieve, &self.source.alphabet, search, start)
    }

    /// The same as `Approach::walk_back`, moved back to the start of a character.
    #[inline(always)]
    fn walk_back(&self, text: &[u8], floor: usize, hit: usize) -> (usize, bool) {
        if self.approach.stages().is_empty() && text.get(hit).is_some_and(u8::is_ascii) {
            return (hit, true);
        }
        let (start, has_room) = self.approach.walk_back(text, floor, hit);
        (self.source.ast.encoding.boundaries_around(text, start).0, has_room)
    }

    fn heap_size(&self) -> usize {
        let comparer = self.comparer.as_ref().map_or(0, Comparer::heap_size);
        size_of::<Self>() + comparer + size_of_val(self.approach.stages())
    }
}
