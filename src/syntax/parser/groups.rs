//! Groups and their branches.

use std::ops::Range;

use super::{Level, Parser, Previous};
use crate::error::Error;
use crate::syntax::ast::{Node, NodeId};
use crate::syntax::dialect::GLIBC_DETAILS;

impl Parser<'_> {
    pub(super) fn open_group(&mut self, opener: Range<usize>) -> Result<(), Error> {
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

    pub(super) fn close_group(&mut self, body_end: usize) -> Result<(), Error> {
        let body = self.end_level(body_end);
        let outer = self.outer_levels.pop().unwrap_or_default();
        let Level { group: index, opener, .. } = std::mem::replace(&mut self.level, outer);
        if index <= 9 {
            self.closed_groups |= 1 << index;
        }
        let group = self.push_piece(Node::Group { index, body }, opener.start);
        self.check_limits(group, opener.start)
    }

    pub(super) fn next_branch(&mut self, bar_offset: usize) {
        self.end_branch(bar_offset);
        self.level.first_piece = self.items.len();
        self.level.branch_offset = self.lexer.at;
        self.previous = Previous::Nothing;
        // glibc refuses a back-reference to a group in a sibling branch.
        if self.has(GLIBC_DETAILS) {
            self.level.closed_in_branches |= self.closed_groups;
            self.closed_groups = self.level.closed_on_entry;
        }
    }

    fn end_branch(&mut self, end: usize) {
        let Level { first_piece, branch_offset, .. } = self.level;
        let span = self.written_span(branch_offset..end);
        let branch = self.ast.push_concat(&self.items[first_piece..], span);
        self.items.truncate(first_piece);
        self.items.push(branch);
    }

    pub(super) fn end_level(&mut self, end: usize) -> NodeId {
        self.end_branch(end);
        self.closed_groups |= self.level.closed_in_branches;
        let first = self.level.first_branch;
        let span = self.written_span(self.level.opener.end..end);
        let node = self.ast.push_alt(&self.items[first..], span);
        self.items.truncate(first);
        node
    }
}
