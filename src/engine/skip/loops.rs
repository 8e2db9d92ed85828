//! Leaves a DFA state that loops on itself by a vector search for the bytes that do not.
//!
//! An edge that leads back to its own state, and does nothing else, is flagged. That takes a search
//! out of its inner loop and brings it here. A search costs about as much as a few steps, so a state
//! whose runs turn out short has its flags taken off for a while.

use crate::engine::support::cost;
use crate::engine::support::states::{StateId, States, Transition};
use crate::engine::support::throttle::Throttle;
use crate::engine::vector::{self, ByteSet};
use crate::instrument::{FastPath, takes};
use crate::program::{Alphabet, Class};

/// What a loop's short runs may lose before it is left alone.
const ALLOWANCE: usize = 256 * cost::LOOP_SKIP;

/// The room that a state's loop takes, which is charged to the cache.
pub(crate) const LOOP_SIZE: usize = size_of::<Loop>();

/// An edge of a DFA whose loops can be skipped.
pub(crate) trait LoopEdge: Transition {
    /// The edge that leads to `state` and does nothing else, with or without the flag.
    fn plain(state: StateId, is_flagged: bool) -> Self;

    /// The last cell of a state's row holds the number of its loop, as if it were a target.
    fn as_number(self) -> usize;

    /// A loop may do one thing on every turn, if only the last turn counts. That cell says what.
    fn doing_as(self, _last_in_row: Self) -> Self {
        self
    }
}

struct Loop {
    /// The bytes that are not known to stay in the state.
    exits: ByteSet,
    throttle: Throttle,
}

pub(crate) struct Loops {
    loops: Vec<Loop>,
    /// The states whose flags are off. They sit out their pauses one after another, so that all
    /// their trials together take a bounded share, and resume when the DFA has read `resume_at`.
    paused: Vec<StateId>,
    resume_at: u64,
}

impl Default for Loops {
    fn default() -> Self {
        Self { loops: Vec::new(), paused: Vec::new(), resume_at: u64::MAX }
    }
}

impl Loops {
    pub fn clear(&mut self) {
        *self = Self::default();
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
            row[row.len() - 1] = E::plain(self.loops.len() as StateId, false);
            self.loops.push(Loop { exits: !ByteSet::EMPTY, throttle: Throttle::new(ALLOWANCE) });
        }
        let own = &mut self.loops[states.last_in_row(state).as_number()];
        let classes = alphabet.byte_classes();
        own.exits = !(!own.exits | ByteSet::from_fn(|b| classes[usize::from(b)] == class));
        let skips = own.throttle.is_open() && vector::is_accelerated();
        E::plain(state, skips && takes(FastPath::LoopSkips))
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
        let exits = &self.loops[states.last_in_row(state).as_number()].exits;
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
        let start = self.loops[states.last_in_row(state).as_number()].exits.find_back(text, floor);
        self.review(states, state, text.len() - start);
        start
    }

    #[inline(always)]
    fn review<E: LoopEdge>(&mut self, states: &mut States<E>, state: StateId, run: usize) {
        let throttle = &mut self.loops[states.last_in_row(state).as_number()].throttle;
        throttle.record(run * cost::DFA_BYTE, cost::LOOP_SKIP);
        if !throttle.is_open() {
            let bytes = (throttle.pause() / cost::DFA_BYTE) as u64;
            self.pause(states, state, bytes);
        }
    }

    #[cold]
    fn pause<E: LoopEdge>(&mut self, states: &mut States<E>, state: StateId, bytes: u64) {
        let from = if self.paused.is_empty() { states.bytes_read() } else { self.resume_at };
        self.resume_at = from + bytes;
        self.paused.push(state);
        set_flags(states, state, false);
    }

    /// To be called after `States::earn`.
    #[inline(always)]
    pub fn resume_if_due<E: LoopEdge>(&mut self, states: &mut States<E>) {
        if states.bytes_read() >= self.resume_at {
            self.resume(states);
        }
    }

    #[cold]
    fn resume<E: LoopEdge>(&mut self, states: &mut States<E>) {
        for state in self.paused.drain(..) {
            self.loops[states.last_in_row(state).as_number()].throttle.elapse(usize::MAX);
            set_flags(states, state, true);
        }
        self.resume_at = u64::MAX;
    }
}

fn set_flags<E: LoopEdge>(states: &mut States<E>, state: StateId, is_flagged: bool) {
    let [old, new] = [!is_flagged, is_flagged]
        .map(|flag| E::plain(state, flag).doing_as(states.last_in_row(state)));
    let edges = states.character_edges(state).iter_mut();
    edges.filter(|edge| **edge == old).for_each(|edge| *edge = new);
}
