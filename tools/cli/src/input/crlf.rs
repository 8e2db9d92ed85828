//! Turns CRLF into LF.

#[derive(Default)]
pub(super) struct CrlfToLf {
    /// The last chunk ended in a CR, which stays only if no LF follows.
    holds_return: bool,
}

impl CrlfToLf {
    pub fn would_change(&self, chunk: &[u8]) -> bool {
        self.holds_return || memchr::memchr(b'\r', chunk).is_some()
    }

    /// An empty chunk is the end of the input. `note` gets the offset in `out` of each LF that
    /// stands for a CRLF.
    pub fn convert(&mut self, chunk: &[u8], out: &mut Vec<u8>, mut note: impl FnMut(usize)) {
        match (self.holds_return, chunk.starts_with(b"\n")) {
            (true, true) => note(out.len()),
            (true, false) => out.push(b'\r'),
            (false, _) => {}
        }
        self.holds_return = chunk.ends_with(b"\r");
        let chunk = &chunk[..chunk.len() - usize::from(self.holds_return)];
        let mut copied = 0;
        for at in memchr::memmem::find_iter(chunk, b"\r\n") {
            out.extend(&chunk[copied..at]);
            note(out.len());
            copied = at + 1;
        }
        out.extend(&chunk[copied..]);
    }
}

/// `text` with LF for each CRLF, in the storage of `out`.
pub(super) fn without_returns<'a>(text: &[u8], out: &'a mut Vec<u8>) -> &'a [u8] {
    out.clear();
    let mut converter = CrlfToLf::default();
    [text, &[]].iter().for_each(|chunk| converter.convert(chunk, out, |_| ()));
    out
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
                let mut noted = Vec::new();
                for chunk in text.as_bytes().chunks(size).chain([&[][..]]) {
                    converter.convert(chunk, &mut out, |newline| noted.push(newline));
                }
                assert_eq!(out, text.replace("\r\n", "\n").as_bytes(), "{text:?}");
                noted.iter().rev().for_each(|&newline| out.insert(newline, b'\r'));
                assert_eq!(out, text.as_bytes());
            }
        }
    }
}
