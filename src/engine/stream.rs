//! One search over a text that arrives in chunks and is never held.

use std::ops::Range;
use std::sync::atomic::Ordering;

use super::nfa::{Nfa, Position, Unobserved};
use super::states::{GaveUp, Header, Symbol};
use super::tdfa::{Cursor, Progress, Tdfa};
use super::{Compiled, Engine};
use crate::program::{ENTRY, Lookahead, Program};
use crate::syntax::Side;

/// How far the NFA reads before the tagged DFA gets another try.
const NFA_STRETCH: usize = 1 << 16;

enum Mode {
    Dfa(Cursor),
    Nfa(Header),
    /// The slots of the match, if there is one.
    Settled(Option<Vec<u64>>),
}

pub(crate) struct Streamer {
    mode: Mode,
    tagged: Tdfa,
    nfa: Nfa,
    /// Bytes read, without those in `unfinished`.
    offset: u64,
    /// The start of a character that the next chunk may complete.
    unfinished: Vec<u8>,
    nfa_bytes: usize,
}

fn automata(compiled: &Compiled) -> &super::automata::Automata {
    compiled.strategy.automata().expect("only a pattern without back-references is streamed")
}

impl Streamer {
    pub fn new(compiled: &Compiled) -> Self {
        let (program, config) = (&automata(compiled).program, compiled.config());
        let anchored = program.source.ast.shape(program.source.ast.root).anchored_start;
        Self {
            mode: Mode::Nfa(Header::start(Side::Outside, anchored)),
            tagged: Tdfa::new(program, config.limits.cache),
            nfa: Nfa::new(program, config.compress_every),
            offset: 0,
            unfinished: Vec::new(),
            nfa_bytes: NFA_STRETCH,
        }
    }

    /// Returns whether the answer is certain.
    pub fn feed(&mut self, compiled: &Compiled, mut chunk: &[u8]) -> bool {
        let encoding = compiled.encoding();
        while !self.unfinished.is_empty() && !chunk.is_empty() {
            let mut held = std::mem::take(&mut self.unfinished);
            held.push(chunk[0]);
            chunk = &chunk[1..];
            let whole = held.len() - encoding.unfinished_len(&held);
            self.read(compiled, &held[..whole]);
            held.drain(..whole);
            self.unfinished = held;
        }
        let (whole, rest) = chunk.split_at(chunk.len() - encoding.unfinished_len(chunk));
        self.read(compiled, whole);
        self.unfinished.extend(rest);
        self.settle_early(&automata(compiled).program);
        matches!(self.mode, Mode::Settled(_))
    }

    /// The span of each group of the match, if the text were to end here.
    pub fn peek(&mut self, compiled: &Compiled) -> Option<Vec<Option<Range<u64>>>> {
        let program = &automata(compiled).program;
        let Some(header) = self.load_nfa(program) else {
            let Mode::Settled(Some(slots)) = &self.mode else { return None };
            return Some(program.groups.read(slots));
        };
        let alphabet = &program.source.alphabet;
        let stray = (0..self.unfinished.len())
            .map(|at| Symbol::Char(alphabet.class_at(&self.unfinished, at).0));
        let mut position = self.position(header, Symbol::End(Side::Outside));
        self.nfa.machine.try_out(|machine| {
            for next in stray.chain([position.next]) {
                machine.step(program, Position { next, ..position }, &mut Unobserved);
                let (offset, before) = (position.offset + 1, next.side(alphabet));
                position = Position { offset, before, next, seeds: header.seeding };
            }
            machine.threads.best_slots(program).map(|slots| program.groups.read(slots))
        })
    }

    /// `text` holds whole characters.
    fn read(&mut self, compiled: &Compiled, mut text: &[u8]) {
        let program = &automata(compiled).program;
        while !text.is_empty() {
            let read = match self.mode {
                Mode::Settled(_) => return,
                Mode::Dfa(cursor) => self.read_by_dfa(compiled, cursor, text),
                Mode::Nfa(header) if self.nfa_bytes < NFA_STRETCH => {
                    self.read_by_nfa(program, header, text)
                }
                Mode::Nfa(header) => {
                    self.tagged.earn(std::mem::take(&mut self.nfa_bytes));
                    if compiled.config().engine != Engine::Nfa {
                        let cursor =
                            self.tagged.import(program, &mut self.nfa.machine.threads, header);
                        self.mode = cursor.map_or(Mode::Nfa(header), Mode::Dfa);
                    }
                    0
                }
            };
            text = &text[read..];
        }
    }

    fn read_by_dfa(&mut self, compiled: &Compiled, mut cursor: Cursor, text: &[u8]) -> usize {
        let program = &automata(compiled).program;
        (cursor.at, cursor.base) = (0, self.offset);
        let progress = self.tagged.read(program, &mut self.nfa.machine, &mut cursor, text);
        self.offset += cursor.at as u64;
        self.mode = match progress {
            Ok(Progress::Running) => Mode::Dfa(cursor),
            Ok(Progress::Matched) => {
                Mode::Settled(Some(self.tagged.slots()[..program.slots].to_vec()))
            }
            Ok(Progress::Failed) => Mode::Settled(None),
            Err(GaveUp) => {
                automata(compiled).fallbacks.fetch_add(1, Ordering::Relaxed);
                Mode::Nfa(self.tagged.export(program, cursor, &mut self.nfa.machine.threads))
            }
        };
        cursor.at
    }

    fn read_by_nfa(&mut self, program: &Program, mut header: Header, text: &[u8]) -> usize {
        let alphabet = &program.source.alphabet;
        let mut at = 0;
        while at < text.len().min(NFA_STRETCH) {
            let (class, len) = alphabet.class_at(text, at);
            self.nfa.advance(program, self.position(header, Symbol::Char(class)), &mut Unobserved);
            (at, self.offset) = (at + len, self.offset + len as u64);
            let seeding = header.seeding && self.nfa.threads().best.is_none();
            header = Header { before: alphabet.side(class), seeding, fresh: false, ..header };
            if !seeding && self.nfa.threads().live.is_empty() {
                self.mode =
                    Mode::Settled(self.nfa.threads().best_slots(program).map(<[u64]>::to_vec));
                return at;
            }
        }
        self.nfa_bytes += at;
        self.mode = Mode::Nfa(header);
        at
    }

    /// A step looks one character ahead. Settles without it if no character could matter.
    fn settle_early(&mut self, program: &Program) {
        let Some(header) = self.load_nfa(program) else { return };
        let threads = self.nfa.threads();
        let may_accept = |pc| program.inst(pc).lookahead.meets(Lookahead::MAY_ACCEPT);
        let seed = (header.seeding || header.fresh).then_some(ENTRY);
        if header.seeding
            && !threads.live.iter().map(|thread| thread.pc).chain(seed).any(may_accept)
        {
            return;
        }
        let mut answer = None;
        for side in [Side::Other, Side::Word, Side::Newline, Side::Outside] {
            let position = self.position(header, Symbol::End(side));
            let (goes_on, slots) = self.nfa.machine.try_out(|machine| {
                let goes_on = machine.could_go_on(program, position);
                (goes_on, machine.threads.best_slots(program).map(<[u64]>::to_vec))
            });
            let is_open = side != Side::Outside && (goes_on || (header.seeding && slots.is_none()));
            if is_open || *answer.get_or_insert_with(|| slots.clone()) != slots {
                return;
            }
        }
        self.mode = Mode::Settled(answer.flatten());
    }

    /// Puts the threads of an unsettled search in the NFA.
    fn load_nfa(&mut self, program: &Program) -> Option<Header> {
        match self.mode {
            Mode::Dfa(cursor) => {
                Some(self.tagged.export(program, cursor, &mut self.nfa.machine.threads))
            }
            Mode::Nfa(header) => Some(header),
            Mode::Settled(_) => None,
        }
    }

    fn position(&self, header: Header, next: Symbol) -> Position {
        Position {
            offset: self.offset,
            before: header.before,
            next,
            seeds: header.seeding || header.fresh,
        }
    }
}
