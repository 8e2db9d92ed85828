//! Cuts input into blocks of whole lines, without waiting for more than the next line.

use std::io::{self, Read};

use super::crlf::CrlfToLf;
use super::{BUFFER_SIZE, Converter, Opener};

pub struct Line<'a> {
    pub text: &'a [u8],
    /// The terminator, `\r\n`, or nothing at the end of the input.
    pub end: &'a [u8],
}

pub struct Blocks<R> {
    reader: R,
    terminator: u8,
    /// Holds input up to `filled`, of which the last block took that before `taken`.
    buffer: Vec<u8>,
    taken: usize,
    filled: usize,
    is_exhausted: bool,
}

impl<R: Read> Blocks<R> {
    pub fn new(reader: R, terminator: u8) -> Self {
        Self { reader, terminator, buffer: Vec::new(), taken: 0, filled: 0, is_exhausted: false }
    }

    /// Reads until a line is complete, and returns all those that are. Only the last block can
    /// lack a terminator.
    pub fn next(&mut self) -> io::Result<Option<&[u8]>> {
        self.buffer.copy_within(self.taken..self.filled, 0);
        self.filled -= std::mem::take(&mut self.taken);
        while self.taken == 0 && !self.is_exhausted {
            let searched = self.filled;
            self.read()?;
            let last = memchr::memrchr(self.terminator, &self.buffer[searched..self.filled]);
            let at_end = if self.is_exhausted { self.filled } else { 0 };
            self.taken = last.map_or(at_end, |at| searched + at + 1);
        }
        Ok((self.taken > 0).then(|| &self.buffer[..self.taken]))
    }

    fn read(&mut self) -> io::Result<()> {
        let end = self.filled + BUFFER_SIZE;
        if let Some(more) = end.checked_sub(self.buffer.len()) {
            let too_long = |_| io::Error::other("a line does not fit in memory");
            self.buffer.try_reserve(more).map_err(too_long)?;
            self.buffer.resize(end, 0);
        }
        let len = loop {
            match self.reader.read(&mut self.buffer[self.filled..end]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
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
) -> io::Result<&'a [u8]> {
    if !opener.knows_crlf() || memchr::memchr(b'\r', block).is_none() {
        return Ok(block);
    }
    scratch.clear();
    let mut converter = CrlfToLf::default();
    converter.convert(block, scratch)?;
    converter.convert(&[], scratch)?;
    Ok(scratch)
}
