//! Finds the open starts of a text, and follows one of them as the text goes on.

use std::collections::HashSet;
use std::ops::Range;

use super::Outline;
use crate::engine::matcher::dfa::Dfa;
use crate::engine::matcher::states::StateId;
use crate::engine::support::{Goal, Search};
use crate::instrument::threshold;
use crate::syntax::Side;

/// The bytes between the offsets at which attempts leave their states behind.
const MEMO_SPACING: usize = 256;

pub(crate) struct Lookout {
    prefixes: Option<Box<Dfa>>,
    attempts: Vec<Dfa>,
    /// Bit `n` is set if the start `n` bytes before the end of the text may be open.
    candidates: Vec<u64>,
    /// Every start from here on counts as open: it fits the envelope, or memory ran out.
    first_fit: usize,
    /// Reps's memo: an automaton, an offset, and a state there from which no thread reached the
    /// end. Without it, many attempts might each read one long stretch.
    decided: HashSet<(usize, usize, Box<[u32]>), foldhash::fast::RandomState>,
    /// The furthest that a decided attempt has read. No state beyond is worth noting.
    furthest: usize,
    /// The automaton that showed the last open start to be so, and its state.
    watched: Option<(usize, StateId)>,
}

impl Lookout {
    pub fn new(outline: &Outline) -> Self {
        let capacity = outline.cache_limit / 4;
        let share = capacity / outline.attempts.len().max(1);
        Self {
            prefixes: outline
                .prefixes
                .as_ref()
                .map(|program| Dfa::new(program, capacity, Goal::Best)),
            attempts: outline
                .attempts
                .iter()
                .map(|own| *Dfa::new(own, share, Goal::Best))
                .collect(),
            candidates: Vec::new(),
            first_fit: usize::MAX,
            decided: HashSet::default(),
            furthest: 0,
            watched: None,
        }
    }

    /// Prepares for questions about a text that stops, for now, at the end of `search`.
    pub fn survey(&mut self, outline: &Outline, search: &Search<'_>) {
        self.candidates.clear();
        if self.furthest > 0 {
            self.decided = HashSet::default();
        }
        (self.furthest, self.watched) = (0, None);
        self.first_fit = outline.envelope.map_or(usize::MAX, |envelope| {
            outline.encoding.boundaries_around(search.text, envelope.first_fit(search)).1
        });
        if search.anchored || outline.is_anchored {
            return;
        }
        if let Some(dfa) = &mut self.prefixes {
            let mut has_room = true;
            dfa.for_each_start(search, Side::Outside, |start| {
                let distance = search.end - start;
                let more_words = distance / 64 + 1 - self.candidates.len();
                has_room = self.candidates.try_reserve(more_words).is_ok();
                if has_room {
                    self.candidates.resize(distance / 64 + 1, 0);
                    self.candidates[distance / 64] |= 1 << (distance % 64);
                }
                has_room
            });
            if !has_room {
                self.first_fit = search.start;
            }
        }
    }

    /// The first open start among `starts`. Unless `confirms`, it may be one that a minimal
    /// repetition has decided, and cannot be watched.
    pub fn first_open(
        &mut self,
        outline: &Outline,
        search: &Search<'_>,
        starts: Range<usize>,
        confirms: bool,
    ) -> Option<usize> {
        let fitting = Some(self.first_fit.max(starts.start)).filter(|&start| start < starts.end);
        if search.anchored || outline.is_anchored {
            let start = Some(search.start).filter(|start| starts.contains(start))?;
            return (fitting == Some(start) || self.is_open(outline, search, start))
                .then_some(start);
        }
        let mut from = starts.start;
        while let Some(start) = self.candidate(search, from..fitting.unwrap_or(starts.end)) {
            if !confirms || self.is_open(outline, search, start) {
                return Some(start);
            }
            from = start + 1;
        }
        fitting
    }

    /// No start from `from` up to the offset returned is open.
    pub fn first_candidate(&self, search: &Search<'_>, from: usize) -> usize {
        let fitting = self.first_fit.max(from).min(search.end);
        self.candidate(search, from..fitting).unwrap_or(fitting)
    }

    /// Whether the start last found open is sure to be so still, after `more` whole characters.
    pub fn stays_open(&mut self, more: &[u8]) -> bool {
        self.watched = self.watched.and_then(|(index, state)| {
            let dfa = &mut self.attempts[index];
            let state = dfa.read_on(state, more).0?;
            dfa.is_undecided(state).then_some((index, state))
        });
        self.watched.is_some()
    }

    pub fn stop_watching(&mut self) {
        self.watched = None;
    }

    /// The first candidate among `starts`.
    fn candidate(&self, search: &Search<'_>, starts: Range<usize>) -> Option<usize> {
        let last_bit = (64 * self.candidates.len()).checked_sub(1)?;
        let mut distance = search.end.checked_sub(starts.start)?.min(last_bit);
        while search.end - distance < starts.end {
            let nearer = self.candidates[distance / 64] << (63 - distance % 64);
            if nearer != 0 {
                let start = search.end - distance + nearer.leading_zeros() as usize;
                return (start < starts.end).then_some(start);
            }
            distance = (distance & !63).checked_sub(1)?;
        }
        None
    }

    fn is_open(&mut self, outline: &Outline, search: &Search<'_>, start: usize) -> bool {
        let mut indices = 0..self.attempts.len();
        let open =
            indices.find_map(|index| Some((index, self.attempt(outline, search, index, start)?)));
        self.watched = open.or(self.watched);
        open.is_some()
    }

    /// The state in which an attempt reaches the end, if it is still undecided there.
    fn attempt(
        &mut self,
        outline: &Outline,
        search: &Search<'_>,
        index: usize,
        mut at: usize,
    ) -> Option<StateId> {
        let (dfa, spacing) = (&mut self.attempts[index], threshold(MEMO_SPACING, 2));
        let mut state = dfa.start(&search.within(at..search.end));
        let mut trail = Vec::new();
        let stop = loop {
            let mark = (at / spacing + 1) * spacing;
            let until = if mark < self.furthest {
                outline.encoding.boundaries_around(search.text, mark).1
            } else {
                search.end
            };
            match dfa.read_on(state, &search.text[at..until]) {
                (Some(next), _) if until < search.end => (state, at) = (next, until),
                (Some(last), _) if dfa.is_undecided(last) => return Some(last),
                (_, bytes_read) => break at + bytes_read,
            }
            let visit = (index, at, dfa.states.key(state).into());
            if self.decided.contains(&visit) {
                break at;
            }
            trail.push(visit);
        };
        self.decided.extend(trail);
        self.furthest = self.furthest.max(stop);
        None
    }

    pub fn heap_size(&self) -> usize {
        self.prefixes
            .as_deref()
            .into_iter()
            .chain(&self.attempts)
            .map(|dfa| dfa.usage().memory)
            .sum::<usize>()
            + size_of::<u64>() * self.candidates.capacity()
    }
}
