//! Finds every iteration of every group: the notes that the winning thread passed.
//!
//! Folding would keep a list for each lane, and most lanes lose. So where a search for slots folds
//! its trail, this one drops it and keeps a checkpoint. Once the winner is known, the stretches are
//! read again from their checkpoints, the last first, and only its lane is walked.

use super::Tdfa;
use super::links::{FRESH, Lane};
use super::trail::Event;
use crate::engine::matcher::nfa::Machine;
use crate::engine::support::Search;
use crate::instrument::{count, threshold};
use crate::program::{END_SLOT, Note};

const NEVER_GIVES_UP: &str = "a replay pays any price for an edge";

/// In events. A match with no more is read only once.
const SMALLEST_WINDOW: usize = 1 << 14;

struct Checkpoint {
    key: Box<[u32]>,
    at: usize,
}

#[derive(Default)]
pub(super) struct Replay {
    checkpoints: Vec<Checkpoint>,
    /// Of all the checkpoints.
    bytes: usize,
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
    /// Runs an anchored search. If it matches, gives `report` each note of the winner with its
    /// offset, the last first, and returns the end of the match.
    pub fn replay(
        &mut self,
        machine: &mut Machine,
        search: &Search<'_>,
        mut report: impl FnMut(Note, usize),
    ) -> Option<usize> {
        self.replay = Some(Replay::default());
        self.search(machine, search).0.expect(NEVER_GIVES_UP).then_some(())?;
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
            let mut cursor = match checkpoints.last() {
                Some(&Checkpoint { ref key, at }) => {
                    self.key.clear();
                    self.key.extend(key);
                    self.trail.restart(0);
                    self.resume(at)
                }
                None => self.begin(search),
            };
            self.read(machine, &mut cursor, &search.text[..until]).expect(NEVER_GIVES_UP);
        }
    }
}
