//! The allocator, which keeps count so that recycling can stay within a bound.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use orbit_regex_c_core::Allocator;

/// What `malloc` adds to a block, on average.
const BLOCK_OVERHEAD: usize = 16;

static BYTES_IN_USE: AtomicUsize = AtomicUsize::new(0);

/// All that this library holds, for all patterns and threads.
pub fn bytes_in_use() -> usize {
    BYTES_IN_USE.load(Relaxed)
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Counting;

#[inline]
fn counted(block: *mut u8, added: usize) -> *mut u8 {
    if !block.is_null() {
        BYTES_IN_USE.fetch_add(added, Relaxed);
    }
    block
}

// SAFETY: every call is passed on unchanged, with the caller's promises.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { Allocator.alloc(layout) }, layout.size() + BLOCK_OVERHEAD)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { Allocator.alloc_zeroed(layout) }, layout.size() + BLOCK_OVERHEAD)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        counted(unsafe { Allocator.realloc(block, layout, size) }, size.wrapping_sub(layout.size()))
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        BYTES_IN_USE.fetch_sub(layout.size() + BLOCK_OVERHEAD, Relaxed);
        unsafe { Allocator.dealloc(block, layout) }
    }
}
