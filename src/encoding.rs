//! How bytes become characters, in patterns and in texts.

/// A byte in the C locale. In UTF-8, a scalar value or `INVALID_BASE` plus a stray byte.
pub(crate) type Char = u32;

pub(crate) const INVALID_BASE: Char = 0x11_0000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Bytes,
    Utf8,
}

impl Encoding {
    /// The largest character that `.` matches.
    pub fn last_valid(self) -> Char {
        match self {
            Self::Bytes => 0xff,
            Self::Utf8 => char::MAX.into(),
        }
    }

    /// The character that starts at `at`, and its length.
    #[inline]
    pub fn decode(self, text: &[u8], at: usize) -> (Char, usize) {
        let first = text[at];
        if first < 0x80 || self == Self::Bytes {
            return (first.into(), 1);
        }
        decode_sequence(&text[at..]).unwrap_or((INVALID_BASE + Char::from(first), 1))
    }

    /// The character that ends at `at`, and its length.
    #[inline]
    pub fn decode_before(self, text: &[u8], at: usize) -> (Char, usize) {
        let last = text[at - 1];
        if last < 0x80 || self == Self::Bytes {
            return (last.into(), 1);
        }
        let lead = lead_at_or_before(text, at - 1);
        decode_sequence(&text[lead..at])
            .filter(|&(_, len)| lead + len == at)
            .unwrap_or((INVALID_BASE + Char::from(last), 1))
    }

    /// The character boundaries on either side of `at`; both are `at` when it is one.
    #[inline(always)]
    pub fn boundaries_around(self, text: &[u8], at: usize) -> (usize, usize) {
        if at == 0
            || self == Self::Bytes
            || !text.get(at).is_some_and(|&byte| is_continuation(byte))
        {
            return (at, at);
        }
        boundaries_around_continuation(text, at)
    }

    /// How many bytes at the end of `text` may be a character that more input would complete.
    pub fn unfinished_len(self, text: &[u8]) -> usize {
        if self == Self::Bytes || text.is_empty() {
            return 0;
        }
        let tail = &text[lead_at_or_before(text, text.len() - 1)..];
        match std::str::from_utf8(tail) {
            Err(error) if error.valid_up_to() == 0 && error.error_len().is_none() => tail.len(),
            _ => 0,
        }
    }

    /// Appends the bytes of a character, or the stray byte that it stands for.
    pub fn encode(self, c: Char, out: &mut Vec<u8>) {
        match char::from_u32(c).filter(|_| self == Self::Utf8) {
            Some(c) => out.extend(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => out.push(c as u8),
        }
    }

    pub fn len_of(self, c: Char) -> usize {
        match (self, c) {
            (Self::Bytes, _) | (_, ..0x80 | INVALID_BASE..) => 1,
            (_, ..0x800) => 2,
            (_, ..0x1_0000) => 3,
            _ => 4,
        }
    }
}

#[inline]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

#[inline(never)]
fn boundaries_around_continuation(text: &[u8], at: usize) -> (usize, usize) {
    let lead = lead_at_or_before(text, at);
    match decode_sequence(&text[lead..]) {
        Some((_, len)) if lead + len > at => (lead, lead + len),
        _ => (at, at),
    }
}

fn lead_at_or_before(text: &[u8], at: usize) -> usize {
    let mut lead = at;
    while lead > 0 && at - lead < 3 && is_continuation(text[lead]) {
        lead -= 1;
    }
    lead
}

/// The multi-byte character at the start of `bytes`, if it is well formed.
#[inline]
fn decode_sequence(bytes: &[u8]) -> Option<(Char, usize)> {
    let (len, smallest) = match bytes[0] {
        0xc2..=0xdf => (2, 0x80),
        0xe0..=0xef => (3, 0x800),
        0xf0..=0xf4 => (4, 0x1_0000),
        _ => return None,
    };
    let mut value = Char::from(bytes[0] & (0x7f >> len));
    for &byte in bytes.get(1..len)? {
        if !is_continuation(byte) {
            return None;
        }
        value = value << 6 | Char::from(byte & 0x3f);
    }
    (value >= smallest && char::from_u32(value).is_some()).then_some((value, len))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_directions_agree_with_std_on_every_short_sequence() {
        let bytes = [b'a', 0x80, 0x90, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xff];
        for index in 0..bytes.len().pow(4) {
            let text: Vec<u8> =
                (0..4).map(|place| bytes[index / bytes.len().pow(place) % bytes.len()]).collect();
            let mut at = 0;
            for chunk in text.utf8_chunks() {
                let valid = chunk.valid().chars().map(|c| (c.into(), c.len_utf8()));
                let stray = chunk.invalid().iter().map(|&b| (INVALID_BASE + Char::from(b), 1));
                for (c, len) in valid.chain(stray) {
                    assert_eq!(Encoding::Utf8.decode(&text, at), (c, len));
                    assert_eq!(Encoding::Utf8.decode_before(&text, at + len), (c, len));
                    assert_eq!(Encoding::Utf8.boundaries_around(&text, at), (at, at));
                    for inside in at + 1..at + len {
                        assert_eq!(Encoding::Utf8.boundaries_around(&text, inside), (at, at + len));
                        assert_eq!(Encoding::Utf8.unfinished_len(&text[..inside]), inside - at);
                    }
                    at += len;
                }
            }
        }
    }
}
