//! Keeps the last few patterns that were freed. Programs such as bash compile and free a pattern
//! at each use, and would otherwise never gain from the states that earlier searches built.

use std::sync::Mutex;

use crate::pattern::Pattern;
use crate::source::Source;

const MOST_KEPT: usize = 32;
/// A longer pattern may hold much memory, which the program expects to get back.
const LONGEST_KEPT: usize = 1024;

/// Oldest first. Nothing waits for this lock, so a child that was forked while another thread held
/// it merely compiles afresh.
#[expect(clippy::vec_box, reason = "buffers hold the same boxes")]
static FREED: Mutex<Vec<Box<Pattern>>> = Mutex::new(Vec::new());

/// `None` if the pattern is for glibc.
pub fn reuse_or_compile(source: Source<'_>) -> Option<Box<Pattern>> {
    let reused = FREED.try_lock().ok().and_then(|mut freed| {
        let index = freed.iter().rposition(|pattern| pattern.source == source)?;
        Some(freed.remove(index))
    });
    reused.or_else(|| Pattern::new(source).map(Box::new))
}

pub fn keep(pattern: Box<Pattern>) {
    if !pattern.was_searched() || pattern.source.pattern.len() > LONGEST_KEPT {
        return;
    }
    if let Ok(mut freed) = FREED.try_lock() {
        if freed.len() == MOST_KEPT {
            freed.remove(0);
        }
        freed.push(pattern);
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
