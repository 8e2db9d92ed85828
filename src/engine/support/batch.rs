//! Matches that one search of an iteration has found on behalf of the next.

use std::ops::Range;

#[derive(Debug)]
pub(crate) struct Batch {
    /// One more place takes the stores that do not count.
    pub starts: [usize; Self::ROOM + 1],
    pub ends: [usize; Self::ROOM + 1],
    ungiven: Range<usize>,
    /// No further match starts before this. It is past the end of the search if none does at all.
    pub resume: usize,
}

impl Default for Batch {
    fn default() -> Self {
        Self { starts: [0; Self::ROOM + 1], ends: [0; Self::ROOM + 1], ungiven: 0..0, resume: 0 }
    }
}

impl Batch {
    /// Enough to share out the cost of a call, and few enough for an allocator's quickest way.
    pub const ROOM: usize = 54;

    /// The first `len` spans have been filled in.
    #[inline(always)]
    pub fn begin(&mut self, len: usize, resume: usize) {
        (self.ungiven, self.resume) = (0..len, resume);
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<Range<usize>> {
        let index = self.ungiven.next()?;
        Some(self.starts[index]..self.ends[index])
    }
}
