//! Byte-order marks, and the UTF-16 that they announce.

use std::io::{self, Cursor, Read};

use super::{Converted, Converter};

const UTF8: &[u8] = b"\xef\xbb\xbf";
const UTF16_LE: &[u8] = b"\xff\xfe";
const UTF16_BE: &[u8] = b"\xfe\xff";
const UTF32_LE: &[u8] = b"\xff\xfe\0\0";
const UTF32_BE: &[u8] = b"\0\0\xfe\xff";

pub(super) fn without_mark<'a>(mut reader: Box<dyn Read + 'a>) -> io::Result<Box<dyn Read + 'a>> {
    // A byte at a time, and only while it could be a mark, so a slow pipe is not kept waiting.
    let mut head = Vec::new();
    let is_partial = |head: &[u8]| {
        [UTF8, UTF16_BE, UTF32_LE, UTF32_BE]
            .iter()
            .any(|mark| mark.len() > head.len() && mark.starts_with(head))
    };
    while is_partial(&head) && reader.by_ref().take(1).read_to_end(&mut head)? == 1 {}
    let after = |mark: &[u8], reader| Cursor::new(head[mark.len()..].to_vec()).chain(reader);
    let utf16 = |unit| Utf16 { unit, pending: Vec::new() };
    Ok(match &head[..] {
        [] => Box::new(io::empty()),
        UTF8 => reader,
        UTF32_LE | UTF32_BE => return Err(invalid("the file is UTF-32; convert it to UTF-8")),
        UTF16_BE => Box::new(Converted::new(reader, utf16(u16::from_be_bytes))),
        _ if head.starts_with(UTF16_LE) => {
            Box::new(Converted::new(after(UTF16_LE, reader), utf16(u16::from_le_bytes)))
        }
        _ => Box::new(after(&[], reader)),
    })
}

fn invalid(message: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    pending: Vec<u8>,
}

impl Converter for Utf16 {
    fn convert(&mut self, chunk: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        let broken = || {
            invalid(
                "the file is marked as UTF-16 but is not valid UTF-16; --bytes reads it as it is",
            )
        };
        if chunk.is_empty() && !self.pending.is_empty() {
            return Err(broken());
        }
        self.pending.extend(chunk);
        let units = self.pending.chunks_exact(2).map(|pair| (self.unit)([pair[0], pair[1]]));
        let mut used = 0;
        for decoded in char::decode_utf16(units) {
            match decoded {
                Ok(c) => {
                    out.extend(c.encode_utf8(&mut [0; 4]).as_bytes());
                    used += 2 * c.len_utf16();
                }
                // The second half of the pair may be in the next chunk.
                Err(_) if self.pending.len() - used < 4 => break,
                Err(_) => return Err(broken()),
            }
        }
        self.pending.drain(..used);
        Ok(())
    }
}
