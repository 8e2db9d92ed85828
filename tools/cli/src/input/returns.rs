//! Warns when a pattern would have matched the CR that is dropped from CRLF.

use std::cell::Cell;
use std::io::{self, Read};

use orbit_regex::bytes::RegexList;

use super::Source;
use super::crlf::without_returns;
use crate::report::complain;

const WARNING: &str =
    "warning: the pattern needs the CR of a CRLF, which is dropped; --bytes keeps it";

pub struct ReturnWatch {
    list: RegexList,
    /// Each input is one subject, so a pattern can see the LF too.
    pub(super) is_whole: bool,
    has_warned: Cell<bool>,
}

impl ReturnWatch {
    /// `None` unless some pattern may spell a CR, since watching means searching everything twice more.
    pub fn new<'p>(
        mut patterns: impl Iterator<Item = &'p [u8]>,
        list: &RegexList,
        is_whole: bool,
    ) -> Option<Self> {
        let starts_a_spelling = |rest: &[u8]| {
            matches!(
                rest,
                [b'\r', ..]
                    | [b'[', b'.', ..]
                    | [b'\\', b'r' | b'x' | b'o' | b'd' | b'c' | b'0', ..]
            ) || rest.starts_with(br"\15")
                || rest.starts_with(b"[:cntrl:]")
        };
        let may_spell = |text: &[u8]| (0..text.len()).any(|at| starts_a_spelling(&text[at..]));
        patterns.any(may_spell).then(|| Self {
            list: list.clone(),
            is_whole,
            has_warned: Cell::new(false),
        })
    }

    /// Whether dropping the CRs loses a match that has one. `\r?$` and `[^\r]*` lose none.
    fn loses_a_match(&self, with: &[u8], without: &[u8]) -> bool {
        let matches = |text| self.list.find_iter(text).map_while(Result::ok);
        matches(with).any(|(_, found)| found.as_bytes().contains(&b'\r'))
            && matches(with).count() > matches(without).count()
    }

    fn is_needed_in(&self, chunk: &[u8]) -> bool {
        let lines = chunk.split_inclusive(|&byte| byte == b'\n');
        let mut lines = lines.filter(|line| line.ends_with(b"\r\n")).peekable();
        let spans_lines = self.is_whole
            && lines.peek().is_some()
            && self.loses_a_match(chunk, without_returns(chunk, &mut Vec::new()));
        spans_lines
            || lines
                .any(|line| self.loses_a_match(&line[..line.len() - 1], &line[..line.len() - 2]))
    }
}

pub(super) struct Watched<'a, R> {
    reader: R,
    source: &'a Source,
    watch: &'a ReturnWatch,
    /// The line that the last read left unfinished, or the end of it.
    text: Vec<u8>,
}

impl<'a, R> Watched<'a, R> {
    const LONGEST_KEPT: usize = 4096;

    pub fn new(reader: R, source: &'a Source, watch: &'a ReturnWatch) -> Self {
        Self { reader, source, watch, text: Vec::new() }
    }
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        if !self.watch.has_warned.get() {
            let text = &mut self.text;
            text.extend_from_slice(&buffer[..len]);
            if memchr::memchr(b'\r', text).is_some() && self.watch.is_needed_in(text) {
                self.watch.has_warned.set(true);
                complain(self.source.describe(&WARNING));
            }
            let line_start = memchr::memrchr(b'\n', text).map_or(0, |at| at + 1);
            text.drain(..line_start.max(text.len().saturating_sub(Self::LONGEST_KEPT)));
        }
        Ok(len)
    }
}
