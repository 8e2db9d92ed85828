//! Pattern bytes to tokens. What a token means in its context is the parser's business.

use super::dialect::{
    BK_PLUS_QM, BSD_WORD_EDGES, Dialect, INTERVALS, LIMITED_OPS, NEWLINE_ALT, NO_BK_BRACES,
    NO_BK_PARENS, NO_BK_REFS, NO_BK_VBAR, NO_GNU_OPS, Switches, Syntax,
};
use super::flags::Flags;
use super::look::Look;
use crate::encoding::{Char, Encoding};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Literal(Char),
    /// A backslash before a letter or a digit that has no meaning of its own.
    UnknownEscape(u8),
    TrailingBackslash,
    Dot,
    OpenBracket,
    /// `\w`, `\W`, `\s` or `\S`, by its letter.
    Shorthand(u8),
    Look(Look),
    BackRef(u32),
    Caret,
    Dollar,
    OpenGroup,
    CloseGroup,
    Bar,
    Star,
    Plus,
    Question,
    OpenBrace,
    CloseBrace,
}

#[derive(Clone)]
pub(super) struct Lexer<'p> {
    pub pattern: &'p [u8],
    pub at: usize,
    pub flags: &'p Flags,
    pub switches: Switches,
}

impl<'p> Lexer<'p> {
    pub fn new(pattern: &'p [u8], flags: &'p Flags) -> Self {
        Self { pattern, at: 0, flags, switches: flags.switches() }
    }

    pub fn rest(&self) -> &'p [u8] {
        &self.pattern[self.at..]
    }

    /// Skips `bytes` if they come next.
    #[inline]
    pub fn eat(&mut self, bytes: &[u8]) -> bool {
        let found = self.rest().starts_with(bytes);
        self.at += if found { bytes.len() } else { 0 };
        found
    }

    #[inline]
    pub fn next_char(&mut self) -> Option<Char> {
        self.pattern.get(self.at)?;
        let (c, len) = self.flags.encoding.decode(self.pattern, self.at);
        self.at += len;
        Some(c)
    }

    pub fn peek(&self) -> Option<Token> {
        self.clone().next_token()
    }

    #[inline]
    pub fn next_token(&mut self) -> Option<Token> {
        let c = self.next_char()?;
        if self.flags.syntax == Syntax::Literal {
            return Some(Token::Literal(c));
        }
        let edges = self.switches.has(BSD_WORD_EDGES);
        Some(match u8::try_from(c).unwrap_or(0) {
            b'\\' => self.escape(),
            b'.' => Token::Dot,
            b'[' if edges && self.eat(b"[:<:]]") => Token::Look(Look::WordStart),
            b'[' if edges && self.eat(b"[:>:]]") => Token::Look(Look::WordEnd),
            b'[' => Token::OpenBracket,
            b'^' => Token::Caret,
            b'$' => Token::Dollar,
            b'*' => Token::Star,
            b'\n' if self.switches.has(NEWLINE_ALT) => Token::Bar,
            byte => self.operator(byte, false).unwrap_or(Token::Literal(c)),
        })
    }

    fn escape(&mut self) -> Token {
        let Some(c) = self.next_char() else { return Token::TrailingBackslash };
        let byte = u8::try_from(c).unwrap_or(0);
        if let Some(token) = gnu_operator(byte).filter(|_| !self.switches.has(NO_GNU_OPS)) {
            return token;
        }
        match byte {
            b'1'..=b'9' if !self.switches.has(NO_BK_REFS) => Token::BackRef((byte - b'0').into()),
            _ if byte.is_ascii_alphanumeric() => Token::UnknownEscape(byte),
            _ => self.operator(byte, true).unwrap_or(Token::Literal(c)),
        }
    }

    /// The operators that some dialects write bare, and others after a backslash.
    #[inline]
    fn operator(&self, byte: u8, is_escaped: bool) -> Option<Token> {
        let has = |switch| self.switches.has(switch);
        let (token, exists, is_bare) = match byte {
            b'(' => (Token::OpenGroup, true, has(NO_BK_PARENS)),
            b')' => (Token::CloseGroup, true, has(NO_BK_PARENS)),
            b'|' => (Token::Bar, !has(LIMITED_OPS), has(NO_BK_VBAR)),
            b'+' => (Token::Plus, !has(LIMITED_OPS), !has(BK_PLUS_QM)),
            b'?' => (Token::Question, !has(LIMITED_OPS), !has(BK_PLUS_QM)),
            b'{' => (Token::OpenBrace, has(INTERVALS), has(NO_BK_BRACES)),
            b'}' => (Token::CloseBrace, has(INTERVALS), has(NO_BK_BRACES)),
            _ => return None,
        };
        (exists && is_bare != is_escaped).then_some(token)
    }
}

fn gnu_operator(escaped: u8) -> Option<Token> {
    Some(match escaped {
        b'w' | b'W' | b's' | b'S' => Token::Shorthand(escaped),
        b'b' => Token::Look(Look::WordBoundary),
        b'B' => Token::Look(Look::NotWordBoundary),
        b'<' => Token::Look(Look::WordStart),
        b'>' => Token::Look(Look::WordEnd),
        b'`' => Token::Look(Look::BufferStart),
        b'\'' => Token::Look(Look::BufferEnd),
        _ => return None,
    })
}

/// Whether the pattern is valid, and each of its characters stands for itself.
pub(crate) fn is_plain_text(pattern: &[u8], flags: Flags) -> bool {
    #[cfg(feature = "rust-syntax")]
    if flags.is_utf8_read_as_bytes && flags.ignore_case {
        // The cases of a letter are then sequences of bytes.
        return false;
    }
    let mut lexer = Lexer::new(pattern, &flags);
    (flags.syntax == Syntax::Literal || !pattern.contains(&b'\\'))
        && !(flags.within_lines && pattern.contains(&flags.line_terminator))
        && ((flags.encoding == Encoding::Bytes && !flags.is_rust())
            || std::str::from_utf8(pattern).is_ok())
        && std::iter::from_fn(|| lexer.next_token()).all(|token| matches!(token, Token::Literal(_)))
}

/// A pattern that matches exactly `text`.
pub(crate) fn escape(text: &[u8], syntax: Syntax, dialect: Dialect) -> Vec<u8> {
    let flags = Flags { syntax, dialect, encoding: Encoding::Bytes, ..Flags::default() };
    let mut pattern = Vec::with_capacity(text.len());
    let spells_bytes = flags.is_rust() && std::str::from_utf8(text).is_err();
    for &byte in text {
        match Lexer::new(&[byte], &flags).next_token() {
            _ if spells_bytes && !byte.is_ascii() => {
                pattern.extend(format!(r"(?-u:\x{byte:X})").bytes())
            }
            // A closing brace means something only after an opening one.
            Some(Token::Literal(_) | Token::CloseBrace) => pattern.push(byte),
            _ => pattern.extend([b'\\', byte]),
        }
    }
    pattern
}
