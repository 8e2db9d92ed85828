//! Bracket expressions.

use std::ops::Range;

use super::classes::NamedClass;
use super::lexer::Lexer;
use super::names::portable_character;
use crate::encoding::{Char, INVALID_BASE};
use crate::error::{Error, ErrorCode};

/// glibc stops looking for the end of a `[:name:]` after this many bytes.
const LONGEST_GNU_NAME: usize = 31;

#[derive(Default)]
pub(super) struct Bracket {
    pub negated: bool,
    pub ranges: Vec<(Char, Char)>,
    pub classes: Vec<NamedClass>,
}

enum Element<'p> {
    Char(Char),
    Collating(&'p [u8]),
    Equivalence(&'p [u8]),
    Class(&'p [u8]),
}

/// Reads up to the end of the bracket expression that opened at `start`.
pub(super) fn parse_bracket(lexer: &mut Lexer<'_>, start: usize) -> Result<Bracket, Error> {
    let negated = lexer.eat(b'^');
    let mut reader = Reader { lexer, start, bracket: Bracket { negated, ..Bracket::default() } };
    if reader.lexer.flags.gnu && reader.lexer.rest().is_empty() {
        return Err(reader.unclosed(ErrorCode::BadPattern));
    }
    reader.term(true)?;
    while !reader.lexer.eat(b']') {
        reader.term(false)?;
    }
    Ok(reader.bracket)
}

struct Reader<'l, 'p> {
    lexer: &'l mut Lexer<'p>,
    start: usize,
    bracket: Bracket,
}

impl<'p> Reader<'_, 'p> {
    fn term(&mut self, is_first: bool) -> Result<(), Error> {
        let from = self.lexer.at;
        if !is_first
            && self.lexer.rest().starts_with(b"-")
            && self.lexer.rest().get(1) != Some(&b']')
        {
            let message = "a hyphen must come first, come last or end a range";
            return Err(Error::new(ErrorCode::Range, from..from + 1, message));
        }
        let element = self.element()?;
        let span = from..self.lexer.at;
        match (&element, self.lexer.rest()) {
            (Element::Class(name), _) => self.add_class(name, span),
            (Element::Equivalence(_), _) => self.add_range(&element, &element, span),
            (_, [] | [b'-']) => Err(self.unclosed(ErrorCode::Bracket)),
            (_, [b'-', next, ..]) if *next != b']' => {
                self.lexer.at += 1;
                let last = self.element()?;
                let span = from..self.lexer.at;
                if matches!(last, Element::Class(_) | Element::Equivalence(_)) {
                    return Err(Error::new(ErrorCode::Range, span, "a class cannot end a range"));
                }
                self.add_range(&element, &last, span)
            }
            _ => self.add_range(&element, &element, span),
        }
    }

    fn element(&mut self) -> Result<Element<'p>, Error> {
        let [b'[', mark @ (b'.' | b'=' | b':'), inside @ ..] = self.lexer.rest() else {
            let c = self.lexer.next_char();
            return c.map(Element::Char).ok_or_else(|| self.unclosed(ErrorCode::Bracket));
        };
        let len = inside
            .windows(2)
            .position(|pair| pair == [*mark, b']'])
            .filter(|&len| !self.lexer.flags.gnu || len <= LONGEST_GNU_NAME)
            .ok_or_else(|| self.unclosed(ErrorCode::Bracket))?;
        self.lexer.at += len + 4;
        let name = &inside[..len];
        Ok(match mark {
            b'.' => Element::Collating(name),
            b'=' => Element::Equivalence(name),
            _ => Element::Class(name),
        })
    }

    fn add_class(&mut self, name: &[u8], span: Range<usize>) -> Result<(), Error> {
        let class = NamedClass::find(name)
            .ok_or_else(|| Error::new(ErrorCode::Class, span, "unknown character class"))?;
        if !self.bracket.classes.contains(&class) {
            self.bracket.classes.push(class);
        }
        Ok(())
    }

    fn add_range(
        &mut self,
        first: &Element<'_>,
        last: &Element<'_>,
        span: Range<usize>,
    ) -> Result<(), Error> {
        let (Some(first), Some(last)) = (self.character(first), self.character(last)) else {
            return Err(Error::new(ErrorCode::Collate, span, "unknown collating element"));
        };
        if first > last {
            return Err(Error::new(ErrorCode::Range, span, "the range ends before it starts"));
        }
        // A stray byte, which only the GNU dialect lets through, is in no bracket.
        if last < INVALID_BASE {
            self.bracket.ranges.push((first, last));
        } else if first != last {
            return Err(Error::new(ErrorCode::Collate, span, "the range ends in invalid UTF-8"));
        }
        Ok(())
    }

    fn character(&self, element: &Element<'_>) -> Option<Char> {
        let flags = self.lexer.flags;
        let c = match *element {
            Element::Char(c) => c,
            Element::Collating(name) | Element::Equivalence(name) if !name.is_empty() => {
                match flags.encoding.decode(name, 0) {
                    (c, len) if len == name.len() => c,
                    _ if flags.gnu => return None,
                    _ => portable_character(name)?.into(),
                }
            }
            _ => return None,
        };
        // glibc reads the pattern in upper case when it ignores case, so `[a-Z]` is valid there.
        let upper_cased = flags.gnu && flags.ignore_case && c < 0x80;
        Some(if upper_cased { (c as u8).to_ascii_uppercase().into() } else { c })
    }

    fn unclosed(&self, code: ErrorCode) -> Error {
        Error::new(code, self.start..self.start + 1, "this bracket expression is never closed")
    }
}
