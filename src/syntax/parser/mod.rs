//! Tokens to a tree. Open groups live on a heap stack, so depth never reaches the call stack.

mod groups;
mod repetition;

use std::ops::Range;

use super::advice::unknown_escape;
use super::ast::{Ast, Node, NodeId};
use super::bracket::parse_bracket;
use super::byte_escapes::Expanded;
use super::charset::CharSet;
use super::dialect::Syntax;
use super::dialect::{
    BARE_CLASS_INVALID, CARET_ANCHORS_HERE, CONTEXT_INDEP_ANCHORS, CONTEXT_INDEP_OPS,
    GLIBC_DETAILS, LEADING_OPS_INVALID, Switches, UNKNOWN_ESCAPES_INVALID,
    UNMATCHED_RIGHT_PAREN_ORD,
};
use super::flags::Flags;
use super::lexer::{Lexer, Token, is_plain_text};
use super::look::Look;
use super::members::word_chars;
use super::sets::Sets;
use crate::encoding::{Char, Encoding, INVALID_BASE};
use crate::error::{Error, ErrorCode};
use crate::limits::Limits;

pub(crate) fn parse(pattern: &[u8], flags: Flags, limits: &Limits) -> Result<Ast, Error> {
    parse_with(pattern, &flags, flags.switches(), limits)
}

/// The first thing in a valid pattern that is probably a mistake.
pub(crate) fn warning(pattern: &[u8], flags: Flags, limits: &Limits) -> Option<Error> {
    let switches = flags.switches();
    let may_lead =
        switches.has(CONTEXT_INDEP_OPS) && pattern.iter().any(|byte| b"*+?{".contains(byte));
    if !may_lead {
        memchr::memmem::find(pattern, b":]")?;
    }
    let strict = switches.with(BARE_CLASS_INVALID | LEADING_OPS_INVALID);
    let error = parse_with(pattern, &flags, strict, limits).err();
    error.filter(|_| parse(pattern, flags, limits).is_ok())
}

fn parse_with(
    written: &[u8],
    flags: &Flags,
    switches: Switches,
    limits: &Limits,
) -> Result<Ast, Error> {
    // One bracket expression can be any length, so the count of nodes is not bound enough.
    if written.len() / 4 > limits.size {
        return Err(limits.too_large(0..written.len()));
    }
    // Plain text needs no tags and no states, so it may be twice as long as another pattern.
    let mut limits = *limits;
    if (limits.size / 2..limits.size * 2).contains(&written.len()) && is_plain_text(written, *flags)
    {
        limits.size = 2 * written.len() + 2;
    }
    let limits = &limits;
    if flags.encoding == Encoding::Utf8 && !flags.line_terminator.is_ascii() {
        let message = "in UTF-8 the line terminator must be an ASCII byte";
        return Err(Error::new(ErrorCode::BadPattern, 0..0, message));
    }
    #[cfg(feature = "rust-syntax")]
    if let Some(parser) = flags.rust.filter(|_| flags.is_rust()) {
        return (parser.0.parse)(written, flags, limits);
    }
    let expanded = match flags.syntax {
        Syntax::Literal => None,
        _ => Expanded::new(written, switches)?,
    };
    let pattern = expanded.as_ref().map_or(written, |expanded| &expanded.pattern);
    let mut parser = Parser {
        lexer: Lexer { pattern, at: 0, flags, switches },
        expanded: expanded.as_ref(),
        limits,
        ast: Ast::new(*flags, pattern.len().min(4096) + 2),
        sets: Sets::new(flags),
        items: Vec::with_capacity(32),
        level: Level::default(),
        outer_levels: Vec::new(),
        previous: Previous::Nothing,
        piece_start: 0,
        closed_groups: 0,
        follows_glibc: None,
    };
    match parser.run() {
        Ok(()) => Ok(parser.ast),
        Err(error) => Err(error.map_span(|span| parser.written_span(span))),
    }
}

/// What the current branch ends with, which decides the meaning of a repetition operator.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    Nothing,
    /// An anchor with only anchors before it.
    LeadingAnchor,
    Anchor,
    Atom,
    Repetition,
}

/// The whole pattern, or a group that is still open.
#[derive(Default)]
struct Level {
    group: u32,
    opener: Range<usize>,
    branch_offset: usize,
    /// Where in `items` the finished branches start, and after them the current one's pieces.
    first_branch: usize,
    first_piece: usize,
    /// `closed_groups` as it was when the group opened, and its union over the finished branches.
    closed_on_entry: u16,
    closed_in_branches: u16,
}

/// Offsets count in the lexer's pattern. They become offsets in what the user wrote only as they
/// enter the tree or leave in an error.
struct Parser<'p> {
    lexer: Lexer<'p>,
    expanded: Option<&'p Expanded>,
    limits: &'p Limits,
    ast: Ast,
    sets: Sets<'p>,
    items: Vec<NodeId>,
    level: Level,
    outer_levels: Vec<Level>,
    previous: Previous,
    /// Where the last of `items` starts.
    piece_start: usize,
    /// Bit `n` is set when `\n` may be used here.
    closed_groups: u16,
    /// Whether grep or awk would match this pattern with glibc, once that has been asked.
    follows_glibc: Option<bool>,
}

impl Parser<'_> {
    fn run(&mut self) -> Result<(), Error> {
        if self.lexer.flags.encoding == Encoding::Utf8 && !self.has(GLIBC_DETAILS) {
            std::str::from_utf8(self.lexer.pattern).map_err(|e| not_utf8(e.valid_up_to()))?;
        }
        loop {
            let start = self.lexer.at;
            match self.lexer.next_token() {
                // Most of a pattern is plain characters, so they take the shortest way.
                Some(Token::Literal(c @ ..INVALID_BASE)) => self.push_literal(c, start),
                Some(token) => self.token(token, start)?,
                None => break,
            }
            if self.ast.len() + self.sets.size > self.limits.size {
                return Err(self.limits.too_large(0..self.lexer.at));
            }
        }
        if !self.outer_levels.is_empty() {
            let message = "this parenthesis is never closed";
            return Err(Error::new(ErrorCode::Paren, self.level.opener.clone(), message));
        }
        self.ast.root = self.end_level(self.lexer.at);
        self.check_limits(self.ast.root, 0)
    }

    fn token(&mut self, token: Token, start: usize) -> Result<(), Error> {
        let span = start..self.lexer.at;
        let flags = self.lexer.flags;
        let by_line = flags.newline || flags.within_lines;
        let node = match token {
            Token::OpenGroup => return self.open_group(span),
            Token::CloseGroup if !self.outer_levels.is_empty() => return self.close_group(start),
            Token::CloseGroup => self.unmatched_parenthesis(span)?,
            Token::Bar => {
                self.next_branch(start);
                return Ok(());
            }
            Token::Star | Token::Plus | Token::Question | Token::OpenBrace => {
                return self.repetition_operator(token, start);
            }
            Token::Caret if self.is_start_anchor(start) => {
                Node::Look(if by_line { Look::LineStart } else { Look::Start })
            }
            Token::Dollar if self.is_end_anchor() => {
                Node::Look(if by_line { Look::LineEnd } else { Look::End })
            }
            Token::Caret | Token::Dollar | Token::CloseBrace => self.operator_as_literal(),
            Token::Look(Look::BufferStart) if flags.within_lines => Node::Look(Look::LineStart),
            Token::Look(Look::BufferEnd) if flags.within_lines => Node::Look(Look::LineEnd),
            Token::Look(look) => {
                if look.needs_words() && flags.locale.is_some() {
                    word_chars(flags).map_err(|error| error.map_span(|_| span))?;
                }
                Node::Look(look)
            }
            // glibc would also find this byte inside a character, where no match can start here.
            Token::Literal(INVALID_BASE..) if flags.locale.is_some() => {
                return Err(not_utf8(start));
            }
            Token::Literal(c) => self.literal(c),
            Token::Dot => Node::Set(self.sets.dot(&mut self.ast)),
            Token::Shorthand(letter) => {
                Node::Set(self.sets.shorthand(&mut self.ast, letter, span)?)
            }
            Token::OpenBracket => {
                let bracket = parse_bracket(&mut self.lexer, start)?;
                let spelling = &self.lexer.pattern[start..self.lexer.at];
                Node::Set(self.sets.bracket(&mut self.ast, spelling, bracket)?)
            }
            Token::BackRef(group) if self.closed_groups & 1 << group != 0 => Node::BackRef(group),
            Token::BackRef(group) => {
                let message = format!("no group {group} is closed before this back-reference");
                return Err(Error::new(ErrorCode::BackReference, span, message));
            }
            Token::UnknownEscape(letter) => self.unknown_escape(letter, span)?,
            Token::TrailingBackslash => {
                return Err(Error::new(ErrorCode::Escape, span, "the pattern ends in a backslash"));
            }
        };
        self.push_piece(node, start);
        Ok(())
    }

    fn has(&self, switches: u64) -> bool {
        self.lexer.switches.has(switches)
    }

    fn is_start_anchor(&self, at: usize) -> bool {
        self.has(CONTEXT_INDEP_ANCHORS | CARET_ANCHORS_HERE) || at == self.level.branch_offset
    }

    fn is_end_anchor(&self) -> bool {
        self.has(CONTEXT_INDEP_ANCHORS)
            || matches!(self.lexer.peek(), None | Some(Token::Bar | Token::CloseGroup))
    }

    #[inline]
    fn literal(&mut self, c: Char) -> Node {
        Node::Set(self.sets.literal(&mut self.ast, c))
    }

    /// The operator that was just read, as an ordinary character.
    fn operator_as_literal(&mut self) -> Node {
        self.literal(self.lexer.pattern[self.lexer.at - 1].into())
    }

    fn unmatched_parenthesis(&mut self, span: Range<usize>) -> Result<Node, Error> {
        if !self.has(UNMATCHED_RIGHT_PAREN_ORD) {
            return Err(Error::new(ErrorCode::Paren, span, "this parenthesis closes no group"));
        }
        Ok(self.operator_as_literal())
    }

    fn unknown_escape(&mut self, letter: u8, span: Range<usize>) -> Result<Node, Error> {
        let flags = self.lexer.flags;
        if self.has(UNKNOWN_ESCAPES_INVALID) {
            return Err(unknown_escape(letter, span));
        }
        // glibc leaves an escaped letter in lower case, and compares it with upper-case text.
        let never_matches = flags.locale.is_some() && flags.ignore_case && self.has(GLIBC_DETAILS);
        if never_matches && letter.is_ascii_lowercase() {
            return Ok(Node::Set(self.ast.intern(CharSet::default())));
        }
        Ok(self.literal(letter.into()))
    }

    #[inline]
    fn push_literal(&mut self, c: Char, start: usize) {
        let node = self.literal(c);
        self.push_piece(node, start);
    }

    /// Adds to the current branch a node that ends where the lexer is.
    #[inline]
    fn push_piece(&mut self, node: Node, start: usize) -> NodeId {
        self.previous = match (node, self.previous) {
            (Node::Look(_), Previous::Nothing | Previous::LeadingAnchor) => Previous::LeadingAnchor,
            (Node::Look(_), _) => Previous::Anchor,
            (Node::Repeat(_), _) => Previous::Repetition,
            _ => Previous::Atom,
        };
        self.piece_start = start;
        let id = self.ast.push(node, self.written_span(start..self.lexer.at));
        self.items.push(id);
        id
    }

    #[inline]
    fn written_span(&self, span: Range<usize>) -> Range<usize> {
        match self.expanded {
            Some(expanded) => expanded.written_span(span),
            None => span,
        }
    }

    fn check_limits(&self, node: NodeId, start: usize) -> Result<(), Error> {
        let shape = self.ast.shape(node);
        if shape.depth as usize > self.limits.nest {
            Err(self.limits.too_deep(start..self.lexer.at))
        } else if shape.size as usize > self.limits.size {
            Err(self.limits.too_large(start..self.lexer.at))
        } else {
            Ok(())
        }
    }
}

fn not_utf8(at: usize) -> Error {
    let message = "the pattern is not valid UTF-8; to search for bytes, turn UTF-8 off";
    Error::new(ErrorCode::BadPattern, at..at + 1, message)
}
