//! `--replace`: everything outside the matches goes out exactly as it came in.

use std::io::{self, Write};

use orbit_regex::Error;
use orbit_regex::bytes::{Captures, FallibleRegex};

use super::Trouble;
use crate::report::Failure;
use crate::terminal::underlined;

pub struct Replacement {
    template: Vec<u8>,
    expansion: Vec<u8>,
    /// The last input had no final newline, which the next must not run on from.
    owes_newline: bool,
}

impl Replacement {
    pub fn new(template: Vec<u8>, regex: &FallibleRegex) -> Result<Self, Failure> {
        let mut bytes = template.iter().enumerate();
        while let Some((at, _)) = bytes.find(|&(_, &byte)| byte == b'\\') {
            let (problem, len) = match bytes.next() {
                None => ("the template ends in a backslash".to_owned(), 1),
                Some((_, digit @ b'1'..=b'9'))
                    if usize::from(digit - b'0') > regex.group_count() =>
                {
                    (format!("the pattern has no group {}", char::from(*digit)), 2)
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
        Ok(Self { template, expansion: Vec::new(), owes_newline: false })
    }

    /// Returns whether there was a match. If the search fails, the rest goes out unchanged.
    pub(super) fn write<'t>(
        &mut self,
        out: &mut dyn Write,
        text: &[u8],
        original: &[u8],
        line_end: &[u8],
        matches: impl Iterator<Item = Result<Captures<'t>, Error>>,
    ) -> Result<bool, Trouble> {
        if std::mem::take(&mut self.owes_newline) {
            out.write_all(b"\n")?;
        }
        let mut rest = Original { text, original };
        let mut outcome = Ok(false);
        for groups in matches {
            outcome = groups.as_ref().map(|_| true).map_err(Error::clone);
            let Ok(groups) = groups else { break };
            let found = groups.get_match();
            out.write_all(rest.take(found.start() - (text.len() - rest.text.len())))?;
            self.expansion.clear();
            groups.expand(&self.template, &mut self.expansion);
            let had_crlf = rest.take(found.len()).len() > found.len();
            write_with_line_ends(out, &self.expansion, had_crlf)?;
        }
        out.write_all(rest.original)?;
        out.write_all(line_end)?;
        self.owes_newline =
            line_end.is_empty() && original.last().is_some_and(|&byte| byte != b'\n');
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
