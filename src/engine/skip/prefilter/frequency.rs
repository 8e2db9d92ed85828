//! How often each byte turns up, which decides what is worth searching for.

use crate::engine::vector::ByteSet;

/// Some of the text that a pattern has been given.
#[derive(Default)]
pub(super) struct Sample(Vec<u8>);

impl Sample {
    pub const ENOUGH: usize = 2048;

    /// A long text is read in this many places, as its start is often unlike the rest.
    const PLACES: usize = 16;

    /// The sample is blended with this many bytes of typical text, so that no chance is zero.
    const TYPICAL_LEN: f32 = 200.0;

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn heap_size(&self) -> usize {
        self.0.capacity()
    }

    pub fn add(&mut self, text: &[u8]) {
        self.0.reserve(Self::ENOUGH.saturating_sub(self.len()));
        // Beyond the first megabyte, reading ahead could touch pages that the search never needs.
        let text = &text[..text.len().min(1 << 20)];
        let place_len = Self::ENOUGH / Self::PLACES;
        for place in text.chunks(text.len().div_ceil(Self::PLACES).max(place_len)) {
            self.0.extend(&place[..place.len().min(place_len)]);
        }
    }

    pub fn frequencies(self) -> Frequencies {
        let mut counts = [0u16; 256];
        self.0.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let share = 1.0 / (self.len() as f32 + Self::TYPICAL_LEN);
        let of_bytes: [f32; 256] = std::array::from_fn(|byte| {
            (f32::from(counts[byte]) + Self::TYPICAL_LEN * TYPICAL[byte]) * share
        });
        Frequencies { of_bytes, total: of_bytes.iter().sum() }
    }
}

pub(super) struct Frequencies {
    of_bytes: [f32; 256],
    total: f32,
}

impl Frequencies {
    #[inline]
    pub fn of(&self, byte: u8) -> f32 {
        self.of_bytes[usize::from(byte)]
    }

    /// The chance that a byte of the text is in the set.
    pub fn of_set(&self, set: &ByteSet) -> f32 {
        let sum = |set: ByteSet| set.bytes().map(|byte| self.of(byte)).sum::<f32>();
        // A set with NUL in it is usually a negated one, whose complement is quicker to add up.
        let chance = if set.contains(0) { self.total - sum(!*set) } else { sum(*set) };
        chance.clamp(f32::MIN_POSITIVE, 1.0)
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
