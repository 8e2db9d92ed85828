//! `--replace`: everything outside the matches goes out exactly as it came in.

use std::io::{self, Write};

use orbit_regex::bytes::{Captures, RegexList, Replacer, Template};
use orbit_regex::{ListError, PieceMatch};

use super::streamed::{Outlet, Sink};
use super::trouble::Trouble;
use crate::input::{Source, Subject};
use crate::report::Failure;
use crate::terminal::underlined;

pub struct Replacement {
    template: Template,
    expansion: Vec<u8>,
    terminator: u8,
    /// The last input had no final terminator, and the next must not run on from it.
    owes_terminator: bool,
}

impl Replacement {
    pub fn new(template: &[u8], list: &RegexList, terminator: u8) -> Result<Self, Failure> {
        let template = list.template(template).map_err(|error| {
            Failure::Message(format!("{}\n{}", error.message(), underlined(template, error.span())))
        })?;
        Ok(Self { template, expansion: Vec::new(), terminator, owes_terminator: false })
    }

    /// Returns whether there was a match. If the search fails, the rest goes out unchanged.
    pub fn write<'t>(
        &mut self,
        out: &mut dyn Write,
        source: &Source,
        text: &[u8],
        line_end: &[u8],
        matches: impl Iterator<Item = Result<(usize, Captures<'t>), ListError>>,
    ) -> Result<bool, Trouble> {
        self.begin(out)?;
        let (mut copied, mut outcome) = (0, Ok(false));
        for groups in matches {
            outcome = groups.as_ref().map(|_| true).map_err(ListError::clone);
            let Ok((_, groups)) = groups else { break };
            out.write_all(&text[copied..groups.get_match().start()])?;
            out.write_all(self.expand(&groups))?;
            copied = groups.get_match().end();
        }
        out.write_all(&text[copied..])?;
        out.write_all(line_end)?;
        if line_end.is_empty() {
            self.end(out, source, text.last().copied())?;
        }
        Ok(outcome?)
    }

    /// For a whole input that comes in pieces.
    pub fn sink<'a>(
        &'a mut self,
        out: &mut dyn Write,
        source: &'a Source,
    ) -> io::Result<Rewriter<'a>> {
        self.begin(out)?;
        Ok(Rewriter { replacement: self, source, last_byte: None })
    }

    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::take(&mut self.owes_terminator) {
            out.write_all(&[self.terminator])?;
        }
        Ok(())
    }

    fn expand(&mut self, groups: &Captures<'_>) -> &[u8] {
        self.expansion.clear();
        (&self.template).replace_append(groups, &mut self.expansion);
        &self.expansion
    }

    /// After a subject that no line end followed. `last` is its last byte.
    fn end(&mut self, out: &mut dyn Write, source: &Source, last: Option<u8>) -> io::Result<()> {
        // The shell's prompt should not follow a string given on its command line.
        if matches!(source, Source::Text(_)) && last != Some(b'\n') {
            return out.write_all(b"\n");
        }
        self.owes_terminator = last.is_some_and(|last| last != self.terminator);
        Ok(())
    }
}

pub struct Rewriter<'a> {
    replacement: &'a mut Replacement,
    source: &'a Source,
    last_byte: Option<u8>,
}

impl Rewriter<'_> {
    /// The replacement of a match that had a CRLF has CRLF for each newline.
    fn replace(&mut self, outlet: Outlet<'_>, groups: &Captures<'_>) -> io::Result<()> {
        let (Outlet { out, at, returns }, text) = (outlet, &groups[0]);
        let expansion = self.replacement.expand(groups);
        self.last_byte = text.last().copied().or(self.last_byte);
        let inside = returns.partition_point(|&newline| newline < at + text.len() as u64);
        if inside == 0 {
            return out.write_all(expansion);
        }
        returns.drain(..inside);
        let lines: Vec<_> = expansion.split(|&byte| byte == b'\n').collect();
        out.write_all(&lines.join(&b"\r\n"[..]))
    }

    /// Writes a subject that is held, with at most one match.
    pub fn write(
        mut self,
        out: &mut dyn Write,
        subject: &Subject,
        groups: Option<&Captures<'_>>,
    ) -> Result<(), Trouble> {
        let (text, returns) = (&subject.text, &mut subject.returns.iter().copied().collect());
        let span = groups.map_or(0..0, |groups| groups.get_match().range());
        self.between(Outlet { out, at: 0, returns }, &text[..span.start])?;
        if let Some(groups) = groups {
            self.replace(Outlet { out, at: span.start as u64, returns }, groups)?;
        }
        self.between(Outlet { out, at: span.end as u64, returns }, &text[span.end..])?;
        self.finish(Outlet { out, at: text.len() as u64, returns }, subject.line_end)
    }
}

impl Sink for Rewriter<'_> {
    fn between(&mut self, outlet: Outlet<'_>, text: &[u8]) -> Result<(), Trouble> {
        let (Outlet { out, at, returns }, mut copied) = (outlet, 0);
        while let Some(&newline) =
            returns.front().filter(|&&newline| newline < at + text.len() as u64)
        {
            out.write_all(&text[copied..(newline - at) as usize])?;
            out.write_all(b"\r")?;
            copied = (newline - at) as usize;
            returns.pop_front();
        }
        self.last_byte = text.last().copied().or(self.last_byte);
        Ok(out.write_all(&text[copied..])?)
    }

    fn matched(&mut self, outlet: Outlet<'_>, found: &PieceMatch<'_>) -> Result<(), Trouble> {
        Ok(self.replace(outlet, &found.captures()?)?)
    }

    fn wants_text(&self) -> bool {
        true
    }

    fn finish(&mut self, outlet: Outlet<'_>, line_end: &[u8]) -> Result<(), Trouble> {
        let Outlet { out, at, returns } = outlet;
        self.between(Outlet { out, at, returns }, line_end)?;
        Ok(self.replacement.end(out, self.source, self.last_byte)?)
    }
}
