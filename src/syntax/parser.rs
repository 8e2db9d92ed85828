//! Tokens to a tree. Open groups live on a heap stack, so depth never reaches the call stack.

use std::ops::Range;

use super::bracket::parse_bracket;
use super::interval::parse_interval;
use super::lexer::{Lexer, Token};
use super::sets::Sets;
use super::{Ast, Flags, Look, Node, NodeId, Repeat, Syntax};
use crate::encoding::{Char, Encoding};
use crate::error::{Error, ErrorCode};
use crate::limits::Limits;

pub(crate) fn parse(pattern: &[u8], flags: Flags, limits: &Limits) -> Result<Ast, Error> {
    // One bracket expression can be any length, so the count of nodes is not bound enough.
    if pattern.len() / 4 > limits.size {
        return Err(limits.too_large(0..pattern.len()));
    }
    if flags.encoding == Encoding::Utf8 && !flags.gnu {
        check_utf8(pattern)?;
    }
    if flags.encoding == Encoding::Utf8 && !flags.line_terminator.is_ascii() {
        let message = "in UTF-8 the line terminator must be an ASCII byte";
        return Err(Error::new(ErrorCode::BadPattern, 0..0, message));
    }
    let parser = Parser {
        lexer: Lexer { pattern, at: 0, flags },
        flags,
        limits,
        ast: Ast::new(flags, pattern.len().min(4096) + 2),
        sets: Sets::new(flags),
        items: Vec::with_capacity(32),
        level: Level::default(),
        outer_levels: Vec::new(),
        previous: Previous::Nothing,
        closed_groups: 0,
    };
    parser.run()
}

fn check_utf8(pattern: &[u8]) -> Result<(), Error> {
    std::str::from_utf8(pattern).map(drop).map_err(|error| {
        let at = error.valid_up_to();
        Error::new(ErrorCode::BadPattern, at..at + 1, "the pattern is not valid UTF-8")
    })
}

/// What the current branch ends with, which decides the meaning of `^` and `*`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    Nothing,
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
    closed_on_entry: u16,
    closed_in_branches: u16,
}

struct Parser<'p> {
    lexer: Lexer<'p>,
    flags: Flags,
    limits: &'p Limits,
    ast: Ast,
    sets: Sets<'p>,
    items: Vec<NodeId>,
    level: Level,
    outer_levels: Vec<Level>,
    previous: Previous,
    /// Bit `n` is set when `\n` may be used here.
    closed_groups: u16,
}

impl Parser<'_> {
    fn run(mut self) -> Result<Ast, Error> {
        loop {
            let start = self.lexer.at;
            let Some(token) = self.lexer.next_token() else { break };
            self.token(token, start)?;
            if self.ast.len() + self.sets.size > self.limits.size {
                return Err(self.limits.too_large(0..self.lexer.at));
            }
        }
        if !self.outer_levels.is_empty() {
            let message = "this parenthesis is never closed";
            return Err(Error::new(ErrorCode::Paren, self.level.opener, message));
        }
        self.ast.root = self.end_level(self.lexer.at);
        self.check_limits(self.ast.root)?;
        Ok(self.ast)
    }

    fn token(&mut self, token: Token, start: usize) -> Result<(), Error> {
        let span = start..self.lexer.at;
        let pattern = self.lexer.pattern;
        let basic = self.flags.syntax == Syntax::Basic;
        let newline = self.flags.newline || self.flags.within_lines;
        let node = match token {
            Token::OpenGroup => return self.open_group(span),
            Token::CloseGroup if !self.outer_levels.is_empty() => return self.close_group(start),
            Token::CloseGroup if basic => {
                return Err(Error::new(ErrorCode::Paren, span, "this parenthesis closes no group"));
            }
            Token::Bar => {
                self.next_branch(start);
                return Ok(());
            }
            Token::Star | Token::Plus | Token::Question | Token::OpenBrace => {
                if self.has_operand() {
                    return self.repetition(token, start);
                }
                if !basic || token == Token::OpenBrace {
                    return Err(Error::new(
                        ErrorCode::BadRepeat,
                        span,
                        "there is nothing to repeat",
                    ));
                }
                self.operator_as_literal(span)
            }
            Token::Caret if !basic || self.previous == Previous::Nothing => {
                Node::Look(if newline { Look::LineStart } else { Look::Start })
            }
            Token::Dollar if !basic || self.at_branch_end() => {
                Node::Look(if newline { Look::LineEnd } else { Look::End })
            }
            Token::Caret | Token::Dollar | Token::CloseGroup | Token::CloseBrace => {
                self.operator_as_literal(span)
            }
            Token::Look(Look::BufferStart) if self.flags.within_lines => {
                Node::Look(Look::LineStart)
            }
            Token::Look(Look::BufferEnd) if self.flags.within_lines => Node::Look(Look::LineEnd),
            Token::Look(look) => Node::Look(look),
            Token::Literal(c) => Node::Set(self.sets.literal(&mut self.ast, &pattern[span], c)),
            Token::Dot => Node::Set(self.sets.dot(&mut self.ast)),
            Token::Shorthand(letter) => {
                Node::Set(self.sets.shorthand(&mut self.ast, &pattern[span], letter))
            }
            Token::OpenBracket => {
                let bracket = parse_bracket(&mut self.lexer, start)?;
                Node::Set(self.sets.bracket(&mut self.ast, &pattern[start..self.lexer.at], bracket))
            }
            Token::BackRef(group) if self.closed_groups & 1 << group != 0 => Node::BackRef(group),
            Token::BackRef(group) => {
                let message = format!("no group {group} is closed before this back-reference");
                return Err(Error::new(ErrorCode::BackReference, span, message));
            }
            Token::UnknownEscape(c) => return Err(unknown_escape(c, span)),
            Token::TrailingBackslash => {
                return Err(Error::new(ErrorCode::Escape, span, "the pattern ends in a backslash"));
            }
        };
        self.previous =
            if matches!(node, Node::Look(_)) { Previous::Anchor } else { Previous::Atom };
        self.items.push(self.ast.push(node, start..self.lexer.at));
        Ok(())
    }

    fn operator_as_literal(&mut self, span: Range<usize>) -> Node {
        let spelling = &self.lexer.pattern[span.end - 1..span.end];
        Node::Set(self.sets.literal(&mut self.ast, spelling, spelling[0].into()))
    }

    fn at_branch_end(&self) -> bool {
        matches!(self.lexer.peek(), None | Some(Token::Bar | Token::CloseGroup))
    }

    fn has_operand(&self) -> bool {
        match self.previous {
            Previous::Nothing => false,
            Previous::Anchor => self.flags.syntax == Syntax::Extended && !self.flags.gnu,
            Previous::Atom | Previous::Repetition => true,
        }
    }

    fn repetition(&mut self, operator: Token, start: usize) -> Result<(), Error> {
        let Flags { syntax, gnu, minimal, .. } = self.flags;
        let stacked = self.previous == Previous::Repetition;
        if gnu
            && syntax == Syntax::Basic
            && stacked
            && matches!(operator, Token::Star | Token::OpenBrace)
        {
            let message = "a repetition cannot follow another in a GNU BRE";
            return Err(Error::new(ErrorCode::BadRepeat, start..self.lexer.at, message));
        }
        let (min, max) = match operator {
            Token::Star => (0, None),
            Token::Plus => (1, None),
            Token::Question => (0, Some(1)),
            _ => parse_interval(&mut self.lexer, start)?,
        };
        let modified = syntax == Syntax::Extended && !gnu && self.lexer.eat(b'?');
        let last = self.items.len() - 1;
        let body = self.items[last];
        let repeat = Repeat { body, min, max, minimal: minimal != modified };
        let span = self.ast.span(body).start..self.lexer.at;
        self.items[last] = self.ast.push(Node::Repeat(repeat), span);
        self.previous = Previous::Repetition;
        self.check_limits(self.items[last])
    }

    fn open_group(&mut self, opener: Range<usize>) -> Result<(), Error> {
        if self.outer_levels.len() >= self.limits.nest {
            return Err(self.limits.too_deep(opener));
        }
        self.ast.groups += 1;
        let level = Level {
            group: self.ast.groups as u32,
            branch_offset: opener.end,
            opener,
            first_branch: self.items.len(),
            first_piece: self.items.len(),
            closed_on_entry: self.closed_groups,
            closed_in_branches: 0,
        };
        self.outer_levels.push(std::mem::replace(&mut self.level, level));
        self.previous = Previous::Nothing;
        Ok(())
    }

    fn close_group(&mut self, body_end: usize) -> Result<(), Error> {
        let body = self.end_level(body_end);
        let outer = self.outer_levels.pop().unwrap_or_default();
        let Level { group: index, opener, .. } = std::mem::replace(&mut self.level, outer);
        if index <= 9 {
            self.closed_groups |= 1 << index;
        }
        let group = self.ast.push(Node::Group { index, body }, opener.start..self.lexer.at);
        self.items.push(group);
        self.previous = Previous::Atom;
        self.check_limits(group)
    }

    fn next_branch(&mut self, bar_offset: usize) {
        self.end_branch(bar_offset);
        self.level.first_piece = self.items.len();
        self.level.branch_offset = self.lexer.at;
        self.previous = Previous::Nothing;
        // glibc refuses a back-reference to a group in a sibling branch.
        if self.flags.gnu {
            self.level.closed_in_branches |= self.closed_groups;
            self.closed_groups = self.level.closed_on_entry;
        }
    }

    fn end_branch(&mut self, end: usize) {
        let Level { first_piece, branch_offset, .. } = self.level;
        let branch = self.ast.push_concat(&self.items[first_piece..], branch_offset..end);
        self.items.truncate(first_piece);
        self.items.push(branch);
    }

    fn end_level(&mut self, end: usize) -> NodeId {
        self.end_branch(end);
        self.closed_groups |= self.level.closed_in_branches;
        let first = self.level.first_branch;
        let node = self.ast.push_alt(&self.items[first..], self.level.opener.end..end);
        self.items.truncate(first);
        node
    }

    fn check_limits(&self, node: NodeId) -> Result<(), Error> {
        let shape = self.ast.shape(node);
        if shape.depth as usize > self.limits.nest {
            Err(self.limits.too_deep(self.ast.span(node)))
        } else if shape.size as usize > self.limits.size {
            Err(self.limits.too_large(self.ast.span(node)))
        } else {
            Ok(())
        }
    }
}

fn unknown_escape(c: Char, span: Range<usize>) -> Error {
    let letter = char::from(c as u8);
    let advice = match letter {
        'd' => "; write [0-9]",
        'D' => "; write [^0-9]",
        't' => "; write [[.tab.]]",
        'n' => "; write [[.newline.]]",
        'r' => "; write [[.carriage-return.]]",
        _ => "",
    };
    Error::new(ErrorCode::Escape, span, format!("\\{letter} is not a POSIX escape{advice}"))
}
