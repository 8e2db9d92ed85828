//! A file as one subject, the same however its lines end.

use std::io;

use super::Converter;

/// Turns CRLF into LF, and drops the line end at the very end.
#[derive(Default)]
pub(super) struct SubjectReader {
    /// Neither can be passed on until what follows it is known.
    holds_newline: bool,
    holds_return: bool,
}

impl SubjectReader {
    fn release(&mut self, out: &mut Vec<u8>) {
        out.extend(std::mem::take(&mut self.holds_newline).then_some(b'\n'));
        out.extend(std::mem::take(&mut self.holds_return).then_some(b'\r'));
    }
}

impl Converter for SubjectReader {
    fn convert(&mut self, mut chunk: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        if chunk.is_empty() && self.holds_return {
            self.release(out);
        }
        while let Some(&first) = chunk.first() {
            let plain = memchr::memchr2(b'\r', b'\n', chunk).unwrap_or(chunk.len());
            match first {
                b'\n' => {
                    self.holds_return = false;
                    self.release(out);
                    self.holds_newline = true;
                }
                b'\r' if !self.holds_return => self.holds_return = true,
                _ => {
                    self.release(out);
                    self.holds_return = first == b'\r';
                    out.extend(&chunk[..plain]);
                }
            }
            chunk = &chunk[plain.max(1)..];
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_mix_of_line_ends_converts_the_same_in_any_chunks() {
        for index in 0..3usize.pow(6) {
            let text: String =
                (0..6).map(|place| ['a', '\r', '\n'][index / 3usize.pow(place) % 3]).collect();
            let clean = text.replace("\r\n", "\n");
            for size in 1..=6 {
                let (mut reader, mut out) = (SubjectReader::default(), Vec::new());
                for chunk in text.as_bytes().chunks(size).chain([&[][..]]) {
                    reader.convert(chunk, &mut out).unwrap();
                }
                assert_eq!(out, clean.strip_suffix('\n').unwrap_or(&clean).as_bytes(), "{text:?}");
            }
        }
    }
}
