//! The tagged automata reading a stream. They keep offsets, and no text.

use std::sync::Arc;

use super::first::Spans;
use crate::engine::matcher::nfa::{Position, Unobserved};
use crate::engine::matcher::scanner::GaveUp;
use crate::engine::matcher::states::Header;
use crate::engine::matcher::tdfa::{Cursor, Progress};
use crate::engine::plan::searcher::Searcher;
use crate::engine::support::symbol::{Starts, Symbol};
use crate::engine::support::{Engine, Search};
use crate::program::{ENTRY, Lookahead, Program};
use crate::syntax::Side;

/// How many bytes the NFA reads before the tagged DFA gets another try.
const NFA_TURN: usize = 1 << 16;

enum Mode {
    Dfa(Cursor),
    Nfa(Header),
    /// The slots of the match, if there is one.
    Settled(Option<Vec<u64>>),
}

pub(super) struct TaggedReader {
    /// The stream keeps it on whichever thread it moves to.
    pub searcher: Box<Searcher>,
    program: Arc<Program>,
    mode: Mode,
    /// Bytes read, without those in `unfinished`.
    offset: u64,
    /// The start of a character that the next chunk may complete.
    unfinished: Vec<u8>,
    /// How far into its turn the NFA is.
    nfa_bytes: usize,
}

impl TaggedReader {
    /// Starts at `offset`, just after the text `before`.
    pub fn new(mut searcher: Box<Searcher>, offset: u64, before: &[u8]) -> Self {
        let automata = &searcher.tiers.automata;
        let program = Arc::clone(automata.tagged());
        let before = Search::all_of(before).side_before(&program.source.alphabet, before.len());
        let mode = Mode::Nfa(Header::start(before, automata.shape.anchored_start));
        searcher.tiers.tagged().1.machine.threads.clear();
        // The DFA takes over at once.
        Self { searcher, program, mode, offset, unfinished: Vec::new(), nfa_bytes: NFA_TURN }
    }

    pub fn is_settled(&self) -> bool {
        matches!(self.mode, Mode::Settled(_))
    }

    /// The offset reached, if nothing read so far can be part of a match.
    pub fn idle_at(&mut self) -> Option<u64> {
        let Mode::Dfa(cursor) = self.mode else { return None };
        let is_idle = self.searcher.tiers.tagged().0.is_idle(cursor);
        (is_idle && self.unfinished.is_empty()).then_some(self.offset)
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
        let Some(header) = self.load_nfa() else {
            let Mode::Settled(Some(slots)) = &self.mode else { return None };
            return Some(self.program.groups.read(slots));
        };
        let (program, alphabet) = (&*self.program, &self.program.source.alphabet);
        let stray = (0..self.unfinished.len())
            .map(|at| Symbol::Char(alphabet.class_at(&self.unfinished, at).0));
        let mut position = self.position(header, Symbol::End(Side::Outside));
        let may_start = header.starts == Starts::HereOrLater;
        self.searcher.tiers.tagged().1.machine.try_out(|machine| {
            for next in stray.chain([position.next]) {
                machine.step(program, Position { next, ..position }, &mut Unobserved);
                let (offset, before) = (position.offset + 1, next.side(alphabet));
                position = Position { offset, before, next, may_start };
            }
            machine.threads.best_slots(program).map(|slots| program.groups.read(slots))
        })
    }

    /// `text` holds whole characters.
    fn read(&mut self, mut text: &[u8]) {
        while !text.is_empty() {
            let read = match self.mode {
                Mode::Settled(_) => return,
                Mode::Dfa(cursor) => self.read_by_dfa(cursor, text),
                Mode::Nfa(header) if self.nfa_bytes < NFA_TURN => self.read_by_nfa(header, text),
                Mode::Nfa(header) => {
                    let is_forced =
                        self.searcher.tiers.automata.pattern.config.engine == Engine::Nfa;
                    let (tagged, nfa) = self.searcher.tiers.tagged();
                    tagged.states.forgive(std::mem::take(&mut self.nfa_bytes));
                    if !is_forced {
                        self.mode = Mode::Dfa(tagged.import(&mut nfa.machine.threads, header));
                    }
                    0
                }
            };
            text = &text[read..];
        }
    }

    fn read_by_dfa(&mut self, mut cursor: Cursor, text: &[u8]) -> usize {
        (cursor.at, cursor.base) = (0, self.offset);
        let (tagged, nfa) = self.searcher.tiers.tagged();
        let progress = tagged.read(&mut nfa.machine, &mut cursor, text);
        self.offset += cursor.at as u64;
        self.mode = match progress {
            Ok(Progress::Running) => Mode::Dfa(cursor),
            Ok(Progress::Matched) => {
                Mode::Settled(Some(tagged.slots()[..self.program.slots].to_vec()))
            }
            Ok(Progress::Failed) => Mode::Settled(None),
            Err(GaveUp) => {
                let header = tagged.export(cursor, &mut nfa.machine.threads);
                self.searcher.tiers.automata.count_fallback();
                Mode::Nfa(header)
            }
        };
        cursor.at
    }

    fn read_by_nfa(&mut self, mut header: Header, text: &[u8]) -> usize {
        let (program, alphabet) = (&*self.program, &self.program.source.alphabet);
        let mut at = 0;
        while at < text.len().min(NFA_TURN) {
            let (class, len) = alphabet.class_at(text, at);
            let position = self.position(header, Symbol::Char(class));
            let nfa = self.searcher.tiers.tagged().1;
            nfa.advance(program, position, &mut Unobserved);
            (at, self.offset) = (at + len, self.offset + len as u64);
            let threads = nfa.threads();
            let starts = header.starts.after_step(threads.best.is_some(), false);
            header = Header::new(alphabet.side(class), starts);
            if starts == Starts::Nowhere && threads.live.is_empty() {
                self.mode = Mode::Settled(threads.best_slots(program).map(<[u64]>::to_vec));
                return at;
            }
        }
        self.nfa_bytes += at;
        self.mode = Mode::Nfa(header);
        at
    }

    /// A step looks one character ahead. Settles without it if no character could matter.
    fn settle_early(&mut self) {
        let Some(header) = self.load_nfa() else { return };
        let program = &*self.program;
        let may_start_later = header.starts == Starts::HereOrLater;
        let may_accept = |pc| program.inst(pc).lookahead.meets(Lookahead::MAY_ACCEPT);
        let live = self.searcher.tiers.tagged().1.threads().live.iter().map(|thread| thread.pc);
        if may_start_later && !live.chain([ENTRY]).any(may_accept) {
            return;
        }
        // For each side that could come next: the slots of the match, if there would be one.
        let mut answers: Vec<Option<Vec<u64>>> = Vec::new();
        for side in Side::of_characters().chain([Side::Outside]) {
            let position = self.position(header, Symbol::End(side));
            let (goes_on, slots) = self.searcher.tiers.tagged().1.machine.try_out(|machine| {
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

    /// Puts the threads of an unsettled search in the NFA.
    fn load_nfa(&mut self) -> Option<Header> {
        let (tagged, nfa) = self.searcher.tiers.tagged();
        match self.mode {
            Mode::Dfa(cursor) => Some(tagged.export(cursor, &mut nfa.machine.threads)),
            Mode::Nfa(header) => Some(header),
            Mode::Settled(_) => None,
        }
    }

    fn position(&self, header: Header, next: Symbol) -> Position {
        let may_start = header.may_start_here();
        Position { offset: self.offset, before: header.before, next, may_start }
    }
}
