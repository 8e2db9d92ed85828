//! A whole input as one subject, the same however its lines end: CRLF becomes LF, and the line
//! end at the very end is dropped.

use std::io::{self, BufRead, BufReader, Read};

use orbit_regex::StreamMatch;
use orbit_regex::bytes::Regex;

use super::crlf::CrlfToLf;
use super::{BUFFER_SIZE, Converted, Opener, Source};

impl Opener {
    fn keeps_line_ends(&self, source: &Source) -> bool {
        !self.knows_crlf() || matches!(source, Source::Text(_))
    }

    pub fn read_subject(&self, source: &Source) -> io::Result<Vec<u8>> {
        self.subject_from(source, self.open(source)?)
    }

    /// `reader` gives what `open` did.
    pub fn subject_from(&self, source: &Source, mut reader: impl Read) -> io::Result<Vec<u8>> {
        let mut subject = Vec::new();
        if self.keeps_line_ends(source) {
            reader.read_to_end(&mut subject)?;
        } else {
            Converted::new(reader, CrlfToLf::default()).read_to_end(&mut subject)?;
            subject.truncate(subject.len() - usize::from(subject.ends_with(b"\n")));
        }
        Ok(subject)
    }

    /// The first match in the subject, which is read only as far as need be and never held.
    pub fn search_subject(
        &self,
        source: &Source,
        regex: &Regex,
    ) -> io::Result<Option<StreamMatch>> {
        let reader = self.open(source)?;
        if self.keeps_line_ends(source) {
            return regex.find_in_reader(reader);
        }
        let mut reader =
            BufReader::with_capacity(BUFFER_SIZE, Converted::new(reader, CrlfToLf::default()));
        let mut stream = regex.stream();
        // The answer without the newline just fed, in case it was the last byte.
        let mut if_it_ends = None;
        loop {
            let chunk = reader.fill_buf()?;
            if chunk.is_empty() {
                return Ok(if_it_ends.unwrap_or_else(|| stream.finish()));
            }
            let before_newline = chunk.strip_suffix(b"\n");
            if stream.feed(before_newline.unwrap_or(chunk)) {
                return Ok(stream.finish());
            }
            if_it_ends = before_newline.map(|_| stream.peek());
            if if_it_ends
                .as_ref()
                .is_some_and(|answer| stream.feed(b"\n") && stream.peek() == *answer)
            {
                return Ok(stream.finish());
            }
            let len = chunk.len();
            reader.consume(len);
        }
    }
}
