//! The tagged automata reading a stream. They keep offsets, and no text.

use std::sync::Arc;

use super::first::Spans;
use crate::engine::matcher::nfa::{Nfa, Position, Unobserved};
use crate::engine::matcher::tdfa::{Cursor, GaveUp, Progress};
use crate::engine::plan::searcher::Searcher;
use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::{Engine, Search};
use crate::program::{ENTRY, Lookahead, Program};
use crate::syntax::Side;

/// How many bytes the NFA reads before the tagged DFA gets another try.
const NFA_TURN: u64 = 1 << 16;

enum Mode {
    /// The cursor's base is the offset reached.
    Dfa(Cursor),
    /// Up to this offset.
    Nfa(u64),
    /// The slots of the match, if there is one.
    Settled(Option<Vec<u64>>),
}

pub(super) struct TaggedReader {
    /// The stream keeps it on whichever thread it moves to.
    pub searcher: Box<Searcher>,
    program: Arc<Program>,
    mode: Mode,
    /// The start of a character that the next chunk may complete.
    unfinished: Vec<u8>,
}

impl TaggedReader {
    /// Starts at `offset`, just after the text `before`.
    pub fn new(mut searcher: Box<Searcher>, offset: u64, before: &[u8]) -> Self {
        let automata = &searcher.tiers.automata;
        let (program, anchored) = (Arc::clone(automata.tagged()), automata.shape.anchored_start);
        let is_forced = automata.pattern.config.engine == Engine::Nfa;
        let (tagged, nfa) = searcher.tiers.tagged();
        nfa.begin(&program, &Search { start: before.len(), anchored, ..Search::all_of(before) });
        nfa.offset = offset;
        let mode = if is_forced { Mode::Nfa(u64::MAX) } else { Mode::Dfa(tagged.import(nfa)) };
        Self { searcher, program, mode, unfinished: Vec::new() }
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.mode, Mode::Settled(_))
    }

    /// The offset reached, if nothing read so far can be part of a match.
    pub fn idle_at(&mut self) -> Option<u64> {
        let Mode::Dfa(cursor) = self.mode else { return None };
        let is_idle = self.searcher.tiers.tagged().0.is_idle(cursor);
        (is_idle && self.unfinished.is_empty()).then_some(cursor.base)
    }

    pub fn feed(&mut self, mut chunk: &[u8]) {
        let encoding = self.program.source.ast.encoding;
        while !self.unfinished.is_empty() && !chunk.is_empty() {
            let mut held = std::mem::take(&mut self.unfinished);
            held.push(chunk[0]);
            chunk = &chunk[1..];
            let whole = held.len() - encoding.unfinished_len(&held);
            self.read(&held[..whole]);
            held.drain(..whole);
            self.unfinished = held;
        }
        let (whole, rest) = chunk.split_at(chunk.len() - encoding.unfinished_len(chunk));
        self.read(whole);
        self.unfinished.extend(rest);
        self.settle_early();
    }

    pub fn peek(&mut self) -> Option<Spans> {
        let (program, alphabet) = (&*self.program, &self.program.source.alphabet);
        let nfa = match &self.mode {
            Mode::Settled(slots) => return slots.as_ref().map(|slots| program.groups.read(slots)),
            mode => mode.load_nfa(&mut self.searcher),
        };
        let stray = (0..self.unfinished.len())
            .map(|at| Symbol::Char(alphabet.class_at(&self.unfinished, at).0));
        let mut header = nfa.header;
        nfa.machine.try_out(|machine| {
            for (offset, next) in (nfa.offset..).zip(stray.chain([Symbol::End(Side::Outside)])) {
                header = machine.step(program, Position { offset, header, next }, &mut Unobserved);
            }
            machine.threads.best_slots(program).map(|slots| program.groups.read(slots))
        })
    }

    /// `text` holds whole characters.
    fn read(&mut self, mut text: &[u8]) {
        let (program, (tagged, nfa)) = (&*self.program, self.searcher.tiers.tagged());
        while !text.is_empty() {
            let mut len = 0;
            self.mode = match self.mode {
                Mode::Settled(_) => return,
                Mode::Dfa(mut cursor) => {
                    let progress = tagged.read(&mut nfa.machine, &mut cursor, text);
                    len = std::mem::take(&mut cursor.at);
                    cursor.base += len as u64;
                    match progress {
                        Ok(Progress::Running) => Mode::Dfa(cursor),
                        Ok(Progress::Matched) => {
                            Mode::Settled(Some(tagged.slots()[..program.slots].to_vec()))
                        }
                        Ok(Progress::Failed) => Mode::Settled(None),
                        Err(GaveUp) => {
                            tagged.export(cursor, nfa);
                            Mode::Nfa(nfa.offset + NFA_TURN)
                        }
                    }
                }
                Mode::Nfa(until) if nfa.offset >= until => {
                    tagged.states.forgive(NFA_TURN as usize);
                    Mode::Dfa(tagged.import(nfa))
                }
                Mode::Nfa(until) => {
                    let class;
                    (class, len) = program.source.alphabet.class_at(text, 0);
                    nfa.advance(program, Symbol::Char(class), len, &mut Unobserved);
                    let slots = || nfa.threads().best_slots(program).map(<[u64]>::to_vec);
                    if nfa.is_over() { Mode::Settled(slots()) } else { Mode::Nfa(until) }
                }
            };
            text = &text[len..];
        }
    }

    /// A step looks one character ahead. Settles without it if no character could matter.
    fn settle_early(&mut self) {
        if self.is_settled() {
            return;
        }
        let (program, nfa) = (&*self.program, self.mode.load_nfa(&mut self.searcher));
        let (offset, header) = (nfa.offset, nfa.header);
        let may_start_later = header.starts == Starts::HereOrLater;
        let may_accept = |pc| program.inst(pc).lookahead.meets(Lookahead::MAY_ACCEPT);
        let live = nfa.threads().live.iter().map(|thread| thread.pc);
        if may_start_later && !live.chain([ENTRY]).any(may_accept) {
            return;
        }
        // For each side that could come next: the slots of the match, if there would be one.
        let mut answers: Vec<Option<Vec<u64>>> = Vec::new();
        for side in Side::of_characters().chain([Side::Outside]) {
            let position = Position { offset, header, next: Symbol::End(side) };
            let (goes_on, slots) = nfa.machine.try_out(|machine| {
                let goes_on = machine.could_go_on(program, position);
                (goes_on, machine.threads.best_slots(program).map(<[u64]>::to_vec))
            });
            let is_open =
                side != Side::Outside && (goes_on || (may_start_later && slots.is_none()));
            if is_open || answers.last().is_some_and(|other| *other != slots) {
                return;
            }
            answers.push(slots);
        }
        self.mode = Mode::Settled(answers.pop().flatten());
    }
}

impl Mode {
    /// The NFA, with the threads of a search that is not settled.
    fn load_nfa<'s>(&self, searcher: &'s mut Searcher) -> &'s mut Nfa {
        let (tagged, nfa) = searcher.tiers.tagged();
        if let Self::Dfa(cursor) = *self {
            tagged.export(cursor, nfa);
        }
        nfa
    }
}
