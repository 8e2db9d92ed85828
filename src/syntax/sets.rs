//! Turns the atoms that match one character into interned sets, under the pattern's flags.

use std::collections::HashMap;

use super::bracket::Bracket;
use super::classes::{NamedClass, fold_case, word_chars};
use super::{Ast, CharSet, Flags, SetId};
use crate::encoding::Char;
use crate::hash::BuildWordHasher;

/// About how many characters have a case, which bounds the work of folding a set.
const CASED_CHARS: usize = 4096;

pub(super) struct Sets<'p> {
    flags: Flags,
    ascii: [Option<SetId>; 128],
    /// A Unicode class has hundreds of ranges, so each spelling is worked out once.
    by_spelling: HashMap<&'p [u8], SetId, BuildWordHasher>,
    /// What the sets add to the pattern's size.
    pub size: usize,
}

impl<'p> Sets<'p> {
    pub fn new(flags: Flags) -> Self {
        Self { flags, ascii: [None; 128], by_spelling: HashMap::default(), size: 0 }
    }

    pub fn literal(&mut self, ast: &mut Ast, spelling: &'p [u8], c: Char) -> SetId {
        match self.ascii.get(c as usize) {
            Some(&Some(known)) => known,
            Some(None) => {
                let set = self.within_lines(fold(CharSet::single(c), self.flags));
                *self.ascii[c as usize].insert(ast.intern(set))
            }
            None => self.remembered(ast, spelling, |sets| sets.folded(CharSet::single(c))),
        }
    }

    pub fn dot(&mut self, ast: &mut Ast) -> SetId {
        self.remembered(ast, b".", |sets| sets.negated(&CharSet::default(), sets.flags.newline))
    }

    pub fn shorthand(&mut self, ast: &mut Ast, spelling: &'p [u8], letter: u8) -> SetId {
        self.remembered(ast, spelling, |sets| {
            let Flags { encoding, newline, gnu, .. } = sets.flags;
            let members = match letter {
                b'w' | b'W' => word_chars(encoding),
                _ => NamedClass::SPACE.members(encoding),
            };
            if letter.is_ascii_lowercase() {
                members.clone()
            } else {
                // glibc lets `\W` match a newline even under REG_NEWLINE.
                sets.negated(members, newline && !gnu)
            }
        })
    }

    pub fn bracket(&mut self, ast: &mut Ast, spelling: &'p [u8], bracket: Bracket) -> SetId {
        self.remembered(ast, spelling, |sets| {
            let Bracket { negated, mut ranges, classes } = bracket;
            for class in classes {
                ranges.extend(class.members(sets.flags.encoding).ranges());
            }
            sets.size += ranges.len();
            let members = sets.folded(CharSet::from_ranges(ranges));
            if negated { sets.negated(&members, sets.flags.newline) } else { members }
        })
    }

    fn remembered(
        &mut self,
        ast: &mut Ast,
        spelling: &'p [u8],
        build: impl FnOnce(&mut Self) -> CharSet,
    ) -> SetId {
        if let Some(&known) = self.by_spelling.get(spelling) {
            return known;
        }
        // Two tables and an allocation hold each set: the room of several nodes.
        self.size += 8;
        let set = build(self);
        let id = ast.intern(self.within_lines(set));
        self.by_spelling.insert(spelling, id);
        id
    }

    fn folded(&mut self, set: CharSet) -> CharSet {
        if self.flags.ignore_case {
            self.size += set.count().min(CASED_CHARS);
        }
        fold(set, self.flags)
    }

    fn within_lines(&self, set: CharSet) -> CharSet {
        if self.flags.within_lines { set.without(self.flags.line_terminator.into()) } else { set }
    }

    fn negated(&self, set: &CharSet, without_newline: bool) -> CharSet {
        if without_newline {
            CharSet::union_of([set, &CharSet::single(self.flags.line_terminator.into())])
                .complement(self.flags.encoding)
        } else {
            set.complement(self.flags.encoding)
        }
    }
}

fn fold(set: CharSet, flags: Flags) -> CharSet {
    if flags.ignore_case { fold_case(&set, flags.encoding) } else { set }
}
