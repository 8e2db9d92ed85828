//! The tagged automata reading a stream. They keep offsets, and no text.

use std::sync::Arc;

use super::cache::StreamCache;
use super::first::Spans;
use crate::engine::matcher::nfa::{Position, Unobserved};
use crate::engine::matcher::tdfa::{Cursor, Progress};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::compiled::Compiled;
use crate::engine::support::states::{GaveUp, Header};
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

/// Holds a stream's cache, and gives it back when it is dropped.
pub(super) struct TaggedReader {
    compiled: Arc<Compiled>,
    /// Taken only by `drop`.
    reader: Option<Reader>,
}

fn automata(compiled: &Compiled) -> &Automata {
    compiled.strategy.automata().expect("only a pattern without back-references is streamed")
}

impl TaggedReader {
    /// Starts at `offset`, just after the text `before`.
    pub fn new(compiled: &Arc<Compiled>, offset: u64, before: &[u8]) -> Self {
        let reader = Some(Reader::new(automata(compiled), offset, before));
        Self { reader, compiled: Arc::clone(compiled) }
    }

    pub fn feed(&mut self, chunk: &[u8]) {
        self.reader.iter_mut().for_each(|reader| reader.feed(automata(&self.compiled), chunk));
    }

    pub fn is_settled(&self) -> bool {
        self.reader.as_ref().is_some_and(|reader| matches!(reader.mode, Mode::Settled(_)))
    }

    /// The offset reached, if nothing read so far can be part of a match.
    pub fn idle_at(&self) -> Option<u64> {
        let Reader { mode: Mode::Dfa(cursor), cache, offset, unfinished, .. } =
            self.reader.as_ref()?
        else {
            return None;
        };
        (cache.tagged.is_idle(*cursor) && unfinished.is_empty()).then_some(*offset)
    }

    pub fn peek(&mut self) -> Option<Spans> {
        self.reader.as_mut()?.peek(automata(&self.compiled).tagged())
    }
}

impl Drop for TaggedReader {
    fn drop(&mut self) {
        if let Some(reader) = self.reader.take() {
            automata(&self.compiled).stream_caches.give_back(reader.cache);
        }
    }
}

struct Reader {
    mode: Mode,
    cache: Box<StreamCache>,
    /// Bytes read, without those in `unfinished`.
    offset: u64,
    /// The start of a character that the next chunk may complete.
    unfinished: Vec<u8>,
    /// How far into its turn the NFA is.
    nfa_bytes: usize,
}

impl Reader {
    fn new(automata: &Automata, offset: u64, before: &[u8]) -> Self {
        let (config, program) = (&automata.pattern.config, automata.tagged());
        let mut cache = automata.stream_caches.take(|| StreamCache::new(program, config));
        cache.nfa.machine.threads.clear();
        let context = Search { text: before, ..Search::default() };
        let before = context.side_before(&program.source.alphabet, before.len());
        let anchored = automata.shape().anchored_start;
        let mode = match config.engine {
            Engine::Nfa => Mode::Nfa(Header::start(before, anchored)),
            _ => Mode::Dfa(cache.tagged.start(before, anchored, 0)),
        };
        Self { mode, cache, offset, unfinished: Vec::new(), nfa_bytes: 0 }
    }

    fn feed(&mut self, automata: &Automata, mut chunk: &[u8]) {
        let encoding = automata.pattern.config.flags.encoding;
        while !self.unfinished.is_empty() && !chunk.is_empty() {
            let mut held = std::mem::take(&mut self.unfinished);
            held.push(chunk[0]);
            chunk = &chunk[1..];
            let whole = held.len() - encoding.unfinished_len(&held);
            self.read(automata, &held[..whole]);
            held.drain(..whole);
            self.unfinished = held;
        }
        let (whole, rest) = chunk.split_at(chunk.len() - encoding.unfinished_len(chunk));
        self.read(automata, whole);
        self.unfinished.extend(rest);
        self.settle_early(automata.tagged());
    }

    fn peek(&mut self, program: &Program) -> Option<Spans> {
        let Some(header) = self.load_nfa() else {
            let Mode::Settled(Some(slots)) = &self.mode else { return None };
            return Some(program.groups.read(slots));
        };
        let alphabet = &program.source.alphabet;
        let stray = (0..self.unfinished.len())
            .map(|at| Symbol::Char(alphabet.class_at(&self.unfinished, at).0));
        let mut position = self.position(header, Symbol::End(Side::Outside));
        let may_start = header.starts == Starts::HereOrLater;
        self.cache.nfa.machine.try_out(|machine| {
            for next in stray.chain([position.next]) {
                machine.step(program, Position { next, ..position }, &mut Unobserved);
                let (offset, before) = (position.offset + 1, next.side(alphabet));
                position = Position { offset, before, next, may_start };
            }
            machine.threads.best_slots(program).map(|slots| program.groups.read(slots))
        })
    }

    /// `text` holds whole characters.
    fn read(&mut self, automata: &Automata, mut text: &[u8]) {
        while !text.is_empty() {
            let read = match self.mode {
                Mode::Settled(_) => return,
                Mode::Dfa(cursor) => self.read_by_dfa(automata, cursor, text),
                Mode::Nfa(header) if self.nfa_bytes < NFA_TURN => {
                    self.read_by_nfa(automata.tagged(), header, text)
                }
                Mode::Nfa(header) => {
                    let StreamCache { tagged, nfa } = &mut *self.cache;
                    tagged.states.forgive(std::mem::take(&mut self.nfa_bytes));
                    if automata.pattern.config.engine != Engine::Nfa {
                        let cursor = tagged.import(&mut nfa.machine.threads, header);
                        self.mode = cursor.map_or(Mode::Nfa(header), Mode::Dfa);
                    }
                    0
                }
            };
            text = &text[read..];
        }
    }

    fn read_by_dfa(&mut self, automata: &Automata, mut cursor: Cursor, text: &[u8]) -> usize {
        let program = automata.tagged();
        (cursor.at, cursor.base) = (0, self.offset);
        let StreamCache { tagged, nfa } = &mut *self.cache;
        let progress = tagged.read(&mut nfa.machine, &mut cursor, text, false);
        self.offset += cursor.at as u64;
        self.mode = match progress {
            Ok(Progress::Running) => Mode::Dfa(cursor),
            Ok(Progress::Matched) => Mode::Settled(Some(tagged.slots()[..program.slots].to_vec())),
            Ok(Progress::Failed) => Mode::Settled(None),
            Err(GaveUp) => {
                automata.count_fallback();
                Mode::Nfa(tagged.export(cursor, &mut nfa.machine.threads))
            }
        };
        cursor.at
    }

    fn read_by_nfa(&mut self, program: &Program, mut header: Header, text: &[u8]) -> usize {
        let alphabet = &program.source.alphabet;
        let mut at = 0;
        while at < text.len().min(NFA_TURN) {
            let (class, len) = alphabet.class_at(text, at);
            let position = self.position(header, Symbol::Char(class));
            self.cache.nfa.advance(program, position, &mut Unobserved);
            (at, self.offset) = (at + len, self.offset + len as u64);
            let threads = self.cache.nfa.threads();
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
    fn settle_early(&mut self, program: &Program) {
        let Some(header) = self.load_nfa() else { return };
        let may_start_later = header.starts == Starts::HereOrLater;
        let may_accept = |pc| program.inst(pc).lookahead.meets(Lookahead::MAY_ACCEPT);
        let live = self.cache.nfa.threads().live.iter().map(|thread| thread.pc);
        if may_start_later && !live.chain([ENTRY]).any(may_accept) {
            return;
        }
        // For each side that could come next: the slots of the match, if there would be one.
        let mut answers: Vec<Option<Vec<u64>>> = Vec::new();
        for side in Side::of_characters().chain([Side::Outside]) {
            let position = self.position(header, Symbol::End(side));
            let (goes_on, slots) = self.cache.nfa.machine.try_out(|machine| {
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
        let StreamCache { tagged, nfa } = &mut *self.cache;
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
