//! From the tree of `regex-syntax` to ours, node for node.

use std::collections::HashMap;
use std::ops::Range;

use regex_syntax::ast::{self, RepetitionKind, RepetitionRange};
use regex_syntax::utf8::Utf8Sequences;

use super::modes::Modes;
use super::{NEEDS_BYTES, atoms, range};
use crate::encoding::{Char, Encoding, INVALID_BASE};
use crate::error::{Error, ErrorCode};
use crate::limits::Limits;
use crate::syntax::interval::LARGEST_BOUND;
use crate::syntax::sets::NODES_PER_SET;
use crate::syntax::{ASCII_END, Ast, CharSet, Flags, Look, Node, NodeId, Repeat};

pub(super) struct Translator<'p> {
    pattern: &'p str,
    limits: &'p Limits,
    ast: Ast,
    /// The nodes that still await their parent.
    items: Vec<NodeId>,
    /// Where in `items` the children of each open sequence or alternation start.
    firsts: Vec<usize>,
    modes: Modes,
    /// For each open group, the modes that hold again after it.
    outer_modes: Vec<Modes>,
    /// Each class is worked out once, however often the pattern repeats it.
    classes: HashMap<(&'p str, Modes), CharSet, foldhash::fast::RandomState>,
    /// What those add to the pattern's size.
    size_of_classes: usize,
}

impl<'p> Translator<'p> {
    pub fn new(pattern: &'p str, flags: &Flags, limits: &'p Limits) -> Self {
        let (items, firsts, outer_modes, classes, size_of_classes) = Default::default();
        let (ast, modes) = (Ast::new(*flags, pattern.len().min(4096) + 2), Modes::new(flags));
        Self { pattern, limits, ast, items, firsts, modes, outer_modes, classes, size_of_classes }
    }

    fn last_item(&mut self) -> NodeId {
        self.items.pop().expect("the visitor has been to the child")
    }

    fn class(&mut self, atom: &ast::Ast) -> Result<CharSet, Error> {
        let key = (&self.pattern[range(atom.span())], self.modes);
        if let Some(known) = self.classes.get(&key) {
            return Ok(known.clone());
        }
        let set = atoms::class(self.pattern, atom, self.modes, &self.ast.flags)?;
        if !matches!(atom, ast::Ast::ClassPerl(_) | ast::Ast::Dot(_)) {
            self.size_of_classes += NODES_PER_SET + set.ranges().len();
        }
        self.classes.insert(key, set.clone());
        Ok(set)
    }

    /// A node that matches one member of a set from `atoms`.
    fn one_of(&mut self, set: CharSet, span: Range<usize>) -> Result<NodeId, Error> {
        let has_bytes = set.ranges().last().is_some_and(|range| range.1 >= INVALID_BASE);
        match self.ast.encoding {
            Encoding::Utf8 if has_bytes => {
                Err(Error::new(ErrorCode::BadPattern, span, NEEDS_BYTES))
            }
            Encoding::Bytes if has_bytes => {
                let byte = |c: Char| c % INVALID_BASE;
                let bytes = set.ranges().iter().map(|&(first, last)| (byte(first), byte(last)));
                Ok(self.push_set(CharSet::from_ranges(bytes.collect()), span))
            }
            Encoding::Bytes if !set.is_ascii() => Ok(self.spell_in_utf8(&set, span)),
            _ => Ok(self.push_set(set, span)),
        }
    }

    fn push_set(&mut self, set: CharSet, span: Range<usize>) -> NodeId {
        let Flags { within_lines, line_terminator, .. } = self.ast.flags;
        let set =
            self.ast.intern(if within_lines { set.without(line_terminator.into()) } else { set });
        self.ast.push(Node::Set(set), span)
    }

    /// An alternation of the sequences of bytes that encode the members.
    fn spell_in_utf8(&mut self, set: &CharSet, span: Range<usize>) -> NodeId {
        let mut branches = Vec::new();
        let ascii = set.minus(&CharSet::from_ranges(vec![(ASCII_END, INVALID_BASE)]));
        if !ascii.ranges().is_empty() {
            branches.push(self.push_set(ascii, span.clone()));
        }
        let ends = |(first, last)| char::from_u32(first).zip(char::from_u32(last));
        let ranges = set.non_ascii_ranges().filter_map(ends);
        for sequence in ranges.flat_map(|(first, last)| Utf8Sequences::new(first, last)) {
            let sets = sequence.as_slice().iter().map(|it| vec![(it.start.into(), it.end.into())]);
            let pieces: Vec<NodeId> =
                sets.map(|set| self.push_set(CharSet::from_ranges(set), span.clone())).collect();
            branches.push(self.ast.push_concat(&pieces, span.clone()));
        }
        self.ast.push_alt(&branches, span)
    }

    fn assertion(
        &mut self,
        kind: &ast::AssertionKind,
        span: Range<usize>,
    ) -> Result<NodeId, Error> {
        let Some(look) = self.modes.look(kind, &self.ast.flags) else {
            let message = r"where the text is read as bytes, words are ASCII; write (?-u:\b)";
            return Err(Error::new(ErrorCode::BadPattern, span, message));
        };
        let plain = self.ast.push(Node::Look(look), span.clone());
        let at_cr = match kind {
            _ if !(self.modes.crlf && self.modes.multi_line) => return Ok(plain),
            ast::AssertionKind::StartLine => Look::AfterCr,
            ast::AssertionKind::EndLine => Look::BeforeCr,
            _ => return Ok(plain),
        };
        let at_cr = self.ast.push(Node::Look(at_cr), span.clone());
        let either = self.ast.push_alt(&[plain, at_cr], span.clone());
        // Where each line is a text of its own, no LF comes after its CR.
        if self.ast.flags.within_lines {
            return Ok(either);
        }
        let not_inside = self.ast.push(Node::Look(Look::NotInsideCrlf), span.clone());
        Ok(self.ast.push_concat(&[either, not_inside], span))
    }

    fn repetition(&mut self, written: &ast::Repetition) -> Result<Node, Error> {
        let (min, max) = match written.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        if max.unwrap_or(min) > LARGEST_BOUND {
            let message = format!("a count may be at most {LARGEST_BOUND}; nest two repetitions");
            return Err(Error::new(ErrorCode::BadInterval, range(&written.op.span), message));
        }
        let (body, minimal) = (self.last_item(), written.greedy == self.modes.swap_greed);
        Ok(Node::Repeat(Repeat { body, min: min as u16, max: max.map(|max| max as u16), minimal }))
    }

    /// A group that captures nothing leaves only its body, which is one piece to the matching rule
    /// just as the group would be.
    fn group(&mut self, written: &ast::Group, span: Range<usize>) -> NodeId {
        self.modes = self.outer_modes.pop().expect("the visitor has entered the group");
        let body = self.last_item();
        let Some(index) = written.capture_index() else { return body };
        self.ast.groups = self.ast.groups.max(index as usize);
        self.ast.push(Node::Group { index, body }, span)
    }

    fn children(&mut self) -> Vec<NodeId> {
        self.items.split_off(self.firsts.pop().expect("the visitor has entered the list"))
    }
}

impl ast::Visitor for Translator<'_> {
    type Output = Ast;
    type Err = Error;

    fn visit_pre(&mut self, node: &ast::Ast) -> Result<(), Error> {
        match node {
            ast::Ast::Group(group) if self.outer_modes.len() >= self.limits.nest => {
                return Err(self.limits.too_deep(range(&group.span)));
            }
            ast::Ast::Group(group) => {
                self.outer_modes.push(self.modes);
                group.flags().inspect(|flags| self.modes.set(flags));
            }
            ast::Ast::Concat(_) | ast::Ast::Alternation(_) => self.firsts.push(self.items.len()),
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, node: &ast::Ast) -> Result<(), Error> {
        let span = range(node.span());
        let id = match node {
            ast::Ast::Empty(_) => self.ast.push(Node::Empty, span.clone()),
            ast::Ast::Flags(written) => {
                self.modes.set(&written.flags);
                self.ast.push(Node::Empty, span.clone())
            }
            ast::Ast::Literal(literal) => {
                self.one_of(atoms::literal(literal, self.modes), span.clone())?
            }
            ast::Ast::Dot(_)
            | ast::Ast::ClassUnicode(_)
            | ast::Ast::ClassPerl(_)
            | ast::Ast::ClassBracketed(_) => {
                let set = self.class(node)?;
                self.one_of(set, span.clone())?
            }
            ast::Ast::Assertion(assertion) => self.assertion(&assertion.kind, span.clone())?,
            ast::Ast::Repetition(written) => {
                let repeat = self.repetition(written)?;
                self.ast.push(repeat, span.clone())
            }
            ast::Ast::Group(written) => self.group(written, span.clone()),
            ast::Ast::Alternation(_) => {
                let branches = self.children();
                self.ast.push_alt(&branches, span.clone())
            }
            ast::Ast::Concat(_) => {
                let mut pieces = self.children();
                pieces.retain(|&piece| !matches!(self.ast[piece], Node::Empty));
                self.ast.push_concat(&pieces, span.clone())
            }
        };
        self.items.push(id);
        let shape = self.ast.shape(id);
        if shape.depth as usize > self.limits.nest {
            Err(self.limits.too_deep(span))
        } else if (shape.size as usize).max(self.ast.len() + self.size_of_classes)
            > self.limits.size
        {
            Err(self.limits.too_large(span))
        } else {
            Ok(())
        }
    }

    fn finish(mut self) -> Result<Ast, Error> {
        self.ast.root = self.last_item();
        Ok(self.ast)
    }
}
