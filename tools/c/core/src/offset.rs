//! `regoff_t`, which is an `int` in glibc and a `ptrdiff_t` in the linked form.

use std::ffi::c_int;
use std::ops::Range;

pub trait Offset: Copy + TryFrom<usize> + TryInto<usize> {
    /// `usize::MAX` becomes -1.
    fn wrapping_from(offset: usize) -> Self;

    /// The start and the end of a group, which are -1 if it took no part in the match.
    #[inline]
    fn ends_of(span: Option<Range<usize>>) -> (Self, Self) {
        let Range { start, end } = span.unwrap_or(usize::MAX..usize::MAX);
        (Self::wrapping_from(start), Self::wrapping_from(end))
    }
}

impl Offset for c_int {
    #[inline]
    fn wrapping_from(offset: usize) -> Self {
        offset as Self
    }
}

impl Offset for isize {
    #[inline]
    fn wrapping_from(offset: usize) -> Self {
        offset as Self
    }
}
