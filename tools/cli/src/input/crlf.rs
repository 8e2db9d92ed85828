//! Turns CRLF into LF.

use std::io;

use super::Converter;

#[derive(Default)]
pub(super) struct CrlfToLf {
    /// The last chunk ended in a CR, which stays only if no LF follows.
    holds_return: bool,
}

impl Converter for CrlfToLf {
    fn convert(&mut self, chunk: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        out.extend((self.holds_return && !chunk.starts_with(b"\n")).then_some(b'\r'));
        self.holds_return = chunk.ends_with(b"\r");
        let chunk = &chunk[..chunk.len() - usize::from(self.holds_return)];
        let mut copied = 0;
        for at in memchr::memmem::find_iter(chunk, b"\r\n") {
            out.extend(&chunk[copied..at]);
            copied = at + 1;
        }
        out.extend(&chunk[copied..]);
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
            for size in 1..=6 {
                let (mut converter, mut out) = (CrlfToLf::default(), Vec::new());
                for chunk in text.as_bytes().chunks(size).chain([&[][..]]) {
                    converter.convert(chunk, &mut out).unwrap();
                }
                assert_eq!(out, text.replace("\r\n", "\n").as_bytes(), "{text:?}");
            }
        }
    }
}
