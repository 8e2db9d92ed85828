//! Finds the latest start of a match by forward searches, for `re_search` with a negative range.

use std::ops::Range;

const FIRST_WINDOW: usize = 32;

/// The latest of `starts` at which a match starts. `earliest_from` gives the first such offset that
/// is not before its argument, which may lie beyond `starts`.
///
/// One forward search rules out many offsets for the price of trying one. So windows that grow
/// backwards find some match, and halving the offsets after it then finds the last.
#[inline]
pub fn latest_start<E>(
    starts: Range<usize>,
    mut earliest_from: impl FnMut(usize) -> Result<Option<usize>, E>,
) -> Result<Option<usize>, E> {
    // No match starts at `end` or after it.
    let (mut end, mut window) = (starts.end, FIRST_WINDOW);
    let mut latest = loop {
        if end <= starts.start {
            return Ok(None);
        }
        let from = end.saturating_sub(window).max(starts.start);
        match earliest_from(from)? {
            Some(start) if start < end => break start,
            _ => (end, window) = (from, window.saturating_mul(4)),
        }
    };
    // A match is often the only one in its window, so every other search tries to show that.
    let mut halves = false;
    while latest + 1 < end {
        let from = if halves { latest + (end - latest) / 2 } else { latest + 1 };
        match earliest_from(from)? {
            Some(start) if start < end => latest = start,
            _ => end = from,
        }
        halves = !halves;
    }
    Ok(Some(latest))
}
