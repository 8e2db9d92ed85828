//! Static memory for the small allocations of a call during which `malloc` has failed. Its pages
//! cost nothing until then. It takes no lock, which a forked child might inherit.

use std::alloc::Layout;
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

pub const SIZE: usize = 2 << 20;
/// A larger block would leave too little for others.
const LARGEST_BLOCK: usize = SIZE / 8;
/// The unit of allocation, and the strictest alignment that the engine asks for.
const CELL: usize = 128;
/// The cells that one word of the bitmap stands for.
const ROW: usize = usize::BITS as usize;
const ROWS: usize = SIZE / CELL / ROW;

pub static RESERVE: Reserve = Reserve::new();

#[repr(C, align(128))]
pub struct Reserve {
    bytes: UnsafeCell<MaybeUninit<[u8; SIZE]>>,
    /// A bit for each cell. A block lies within one row, or takes whole rows.
    taken: [AtomicUsize; ROWS],
    taken_bytes: AtomicUsize,
}

// SAFETY: only the thread that set a cell's bit touches the cell.
unsafe impl Sync for Reserve {}

/// The rows that a block touches, and its bits in each if it began at a row's first cell.
fn extent(layout: Layout) -> (usize, usize) {
    let cells = layout.size().div_ceil(CELL);
    (cells.div_ceil(ROW), usize::MAX >> (ROW - cells.min(ROW)))
}

impl Reserve {
    const fn new() -> Self {
        Self {
            bytes: UnsafeCell::new(MaybeUninit::uninit()),
            taken: [const { AtomicUsize::new(0) }; ROWS],
            taken_bytes: AtomicUsize::new(0),
        }
    }

    /// The first place that fits.
    pub fn take(&self, layout: Layout) -> Option<*mut u8> {
        if layout.size() > LARGEST_BLOCK || layout.align() > CELL {
            return None;
        }
        let (rows, bits) = extent(layout);
        let first_cell = self.taken.windows(rows).enumerate().find_map(|(row, words)| {
            let mut shifts = 0..=bits.leading_zeros() as usize;
            let is_full = words[0].load(Relaxed) == usize::MAX;
            Some(row * ROW + shifts.find(|shift| !is_full && claim(words, bits << shift))?)
        })?;
        self.taken_bytes.fetch_add(rows * bits.count_ones() as usize * CELL, Relaxed);
        Some(self.start().wrapping_add(first_cell * CELL))
    }

    /// `block` came from `take`, with this layout.
    pub fn give_back(&self, block: *mut u8, layout: Layout) {
        let (rows, bits) = extent(layout);
        let cell = (block.addr() - self.start().addr()) / CELL;
        clear(&self.taken[cell / ROW..][..rows], bits << (cell % ROW));
        self.taken_bytes.fetch_sub(rows * bits.count_ones() as usize * CELL, Relaxed);
    }

    #[inline]
    pub fn holds(&self, block: *mut u8) -> bool {
        block.addr().wrapping_sub(self.start().addr()) < SIZE
    }

    #[inline]
    pub fn free_bytes(&self) -> usize {
        SIZE.saturating_sub(self.taken_bytes.load(Relaxed))
    }

    #[inline]
    fn start(&self) -> *mut u8 {
        self.bytes.get().cast()
    }
}

/// Sets `bits` in all of `words`, or in none if one has any of them.
fn claim(words: &[AtomicUsize], bits: usize) -> bool {
    let add = |taken: usize| (taken & bits == 0).then_some(taken | bits);
    let refusal = words.iter().position(|word| word.fetch_update(Acquire, Relaxed, add).is_err());
    refusal.inspect(|&claimed| clear(&words[..claimed], bits)).is_none()
}

fn clear(words: &[AtomicUsize], bits: usize) {
    words.iter().for_each(|word| _ = word.fetch_and(!bits, Release));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_never_overlap_and_all_of_the_room_comes_back() {
        static OWN: Reserve = Reserve::new();
        let sizes = [1, 129, 8192, 8193, 700, 100_000, 8000].into_iter().cycle();
        let mut layouts = sizes.map(|size| Layout::from_size_align(size, 8).unwrap());
        let mut blocks = Vec::new();
        for _ in 0..4 {
            blocks.extend(layouts.by_ref().map_while(|layout| Some((OWN.take(layout)?, layout))));
            assert!(OWN.free_bytes() < SIZE / 4);
            blocks.sort_by_key(|(block, _)| block.addr());
            let end = |(block, layout): (*mut u8, Layout)| block.wrapping_add(layout.size());
            assert!(blocks.windows(2).all(|pair| end(pair[0]) <= pair[1].0));
            assert!(blocks.iter().all(|&block| OWN.holds(end(block).wrapping_sub(1))));
            let mut keeps = [true, false, false].into_iter().cycle();
            blocks.retain(|&(block, layout)| {
                let is_kept = keeps.next().unwrap();
                if !is_kept {
                    OWN.give_back(block, layout);
                }
                is_kept
            });
        }
        blocks.into_iter().for_each(|(block, layout)| OWN.give_back(block, layout));
        assert_eq!(OWN.free_bytes(), SIZE);
        assert!(OWN.taken.iter().all(|word| word.load(Relaxed) == 0));
    }
}
