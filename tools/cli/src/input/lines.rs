//! Splits input into lines without waiting for more than the next one.

use std::io::{self, Read};

use super::BUFFER_SIZE;

pub struct Line<'a> {
    pub text: &'a [u8],
    /// `\n`, `\r\n`, or nothing at the end of the input.
    pub end: &'a [u8],
}

pub struct Lines<R> {
    reader: R,
    return_is_text: bool,
    buffer: Vec<u8>,
    /// The next line starts at `start`, and has no newline before `searched`.
    start: usize,
    searched: usize,
    is_exhausted: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R, return_is_text: bool) -> Self {
        Self {
            reader,
            return_is_text,
            buffer: Vec::new(),
            start: 0,
            searched: 0,
            is_exhausted: false,
        }
    }

    /// Reads once, which may wait. Returns `false` when every line has been taken.
    pub fn fill(&mut self) -> io::Result<bool> {
        if self.is_exhausted {
            return Ok(false);
        }
        self.buffer.drain(..self.start);
        (self.start, self.searched) = (0, self.searched - self.start);
        let held = self.buffer.len();
        self.buffer
            .try_reserve(BUFFER_SIZE)
            .map_err(|_| io::Error::other("a line does not fit in memory"))?;
        self.buffer.resize(held + BUFFER_SIZE, 0);
        let len = loop {
            match self.reader.read(&mut self.buffer[held..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.buffer.truncate(held + len);
        self.is_exhausted = len == 0;
        Ok(true)
    }

    /// The next line, if all of it has been read.
    pub fn next_buffered(&mut self) -> Option<Line<'_>> {
        let newline = memchr::memchr(b'\n', &self.buffer[self.searched..]);
        self.searched = newline.map_or(self.buffer.len(), |index| self.searched + index + 1);
        if newline.is_none() && (!self.is_exhausted || self.start == self.searched) {
            return None;
        }
        let line = &self.buffer[std::mem::replace(&mut self.start, self.searched)..self.searched];
        let end_len = match line {
            [.., b'\r', b'\n'] if !self.return_is_text => 2,
            [.., b'\n'] => 1,
            _ => 0,
        };
        let (text, end) = line.split_at(line.len() - end_len);
        Some(Line { text, end })
    }
}
