//! The twelve named classes.

use super::charset::ASCII_END;
use crate::encoding::{Char, Encoding};

/// The build script packs these. The C locale's classes are their ASCII parts.
static CLASSES: [(&str, &[u8]); 12] = include!(concat!(env!("OUT_DIR"), "/classes.rs"));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NamedClass(usize);

impl NamedClass {
    pub fn find(name: &[u8]) -> Option<Self> {
        CLASSES.iter().position(|class| class.0.as_bytes() == name).map(Self)
    }

    pub fn add_members(self, encoding: Encoding, ranges: &mut Vec<(Char, Char)>) {
        let members = unpacked(CLASSES[self.0].1);
        match encoding {
            Encoding::Utf8 => ranges.extend(members),
            Encoding::Bytes => {
                let ascii = members.take_while(|range| range.0 < ASCII_END);
                ranges.extend(ascii.map(|(first, last)| (first, last.min(ASCII_END - 1))));
            }
        }
    }
}

fn unpacked(bytes: &[u8]) -> impl Iterator<Item = (Char, Char)> {
    let mut ends = bytes.split_inclusive(|&byte| byte < 0x80).scan(0, |end, distance| {
        *end += distance.iter().rfold(0, |sum, &byte| sum << 7 | Char::from(byte & 0x7f));
        Some(*end)
    });
    std::iter::from_fn(move || ends.next().zip(ends.next()))
}
