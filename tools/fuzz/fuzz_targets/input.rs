//! Reads options, a pattern and a text from the fuzzer's bytes, and holds the work to the limits.

#[path = "../../../tests/support/heap.rs"]
mod heap;

use std::ops::Range;
use std::time::{Duration, Instant};

use orbit_regex::bytes::{Captures, RegexBuilder};
use orbit_regex::{Dialect, Syntax};

const SIZE_LIMIT: usize = 3000;
const THREAD_MEMORY_LIMIT: usize = 1 << 20;
const CACHE_LIMIT: usize = 1 << 18;
const BACKREF_MEMORY_LIMIT: usize = 1 << 20;

/// For the trees and programs that a pattern has at once, and the fixed cost of Unicode's tables.
const BYTES_PER_NODE: usize = 1000;
const TABLES: usize = 2 << 20;

/// A pattern has two NFAs and four DFAs, and a table that doubles can reach twice its limit.
const MOST_HEAP: usize = TABLES
    + BYTES_PER_NODE * SIZE_LIMIT
    + 2 * THREAD_MEMORY_LIMIT
    + 2 * (4 * CACHE_LIMIT + BACKREF_MEMORY_LIMIT);

/// Several times what the slowest pattern within these limits needs under a sanitizer.
const MOST_TIME: Duration = Duration::from_secs(10);

pub type Groups = Vec<Option<Range<usize>>>;

pub struct Input<'a> {
    pub builder: RegexBuilder,
    pub pattern: &'a [u8],
    pub text: Vec<u8>,
}

impl<'a> Input<'a> {
    pub fn read(data: &'a [u8]) -> Option<Self> {
        let [flags, grammar, shape, rest @ ..] = data else { return None };
        let (piece, pattern) = rest.split_at(usize::from(shape % 32).min(rest.len()));
        let has = |bit: u8| flags >> bit & 1 == 1;
        let syntaxes = [Syntax::Extended, Syntax::Basic, Syntax::Extended, Syntax::Literal];
        let mut builder = RegexBuilder::from_bytes(pattern);
        builder
            .syntax(syntaxes[usize::from(grammar % 4)])
            .dialect(Dialect::ALL[usize::from(grammar / 4) % Dialect::ALL.len()])
            .utf8(has(0))
            .case_insensitive(has(1))
            .newline(has(2))
            .minimal(has(3))
            .no_groups(has(4))
            .whole_word(has(5))
            .whole_text(has(5) && has(6))
            .line_terminator(if has(7) { 0 } else { b'\n' })
            .size_limit(SIZE_LIMIT)
            .thread_memory_limit(THREAD_MEMORY_LIMIT)
            .cache_limit(CACHE_LIMIT)
            .backref_work_limit(20_000)
            .backref_memory_limit(BACKREF_MEMORY_LIMIT);
        // The vector code has a loop for long texts, and a way of its own for each short length.
        let gap = vec![b'~'; [0, 0, 0, 0, 5, 29, 70, 600][usize::from(shape / 32)]];
        let text = if gap.is_empty() { piece.to_vec() } else { [piece, &gap, piece].concat() };
        // A sanitizer sees a read past the end only if the block ends there too.
        Some(Self { builder, pattern, text: text.into_boxed_slice().into_vec() })
    }
}

pub fn spans(groups: Captures<'_>) -> Groups {
    groups.iter().map(|group| group.map(|found| found.range())).collect()
}

/// Panics if compiling and searching with so many patterns is out of proportion to the limits.
pub fn within_limits<R>(patterns: usize, work: impl FnOnce() -> R) -> R {
    let start = Instant::now();
    let (result, heap) = heap::measure(work);
    // What is still held is the caller's list of matches.
    let peak = (heap.peak - heap.held) as usize;
    assert!(peak <= patterns * MOST_HEAP, "{peak} bytes in {} allocations", heap.allocations);
    assert!(start.elapsed() <= MOST_TIME * patterns as u32, "{:?}", start.elapsed());
    result
}
