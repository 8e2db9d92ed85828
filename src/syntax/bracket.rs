//! Reads bracket expressions.

use std::ops::Range;

use super::charset::ASCII_END;
use super::classes::NamedClass;
use super::dialect::{
    BACKSLASH_ESCAPE_IN_LISTS, BARE_CLASS_INVALID, CHAR_CLASSES, GLIBC_DETAILS, NO_EMPTY_RANGES,
};
use super::lexer::Lexer;
use super::names::portable_character;
use crate::encoding::{Char, INVALID_BASE};
use crate::error::{Error, ErrorCode, ErrorKind};

/// glibc stops looking for the end of a `[:name:]` after this many bytes.
const LONGEST_GLIBC_NAME: usize = 31;

#[derive(Default)]
pub(super) struct Bracket<'p> {
    pub negated: bool,
    pub ranges: Vec<(Char, Char)>,
    /// With the span of each. They are costly, and so wait until the set is known not to be cached.
    pub lookups: Vec<(Lookup<'p>, Range<usize>)>,
    /// Whether it has a `[.x.]` or an `[=x=]`.
    pub has_collating_element: bool,
}

impl Bracket<'_> {
    /// Whether it is more than a list of characters and digits, as GNU's matcher reckons.
    pub fn needs_locale(&self) -> bool {
        let digits = Char::from('0')..=Char::from('9');
        let is_plain = |(first, last): &(Char, Char)| {
            first == last || (digits.contains(first) && digits.contains(last))
        };
        self.negated
            || !self.ranges.iter().all(is_plain)
            || self.lookups.iter().any(|lookup| lookup.0 != Lookup::Class(b"digit"))
    }
}

/// A term whose members come from a table. Only a locale has tables for the last two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lookup<'p> {
    Class(&'p [u8]),
    Range(Char, Char),
    Equivalents(Char),
}

#[derive(Clone, Copy)]
enum Element<'p> {
    Char(Char),
    Collating(&'p [u8]),
    Equivalence(&'p [u8]),
    Class(&'p [u8]),
}

/// Reads up to the end of the bracket expression that opened at `start`.
pub(super) fn parse_bracket<'p>(lexer: &mut Lexer<'p>, start: usize) -> Result<Bracket<'p>, Error> {
    let negated = lexer.eat(b"^");
    let first_member = lexer.at;
    let bracket = Bracket { negated, ..Bracket::default() };
    let mut reader = Reader { lexer, start, bracket, lists_only_characters: true };
    if reader.lexer.switches.has(GLIBC_DETAILS) && reader.lexer.rest().is_empty() {
        return Err(reader.unclosed(ErrorCode::BadPattern));
    }
    reader.term(true)?;
    while !reader.lexer.eat(b"]") {
        reader.term(false)?;
    }
    let Reader { lexer, bracket, lists_only_characters, .. } = reader;
    if lexer.switches.has(BARE_CLASS_INVALID) && lists_only_characters {
        refuse_bare_class(&lexer.pattern[first_member..lexer.at - 1], negated, start..lexer.at)?;
    }
    Ok(bracket)
}

fn refuse_bare_class(members: &[u8], negated: bool, span: Range<usize>) -> Result<(), Error> {
    match members {
        [b':', name @ .., b':'] if name.iter().any(|&byte| byte != b':') => {
            let (hat, name) = (if negated { "^" } else { "" }, String::from_utf8_lossy(name));
            let message =
                format!("a class belongs inside a bracket expression; write [{hat}[:{name}:]]");
            Err(Error::new(ErrorCode::Class, span, message).of_kind(ErrorKind::BareClass))
        }
        _ => Ok(()),
    }
}

struct Reader<'l, 'p> {
    lexer: &'l mut Lexer<'p>,
    start: usize,
    bracket: Bracket<'p>,
    lists_only_characters: bool,
}

impl<'p> Reader<'_, 'p> {
    fn term(&mut self, is_first: bool) -> Result<(), Error> {
        let from = self.lexer.at;
        if !is_first && matches!(self.lexer.rest(), [b'-', rest @ ..] if !rest.starts_with(b"]")) {
            let message = "a hyphen must come first, come last or end a range";
            return Err(Error::new(ErrorCode::Range, from..from + 1, message));
        }
        let element = self.element()?;
        let span = from..self.lexer.at;
        self.lists_only_characters &= matches!(element, Element::Char(_));
        match (element, self.lexer.rest()) {
            (Element::Class(name), _) => self.add_class(name, span),
            (Element::Equivalence(_), _) if self.lexer.flags.locale.is_some() => {
                let lookup = Lookup::Equivalents(self.character(element, &span)?);
                self.bracket.lookups.push((lookup, span));
                Ok(())
            }
            (Element::Equivalence(_), _) => self.add_character(element, span),
            (_, [] | [b'-']) => Err(self.unclosed(ErrorCode::Bracket)),
            (_, [b'-', next, ..]) if *next != b']' => {
                self.lexer.at += 1;
                self.lists_only_characters = false;
                let last = self.element()?;
                self.add_range([element, last], from..self.lexer.at)
            }
            _ => self.add_character(element, span),
        }
    }

    fn element(&mut self) -> Result<Element<'p>, Error> {
        let switches = self.lexer.switches;
        let (mark, inside) = match self.lexer.rest() {
            [b'[', mark @ (b'.' | b'='), inside @ ..] => (*mark, inside),
            [b'[', b':', inside @ ..] if switches.has(CHAR_CLASSES) => (b':', inside),
            _ => {
                if switches.has(BACKSLASH_ESCAPE_IN_LISTS) {
                    self.lexer.eat(br"\");
                }
                let c = self.lexer.next_char();
                return c.map(Element::Char).ok_or_else(|| self.unclosed(ErrorCode::Bracket));
            }
        };
        let len = inside
            .windows(2)
            .position(|pair| pair == [mark, b']'])
            .filter(|&len| !switches.has(GLIBC_DETAILS) || len <= LONGEST_GLIBC_NAME)
            .ok_or_else(|| self.unclosed(ErrorCode::Bracket))?;
        self.lexer.at += len + 4;
        self.bracket.has_collating_element |= mark != b':';
        let name = &inside[..len];
        Ok(match mark {
            b'.' => Element::Collating(name),
            b'=' => Element::Equivalence(name),
            _ => Element::Class(name),
        })
    }

    fn add_class(&mut self, name: &'p [u8], span: Range<usize>) -> Result<(), Error> {
        if self.lexer.flags.locale.is_none() && NamedClass::find(name).is_none() {
            let advice = match name {
                b"<" | b">" => r"; for the edge of a word, write \< or \>, or use the bsd dialect",
                b"word" => "; write [:alnum:]_",
                _ => "",
            };
            let message = format!("unknown character class{advice}");
            return Err(Error::new(ErrorCode::Class, span, message));
        }
        // The twelve standard classes are thus added once each, however long the list is.
        if !self.bracket.lookups.iter().take(12).any(|known| known.0 == Lookup::Class(name)) {
            self.bracket.lookups.push((Lookup::Class(name), span));
        }
        Ok(())
    }

    fn add_character(&mut self, element: Element<'_>, span: Range<usize>) -> Result<(), Error> {
        let c = self.character(element, &span)?;
        // No bracket expression matches a byte that is not valid UTF-8.
        if c < INVALID_BASE {
            self.bracket.ranges.push((c, c));
        }
        Ok(())
    }

    fn add_range(&mut self, ends: [Element<'_>; 2], span: Range<usize>) -> Result<(), Error> {
        if matches!(ends[1], Element::Class(_) | Element::Equivalence(_)) {
            return Err(Error::new(ErrorCode::Range, span, "a class cannot end a range"));
        }
        let (first, last) = (self.character(ends[0], &span)?, self.character(ends[1], &span)?);
        if self.lexer.flags.locale.is_some() {
            // A locale may rank a collating symbol apart from the character that it spells.
            if ends.iter().any(|end| matches!(end, Element::Collating(_))) {
                let message = "in this locale a collating symbol cannot bound a range";
                return Err(Error::new(ErrorCode::Collate, span, message));
            }
            self.bracket.lookups.push((Lookup::Range(first, last), span));
            return Ok(());
        }
        // glibc takes a byte that is not valid UTF-8 for the character with its number.
        let [first, last] = [first, last].map(|c| c.checked_sub(INVALID_BASE).unwrap_or(c));
        if first <= last {
            self.bracket.ranges.push((first, last));
        } else if self.lexer.switches.has(NO_EMPTY_RANGES) {
            let is_after_backslash = self.lexer.pattern[span.start - 1] == b'\\'
                && !self.lexer.switches.has(BACKSLASH_ESCAPE_IN_LISTS);
            let advice = match is_after_backslash || first == '\\'.into() {
                true => "; a backslash is an ordinary character here, so put the hyphen last",
                false => "",
            };
            let message = format!("the range ends before it starts{advice}");
            return Err(Error::new(ErrorCode::Range, span, message));
        }
        Ok(())
    }

    fn character(&self, element: Element<'_>, span: &Range<usize>) -> Result<Char, Error> {
        let flags = self.lexer.flags;
        let is_glibc = self.lexer.switches.has(GLIBC_DETAILS);
        let c = match element {
            Element::Char(c) => Some(c),
            Element::Collating([]) | Element::Equivalence([]) | Element::Class(_) => None,
            // Only the locale could tell whether these bytes are one of its collating symbols.
            Element::Collating([_, _, ..]) if flags.locale.is_some() => None,
            Element::Collating(name) | Element::Equivalence(name) => {
                match flags.encoding.decode(name, 0) {
                    (c, len) if len == name.len() => Some(c),
                    _ if is_glibc => None,
                    _ => portable_character(name).map(Char::from),
                }
            }
        };
        let c = c.ok_or_else(|| {
            Error::new(ErrorCode::Collate, span.clone(), "unknown collating element")
        })?;
        // glibc reads the pattern in upper case when it ignores case, so `[a-Z]` is valid there.
        Ok(match flags.ignore_case {
            true if flags.locale.is_some() => flags.cases().representative(c),
            true if is_glibc && c < ASCII_END => (c as u8).to_ascii_uppercase().into(),
            _ => c,
        })
    }

    fn unclosed(&self, code: ErrorCode) -> Error {
        Error::new(code, self.start..self.start + 1, "this bracket expression is never closed")
    }
}
