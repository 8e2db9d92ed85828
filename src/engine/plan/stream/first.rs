//! The first match in a stream, in memory that does not depend on the text.

use std::ops::Range;
use std::sync::Arc;

use super::splitter::CONTEXT;
use super::tagged::TaggedReader;
use super::{Part, Patterns, Splitter};
use crate::engine::plan::compiled::Compiled;
use crate::engine::plan::searcher::Searcher;
use crate::engine::plan::strategy::automata::ByAutomata;
use crate::engine::support::{Engine, Search};
use crate::instrument::threshold;

/// The most text that is held, beyond the longest match of a pattern that is very long.
const MOST_HELD: usize = 1 << 16;

/// What is held is searched after each chunk, so it may be only so many times a chunk's length.
const HELD_PER_BYTE_FED: usize = 16;

pub(super) type Spans = Vec<Option<Range<u64>>>;

pub(crate) struct Streamer {
    compiled: Arc<Compiled>,
    /// `None` where it could skip nothing, or a test has asked for one matcher alone.
    splitter: Option<Box<Splitter>>,
    state: State,
}

enum State {
    /// The splitter holds what is undecided, and there is no match even if the text ends here.
    Holding,
    Reading(TaggedReader),
    Found(Spans),
}

impl Streamer {
    /// `before` is the text that precedes the stream.
    pub fn new(compiled: Arc<Compiled>, before: &[u8]) -> Self {
        let is_forced = matches!(compiled.config().engine, Engine::Nfa | Engine::TaggedDfa);
        if is_forced || compiled.outline().is_anchored {
            let state = State::Reading(new_reader(&compiled, 0, before));
            return Self { compiled, splitter: None, state };
        }
        let mut splitter = Box::new(Splitter::new(Patterns::One(Arc::clone(&compiled)), 0));
        splitter.restart(0, before);
        let mut streamer = Self { compiled, splitter: Some(splitter), state: State::Holding };
        streamer.feed(&[]);
        streamer
    }

    pub fn compiled(&self) -> &Arc<Compiled> {
        &self.compiled
    }

    /// Returns whether the answer is certain.
    pub fn feed(&mut self, chunk: &[u8]) -> bool {
        match (&mut self.state, &mut self.splitter) {
            (State::Holding, Some(splitter)) => self.state = split(&self.compiled, splitter, chunk),
            (State::Reading(reader), splitter) => {
                reader.feed(chunk);
                let idle_at = reader.idle_at().filter(|_| chunk.len() >= CONTEXT);
                if let Some((offset, splitter)) = idle_at.zip(splitter.as_mut()) {
                    splitter.restart(offset, chunk);
                    let next = split(&self.compiled, splitter, &[]);
                    self.stop_reading(next);
                }
            }
            _ => {}
        }
        match &self.state {
            State::Holding => false,
            State::Reading(reader) => reader.is_settled(),
            State::Found(_) => true,
        }
    }

    /// The span of each group of the match, if the text were to end here.
    pub fn peek(&mut self) -> Option<Spans> {
        match &mut self.state {
            State::Holding => None,
            State::Reading(reader) => reader.peek(),
            State::Found(spans) => Some(spans.clone()),
        }
    }

    /// Leaves the reader's automata for the pattern's next search.
    fn stop_reading(&mut self, next: State) {
        if let State::Reading(reader) = std::mem::replace(&mut self.state, next) {
            automata(&self.compiled).searchers.give_back(reader.searcher);
        }
    }
}

impl Drop for Streamer {
    fn drop(&mut self) {
        self.stop_reading(State::Holding);
    }
}

fn automata(compiled: &Compiled) -> &ByAutomata {
    compiled.strategy.automata().expect("only a pattern without back-references is streamed")
}

fn new_reader(compiled: &Compiled, offset: u64, before: &[u8]) -> TaggedReader {
    let ByAutomata { shared, searchers } = automata(compiled);
    TaggedReader::new(searchers.take(|| Searcher::new(shared)), offset, before)
}

/// Gives the splitter a chunk, and hands over to the tagged automata if it cannot stay in charge.
fn split(compiled: &Arc<Compiled>, splitter: &mut Splitter, chunk: &[u8]) -> State {
    let affordable =
        threshold(256, 2).saturating_add(chunk.len().saturating_mul(HELD_PER_BYTE_FED));
    splitter.hold_limit = affordable
        .min(threshold(MOST_HELD, 12))
        .saturating_add(compiled.outline().longest_enveloped());
    splitter.begin_chunk(false);
    let is_full = loop {
        match splitter.next(chunk) {
            Ok(Some(Part::Between(_))) => {}
            Ok(Some(Part::Match(hit))) => {
                let mut spans = vec![None; compiled.reported_groups()];
                let found = splitter.patterns.groups(splitter.window(chunk), hit, &mut spans);
                debug_assert!(found.is_ok(), "only a back-reference has a budget");
                let in_text = |(start, end)| splitter.offset(start)..splitter.offset(end);
                return State::Found(spans.into_iter().map(|span| span.map(in_text)).collect());
            }
            Ok(None) => break false,
            Err(_) => break true,
        }
    };
    let held = splitter.undecided();
    let start = compiled.encoding().boundaries_around(held.text, held.start).1;
    if !is_full && compiled.is_match(&Search { start, ..held }) == Ok(false) {
        return State::Holding;
    }
    let (before, text) = held.text.split_at(start);
    let mut reader = new_reader(compiled, splitter.offset(start), before);
    reader.feed(text);
    State::Reading(reader)
}
