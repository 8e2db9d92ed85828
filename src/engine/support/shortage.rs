//! How an allocator that has run out of memory tells searches to stop growing their caches.

use std::sync::atomic::{AtomicBool, Ordering};

/// Set by the C libraries' allocator while it serves from its reserve. It may change in any release.
pub static MEMORY_IS_SHORT: AtomicBool = AtomicBool::new(false);

#[inline]
pub(crate) fn memory_is_short() -> bool {
    MEMORY_IS_SHORT.load(Ordering::Relaxed)
}
