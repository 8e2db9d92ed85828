//! One search over a text that arrives in chunks and is never held.

use std::ops::Range;
use std::sync::Arc;

use crate::engine::matcher::nfa::{Position, Unobserved};
use crate::engine::matcher::tdfa::{Cursor, Progress};
use crate::engine::plan::automata::Automata;
use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::stream_cache::StreamCache;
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

/// Holds a stream's cache, and gives it back when the stream is dropped.
pub(crate) struct Streamer {
    compiled: Arc<Compiled>,
    /// Taken only by `drop`.
    reader: Option<Reader>,
}

fn automata(compiled: &Compiled) -> &Automata {
    compiled.strategy.automata().expect("only a pattern without back-references is streamed")
}

impl Streamer {
    pub fn new(compiled: Arc<Compiled>) -> Self {
        Self { reader: Some(Reader::new(automata(&compiled))), compiled }
    }

    /// Returns whether the answer is certain.
    pub fn feed(&mut self, chunk: &[u8]) -> bool {
        self.reader.as_mut().is_some_and(|reader| reader.feed(automata(&self.compiled), chunk))
    }

    /// The span of each group of the match, if the text were to end here.
    pub fn peek(&mut self) -> Option<Vec<Option<Range<u64>>>> {
        self.reader.as_mut()?.peek(automata(&self.compiled).tagged())
    }
}

impl Drop for Streamer {
    fn drop(&mut self) {
        // A panic may have left the cache half changed.
        if let Some(reader) = self.reader.take().filter(|_| !std::thread::panicking()) {
            automata(&self.compiled).spare_stream_caches.give_back(reader.cache);
        }
    }
}

struct Reader {
    mode: Mode,
    cache: StreamCache,
    /// Bytes read, without those in `unfinished`.
    offset: u64,
    /// The start of a character that the next chunk may complete.
    unfinished: Vec<u8>,
    /// How far into its turn the NFA is.
    nfa_bytes: usize,
}

impl Reader {
    fn new(automata: &Automata) -> Self {
        let config = &automata.pattern.config;
        let create = || StreamCache::new(automata.tagged(), config, automata.prefilter());
        let mut cache = automata.spare_stream_caches.take().unwrap_or_else(create);
        cache.nfa.machine.threads.clear();
        let anchored = automata.shape().anchored_start;
        let mode = match config.engine {
            Engine::Nfa => Mode::Nfa(Header::start(Side::Outside, anchored)),
            _ => Mode::Dfa(cache.tagged.start(Side::Outside, anchored, 0)),
        };
        Self { mode, cache, offset: 0, unfinished: Vec::new(), nfa_bytes: 0 }
    }

    fn feed(&mut self, automata: &Automata, mut chunk: &[u8]) -> bool {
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
        matches!(self.mode, Mode::Settled(_))
    }

    fn peek(&mut self, program: &Program) -> Option<Vec<Option<Range<u64>>>> {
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
                    let StreamCache { tagged, nfa, .. } = &mut self.cache;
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
        let progress = self.skip_and_read(program, &mut cursor, text);
        self.offset += cursor.at as u64;
        let StreamCache { tagged, nfa, .. } = &mut self.cache;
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

    /// Runs the tagged DFA over a chunk, and asks the prefilter whenever it falls idle.
    fn skip_and_read(
        &mut self,
        program: &Program,
        cursor: &mut Cursor,
        text: &[u8],
    ) -> Result<Progress, GaveUp> {
        let StreamCache { tagged, nfa, prefilter } = &mut self.cache;
        let (alphabet, encoding) = (&program.source.alphabet, program.source.ast.encoding);
        let (anchored, not_bol, not_eol) = (false, false, false);
        let chunk = Search { text, start: 0, end: text.len(), anchored, not_bol, not_eol };
        // The prefilter cannot see what came before the chunk, so the first character is read.
        let mut resume = 1;
        loop {
            let from = cursor.at;
            let until = encoding.boundaries_around(text, resume.min(text.len())).1;
            let mut progress = tagged.read(&mut nfa.machine, cursor, &text[..until], false)?;
            if progress == Progress::Running {
                progress = tagged.read(&mut nfa.machine, cursor, text, true)?;
            }
            prefilter.elapse(cursor.at - from);
            if progress != Progress::Running || cursor.at == text.len() {
                return Ok(progress);
            }
            let candidate = prefilter.next_in_chunk(&chunk, cursor.at);
            let before = chunk.side_before(alphabet, candidate.start);
            (*cursor, resume) = (tagged.start(before, false, candidate.start), candidate.resume);
            cursor.base = self.offset;
        }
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
        for side in [Side::Other, Side::Word, Side::Newline, Side::WordNewline, Side::Outside] {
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
        let StreamCache { tagged, nfa, .. } = &mut self.cache;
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
