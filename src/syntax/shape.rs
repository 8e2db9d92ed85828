//! Facts about a node that follow from its children.

use super::{Ast, Look, Node, Repeat};

/// A length without an upper bound.
const UNBOUNDED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    pub min_bytes: u32,
    pub max_bytes: u32,
    /// The characters in every match, or `UNBOUNDED` where that varies.
    chars: u32,
    /// Nodes once repetitions are written out.
    pub size: u32,
    /// The most threads that one step of the NFA can hold inside the node.
    pub threads: u32,
    /// Groups and repetitions on the deepest path.
    pub depth: u32,
    pub has_group: bool,
    /// A minimal repetition, or a sequence with one among its pieces, parentheses aside.
    pub reluctant: bool,
    /// Every match starts at the start of the text.
    pub anchored_start: bool,
    /// Every match ends at the end of the text.
    pub anchored_end: bool,
}

impl Shape {
    pub fn is_fixed_length(&self) -> bool {
        self.chars != UNBOUNDED
    }

    pub fn fixed_bytes(&self) -> Option<u32> {
        (self.min_bytes == self.max_bytes && self.max_bytes != UNBOUNDED).then_some(self.min_bytes)
    }

    pub fn can_be_empty(&self) -> bool {
        self.min_bytes == 0
    }

    pub(super) fn of(node: Node, ast: &Ast) -> Self {
        let empty = Self { size: 1, ..Self::default() };
        match node {
            Node::Empty => empty,
            Node::Set(set) => {
                let (min, max) = ast.set_byte_lengths(set);
                // One thread that has arrived, and one that has just left.
                Self { min_bytes: min.into(), max_bytes: max.into(), chars: 1, threads: 2, ..empty }
            }
            Node::Look(look) => Self {
                anchored_start: matches!(look, Look::Start | Look::BufferStart),
                anchored_end: matches!(look, Look::End | Look::BufferEnd),
                ..empty
            },
            Node::BackRef(_) => Self { max_bytes: UNBOUNDED, chars: UNBOUNDED, ..empty },
            Node::Group { body, .. } => {
                let body = ast.shape(body);
                let size = body.size.saturating_add(1);
                Self { size, depth: body.depth + 1, has_group: true, ..*body }
            }
            Node::Concat(pieces) => {
                ast[pieces].iter().fold(empty, |shape, &piece| shape.then(ast.shape(piece)))
            }
            Node::Alt(branches) => {
                let shapes = ast[branches].iter().map(|&branch| *ast.shape(branch));
                shapes.reduce(|a, b| a.or(&b)).unwrap_or(empty)
            }
            Node::Repeat(repeat) => ast.shape(repeat.body).repeated(repeat),
        }
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            min_bytes: self.min_bytes.saturating_add(next.min_bytes),
            max_bytes: self.max_bytes.saturating_add(next.max_bytes),
            chars: self.chars.saturating_add(next.chars),
            size: self.size.saturating_add(next.size),
            threads: self.threads.saturating_add(next.threads),
            depth: self.depth.max(next.depth),
            has_group: self.has_group || next.has_group,
            reluctant: self.reluctant || next.reluctant,
            anchored_start: self.anchored_start || next.anchored_start,
            anchored_end: self.anchored_end || next.anchored_end,
        }
    }

    fn or(&self, other: &Self) -> Self {
        let both = self.then(other);
        Self {
            min_bytes: self.min_bytes.min(other.min_bytes),
            max_bytes: self.max_bytes.max(other.max_bytes),
            chars: if self.chars == other.chars { self.chars } else { UNBOUNDED },
            size: both.size.saturating_add(1),
            threads: both.threads.saturating_add(1),
            reluctant: false,
            anchored_start: self.anchored_start && other.anchored_start,
            anchored_end: self.anchored_end && other.anchored_end,
            ..both
        }
    }

    fn repeated(&self, repeat: Repeat) -> Self {
        let (min, max) = (u32::from(repeat.min), repeat.max.map_or(UNBOUNDED, u32::from));
        let copies = u32::from(repeat.copies(self));
        let is_fixed = min == max || self.chars == 0;
        Self {
            min_bytes: self.min_bytes.saturating_mul(min),
            max_bytes: self.max_bytes.saturating_mul(max),
            chars: if is_fixed { self.chars.saturating_mul(min) } else { UNBOUNDED },
            size: self.size.saturating_add(1).saturating_mul(copies).saturating_add(1),
            threads: self.threads.saturating_mul(copies).saturating_add(2),
            depth: self.depth + 1,
            has_group: self.has_group,
            reluctant: repeat.minimal,
            anchored_start: self.anchored_start && min > 0,
            anchored_end: self.anchored_end && min > 0,
        }
    }
}
