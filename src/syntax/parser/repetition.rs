//! Repetition operators, and what each dialect makes of one that has nothing to repeat.

use super::{Parser, Previous};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorCode};
use crate::syntax::advice::{leading_repetition, nothing_to_repeat};
use crate::syntax::ast::{Node, Repeat};
use crate::syntax::bracket::parse_bracket;
use crate::syntax::dialect::{
    CONTEXT_INDEP_OPS, CONTEXT_INVALID_DUP, CONTEXT_INVALID_OPS, GNU_MATCHER, INVALID_INTERVAL_ORD,
    LEADING_OPS_INVALID, MINIMAL_SUFFIX, REPEATED_ANCHORS, STACKED_REPETITIONS,
};
use crate::syntax::interval::{Bounds, parse_interval};
use crate::syntax::lexer::{Lexer, Token};

impl Parser<'_> {
    pub(super) fn repetition_operator(&mut self, token: Token, start: usize) -> Result<(), Error> {
        let has_operand = match self.previous {
            Previous::Nothing => false,
            Previous::LeadingAnchor | Previous::Anchor => self.has(REPEATED_ANCHORS),
            Previous::Atom | Previous::Repetition => true,
        };
        if !has_operand {
            return self.operator_without_operand(token, start);
        }
        if self.previous == Previous::Repetition
            && matches!(token, Token::Star | Token::OpenBrace)
            && self.has(CONTEXT_INVALID_DUP)
            && !self.has(STACKED_REPETITIONS)
        {
            let message = "a repetition cannot follow another in this dialect; group the first";
            return Err(Error::new(ErrorCode::BadRepeat, start..self.lexer.at, message));
        }
        match self.bounds(token, start)? {
            Some(bounds) => self.repeat(bounds)?,
            None => self.push_literal('{'.into(), start),
        }
        Ok(())
    }

    fn operator_without_operand(&mut self, token: Token, start: usize) -> Result<(), Error> {
        if self.has(CONTEXT_INVALID_OPS)
            || (token == Token::OpenBrace && self.has(CONTEXT_INVALID_DUP))
        {
            return Err(nothing_to_repeat(&self.lexer, token, start));
        }
        let is_gnu_matcher = self.has(GNU_MATCHER) && !self.follows_glibc();
        if !self.has(CONTEXT_INDEP_OPS) {
            if self.has(GNU_MATCHER) && self.previous == Previous::Anchor {
                // GNU's matcher reads every pattern, even one that it then leaves to glibc.
                if token == Token::OpenBrace && !self.has(INVALID_INTERVAL_ORD) {
                    parse_interval(&mut self.lexer.clone(), start)?;
                }
                if is_gnu_matcher {
                    return self.repeat_leniently(token, start);
                }
            }
            let node = self.operator_as_literal();
            self.push_piece(node, start);
            return Ok(());
        }
        if self.has(LEADING_OPS_INVALID) && self.previous != Previous::Anchor {
            let is_interval =
                || matches!(parse_interval(&mut self.lexer.clone(), start), Ok(Some(_)));
            if token != Token::OpenBrace || is_interval() {
                return Err(leading_repetition(token, start..self.lexer.at));
            }
        }
        let (after_operator, previous) = (self.lexer.at, self.previous);
        if is_gnu_matcher {
            self.repeat_leniently(token, start)?;
        }
        if self.lexer.at > after_operator {
            return Ok(());
        }
        // glibc has dropped the operator, and still looks for an atom. So the next operator has
        // nothing to repeat either, and a `)` closes no group.
        if self.previous == Previous::Repetition {
            self.previous = previous;
        }
        if self.lexer.peek() == Some(Token::CloseGroup) {
            self.lexer.next_token();
            let node = self.unmatched_parenthesis(after_operator..self.lexer.at)?;
            self.push_piece(node, after_operator);
        }
        Ok(())
    }

    /// GNU's matcher repeats an anchor, or the empty string. glibc, which checks the pattern, sees
    /// no interval there, so a faulty one is no error.
    fn repeat_leniently(&mut self, token: Token, start: usize) -> Result<(), Error> {
        let after_operator = self.lexer.at;
        match self.bounds(token, start) {
            Ok(Some(bounds)) => {
                if self.previous == Previous::Nothing {
                    self.push_piece(Node::Empty, start);
                }
                self.repeat(bounds)
            }
            Err(error) if error.code() == ErrorCode::Size => Err(error),
            Ok(None) | Err(_) => {
                self.lexer.at = after_operator;
                self.push_literal('{'.into(), start);
                Ok(())
            }
        }
    }

    fn follows_glibc(&mut self) -> bool {
        *self.follows_glibc.get_or_insert_with(|| is_beyond_gnu_matcher(self.lexer.clone()))
    }

    fn bounds(&mut self, token: Token, start: usize) -> Result<Option<Bounds>, Error> {
        Ok(match token {
            Token::Star => Some((0, None)),
            Token::Plus => Some((1, None)),
            Token::Question => Some((0, Some(1))),
            _ => parse_interval(&mut self.lexer, start)?,
        })
    }

    fn repeat(&mut self, (min, max): Bounds) -> Result<(), Error> {
        let has_suffix = self.has(MINIMAL_SUFFIX) && self.lexer.eat(b"?");
        let minimal = self.lexer.flags.minimal != has_suffix;
        let body = self.items.remove(self.items.len() - 1);
        let id =
            self.push_piece(Node::Repeat(Repeat { body, min, max, minimal }), self.piece_start);
        self.check_limits(id, self.piece_start)
    }
}

/// Whether the pattern has something that makes grep and awk leave the matching to glibc: a
/// back-reference, a collating element, or in UTF-8 anything that needs the locale's tables.
fn is_beyond_gnu_matcher(mut lexer: Lexer<'_>) -> bool {
    let is_utf8 = lexer.flags.encoding == Encoding::Utf8;
    lexer.at = 0;
    while let Some(token) = lexer.next_token() {
        let is_beyond = match token {
            Token::BackRef(_) => true,
            Token::Shorthand(_) => is_utf8,
            Token::Look(look) => is_utf8 && look.needs_words(),
            Token::OpenBracket => {
                let start = lexer.at - 1;
                let Ok(bracket) = parse_bracket(&mut lexer, start) else { return false };
                bracket.has_collating_element || (is_utf8 && bracket.needs_locale())
            }
            _ => false,
        };
        if is_beyond {
            return true;
        }
    }
    false
}
