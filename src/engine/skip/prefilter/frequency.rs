//! How often each byte turns up, which decides what is worth searching for.

use crate::engine::vector::ByteSet;

/// A count of the bytes in some of the text that a pattern has been given.
pub(super) struct Sample {
    counts: [u16; 256],
    len: usize,
}

impl Sample {
    pub const ENOUGH: usize = 2048;

    /// A long text is read in this many places, as its start is often unlike the rest.
    const PLACES: usize = 16;

    /// The sample is blended with this many bytes of typical text, so that no chance is zero.
    const TYPICAL_LEN: f32 = 200.0;

    pub fn new() -> Self {
        Self { counts: [0; 256], len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn add(&mut self, text: &[u8]) {
        debug_assert!(self.len < Self::ENOUGH, "the counts could overflow");
        // Beyond the first megabyte, reading ahead could touch pages that the search never needs.
        let text = &text[..text.len().min(1 << 20)];
        let place_len = Self::ENOUGH / Self::PLACES;
        for place in text.chunks(text.len().div_ceil(Self::PLACES).max(place_len)) {
            let bytes = &place[..place.len().min(place_len)];
            bytes.iter().for_each(|&byte| self.counts[usize::from(byte)] += 1);
            self.len += bytes.len();
        }
    }

    pub fn frequencies(&self) -> Frequencies {
        let share = 1.0 / (self.len as f32 + Self::TYPICAL_LEN);
        Frequencies(std::array::from_fn(|byte| {
            (f32::from(self.counts[byte]) + Self::TYPICAL_LEN * TYPICAL[byte]) * share
        }))
    }
}

pub(super) struct Frequencies([f32; 256]);

impl Frequencies {
    #[inline]
    pub fn of(&self, byte: u8) -> f32 {
        self.0[usize::from(byte)]
    }

    /// The chance that a byte of the text is in the set.
    pub fn of_set(&self, set: &ByteSet) -> f32 {
        // `sum` gives -0.0 for an empty set, whose reciprocal would be a length of minus infinity.
        set.bytes().fold(0.0, |chance, byte| chance + self.of(byte)).min(1.0)
    }
}

/// Rough frequencies in prose, code and logs.
static TYPICAL: [f32; 256] = {
    let mut table = [0.0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b' ' => 0.14,
            b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.05,
            b'j' | b'k' | b'q' | b'v' | b'x' | b'z' => 0.003,
            b'a'..=b'z' => 0.016,
            b'\n' | b'.' | b',' | b'/' | b'"' | b':' | b'-' | b'_' => 0.011,
            b'0'..=b'9' => 0.003,
            b'A'..=b'Z' => 0.0015,
            b'\t' | b'\r' | b'!'..=b'~' => 0.002,
            _ => 0.0002,
        };
        byte += 1;
    }
    table
};
