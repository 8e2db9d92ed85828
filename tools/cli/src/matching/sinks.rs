//! Prints the matches of a subject that is streamed.

use std::ops::Range;

use orbit_regex::PieceMatch;
use orbit_regex::bytes::{Input, RegexList};

use super::print::Printer;
use super::streamed::{Outlet, Sink};
use super::trouble::Trouble;
use crate::input::Place;

/// For formats that show nothing but the match.
pub struct EachMatch<'a> {
    pub printer: &'a Printer<'a>,
    pub place: Place<'a>,
}

impl Sink for EachMatch<'_> {
    fn between(&mut self, _: Outlet<'_>, text: &[u8]) -> Result<(), Trouble> {
        self.place.line += self.printer.lines_in(text);
        Ok(())
    }

    fn matched(&mut self, outlet: Outlet<'_>, found: &PieceMatch<'_>) -> Result<(), Trouble> {
        let (place, text) = (Place { offset: outlet.at, ..self.place }, found.as_bytes());
        let only = Ok((found.pattern(), found.captures()?));
        self.printer.print(outlet.out, place, text, std::iter::once(only))?;
        self.between(outlet, text)
    }

    fn wants_text(&self) -> bool {
        false
    }

    fn finish(&mut self, _: Outlet<'_>, _: &[u8]) -> Result<(), Trouble> {
        Ok(())
    }
}

/// For formats that need the lines around a match. It holds those until they have ended.
pub struct EachLine<'a> {
    printer: &'a Printer<'a>,
    list: &'a RegexList,
    /// From the terminator before the current line, which assertions must see.
    text: Vec<u8>,
    place: Place<'a>,
    /// The part of `text` that the matches yet to be shown span, and their number. They are found
    /// again there, which takes no memory for each.
    unshown: Option<(Range<usize>, usize)>,
}

impl<'a> EachLine<'a> {
    pub fn new(printer: &'a Printer<'a>, list: &'a RegexList, place: Place<'a>) -> Self {
        Self { printer, list, text: Vec::new(), place, unshown: None }
    }

    /// Appends a piece. If a line ends in it, shows what was waiting for that, and forgets the lines
    /// before its last `kept` bytes.
    fn append(&mut self, outlet: Outlet<'_>, piece: &[u8], kept: usize) -> Result<(), Trouble> {
        let terminator = self.printer.terminator();
        self.text.try_reserve(piece.len()).map_err(|error| Trouble::Input(error.into()))?;
        self.text.extend_from_slice(piece);
        if memchr::memchr(terminator, piece).is_some() {
            self.finish(outlet, &[])?;
            let done =
                memchr::memrchr(terminator, &self.text[..self.text.len() - kept]).unwrap_or(0);
            self.place.line += self.printer.lines_in(&self.text[..done]);
            self.place.offset += done as u64;
            self.text.drain(..done);
        }
        Ok(())
    }
}

impl Sink for EachLine<'_> {
    fn between(&mut self, outlet: Outlet<'_>, text: &[u8]) -> Result<(), Trouble> {
        self.append(outlet, text, 0)
    }

    fn matched(&mut self, outlet: Outlet<'_>, found: &PieceMatch<'_>) -> Result<(), Trouble> {
        let len = found.as_bytes().len();
        self.append(outlet, found.as_bytes(), len)?;
        let (span, count) = self.unshown.get_or_insert((self.text.len() - len..0, 0));
        (span.end, *count) = (self.text.len(), *count + 1);
        Ok(())
    }

    fn wants_text(&self) -> bool {
        self.unshown.is_some()
    }

    fn finish(&mut self, outlet: Outlet<'_>, _: &[u8]) -> Result<(), Trouble> {
        if let Some((span, count)) = self.unshown.take() {
            let matches = self.list.search_captures_iter(Input::new(&self.text[..]).range(span));
            self.printer.print(outlet.out, self.place, &self.text, matches.take(count))?;
        }
        Ok(())
    }
}
