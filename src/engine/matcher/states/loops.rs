//! Leaves a DFA state that loops on itself by a vector search for the bytes that do not.
//!
//! An edge that leads back to its own state, and does nothing else, is flagged. That takes a search
//! out of its inner loop and brings it here. A search costs about as much as a few steps, so a state
//! whose runs turn out short has its flags taken off for a while.

use super::{COLUMNS_AFTER_CLASSES, StateId, States, Transition};
use crate::engine::support::cost;
use crate::engine::support::throttle::Throttle;
use crate::engine::vector::{self, ByteSet};
use crate::instrument::{FastPath, takes};
use crate::program::{Alphabet, Class};

/// What a loop's short runs may lose before it is left alone.
const ALLOWANCE: usize = 256 * cost::LOOP_SKIP;

struct Loop {
    /// The bytes that are not known to stay in the state.
    exits: ByteSet,
    throttle: Throttle,
}

pub(super) struct Loops {
    all: Vec<Loop>,
    /// The states whose flags are off. They sit out their pauses one after another, so that all
    /// their trials together take a bounded share, and resume when the DFA has read `resume_at`.
    paused: Vec<StateId>,
    pub resume_at: u64,
    /// It wraps round if skipping has been a loss.
    pub cycles_saved: u64,
}

impl Loops {
    pub const NONE: Self =
        Self { all: Vec::new(), paused: Vec::new(), resume_at: u64::MAX, cycles_saved: 0 };

    pub fn clear(&mut self) {
        *self = Self { cycles_saved: self.cycles_saved, ..Self::NONE };
    }
}

impl<T: Transition> States<T> {
    /// Notes that `class` stays in `state`, and returns the edge to store for it.
    pub fn add_to_loop(&mut self, alphabet: &Alphabet, state: StateId, class: Class) -> T {
        if *self.last_in_row(state) == T::UNKNOWN {
            *self.last_in_row(state) = T::plain(self.loops.all.len() as StateId, false);
            let throttle = Throttle::new(ALLOWANCE);
            self.loops.all.push(Loop { exits: !ByteSet::EMPTY, throttle });
            self.used += size_of::<Loop>();
        }
        let (own, classes) = (self.loop_of(state), alphabet.byte_classes());
        own.exits = !(!own.exits | ByteSet::from_fn(|b| classes[usize::from(b)] == class));
        let skips = own.throttle.is_open() && vector::is_accelerated();
        T::plain(state, skips && takes(FastPath::LoopSkips))
    }

    /// The first offset from `at` on that may leave the state.
    #[inline(always)]
    pub fn skip(&mut self, state: StateId, text: &[u8], at: usize) -> usize {
        let exits = &self.loop_of(state).exits;
        let end = if exits.is_empty() { text.len() } else { exits.find(text, at) };
        self.review(state, end - at);
        end
    }

    /// The same for a DFA that reads `text` from its end down to `floor`.
    #[inline(always)]
    pub fn skip_back(&mut self, state: StateId, text: &[u8], floor: usize) -> usize {
        let start = self.loop_of(state).exits.find_back(text, floor);
        self.review(state, text.len() - start);
        start
    }

    #[inline(always)]
    fn loop_of(&mut self, state: StateId) -> &mut Loop {
        let number = self.last_in_row(state).target();
        &mut self.loops.all[number]
    }

    #[inline(always)]
    fn review(&mut self, state: StateId, run: usize) {
        let gain = ((run * cost::DFA_BYTE) as u64).wrapping_sub(cost::LOOP_SKIP as u64);
        self.loops.cycles_saved = self.loops.cycles_saved.wrapping_add(gain);
        let throttle = &mut self.loop_of(state).throttle;
        throttle.record(run * cost::DFA_BYTE, cost::LOOP_SKIP);
        if !throttle.is_open() {
            self.pause_loop(state);
        }
    }

    #[cold]
    fn pause_loop(&mut self, state: StateId) {
        let bytes = (self.loop_of(state).throttle.pause() / cost::DFA_BYTE) as u64;
        let Loops { paused, resume_at, .. } = &mut self.loops;
        *resume_at = bytes + if paused.is_empty() { self.bytes_read } else { *resume_at };
        paused.push(state);
        self.set_flags(state, false);
    }

    #[cold]
    pub(super) fn resume_loops(&mut self) {
        while let Some(state) = self.loops.paused.pop() {
            self.loop_of(state).throttle.elapse(usize::MAX);
            self.set_flags(state, true);
        }
        self.loops.resume_at = u64::MAX;
    }

    fn set_flags(&mut self, state: StateId, is_flagged: bool) {
        let last = *self.last_in_row(state);
        let [old, new] = [!is_flagged, is_flagged].map(|flag| T::plain(state, flag).doing_as(last));
        let edges = &mut self.transitions[state as usize..][..self.stride - COLUMNS_AFTER_CLASSES];
        edges.iter_mut().filter(|edge| **edge == old).for_each(|edge| *edge = new);
    }
}
