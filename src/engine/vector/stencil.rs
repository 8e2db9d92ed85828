//! Compares up to 16 bytes of text with a set for each, all at once.

use crate::engine::vector::ByteSet;

pub(crate) const STENCIL_LEN: usize = 16;

/// A byte fits if `(byte & mask) - low <= width`, in arithmetic that wraps. That says exactly a
/// single byte, a range, or either in both cases. Other sets are checked one by one afterwards.
pub(crate) struct Stencil {
    masks: [u8; STENCIL_LEN],
    lows: [u8; STENCIL_LEN],
    widths: [u8; STENCIL_LEN],
    leftovers: Vec<(usize, ByteSet)>,
}

impl Stencil {
    pub fn new(sets: &[ByteSet]) -> Self {
        debug_assert!(sets.len() <= STENCIL_LEN);
        let [masks, lows, widths] = [[0; STENCIL_LEN]; 3];
        let mut stencil = Self { masks, lows, widths, leftovers: Vec::new() };
        for (offset, set) in sets.iter().enumerate() {
            let as_range = |mask: u8| {
                let masked = || set.bytes().map(move |byte| byte & mask);
                let (low, high) = (masked().min()?, masked().max()?);
                let fits = |byte: u8| (low..=high).contains(&(byte & mask));
                let is_exact = (low == high && mask == u8::MAX) || ByteSet::from_fn(fits) == *set;
                is_exact.then_some((mask, low, high - low))
            };
            match as_range(u8::MAX).or_else(|| as_range(!0x20)) {
                Some(range) => {
                    (stencil.masks[offset], stencil.lows[offset], stencil.widths[offset]) = range;
                }
                None => stencil.leftovers.push((offset, *set)),
            }
        }
        stencil
    }

    /// Whether one of `stencils` fits at an offset, which leaves room for all their sets.
    #[inline(always)]
    pub fn any_is_at(stencils: &[Self], text: &[u8], at: usize) -> bool {
        let mut padded;
        let bytes: &[u8; STENCIL_LEN] = match text[at..].first_chunk() {
            Some(bytes) => bytes,
            None => {
                padded = [0; STENCIL_LEN];
                pad(text, at, &mut padded);
                &padded
            }
        };
        // A closure here would not be inlined into a caller that uses wider vectors.
        for stencil in stencils {
            if stencil.fits(bytes) {
                return true;
            }
        }
        false
    }

    #[inline(always)]
    fn fits(&self, bytes: &[u8; STENCIL_LEN]) -> bool {
        // With no early exit, the compiler makes a few vector instructions of this loop.
        let mut all_fit = true;
        for (lane, byte) in bytes.iter().enumerate() {
            all_fit &= (byte & self.masks[lane]).wrapping_sub(self.lows[lane]) <= self.widths[lane];
        }
        all_fit
            && self.leftovers.iter().all(|(offset, set)| set.contains(bytes[offset % STENCIL_LEN]))
    }
}

/// Inlined, this would make the compiler assemble the usual case a byte at a time too.
#[inline(never)]
fn pad(text: &[u8], at: usize, padded: &mut [u8; STENCIL_LEN]) {
    *padded = first_bytes(text, at).to_le_bytes();
}

/// The 16 bytes from `start` on, with zeros past the end of the text. `start` is inside the text.
#[inline(always)]
pub(crate) fn first_bytes(text: &[u8], start: usize) -> u128 {
    let rest = &text[start..];
    match (rest.first_chunk(), text.last_chunk()) {
        (Some(&bytes), _) => u128::from_le_bytes(bytes),
        (_, Some(&bytes)) => u128::from_le_bytes(bytes) >> (8 * (bytes.len() - rest.len())),
        _ => rest.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte)),
    }
}
