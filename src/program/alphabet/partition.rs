//! Splits the characters beyond ASCII into classes.

use std::ops::Range;

use super::class::{Class, Lookahead};
use crate::encoding::Char;
use crate::syntax::{ASCII_END, CharSet};

/// The coarsest classes that no set cuts through.
#[derive(Debug)]
pub(super) struct Partition {
    /// The first character of each interval that lies within one class, and that class.
    pub starts: Vec<Char>,
    pub classes: Vec<Class>,
    /// The first character of each class.
    pub samples: Vec<Char>,
    /// The classes in each set.
    pub set_lookaheads: Vec<Lookahead>,
    /// How many times a set covers an interval, which the time to split is proportional to.
    pub work: usize,
}

impl Partition {
    /// `None` when it would take more than `work_limit`, or too many classes.
    pub fn new(sets: &[&CharSet], work_limit: usize) -> Option<Self> {
        let intervals = Intervals::new(sets, work_limit)?;
        let (classes, count) = intervals.split()?;
        let mut samples = vec![0; count];
        for (&class, &start) in classes.iter().zip(&intervals.starts).rev() {
            samples[usize::from(class)] = start;
        }
        let lookahead = |set| {
            let mut all = Lookahead::default();
            // With few classes, one search for each is less work than a pass over the intervals.
            if count <= Lookahead::CLASS_BITS.into() {
                let set: &CharSet = sets[set];
                let inside = (0..).zip(&samples).filter(|&(_, &sample)| set.contains(sample));
                inside.for_each(|(class, _)| all = all | Lookahead::of(class));
            } else {
                let inside = intervals.runs_of(set).flat_map(|run| &classes[run]);
                inside.for_each(|&class| all = all | Lookahead::of(class));
            }
            all
        };
        let set_lookaheads = (0..sets.len()).map(lookahead).collect();
        let Intervals { starts, work, .. } = intervals;
        Some(Self { starts, classes, samples, set_lookaheads, work })
    }

    pub fn class_of(&self, c: Char) -> Class {
        debug_assert!(c >= ASCII_END);
        self.classes[self.starts.partition_point(|&start| start <= c) - 1]
    }

    /// Writes the classes of the characters from `first` on.
    pub fn fill(&self, first: Char, mut table: &mut [Class]) {
        let mut interval = self.starts.partition_point(|&start| start <= first) - 1;
        let mut at = first;
        while !table.is_empty() {
            let end = self.starts.get(interval + 1).copied().unwrap_or(Char::MAX);
            let (filled, rest) = table.split_at_mut(table.len().min((end - at) as usize));
            filled.fill(self.classes[interval]);
            (table, at, interval) = (rest, end, interval + 1);
        }
    }
}

/// The characters beyond ASCII, cut wherever a range of any set starts or ends.
struct Intervals {
    starts: Vec<Char>,
    /// The ranges of all sets as runs of intervals, and where each set's runs begin.
    runs: Vec<Range<u32>>,
    first_runs: Vec<usize>,
    work: usize,
}

impl Intervals {
    fn new(sets: &[&CharSet], work_limit: usize) -> Option<Self> {
        // A range covers at least one interval, so this much is known before anything is allocated.
        let ranges: usize = sets.iter().map(|set| set.non_ascii_ranges().count()).sum();
        if ranges > work_limit {
            return None;
        }
        let mut starts = Vec::with_capacity(2 * ranges + 1);
        starts.push(ASCII_END);
        for set in sets {
            set.non_ascii_ranges().for_each(|(first, last)| starts.extend([first, last + 1]));
        }
        starts.sort_unstable();
        starts.dedup();
        starts.shrink_to_fit();
        let (mut runs, mut first_runs) = (Vec::with_capacity(ranges), vec![0]);
        for set in sets {
            // A set's ranges rise, and in a large one the next is usually a few intervals on.
            let mut at = 0;
            let mut index = |c: Char| {
                let near = starts[at..].iter().take(8).position(|&start| start == c);
                at = near.map_or_else(|| starts.partition_point(|&start| start < c), |n| at + n);
                at as u32
            };
            runs.extend(set.non_ascii_ranges().map(|(first, last)| index(first)..index(last + 1)));
            first_runs.push(runs.len());
        }
        let work: usize = runs.iter().map(Range::len).sum();
        (work <= work_limit).then_some(Self { starts, runs, first_runs, work })
    }

    fn runs_of(&self, set: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        let runs = &self.runs[self.first_runs[set]..self.first_runs[set + 1]];
        runs.iter().map(|run| run.start as usize..run.end as usize)
    }

    /// Each interval's class and the number of classes, by splitting on one set at a time.
    fn split(&self) -> Option<(Vec<Class>, usize)> {
        #[derive(Clone, Copy, Default)]
        struct Part {
            intervals: usize,
            /// How many of them the current set covers, until the first of those has been moved.
            covered: usize,
            /// The class that the covered intervals move to.
            moves_to: Class,
        }
        let mut classes: Vec<Class> = vec![0; self.starts.len()];
        let mut parts = vec![Part { intervals: self.starts.len(), ..Part::default() }];
        for set in 0..self.first_runs.len() - 1 {
            for run in self.runs_of(set) {
                classes[run].iter().for_each(|&class| parts[usize::from(class)].covered += 1);
            }
            for run in self.runs_of(set) {
                for class in &mut classes[run] {
                    let next_class = parts.len() as Class;
                    let part = &mut parts[usize::from(*class)];
                    let covered = std::mem::take(&mut part.covered);
                    if covered == 0 {
                        *class = part.moves_to;
                    } else if covered == part.intervals {
                        part.moves_to = *class;
                    } else {
                        part.intervals -= covered;
                        (part.moves_to, *class) = (next_class, next_class);
                        parts.push(Part { intervals: covered, ..Part::default() });
                    }
                }
            }
            // ASCII needs room for its classes too, and so does the class after the last.
            if parts.len() + ASCII_END as usize >= Class::MAX.into() {
                return None;
            }
        }
        Some((classes, parts.len()))
    }
}
