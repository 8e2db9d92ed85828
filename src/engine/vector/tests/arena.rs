//! Memory with an edge, past which a read ends the program.

/// A whole number of pages on every platform, and the size of one in WebAssembly.
const PAGE: usize = 1 << 16;

/// Three pages, of which the first and the last may not be touched. They are never given back.
#[cfg(unix)]
pub fn guarded_page() -> &'static mut [u8] {
    use libc::{MAP_ANON, MAP_FAILED, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE};
    // SAFETY: the slice is the middle of a new mapping, which starts out as zeros.
    unsafe {
        let pages =
            libc::mmap(std::ptr::null_mut(), 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
        assert_ne!(pages, MAP_FAILED);
        let middle = pages.byte_add(PAGE);
        assert_eq!(libc::mprotect(middle, PAGE, PROT_READ | PROT_WRITE), 0);
        std::slice::from_raw_parts_mut(middle.cast(), PAGE)
    }
}

/// The last page of the module's memory, which has the only edge there.
#[cfg(target_arch = "wasm32")]
pub fn guarded_page() -> &'static mut [u8] {
    // With this much to spare, the allocator adds no page behind ours while a test runs.
    drop(std::hint::black_box(vec![0u8; 16 * PAGE]));
    let page = std::arch::wasm32::memory_grow::<0>(1);
    assert_ne!(page, usize::MAX);
    // SAFETY: the page is new, so the allocator does not know of it.
    unsafe { std::slice::from_raw_parts_mut((page * PAGE) as *mut u8, PAGE) }
}

/// Other platforms get no edge.
#[cfg(not(any(unix, target_arch = "wasm32")))]
pub fn guarded_page() -> &'static mut [u8] {
    vec![0; PAGE].leak()
}
