//! A whole input as one subject, the same however its lines end: CRLF becomes LF, and the line
//! end at the very end is dropped.

use std::io::{self, Read};

use orbit_regex::StreamMatch;
use orbit_regex::bytes::Regex;

use super::crlf::CrlfToLf;
use super::{BUFFER_SIZE, Opener, Source, read_some};

/// A subject as it arrives.
pub struct SubjectChunks<'a> {
    reader: Box<dyn Read + 'a>,
    /// `None` if the line ends stay as they are.
    converter: Option<CrlfToLf>,
    buffer: Vec<u8>,
    converted: Vec<u8>,
    is_exhausted: bool,
    /// A newline came last, which is part of the subject only if more follows.
    pub has_pending_newline: bool,
    /// The bytes of the subject that have been read, with that newline.
    len: u64,
    returns: Vec<u64>,
}

/// What one read adds to a subject.
#[derive(Default)]
pub struct Parts<'a> {
    /// A newline that was pending, and the new text. Either may be empty.
    pub texts: [&'a [u8]; 2],
    /// The offsets of the new newlines that were CRLF.
    pub returns: &'a [u64],
}

/// A subject that is held.
#[derive(Default)]
pub struct Subject {
    pub text: Vec<u8>,
    /// The offsets of the newlines that were CRLF.
    pub returns: Vec<u64>,
    /// What came after it.
    pub line_end: &'static [u8],
}

impl SubjectChunks<'_> {
    /// `None` at the end of the subject.
    pub fn next(&mut self) -> io::Result<Option<Parts<'_>>> {
        if self.is_exhausted {
            return Ok(None);
        }
        let len = read_some(&mut self.reader, &mut self.buffer)?;
        self.is_exhausted = len == 0;
        let mut chunk = &self.buffer[..len];
        let Some(converter) = &mut self.converter else {
            return Ok(Some(Parts { texts: [&[], chunk], returns: &[] }));
        };
        self.returns.clear();
        if converter.would_change(chunk) {
            self.converted.clear();
            let note = |newline| self.returns.push(self.len + newline as u64);
            converter.convert(chunk, &mut self.converted, note);
            chunk = &self.converted;
        }
        self.len += chunk.len() as u64;
        let Some((&last, before)) = chunk.split_last() else { return Ok(Some(Parts::default())) };
        let was_pending = std::mem::replace(&mut self.has_pending_newline, last == b'\n');
        let newline: &[u8] = if was_pending { b"\n" } else { b"" };
        let texts = [newline, if last == b'\n' { before } else { chunk }];
        Ok(Some(Parts { texts, returns: &self.returns }))
    }

    /// Holds all of it, and the places of its CRLFs only if it `notes_returns`.
    pub fn collect(mut self, notes_returns: bool) -> io::Result<Subject> {
        let mut subject = Subject::default();
        while let Some(Parts { texts, returns }) = self.next()? {
            subject.text.try_reserve(1 + texts[1].len())?;
            texts.iter().for_each(|text| subject.text.extend_from_slice(text));
            subject.returns.extend(returns.iter().filter(|_| notes_returns));
        }
        Ok(Subject { line_end: if self.has_pending_newline { b"\n" } else { b"" }, ..subject })
    }
}

impl Opener {
    pub fn subject_chunks<'a>(&'a self, source: &'a Source) -> io::Result<SubjectChunks<'a>> {
        let converts = self.knows_crlf() && !matches!(source, Source::Text(_));
        Ok(SubjectChunks {
            reader: self.open(source)?,
            converter: converts.then(CrlfToLf::default),
            buffer: vec![0; BUFFER_SIZE],
            converted: Vec::new(),
            is_exhausted: false,
            has_pending_newline: false,
            len: 0,
            returns: Vec::new(),
        })
    }

    pub fn read_subject(&self, source: &Source) -> io::Result<Vec<u8>> {
        Ok(self.subject_chunks(source)?.collect(false)?.text)
    }

    /// The first match in the subject, which is read only as far as need be and never held.
    pub fn search_subject(
        &self,
        source: &Source,
        regex: &Regex,
    ) -> io::Result<Option<StreamMatch>> {
        let (mut chunks, mut stream) = (self.subject_chunks(source)?, regex.stream());
        // Once the stream has been fed a pending newline: the answer if that was the last byte.
        let mut if_it_ends = None;
        while let Some(Parts { texts: [newline, text], .. }) = chunks.next()? {
            if newline.is_empty() && text.is_empty() && if_it_ends.is_some() {
                continue;
            }
            if_it_ends = None;
            if stream.feed(text) {
                break;
            }
            if chunks.has_pending_newline {
                let answer = if_it_ends.insert(stream.peek());
                if stream.feed(b"\n") && stream.peek() == *answer {
                    break;
                }
            }
        }
        Ok(if_it_ends.unwrap_or_else(|| stream.finish()))
    }
}
