//! The bounds on what a pattern may cost, and the errors that name them.

use std::ops::Range;

use crate::error::{Error, ErrorCode};

const MIB: usize = 1 << 20;

/// Keeps every instruction index, DFA state id and pattern offset within 32 bits.
pub(crate) const LARGEST_SIZE: usize = 1 << 27;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub nest: usize,
    pub size: usize,
    pub thread_memory: usize,
    pub cache: usize,
    pub backref_work: u64,
    pub backref_memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            nest: 2_000,
            size: 500_000,
            thread_memory: 512 * MIB,
            cache: 16 * MIB,
            backref_work: 200_000_000,
            backref_memory: 256 * MIB,
        }
    }
}

impl Limits {
    pub fn too_deep(&self, span: Range<usize>) -> Error {
        exceeded("the pattern", "nest", self.nest as u64, "levels", span)
    }

    pub fn too_large(&self, span: Range<usize>) -> Error {
        exceeded("the pattern", "size", self.size as u64, "nodes", span)
    }

    pub fn too_many_tags(&self, span: Range<usize>) -> Error {
        exceeded("the pattern", "thread memory", self.thread_memory as u64, "bytes", span)
    }

    pub fn out_of_work(&self, span: Range<usize>) -> Error {
        exceeded("the search", "back-reference work", self.backref_work, "steps", span)
    }

    pub fn out_of_memory(&self, span: Range<usize>) -> Error {
        exceeded("the search", "back-reference memory", self.backref_memory as u64, "bytes", span)
    }
}

fn exceeded(what: &str, name: &str, value: u64, unit: &str, span: Range<usize>) -> Error {
    let option = name.replace("back-reference", "backref").replace(' ', "_");
    let message = format!(
        "{what} exceeds the {name} limit of {value} {unit}; the option `{option}_limit` raises it"
    );
    Error::new(ErrorCode::Space, span, message)
}
