//! The names of a pattern's groups.

use std::convert::Infallible;

use regex_syntax::ast::{self, GroupKind};

/// The name of each group, from group 0. There are none if the pattern is invalid.
pub(super) fn group_names(pattern: &[u8]) -> Vec<Option<Box<str>>> {
    let Ok((_, written)) = super::read(pattern) else { return Vec::new() };
    let Ok(names) = ast::visit(&written, Collector(vec![None]));
    names
}

struct Collector(Vec<Option<Box<str>>>);

impl ast::Visitor for Collector {
    type Output = Vec<Option<Box<str>>>;
    type Err = Infallible;

    fn visit_pre(&mut self, node: &ast::Ast) -> Result<(), Infallible> {
        if let ast::Ast::Group(group) = node {
            match &group.kind {
                GroupKind::CaptureIndex(_) => self.0.push(None),
                GroupKind::CaptureName { name, .. } => self.0.push(Some(name.name[..].into())),
                GroupKind::NonCapturing(_) => {}
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Self::Output, Infallible> {
        Ok(self.0)
    }
}
