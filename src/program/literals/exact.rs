//! Recognises a pattern that matches just one text, case aside.

use crate::encoding::INVALID_BASE;
use crate::limits::Limits;
use crate::syntax::{Ast, Flags, Look, Node, NodeId, SetId, Syntax, is_plain_text, parse};

/// No character has more cases than this.
const MOST_CASES: usize = 4;

/// Reads literals without building trees, which would take fifty bytes for each character.
pub(crate) struct PlainText {
    flags: Flags,
    /// For each ASCII byte, whether it stands for itself after a backslash, once that is known.
    is_escapable: [Option<bool>; 128],
    literal: Vec<u8>,
}

impl PlainText {
    pub fn new(flags: Flags) -> Self {
        Self { flags, is_escapable: [None; 128], literal: Vec::new() }
    }

    /// The text that the pattern spells, if it has only plain characters and escaped punctuation.
    pub fn literal(&mut self, mut pattern: &[u8]) -> Option<&[u8]> {
        self.literal.clear();
        if self.flags.syntax != Syntax::Literal {
            while let Some(at) = memchr::memchr(b'\\', pattern) {
                let (plain, escaped) = (&pattern[..at], *pattern.get(at + 1)?);
                (is_plain_text(plain, self.flags) && self.is_escapable(escaped)).then_some(())?;
                self.literal.extend(plain.iter().chain([&escaped]));
                pattern = &pattern[at + 2..];
            }
        }
        is_plain_text(pattern, self.flags).then(|| self.literal.extend(pattern))?;
        (!self.literal.is_empty()).then_some(&self.literal)
    }

    /// Dialects differ in their escapes, so the parser is asked.
    fn is_escapable(&mut self, byte: u8) -> bool {
        let is_itself = |ast: Ast| match *ast.children(ast.root) {
            [_, last] if matches!(ast[ast.root], Node::Concat(_)) => {
                matches!(ast[last], Node::Set(set) if ast[set].chars().eq([byte.into()]))
            }
            _ => false,
        };
        byte.is_ascii_punctuation()
            && *self.is_escapable[usize::from(byte)].get_or_insert_with(|| {
                parse(&[b'a', b'\\', byte], self.flags, &Limits::default()).is_ok_and(is_itself)
            })
    }
}

/// The sets that the node matches one after another, and the assertions before and after them. `None`
/// if there is more to it.
pub(crate) fn spell(ast: &Ast, root: NodeId) -> Option<(Vec<SetId>, [Vec<Look>; 2])> {
    let (mut letters, mut looks) = (Vec::new(), [Vec::new(), Vec::new()]);
    let mut pending = vec![root];
    while let Some(id) = pending.pop() {
        match ast[id] {
            Node::Set(set) if looks[1].is_empty() => letters.push(set),
            Node::Look(look) => looks[usize::from(!letters.is_empty())].push(look),
            Node::Repeat(repeat) if repeat.max == Some(repeat.min) => {
                pending.extend(std::iter::repeat_n(repeat.body, repeat.min.into()));
            }
            Node::Empty | Node::Group { .. } | Node::Concat(_) => {
                pending.extend(ast.children(id).iter().rev());
            }
            _ => return None,
        }
    }
    Some((letters, looks))
}

/// The text that the node matches, if there is only one and it is not empty.
pub(crate) fn only_literal(ast: &Ast, root: NodeId) -> Option<Vec<u8>> {
    let Flags { ignore_case, locale, .. } = ast.flags;
    // A locale's cases need not be mutual, so one member of a set does not tell the others. Nor
    // does it where a pattern can turn case back on.
    if !ast.shape(root).is_fixed_length()
        || (ignore_case && (locale.is_some() || ast.flags.is_rust()))
    {
        return None;
    }
    let (letters, _) = spell(ast, root).filter(|(_, looks)| looks.iter().all(Vec::is_empty))?;
    let mut literal = Vec::new();
    for set in letters.into_iter().map(|set| &ast[set]) {
        let c = set.chars().next().filter(|&c| c < INVALID_BASE)?;
        let is_one_letter = match set.count() {
            1 => true,
            2..=MOST_CASES if ignore_case => {
                set.chars().all(|other| ast.flags.cases().same(c, other))
            }
            _ => false,
        };
        is_one_letter.then(|| ast.encoding.encode(c, &mut literal))?;
    }
    (!literal.is_empty()).then_some(literal)
}
