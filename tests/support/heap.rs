//! Counts what each thread takes from the heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
pub struct HeapUse {
    pub held: isize,
    pub peak: isize,
    pub allocations: usize,
}

thread_local! {
    static HEAP: Cell<HeapUse> = const { Cell::new(HeapUse { held: 0, peak: 0, allocations: 0 }) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    let HeapUse { held, peak, allocations } = HEAP.get();
    let allocations = allocations + usize::from(change > 0);
    HEAP.set(HeapUse { held: held + change, peak: peak.max(held + change), allocations });
}

// SAFETY: every call goes straight on to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }
}

/// The result of `work`, and what it took from the heap on this thread.
pub fn measure<R>(work: impl FnOnce() -> R) -> (R, HeapUse) {
    HEAP.take();
    (work(), HEAP.get())
}
