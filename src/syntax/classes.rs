//! The twelve named classes.

use super::charset::ASCII_END;
use super::packed;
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
        let members = packed::pairs(CLASSES[self.0].1);
        match encoding {
            Encoding::Utf8 => ranges.extend(members),
            Encoding::Bytes => {
                let ascii = members.take_while(|range| range.0 < ASCII_END);
                ranges.extend(ascii.map(|(first, last)| (first, last.min(ASCII_END - 1))));
            }
        }
    }
}
