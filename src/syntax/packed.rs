//! Reads the Unicode tables, which the build script packs into a quarter of their size.

use crate::encoding::Char;

/// The numbers two by two. Each takes seven bits of a byte, the lowest first, and the top bit says
/// that more follow.
pub(super) fn pairs(bytes: &[u8]) -> impl Iterator<Item = (Char, Char)> {
    let number =
        |bytes: &[u8]| bytes.iter().rfold(0, |sum, byte| sum << 7 | Char::from(byte & 0x7f));
    let mut numbers = bytes.split_inclusive(|&byte| byte < 0x80).map(number);
    // The first of a pair is given as its distance from the first of the last.
    std::iter::from_fn(move || numbers.next().zip(numbers.next())).scan(0, |first, (step, bits)| {
        *first += step;
        Some((*first, *first ^ bits))
    })
}
