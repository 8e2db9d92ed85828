//! Leaves a DFA state that loops on itself by a vector search for the bytes that do not.
//!
//! An edge that leads back to its own state, and does nothing else, is flagged. That takes a search
//! out of its inner loop and brings it here. A search costs about as much as a few steps, so a state
//! whose runs turn out short has its flags taken off.

use crate::engine::support::states::{StateId, States, Transition};
use crate::engine::vector::{self, ByteSet};
use crate::program::{Alphabet, Class};

/// The run, in bytes, at which a vector search breaks even.
const BREAK_EVEN: i32 = 5;
const FIRST_CREDIT: i32 = 200;
const FULL_CREDIT: i32 = 2000;

/// The room that a state's loop takes, which is charged to the cache.
pub(crate) const LOOP_SIZE: usize = size_of::<Loop>();

/// An edge of a DFA whose loops can be skipped.
pub(crate) trait LoopEdge: Transition {
    /// The edge that leads to `state` and does nothing else, with or without the flag.
    fn plain(state: StateId, is_flagged: bool) -> Self;

    /// The last cell of a state's row holds the number of its loop, as if it were a target.
    fn as_number(self) -> usize;
}

struct Loop {
    /// The bytes that are not known to stay in the state.
    exits: ByteSet,
    /// The bytes by which recent runs have passed `BREAK_EVEN`. Below zero, the loop is left alone.
    credit: i32,
}

#[derive(Default)]
pub(crate) struct Loops(Vec<Loop>);

impl Loops {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Notes that `class` stays in `state`, and returns the edge to store for it.
    pub fn add<E: LoopEdge>(
        &mut self,
        states: &mut States<E>,
        alphabet: &Alphabet,
        state: StateId,
        class: Class,
    ) -> E {
        if states.last_in_row(state) == E::UNKNOWN {
            let row = states.row(state);
            row[row.len() - 1] = E::plain(self.0.len() as StateId, false);
            let credit = if vector::is_accelerated() { FIRST_CREDIT } else { -1 };
            self.0.push(Loop { exits: !ByteSet::EMPTY, credit });
        }
        let own = &mut self.0[states.last_in_row(state).as_number()];
        if own.credit >= 0 {
            let classes = alphabet.byte_classes();
            own.exits = !(!own.exits | ByteSet::from_fn(|b| classes[usize::from(b)] == class));
        }
        E::plain(state, own.credit >= 0)
    }

    /// The first offset from `at` on that may leave the state.
    #[inline(always)]
    pub fn skip<E: LoopEdge>(
        &mut self,
        states: &mut States<E>,
        state: StateId,
        text: &[u8],
        at: usize,
    ) -> usize {
        let exits = &self.0[states.last_in_row(state).as_number()].exits;
        let end = if exits.is_empty() { text.len() } else { exits.find(text, at) };
        self.review(states, state, end - at);
        end
    }

    /// The same for a DFA that reads `text` from its end down to `floor`.
    #[inline(always)]
    pub fn skip_back<E: LoopEdge>(
        &mut self,
        states: &mut States<E>,
        state: StateId,
        text: &[u8],
        floor: usize,
    ) -> usize {
        let start = self.0[states.last_in_row(state).as_number()].exits.find_back(text, floor);
        self.review(states, state, text.len() - start);
        start
    }

    #[inline(always)]
    fn review<E: LoopEdge>(&mut self, states: &mut States<E>, state: StateId, run: usize) {
        let credit = &mut self.0[states.last_in_row(state).as_number()].credit;
        *credit = FULL_CREDIT.min(*credit + run.min(FULL_CREDIT as usize) as i32 - BREAK_EVEN);
        if *credit < 0 {
            take_flags_off(states.row(state), state);
        }
    }
}

#[cold]
fn take_flags_off<E: LoopEdge>(row: &mut [E], state: StateId) {
    let flagged = row.iter_mut().filter(|edge| **edge == E::plain(state, true));
    flagged.for_each(|edge| *edge = E::plain(state, false));
}
