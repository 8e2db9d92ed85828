//! Turns the atoms that match one character into interned sets, under the pattern's flags.

use std::collections::HashMap;
use std::ops::Range;

use super::ast::{Ast, SetId};
use super::bracket::Bracket;
use super::charset::CharSet;
use super::dialect::{DOT_NEWLINE, DOT_NOT_NULL};
use super::flags::Flags;
use super::members::{Members, fold};
use crate::encoding::Char;
use crate::error::Error;

/// A set is held by two tables, and takes the room of about this many nodes.
pub(super) const NODES_PER_SET: usize = 8;

/// Works each atom's set out once, however often the pattern repeats the atom.
pub(super) struct Sets<'p> {
    flags: &'p Flags,
    ascii: [Option<SetId>; 128],
    dot: Option<SetId>,
    others: HashMap<Atom<'p>, SetId, foldhash::fast::RandomState>,
    /// What the sets add to the pattern's size.
    pub size: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Atom<'p> {
    Literal(Char),
    Shorthand(u8),
    Bracket(&'p [u8]),
}

impl<'p> Sets<'p> {
    pub fn new(flags: &'p Flags) -> Self {
        Self { flags, ascii: [None; 128], dot: None, others: HashMap::default(), size: 0 }
    }

    #[inline]
    pub fn literal(&mut self, ast: &mut Ast, c: Char) -> SetId {
        match self.ascii.get(c as usize) {
            Some(&Some(known)) => known,
            Some(None) => {
                let id = self.intern(ast, self.cases_of(c));
                *self.ascii[c as usize].insert(id)
            }
            None => self.others.get(&Atom::Literal(c)).copied().unwrap_or_else(|| {
                self.remember(ast, Atom::Literal(c), Members { set: self.cases_of(c), size: 0 })
            }),
        }
    }

    pub fn dot(&mut self, ast: &mut Ast) -> SetId {
        self.dot.unwrap_or_else(|| {
            let switches = self.flags.switches();
            let mut set = CharSet::all(self.flags.encoding);
            if !switches.has(DOT_NEWLINE) {
                set = set.without(self.flags.line_terminator.into());
            }
            if switches.has(DOT_NOT_NULL) {
                set = set.without(0);
            }
            let id = self.intern(ast, set);
            *self.dot.insert(id)
        })
    }

    pub fn shorthand(
        &mut self,
        ast: &mut Ast,
        letter: u8,
        span: Range<usize>,
    ) -> Result<SetId, Error> {
        let atom = Atom::Shorthand(letter);
        match self.others.get(&atom) {
            Some(&known) => Ok(known),
            None => Ok(self.remember(ast, atom, Members::of_shorthand(letter, span, self.flags)?)),
        }
    }

    pub fn bracket(
        &mut self,
        ast: &mut Ast,
        spelling: &'p [u8],
        bracket: Bracket<'_>,
    ) -> Result<SetId, Error> {
        let atom = Atom::Bracket(spelling);
        match self.others.get(&atom) {
            Some(&known) => Ok(known),
            None => {
                Ok(self.remember(ast, atom, Members::of_bracket(bracket, spelling, self.flags)?))
            }
        }
    }

    fn cases_of(&self, c: Char) -> CharSet {
        if !self.flags.ignore_case {
            return CharSet::single(c);
        }
        let has_locale = self.flags.locale.is_some();
        let c = if has_locale { self.flags.cases().representative(c) } else { c };
        fold(&CharSet::single(c), self.flags)
    }

    fn remember(&mut self, ast: &mut Ast, atom: Atom<'p>, members: Members) -> SetId {
        self.size += NODES_PER_SET + members.size;
        let id = self.intern(ast, members.set);
        self.others.insert(atom, id);
        id
    }

    fn intern(&self, ast: &mut Ast, set: CharSet) -> SetId {
        let Flags { within_lines, line_terminator, .. } = *self.flags;
        ast.intern(if within_lines { set.without(line_terminator.into()) } else { set })
    }
}
