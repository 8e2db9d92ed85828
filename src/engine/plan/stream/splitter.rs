//! Splits a text that arrives in chunks into its matches and what lies between them.
//!
//! The *window* is the text being searched. A chunk is searched where it lies. Only its undecided
//! end is copied, and then as much of the next chunk as it takes to decide that.

use std::ops::{ControlFlow, Range};

use super::pass::{Failure, Pass, Patterns};
use crate::encoding::Encoding;
use crate::engine::plan::list::Hit;
use crate::engine::plan::partial::Lookout;
use crate::engine::support::throttle::Throttle;
use crate::engine::support::{Search, cost};
use crate::instrument::{count, threshold};

/// The bytes kept before the undecided text: one character, for assertions to see.
pub(super) const CONTEXT: usize = 4;

/// Each new byte pays for reading this many held ones again.
const REREADS_PER_BYTE: usize = 64;

/// A few milliseconds, in cycles. No text that a person waits for uses that up.
const REREAD_ALLOWANCE: usize = 1 << 24;

/// A buffer that has grown to many times its use, and past this size, is given back.
const LARGE_BUFFER: usize = 1 << 20;

/// A decided part of the window.
pub(crate) enum Part {
    Between(Range<usize>),
    Match(Hit),
}

pub(crate) enum Halt {
    /// More than the limit is undecided.
    Full,
    Search(Failure),
}

pub(crate) struct Splitter {
    pub patterns: Patterns,
    pub hold_limit: usize,
    encoding: Encoding,
    /// Taken only by `drop`.
    lookout: Option<Box<Lookout>>,
    held: Vec<u8>,
    /// The window is the chunk. Otherwise it is `held`, which ends with `taken` bytes of the chunk.
    is_in_chunk: bool,
    taken: usize,
    /// The offset of the window in the whole text. It wraps below zero for a caller's context.
    base: u64,
    /// In the window: the end of the last part given, the end of what is decided, and how far the
    /// lookout has read.
    given: usize,
    decided: usize,
    watched_to: usize,
    is_after_match: bool,
    pass: Option<Pass>,
    /// A pass is owed, whatever the lookout says.
    is_due: bool,
    has_ended: bool,
    /// A match that waits for the text before it to be given.
    hit: Option<Hit>,
    /// Tiny chunks can each move a long undecided stretch on by a byte. Passes then grow rarer.
    passes: Throttle,
    bytes_since_pass: usize,
}

impl Splitter {
    pub fn new(patterns: Patterns, hold_limit: usize) -> Self {
        let outline = patterns.outline();
        Self {
            encoding: outline.encoding,
            lookout: Some(outline.take_lookout()),
            patterns,
            hold_limit,
            held: Vec::new(),
            is_in_chunk: false,
            taken: 0,
            base: 0,
            given: 0,
            decided: 0,
            watched_to: 0,
            is_after_match: false,
            pass: None,
            is_due: false,
            has_ended: false,
            hit: None,
            passes: Throttle::new(threshold(REREAD_ALLOWANCE, 256)),
            bytes_since_pass: 0,
        }
    }

    /// Drops all text, and goes on at `offset` as if `before` had just been read.
    pub fn restart(&mut self, offset: u64, before: &[u8]) {
        self.forget_findings();
        self.held.clear();
        self.held.extend(&before[before.len().saturating_sub(CONTEXT)..]);
        let len = self.held.len();
        self.base = offset.wrapping_sub(len as u64);
        (self.given, self.decided, self.watched_to) = (len, len, len);
        (self.is_in_chunk, self.is_after_match, self.is_due, self.has_ended) = Default::default();
    }

    /// To be called before `next` gets a new chunk. After the last one comes a new text.
    pub fn begin_chunk(&mut self, is_last: bool) {
        if self.has_ended && !self.is_due {
            self.restart(0, &[]);
        }
        let unneeded = self.given.saturating_sub(CONTEXT);
        self.held.drain(..unneeded);
        self.move_window(unneeded);
        if self.held.capacity() > LARGE_BUFFER + 8 * self.held.len() {
            self.held.shrink_to_fit();
        }
        (self.taken, self.has_ended) = (0, is_last);
        self.is_due |= is_last;
    }

    /// To be called when `next` has had a chunk for the last time. Holds all that was not given.
    pub fn end_chunk(&mut self, chunk: &[u8]) {
        let is_unfinished = self.is_in_chunk
            || self.taken < chunk.len()
            || self.pass.is_some()
            || self.given < self.decided;
        if is_unfinished {
            self.leave(chunk);
            self.held.extend(&chunk[self.taken..]);
            self.taken = chunk.len();
            self.forget_findings();
            (self.decided, self.is_due) = (self.given, true);
        }
    }

    #[inline]
    pub fn window<'a>(&'a self, chunk: &'a [u8]) -> &'a [u8] {
        if self.is_in_chunk { chunk } else { &self.held }
    }

    /// The offset in the whole text of one in the window.
    #[inline]
    pub fn offset(&self, at: usize) -> u64 {
        self.base.wrapping_add(at as u64)
    }

    /// Between chunks: a search of the text that has not been given.
    pub fn undecided(&self) -> Search<'_> {
        Search { start: self.given, ..Search::all_of(&self.held) }
    }

    /// `None` once the chunk has nothing more to decide.
    #[inline(always)]
    pub fn next(&mut self, chunk: &[u8]) -> Result<Option<Part>, Halt> {
        while self.hit.is_none() && self.given >= self.decided {
            let window = if self.is_in_chunk { chunk } else { &self.held };
            let Some((pass, lookout)) = self.pass.as_mut().zip(self.lookout.as_mut()) else {
                if self.advance(chunk)? {
                    continue;
                }
                return Ok(None);
            };
            match pass.next(&self.patterns, window, lookout) {
                Ok(ControlFlow::Continue(hit)) => self.hit = Some(hit),
                Ok(ControlFlow::Break(decided)) => (self.decided, self.pass) = (decided, None),
                Err(failure) => {
                    self.end_chunk(chunk);
                    return Err(Halt::Search(failure));
                }
            }
        }
        let (from, hit) = (self.given, self.hit.take_if(|(_, span)| span.start == self.given));
        self.is_after_match = hit.is_some();
        let next_start = self.hit.as_ref().map_or(self.decided, |(_, span)| span.start);
        self.given = hit.as_ref().map_or(next_start, |(_, span)| span.end);
        Ok(Some(hit.map_or(Part::Between(from..self.given), Part::Match)))
    }

    /// Does the next piece of work between passes. Returns whether there was any.
    fn advance(&mut self, chunk: &[u8]) -> Result<bool, Halt> {
        self.leave(chunk);
        if self.taken < chunk.len() {
            self.take_more(chunk);
        } else if self.is_due {
            self.begin_pass(chunk);
        } else if self.held.len() - self.given > self.hold_limit {
            return Err(Halt::Full);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Makes the chunk the window once it has all that is undecided, and copies more of it till then.
    fn take_more(&mut self, chunk: &[u8]) {
        let (chunk_start, undecided) = (self.held.len() - self.taken, self.held.len() - self.given);
        let context = if self.patterns.outline().has_assertions { CONTEXT } else { 0 };
        if self.held.is_empty() || self.given >= chunk_start + context {
            self.move_window(chunk_start);
            self.is_in_chunk = true;
            self.note_bytes(chunk.len() - self.taken);
            return self.begin_pass(chunk);
        }
        let more = (chunk.len() - self.taken).min(undecided + threshold(32, 1));
        self.held.extend(&chunk[self.taken..][..more]);
        self.taken += more;
        self.note_bytes(more);
        count(more);
        let end = self.whole_characters(&self.held).max(self.watched_to);
        let unread = &self.held[std::mem::replace(&mut self.watched_to, end)..end];
        let stays_open = self.lookout.as_mut().is_some_and(|lookout| lookout.stays_open(unread));
        let is_worth_it = self.passes.is_open() || undecided + more > self.hold_limit;
        if self.is_due || !stays_open && is_worth_it {
            self.begin_pass(chunk);
        }
    }

    fn note_bytes(&mut self, new: usize) {
        self.bytes_since_pass = self.bytes_since_pass.saturating_add(new);
        self.passes.elapse(new.saturating_mul(REREADS_PER_BYTE * cost::DFA_BYTE));
    }

    fn begin_pass(&mut self, chunk: &[u8]) {
        let window = if self.is_in_chunk { chunk } else { &self.held };
        let end = if self.has_ended { window.len() } else { self.whole_characters(window) };
        // Only a caller's context can end inside a character.
        let start = self.encoding.boundaries_around(window, self.given).1;
        self.is_due = false;
        if start > end {
            return;
        }
        let paid_for = std::mem::take(&mut self.bytes_since_pass).saturating_mul(REREADS_PER_BYTE);
        let [saved, spent] =
            [paid_for, end - start].map(|bytes| bytes.saturating_mul(cost::DFA_BYTE));
        self.passes.record(saved, spent);
        self.watched_to = end;
        let search = &Search { start, ..Search::all_of(&window[..end]) };
        let lookout = self.lookout.as_deref_mut().filter(|_| !self.has_ended);
        // A new pass would find again the empty match that the last one gave or left out.
        let is_after_match = self.is_after_match && start == self.given;
        self.pass = Pass::begin(self.patterns.outline(), search, is_after_match, lookout);
        if self.pass.is_none() {
            self.decided = start;
        }
    }

    /// If the chunk is the window, holds the end of it that has not been given.
    fn leave(&mut self, chunk: &[u8]) {
        if std::mem::take(&mut self.is_in_chunk) {
            let unneeded = self.given.saturating_sub(CONTEXT);
            self.held.clear();
            self.held.extend(&chunk[unneeded..]);
            self.taken = chunk.len();
            self.move_window(unneeded);
        }
    }

    /// Lets the window start `by` bytes later.
    fn move_window(&mut self, by: usize) {
        self.base = self.offset(by);
        self.given -= by;
        (self.decided, self.watched_to) = (self.given, self.watched_to.saturating_sub(by));
    }

    fn whole_characters(&self, window: &[u8]) -> usize {
        window.len() - self.encoding.unfinished_len(window)
    }

    fn forget_findings(&mut self) {
        (self.hit, self.pass) = (None, None);
        self.lookout.iter_mut().for_each(|lookout| lookout.stop_watching());
    }
}

impl Drop for Splitter {
    fn drop(&mut self) {
        if let Some(lookout) = self.lookout.take() {
            self.patterns.outline().lookouts.give_back(lookout);
        }
    }
}
