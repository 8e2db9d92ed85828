//! `--replace`: everything outside the matches goes out exactly as it came in.

use std::io::{self, Write};

use orbit_regex::ListError;
use orbit_regex::bytes::{Captures, RegexList};

use super::trouble::Trouble;
use crate::report::Failure;
use crate::terminal::underlined;

pub struct Replacement {
    template: Vec<u8>,
    expansion: Vec<u8>,
    terminator: u8,
    /// The last input had no final terminator, and the next must not run on from it.
    owes_terminator: bool,
}

impl Replacement {
    pub fn new(template: Vec<u8>, list: &RegexList, terminator: u8) -> Result<Self, Failure> {
        let most_groups = (0..list.len()).filter_map(|pattern| list.captures_len(pattern)).max();
        let mut bytes = template.iter().enumerate();
        while let Some((at, _)) = bytes.find(|&(_, &byte)| byte == b'\\') {
            let (problem, len) = match bytes.next() {
                None => ("the template ends in a backslash".to_owned(), 1),
                Some((_, digit @ b'1'..=b'9'))
                    if most_groups.is_some_and(|groups| usize::from(digit - b'0') >= groups) =>
                {
                    let lack =
                        if list.len() == 1 { "the pattern has no" } else { "no pattern has a" };
                    (format!("{lack} group {}", char::from(*digit)), 2)
                }
                Some((_, letter)) if letter.is_ascii_alphabetic() => {
                    (r"a template's only escapes are \0 to \9, \& and \\".to_owned(), 2)
                }
                Some(_) => continue,
            };
            return Err(Failure::Message(format!(
                "{problem}\n{}",
                underlined(&template, at..at + len)
            )));
        }
        Ok(Self { template, expansion: Vec::new(), terminator, owes_terminator: false })
    }

    /// Returns whether there was a match. If the search fails, the rest goes out unchanged.
    pub fn write<'t>(
        &mut self,
        out: &mut dyn Write,
        text: &[u8],
        original: &[u8],
        line_end: &[u8],
        matches: impl Iterator<Item = Result<(usize, Captures<'t>), ListError>>,
    ) -> Result<bool, Trouble> {
        if std::mem::take(&mut self.owes_terminator) {
            out.write_all(&[self.terminator])?;
        }
        let mut rest = Original { text, original };
        let mut outcome = Ok(false);
        for groups in matches {
            outcome = groups.as_ref().map(|_| true).map_err(ListError::clone);
            let Ok((_, groups)) = groups else { break };
            let found = groups.get_match();
            out.write_all(rest.take(found.start() - (text.len() - rest.text.len())))?;
            self.expansion.clear();
            groups.expand(&self.template, &mut self.expansion);
            let had_crlf = rest.take(found.len()).len() > found.len();
            write_with_line_ends(out, &self.expansion, had_crlf)?;
        }
        out.write_all(rest.original)?;
        out.write_all(line_end)?;
        self.owes_terminator =
            line_end.is_empty() && original.last().is_some_and(|&byte| byte != self.terminator);
        Ok(outcome?)
    }
}

/// What is left of a subject, beside the same text with the CRs that were dropped from it.
struct Original<'a> {
    text: &'a [u8],
    original: &'a [u8],
}

impl<'a> Original<'a> {
    /// The original of the next `len` bytes of the subject.
    fn take(&mut self, len: usize) -> &'a [u8] {
        let (taken, rest) = self.text.split_at(len);
        let mut returns = 0;
        for newline in memchr::memchr_iter(b'\n', taken) {
            returns += usize::from(self.original[newline + returns] == b'\r');
        }
        let (original, original_rest) = self.original.split_at(len + returns);
        (self.text, self.original) = (rest, original_rest);
        original
    }
}

fn write_with_line_ends(out: &mut dyn Write, text: &[u8], as_crlf: bool) -> io::Result<()> {
    if !as_crlf {
        return out.write_all(text);
    }
    out.write_all(&text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]))
}
