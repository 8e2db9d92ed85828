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
    /// The start of a character that the last read cut short.
    unfinished: Vec<u8>,
    /// Lines end in a newline, so NULs and a lack of newlines are signs of another format.
    expects_newlines: bool,
    /// The first bytes of the text.
    head: Vec<u8>,
    has_newline: bool,
    has_return: bool,
}

impl<'a, R> Validator<'a, R> {
    const HEAD_LEN: usize = 16;

    pub fn new(
        reader: R,
        source: &'a Source,
        has_warned: &'a Cell<bool>,
        expects_newlines: bool,
    ) -> Self {
        Self {
            reader,
            source,
            has_warned,
            unfinished: Vec::new(),
            expects_newlines,
            head: Vec::new(),
            has_newline: false,
            has_return: false,
        }
    }

    fn problem(&mut self, chunk: &[u8]) -> Option<&'static str> {
        let of_format = self.expects_newlines.then(|| self.problem_of_format(chunk)).flatten();
        of_format.or_else(|| (!self.continues_utf8(chunk)).then_some(NOT_UTF8))
    }

    fn problem_of_format(&mut self, chunk: &[u8]) -> Option<&'static str> {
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
        None
    }

    /// An empty chunk is the end of the text, where no character may be unfinished.
    fn continues_utf8(&mut self, chunk: &[u8]) -> bool {
        let mut rest = chunk;
        while let Err(error) = std::str::from_utf8(&self.unfinished) {
            match rest.split_first().filter(|_| error.error_len().is_none()) {
                Some((&byte, after)) => {
                    self.unfinished.push(byte);
                    rest = after;
                }
                None => return error.error_len().is_none() && !chunk.is_empty(),
            }
        }
        self.unfinished.clear();
        // Beyond ASCII, the standard library's check takes longer than most searches.
        let Err(error) = simdutf8::compat::from_utf8(rest) else { return true };
        self.unfinished.extend(&rest[error.valid_up_to()..]);
        error.error_len().is_none()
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
