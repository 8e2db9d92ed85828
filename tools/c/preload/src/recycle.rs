//! Keeps the last few patterns that were freed. Programs such as bash compile and free a pattern
//! at each use, and would otherwise never gain from the states that earlier searches built.

use std::sync::Mutex;

use orbit_regex_c_core::{Failure, memory_is_short};

use crate::pattern::Pattern;
use crate::source::Source;
use crate::{deep_binding, heap};

const MOST_KEPT: usize = 32;
/// A program expects to get its memory back, so nothing is kept while the library holds more. Only
/// the allocator's total counts the caches that other threads have left in a pattern.
const MOST_BYTES: usize = 4 << 20;

/// Oldest first. Nothing waits for this lock, so a child that was forked while another thread held
/// it merely compiles afresh.
#[expect(clippy::vec_box, reason = "buffers hold the same boxes")]
static FREED: Mutex<Vec<Box<Pattern>>> = Mutex::new(Vec::new());

/// Fails if the pattern is for glibc.
pub fn reuse_or_compile(source: Source<'_>) -> Result<Box<Pattern>, Failure> {
    if deep_binding::has_begun() {
        return Err(Failure::Unable);
    }
    let reused = FREED.try_lock().ok().and_then(|mut freed| {
        let index = freed.iter().rposition(|pattern| pattern.source == source)?;
        Some(freed.remove(index))
    });
    reused.map_or_else(|| Pattern::new(source).map(Box::new), Ok)
}

pub fn keep(mut pattern: Box<Pattern>) {
    let Ok(mut freed) = FREED.try_lock() else { return };
    if pattern.was_searched() && freed.try_reserve(1).is_ok() {
        // What glibc allocates is not counted.
        pattern.drop_fallback();
        freed.push(pattern);
    } else {
        drop(pattern);
    }
    let most_kept = if memory_is_short() { 0 } else { MOST_KEPT };
    while freed.len() > most_kept || !freed.is_empty() && heap::bytes_in_use() > MOST_BYTES {
        freed.remove(0);
    }
}

/// Runs at exit, so that a leak checker does not blame the program for what it did free.
#[used]
#[unsafe(link_section = ".fini_array")]
static DROP_ALL: extern "C" fn() = {
    extern "C" fn drop_all() {
        if let Ok(mut freed) = FREED.try_lock() {
            *freed = Vec::new();
        }
    }
    drop_all
};
