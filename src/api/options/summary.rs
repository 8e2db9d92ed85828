//! What the C interface must know of a pattern before it is compiled. It may change in any release.

use super::RegexBuilder;
use crate::engine::first_bytes;
use crate::error::Error;

/// What parsing a pattern has shown.
#[derive(Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Parenthesised groups.
    pub groups: usize,
    /// The size of the tree, once intervals are written out.
    pub nodes: usize,
    /// Whether a match could be empty, if every assertion held.
    pub can_be_empty: bool,
    /// The bytes that any other match might start with.
    pub first_bytes: [bool; 256],
    /// A bit for each ASCII character that no match holds.
    pub barriers: u128,
    /// Whether every match starts at the start of the text.
    pub is_anchored: bool,
}

impl RegexBuilder<[u8]> {
    /// Parses the pattern, as [`check`](Self::check) does.
    #[doc(hidden)]
    pub fn summary(&self) -> Result<Summary, Error> {
        let ast = self.config.parse(&self.pattern)?;
        let shape = ast.shape(ast.root);
        Ok(Summary {
            groups: ast.groups,
            nodes: shape.size as usize,
            can_be_empty: shape.can_be_empty(),
            first_bytes: first_bytes(&ast),
            barriers: !ast.sets().fold(0, |held, set| held | set.ascii_bits()),
            is_anchored: shape.anchored_start,
        })
    }
}
