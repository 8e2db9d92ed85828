//! Finds every iteration of every group: the notes that the winning thread passed.
//!
//! Folding would keep a list for each lane, and most lanes lose. So where a search for slots folds
//! its trail, this one drops it and keeps a checkpoint. Once the winner is known, the stretches are
//! read again from their checkpoints, the last first, and only its lane is walked.

use std::sync::Arc;

use super::links::{FRESH, Lane};
use super::trail::Event;
use super::{Cursor, Progress, Tdfa, key};
use crate::engine::matcher::nfa::Machine;
use crate::engine::support::Search;
use crate::instrument::{count, threshold};
use crate::program::{END_SLOT, Note, Program};
use crate::syntax::Side;

const NEVER_GIVES_UP: &str = "a replay pays any price, and its cache holds any state";

/// In events. A match with no more is read only once.
const SMALLEST_WINDOW: usize = 1 << 14;

struct Checkpoint {
    key: Box<[u32]>,
    at: usize,
}

pub(super) struct Replay {
    checkpoints: Vec<Checkpoint>,
    /// Of all the checkpoints.
    bytes: usize,
    /// An edge's links count for no more than this, so that the cache can always take it.
    pub largest_charge: usize,
}

impl Replay {
    pub fn add_checkpoint(&mut self, key: &[u32], at: usize) {
        self.checkpoints.push(Checkpoint { key: key.into(), at });
        self.bytes += size_of::<Checkpoint>() + size_of_val(key);
    }

    /// A window as large as the checkpoints keeps both near the square root of the text's length.
    pub fn window(&self) -> usize {
        threshold(SMALLEST_WINDOW, 0).max(self.bytes / size_of::<Event>())
    }
}

impl Tdfa {
    /// `program` has notes.
    pub fn for_iterations(program: Arc<Program>, capacity: usize) -> Self {
        let row = size_of::<u64>() * (program.source.alphabet.len() + Side::ALL.len());
        let capacity = capacity.max(2 * (key::largest_size(&program) + row + 128));
        let replay = Replay { checkpoints: Vec::new(), bytes: 0, largest_charge: capacity / 2 };
        Self { replay: Some(Box::new(replay)), ..Self::new(program, capacity) }
    }

    /// Runs an anchored search. If it matches, gives `report` each note of the winner with its
    /// offset, the last first, and returns the end of the match.
    pub fn replay(
        &mut self,
        machine: &mut Machine<()>,
        search: &Search<'_>,
        mut report: impl FnMut(Note, usize),
    ) -> Option<usize> {
        let alphabet = &self.program.source.alphabet;
        let before = search.side_before(alphabet, search.start);
        let after = search.side_after(alphabet, search.end);
        let replay = self.replay.as_mut()?;
        (replay.checkpoints, replay.bytes) = (Vec::new(), 0);
        let mut cursor = self.start(before, true, search.start);
        let text = &search.text[..search.end];
        let mut progress = self.read(machine, &mut cursor, text, false).expect(NEVER_GIVES_UP);
        if progress == Progress::Running {
            progress = self.end(machine, &mut cursor, after).expect(NEVER_GIVES_UP);
        }
        if progress != Progress::Matched {
            return None;
        }
        let (mut lane, mut end): (Lane, _) = (1, None);
        loop {
            count(self.trail.len);
            for event in self.trail.events[..self.trail.len].iter().rev() {
                let at = event.position as usize - 1;
                lane =
                    self.links.follow(event.links, lane, |write| match Note::from_number(write) {
                        Some(note) => report(note, at),
                        None if write as usize == END_SLOT => end = Some(at),
                        None => {}
                    });
            }
            if lane == FRESH {
                return end;
            }
            let checkpoints = &mut self.replay.as_mut()?.checkpoints;
            let until = checkpoints.pop()?.at;
            cursor = match checkpoints.last() {
                Some(&Checkpoint { ref key, at }) => {
                    let admitted = self.states.admit(key, 0).expect(NEVER_GIVES_UP);
                    if admitted.cleared {
                        self.forget_edges();
                    }
                    self.trail.restart(0);
                    Cursor { state: admitted.id, at, base: 0 }
                }
                None => self.start(before, true, search.start),
            };
            self.read(machine, &mut cursor, &text[..until], false).expect(NEVER_GIVES_UP);
        }
    }
}
