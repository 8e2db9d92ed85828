//! Cuts input into blocks of whole lines, without waiting for more than the next line.

use std::io::{self, Read};

use super::crlf::without_returns;
use super::{BUFFER_SIZE, Opener, read_some};

/// The kernel copies fastest to the same place in a page as the bytes have in the file. A few bytes
/// past that place, some processors take three times as long.
const PAGE: usize = 4096;

pub struct Line<'a> {
    pub text: &'a [u8],
    /// The terminator, `\r\n`, or nothing at the end of the input.
    pub end: &'a [u8],
}

pub struct Blocks<R> {
    reader: R,
    terminator: u8,
    /// The input that no block has taken yet lies between `taken` and `filled`.
    buffer: Vec<u8>,
    taken: usize,
    filled: usize,
    is_exhausted: bool,
    /// A line that grows past this is given in parts.
    pub longest_line: usize,
}

pub enum Block<'a> {
    /// Only the last block can lack a terminator.
    Lines(&'a [u8]),
    /// Of a line that the next block goes on with.
    Part(&'a [u8]),
}

impl<R: Read> Blocks<R> {
    pub fn new(reader: R, terminator: u8) -> Self {
        let mut buffer = Vec::<u8>::with_capacity(2 * BUFFER_SIZE);
        let start = buffer.as_ptr().addr().wrapping_neg() % PAGE;
        buffer.resize(start, 0);
        Self {
            reader,
            terminator,
            buffer,
            taken: start,
            filled: start,
            is_exhausted: false,
            longest_line: usize::MAX,
        }
    }

    /// Reads until a line is complete, and returns all those that are.
    pub fn next(&mut self) -> io::Result<Option<Block<'_>>> {
        let start = self.taken % PAGE;
        self.buffer.copy_within(self.taken..self.filled, start);
        (self.taken, self.filled) = (start, self.filled - (self.taken - start));
        while self.taken == start && !self.is_exhausted {
            if self.filled - start > self.longest_line {
                // The last byte may be the CR of a CRLF.
                self.taken = self.filled - 1;
                return Ok(Some(Block::Part(&self.buffer[start..self.taken])));
            }
            let searched = self.filled;
            self.read()?;
            let last = memchr::memrchr(self.terminator, &self.buffer[searched..self.filled]);
            let at_end = if self.is_exhausted { self.filled } else { start };
            self.taken = last.map_or(at_end, |at| searched + at + 1);
        }
        Ok((self.taken > start).then(|| Block::Lines(&self.buffer[start..self.taken])))
    }

    fn read(&mut self) -> io::Result<()> {
        let end = self.filled + BUFFER_SIZE;
        if let Some(more) = end.checked_sub(self.buffer.len()) {
            let too_long = |_| io::Error::other("a line does not fit in memory");
            self.buffer.try_reserve(more).map_err(too_long)?;
            self.buffer.resize(end, 0);
        }
        let len = read_some(&mut self.reader, &mut self.buffer[self.filled..end])?;
        self.filled += len;
        self.is_exhausted = len == 0;
        Ok(())
    }
}

pub fn split_lines<'a>(mut block: &'a [u8], opener: &Opener) -> impl Iterator<Item = Line<'a>> {
    let (terminator, knows_crlf) = (opener.terminator, opener.knows_crlf());
    std::iter::from_fn(move || {
        let line;
        (line, block) =
            block.split_at(memchr::memchr(terminator, block).map_or(block.len(), |at| at + 1));
        let end_len = match *line {
            [] => return None,
            [.., b'\r', b'\n'] if knows_crlf => 2,
            [.., last] => usize::from(last == terminator),
        };
        let (text, end) = line.split_at(line.len() - end_len);
        Some(Line { text, end })
    })
}

/// The block with LF for each CRLF. It is copied to `scratch` only if it has a CR.
pub fn with_plain_line_ends<'a>(
    block: &'a [u8],
    scratch: &'a mut Vec<u8>,
    opener: &Opener,
) -> &'a [u8] {
    let has_returns = opener.knows_crlf() && memchr::memchr(b'\r', block).is_some();
    if has_returns { without_returns(block, scratch) } else { block }
}
