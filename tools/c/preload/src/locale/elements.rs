//! Finds where a text may have a collating element of several characters.

/// The pairs of characters that begin such elements.
pub struct Elements {
    /// A bit for each value of two bytes, set if a pair ends in them. It spares most look-ups.
    endings: Box<[u64; 1 << 10]>,
    /// The UTF-8 of each pair as a big-endian number, sorted.
    pairs: Vec<u64>,
}

impl Elements {
    pub fn new(pairs: impl Iterator<Item = [char; 2]>) -> Self {
        let append = |bytes, c: char| c.encode_utf8(&mut [0; 4]).bytes().fold(bytes, shift_in);
        let mut pairs: Vec<u64> = pairs.map(|pair| pair.into_iter().fold(0, append)).collect();
        pairs.sort_unstable();
        let mut endings = Box::new([0; 1 << 10]);
        for &pair in &pairs {
            endings[usize::from(pair as u16 >> 6)] |= 1 << (pair & 63);
        }
        Self { endings, pairs }
    }

    pub fn occur_in(&self, text: &[u8]) -> bool {
        let mut recent = 0;
        text.iter().any(|&byte| {
            recent = shift_in(recent, byte);
            let is_pair = |len| self.pairs.binary_search(&(recent & u64::MAX >> (64 - 8 * len)));
            self.endings[usize::from(recent as u16 >> 6)] >> (recent & 63) & 1 != 0
                && (2..=8).any(|len: u32| is_pair(len).is_ok())
        })
    }
}

fn shift_in(bytes: u64, byte: u8) -> u64 {
    bytes << 8 | u64::from(byte)
}
