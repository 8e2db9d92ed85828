//! The threads alive between two characters, and how their histories compare and compress.

use std::cmp::Ordering;

use super::histories::{Histories, HistoryId};
use super::orbits::Orbits;
use crate::program::{Note, Pc, Program, Role, WEIGHT_TAG};
use crate::sort;

#[derive(Clone, Copy)]
pub(crate) struct Thread<Path = ()> {
    pub pc: Pc,
    pub history: HistoryId,
    pub path: Path,
}

pub(crate) struct Threads<Path = ()> {
    pub live: Vec<Thread<Path>>,
    /// The best match so far. Every live thread would beat it.
    pub best: Option<Thread<Path>>,
    /// Every live thread has the start of `best` and no weight, so a later match drops none.
    pub all_tie_with_best: bool,
    pub histories: Histories,
    pub orbits: Orbits,
    /// Lists of notes, each with the place of the one before it. Places count from 1.
    pub notes: Vec<(Note, u64)>,
    /// Scratch for sorting histories by two keys.
    ranking: Vec<(u64, u64, HistoryId)>,
}

impl<Path: Copy + Default> Threads<Path> {
    pub fn new(program: &Program) -> Self {
        Self {
            live: Vec::new(),
            best: None,
            all_tie_with_best: false,
            histories: Histories::new(program.columns(), program.room.rows),
            orbits: Orbits::new(program.room),
            notes: Vec::new(),
            ranking: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.live.clear();
        self.best = None;
        self.all_tie_with_best = false;
        self.histories.clear();
        self.orbits.clear();
        self.notes.clear();
    }

    pub fn heap_size(&self) -> usize {
        self.histories.heap_size()
            + self.orbits.heap_size()
            + size_of::<Thread<Path>>() * self.live.capacity()
            + size_of::<(u64, u64, HistoryId)>() * self.ranking.capacity()
    }

    /// A thread with nothing recorded, not yet in any list.
    pub fn blank(&mut self, pc: Pc) -> Thread<Path> {
        Thread { pc, history: self.histories.blank(), path: Path::default() }
    }

    #[inline]
    pub fn row(&self, thread: &Thread<Path>) -> &[u64] {
        self.histories.row(thread.history)
    }

    /// The list that ends at `place`, the last note first.
    pub fn notes_back_from(&self, place: u64) -> impl Iterator<Item = Note> {
        let at = |place: u64| self.notes.get((place as usize).checked_sub(1)?);
        std::iter::successors(at(place), move |&&(_, before)| at(before)).map(|&(note, _)| note)
    }

    pub fn best_slots(&self, program: &Program) -> Option<&[u64]> {
        self.best.as_ref().map(|best| &self.row(best)[program.tags.len()..])
    }

    /// The first tag on which two histories differ, and whether `a` wins by it.
    #[inline]
    pub fn deciding_tag(
        &self,
        program: &Program,
        a: HistoryId,
        b: HistoryId,
    ) -> Option<(usize, bool)> {
        let values = self.histories.row(a).iter().zip(self.histories.row(b));
        for (index, (tag, (&a, &b))) in program.tags.iter().zip(values).enumerate() {
            if a == b {
                continue;
            }
            if tag.role != Role::Orbit || a == 0 || b == 0 {
                return Some((index, (a < b) == tag.prefers_less));
            }
            match self.orbits.compare(a, b) {
                Ordering::Equal => {}
                verdict => return Some((index, verdict.is_lt())),
            }
        }
        None
    }

    /// Replaces each orbit by its Order among the live threads.
    pub fn compress(&mut self, program: &Program) {
        for (tag, _) in program.tags.iter().enumerate().filter(|(_, tag)| tag.role == Role::Orbit) {
            // Only threads that entered the repetition together are ever compared on its orbit.
            // A trace has a tag for that offset, and ranks each such group by itself. A search has
            // none and ranks all threads together, which keeps the order within every group.
            let start_tag = tag
                .checked_sub(2)
                .filter(|&start| program.tags[start].role == Role::RepetitionStart);
            self.ranking.clear();
            for thread in &self.live {
                let row = self.histories.row(thread.history);
                if row[tag] != 0 {
                    let start = start_tag.map_or(0, |start| row[start]);
                    self.ranking.push((start, row[tag], thread.history));
                }
            }
            let orbits = &self.orbits;
            sort::by(&mut self.ranking, |a, b| {
                a.0.cmp(&b.0).then_with(|| orbits.compare(a.1, b.1))
            });
            for group in self.ranking.chunk_by(|a, b| a.0 == b.0) {
                for (order, tied) in
                    (1..).zip(group.chunk_by(|a, b| orbits.compare(a.1, b.1).is_eq()))
                {
                    for &(_, _, history) in tied {
                        self.histories.shared_row(history)[tag] = Orbits::with_order(order);
                    }
                }
            }
        }
        self.orbits.clear();
    }

    /// Appends the weight of the character just read to each live thread's weights, as a rank.
    pub fn rank_weights(&mut self, weights: &[u32]) {
        self.ranking.clear();
        for (thread, &weight) in self.live.iter_mut().zip(weights) {
            let rank = self.histories.own_row(&mut thread.history)[WEIGHT_TAG];
            self.ranking.push((rank, weight.into(), thread.history));
        }
        sort::by_key(&mut self.ranking, |&(rank, weight, _)| (rank, weight));
        for (rank, tied) in (1..).zip(self.ranking.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))) {
            for &(_, _, history) in tied {
                self.histories.shared_row(history)[WEIGHT_TAG] = rank;
            }
        }
    }
}
