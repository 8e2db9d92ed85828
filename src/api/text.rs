//! What the API needs from the two kinds of text.

use std::borrow::Cow;
use std::fmt::Debug;
use std::ops::{Index, Range};

/// `str` or `[u8]`. No other type can implement this.
pub trait Text: Sealed {}

impl Text for str {}
impl Text for [u8] {}

pub trait Sealed: AsRef<[u8]> + Debug + Index<Range<usize>, Output = Self> + ToOwned {
    /// Whether a match may begin or end inside a character.
    const IS_BYTES: bool;

    fn new_buffer() -> Self::Owned;
    fn append_to(&self, buffer: &mut Self::Owned);
    fn printable(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.as_ref())
    }
}

impl Sealed for str {
    const IS_BYTES: bool = false;

    fn new_buffer() -> String {
        String::new()
    }

    fn append_to(&self, buffer: &mut String) {
        buffer.push_str(self);
    }
}

impl Sealed for [u8] {
    const IS_BYTES: bool = true;

    fn new_buffer() -> Vec<u8> {
        Vec::new()
    }

    fn append_to(&self, buffer: &mut Vec<u8>) {
        buffer.extend_from_slice(self);
    }
}
