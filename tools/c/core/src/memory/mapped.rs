//! Blocks straight from the kernel, for what neither `malloc` nor the reserve can give.

use std::alloc::Layout;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicPtr, AtomicUsize};

/// No system has smaller pages, so every mapping is aligned to this.
const PAGE: usize = 4096;

static BLOCKS: [AtomicPtr<u8>; 256] = [const { AtomicPtr::new(null_mut()) }; 256];
/// Nearly always 0, which spares a look at the list.
static COUNT: AtomicUsize = AtomicUsize::new(0);

pub fn take(layout: Layout) -> Option<*mut u8> {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: a new anonymous mapping disturbs nothing.
    let map = || unsafe { libc::mmap(null_mut(), layout.size(), access, kind, -1, 0) };
    let block = (layout.align() <= PAGE).then(map).filter(|&block| block != libc::MAP_FAILED)?;
    if !replace(null_mut(), block.cast()) {
        // SAFETY: nobody has seen the mapping.
        unsafe { libc::munmap(block, layout.size()) };
        return None;
    }
    COUNT.fetch_add(1, Relaxed);
    Some(block.cast())
}

#[inline]
pub fn holds(block: *mut u8) -> bool {
    block.addr() % PAGE == 0
        && COUNT.load(Relaxed) > 0
        && BLOCKS.iter().any(|entry| entry.load(Relaxed) == block)
}

/// # Safety
///
/// `block` came from [`take`], with this layout, and is not used again.
pub unsafe fn give_back(block: *mut u8, layout: Layout) {
    replace(block, null_mut());
    COUNT.fetch_sub(1, Relaxed);
    // SAFETY: passed on from the caller.
    unsafe { libc::munmap(block.cast(), layout.size()) };
}

fn replace(old: *mut u8, new: *mut u8) -> bool {
    BLOCKS.iter().any(|entry| entry.compare_exchange(old, new, Relaxed, Relaxed).is_ok())
}
