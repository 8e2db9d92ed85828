//! Pattern bytes to tokens. What a token means in its context is the parser's business.

use super::{Flags, Look, Syntax};
use crate::encoding::Char;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Literal(Char),
    /// A backslash before a letter or `0` that has no meaning of its own.
    UnknownEscape(Char),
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
    pub flags: Flags,
}

impl<'p> Lexer<'p> {
    pub fn rest(&self) -> &'p [u8] {
        &self.pattern[self.at..]
    }

    /// Skips `byte` if it comes next.
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.rest().first() == Some(&byte);
        self.at += usize::from(found);
        found
    }

    pub fn next_char(&mut self) -> Option<Char> {
        self.rest().first()?;
        let (c, len) = self.flags.encoding.decode(self.pattern, self.at);
        self.at += len;
        Some(c)
    }

    pub fn peek(&self) -> Option<Token> {
        self.clone().next_token()
    }

    pub fn next_token(&mut self) -> Option<Token> {
        let c = self.next_char()?;
        let byte = u8::try_from(c).unwrap_or(0);
        Some(match (self.flags.syntax, byte) {
            (Syntax::Literal, _) => Token::Literal(c),
            (_, b'\\') => self.escape(),
            (_, b'.') => Token::Dot,
            (_, b'[') => Token::OpenBracket,
            (_, b'^') => Token::Caret,
            (_, b'$') => Token::Dollar,
            (_, b'*') => Token::Star,
            (Syntax::Extended, _) => operator(byte).unwrap_or(Token::Literal(c)),
            (Syntax::Basic, _) => Token::Literal(c),
        })
    }

    fn escape(&mut self) -> Token {
        let Some(c) = self.next_char() else { return Token::TrailingBackslash };
        match u8::try_from(c).unwrap_or(0) {
            digit @ b'1'..=b'9' => Token::BackRef((digit - b'0').into()),
            letter @ (b'w' | b'W' | b's' | b'S') => Token::Shorthand(letter),
            b'b' => Token::Look(Look::WordBoundary),
            b'B' => Token::Look(Look::NotWordBoundary),
            b'<' => Token::Look(Look::WordStart),
            b'>' => Token::Look(Look::WordEnd),
            b'`' => Token::Look(Look::BufferStart),
            b'\'' => Token::Look(Look::BufferEnd),
            byte if byte.is_ascii_alphanumeric() && !self.flags.gnu => Token::UnknownEscape(c),
            byte if self.flags.syntax == Syntax::Basic => {
                operator(byte).unwrap_or(Token::Literal(c))
            }
            _ => Token::Literal(c),
        }
    }
}

/// The operators that an ERE writes bare and a BRE after a backslash.
fn operator(byte: u8) -> Option<Token> {
    Some(match byte {
        b'(' => Token::OpenGroup,
        b')' => Token::CloseGroup,
        b'|' => Token::Bar,
        b'+' => Token::Plus,
        b'?' => Token::Question,
        b'{' => Token::OpenBrace,
        b'}' => Token::CloseBrace,
        _ => return None,
    })
}
