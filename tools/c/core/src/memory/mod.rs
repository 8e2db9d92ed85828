//! Keeps a failed `malloc` from aborting the process.
//!
//! Most of Rust's allocations cannot fail, so the allocator finds memory elsewhere: in a static
//! reserve, or else straight from the kernel. It also tells the engine that memory is short, and
//! the engine then stops growing its caches, so a search needs little more to finish. No call starts
//! without room to finish in.

#[cfg(unix)]
mod mapped;
mod reserve;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;

use orbit_regex::MEMORY_IS_SHORT;

use crate::failure::Failure;
use reserve::RESERVE;

/// What a call may allocate once it has been told that memory is short.
const ROOM_TO_FINISH: usize = reserve::SIZE / 2;

/// `malloc`, with the two other sources behind it. Each C library makes it the global allocator.
pub struct Allocator;

// SAFETY: each source gives blocks that fit the layout, and gets back only its own.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        let block = unsafe { System.alloc(layout) };
        if block.is_null() { borrow(layout) } else { block }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller, and a block has the layout's size.
        unsafe {
            let mut block = System.alloc_zeroed(layout);
            if block.is_null() {
                block = borrow(layout);
                block.write_bytes(0, if block.is_null() { 0 } else { layout.size() });
            }
            block
        }
    }

    #[inline]
    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on from the caller, who vouches that the new size suits the alignment.
        unsafe {
            let resized = Layout::from_size_align_unchecked(size, layout.align());
            let new = if is_borrowed(old) {
                self.alloc(resized)
            } else {
                match System.realloc(old, layout, size) {
                    new if new.is_null() => borrow(resized),
                    new => return new,
                }
            };
            if !new.is_null() {
                new.copy_from_nonoverlapping(old, size.min(layout.size()));
                self.dealloc(old, layout);
            }
            new
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe {
            if is_borrowed(block) {
                give_back(block, layout)
            } else {
                System.dealloc(block, layout)
            }
        }
    }
}

#[cold]
fn borrow(layout: Layout) -> *mut u8 {
    MEMORY_IS_SHORT.store(true, Relaxed);
    let block = RESERVE.take(layout);
    #[cfg(unix)]
    let block = block.or_else(|| mapped::take(layout));
    block.unwrap_or(std::ptr::null_mut())
}

#[inline]
fn is_borrowed(block: *mut u8) -> bool {
    #[cfg(unix)]
    if mapped::holds(block) {
        return true;
    }
    RESERVE.holds(block)
}

#[cold]
unsafe fn give_back(block: *mut u8, layout: Layout) {
    #[cfg(unix)]
    if !RESERVE.holds(block) {
        // SAFETY: passed on from the caller.
        return unsafe { mapped::give_back(block, layout) };
    }
    RESERVE.give_back(block, layout);
}

/// Whether `malloc` has failed since a call last started.
#[inline]
pub fn memory_is_short() -> bool {
    MEMORY_IS_SHORT.load(Relaxed)
}

/// Whether a call may start. If so, the engine may try to grow its caches again.
#[inline]
pub(crate) fn start_call() -> bool {
    #[cold]
    fn start_after_failure() -> bool {
        let has_room = RESERVE.free_bytes() >= ROOM_TO_FINISH || malloc_has(ROOM_TO_FINISH);
        MEMORY_IS_SHORT.store(!has_room, Relaxed);
        has_room
    }
    !memory_is_short() && RESERVE.free_bytes() >= ROOM_TO_FINISH || start_after_failure()
}

/// The bytes that compiling a pattern may allocate. Compiling cannot stop half-way, so a pattern
/// that is too large for the reserve first makes sure that `malloc` has that much.
#[derive(Clone, Copy)]
pub struct Footprint(usize);

impl Footprint {
    /// An estimate for the programs and the NFA's tables. If it is too low, the allocator's other
    /// sources make up the rest.
    const BYTES_PER_NODE: usize = 256;

    /// `nodes` counts the pattern's tree with its intervals written out. Without intervals, the
    /// pattern's length will do.
    pub fn of_nodes(nodes: usize) -> Self {
        Self(nodes.saturating_mul(Self::BYTES_PER_NODE))
    }

    pub fn check(self) -> Result<(), Failure> {
        let has_room = self.0 <= ROOM_TO_FINISH || malloc_has(self.0);
        if has_room { Ok(()) } else { Err(Failure::OutOfMemory) }
    }
}

#[cold]
fn malloc_has(bytes: usize) -> bool {
    // SAFETY: the block is freed at once. The compiler would drop a pair that it could see through.
    unsafe {
        let block = std::hint::black_box(libc::malloc(bytes));
        libc::free(block);
        !block.is_null()
    }
}
