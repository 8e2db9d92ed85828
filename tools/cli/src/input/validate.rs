//! Warns about text that is not lines of UTF-8, and passes it on unchanged.

use std::cell::Cell;
use std::io::{self, Read};

use super::Source;
use crate::report::complain;

const NOT_UTF8: &str = "warning: the text is not valid UTF-8, and no . or bracket matches its stray bytes; --bytes matches them";
const UNMARKED_UTF16: &str = "warning: the text looks like UTF-16 without a byte-order mark; convert it to UTF-8, or give --bytes";

const BARE_RETURNS: &str = "warning: the text has CRs but no LF, so it was read as one line";

pub(super) struct Validator<'a, R> {
    reader: R,
    source: &'a Source,
    has_warned: &'a Cell<bool>,
    /// The start of a character that the last read cut short, then the bytes being checked.
    unchecked: Vec<u8>,
    /// The first bytes of the text.
    head: Vec<u8>,
    has_newline: bool,
    has_return: bool,
}

impl<'a, R> Validator<'a, R> {
    const HEAD_LEN: usize = 16;

    pub fn new(reader: R, source: &'a Source, has_warned: &'a Cell<bool>) -> Self {
        Self {
            reader,
            source,
            has_warned,
            unchecked: Vec::new(),
            head: Vec::new(),
            has_newline: false,
            has_return: false,
        }
    }

    fn problem(&mut self, chunk: &[u8]) -> Option<&'static str> {
        self.head.extend(chunk.iter().take(Self::HEAD_LEN - self.head.len()));
        let is_half_zero = |pair: &[u8]| (pair[0] == 0) != (pair[1] == 0);
        if self.head.len() == Self::HEAD_LEN && self.head.chunks(2).all(is_half_zero) {
            return Some(UNMARKED_UTF16);
        }
        self.has_newline = self.has_newline || memchr::memchr(b'\n', chunk).is_some();
        if !self.has_newline && !matches!(self.source, Source::Text(_)) {
            self.has_return |= memchr::memchr(b'\r', chunk).is_some();
            if chunk.is_empty() && self.has_return {
                return Some(BARE_RETURNS);
            }
        }
        self.unchecked.extend(chunk);
        match std::str::from_utf8(&self.unchecked) {
            Ok(_) => self.unchecked.clear(),
            Err(error) if error.error_len().is_some() || chunk.is_empty() => return Some(NOT_UTF8),
            Err(error) => drop(self.unchecked.drain(..error.valid_up_to())),
        }
        None
    }
}

impl<R: Read> Read for Validator<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len().min(super::BUFFER_SIZE);
        let len = self.reader.read(&mut buffer[..room])?;
        if let Some(problem) =
            (!self.has_warned.get()).then(|| self.problem(&buffer[..len])).flatten()
        {
            self.has_warned.set(true);
            complain(self.source.describe(&problem));
        }
        Ok(len)
    }
}
