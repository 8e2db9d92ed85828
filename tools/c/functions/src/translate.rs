//! GNU's `translate` table, through which both the pattern and the text are read.

use std::ffi::c_ulong;

use orbit_regex::bytes::RegexBuilder;

pub type Table = [u8; 256];

const RE_BACKSLASH_ESCAPE_IN_LISTS: c_ulong = 1;
const RE_CHAR_CLASSES: c_ulong = 1 << 2;

/// The pattern that is to match translated text. As in glibc, the byte after a backslash and the
/// name of a class are left alone, and a class holds the translations of its members.
pub fn translated_pattern(pattern: &[u8], table: &Table, syntax: c_ulong) -> Vec<u8> {
    let mut translator = Translator { rest: pattern, table, done: Vec::new() };
    while let Some(byte) = translator.translate_one() {
        match byte {
            b'\\' => translator.copy(1),
            b'[' => translator.finish_bracket(syntax),
            _ => {}
        }
    }
    translator.done
}

struct Translator<'p> {
    rest: &'p [u8],
    table: &'p Table,
    done: Vec<u8>,
}

impl Translator<'_> {
    fn translate_one(&mut self) -> Option<u8> {
        let (&byte, rest) = self.rest.split_first()?;
        self.rest = rest;
        self.done.push(self.table[usize::from(byte)]);
        self.done.last().copied()
    }

    fn copy(&mut self, len: usize) {
        let (copied, rest) = self.rest.split_at(len.min(self.rest.len()));
        self.done.extend(copied);
        self.rest = rest;
    }

    fn finish_bracket(&mut self, syntax: c_ulong) {
        for opening in [b'^', b']'] {
            if self.rest.first() == Some(&opening) {
                self.translate_one();
            }
        }
        loop {
            match *self.rest {
                [b'[', b':', ..] if syntax & RE_CHAR_CLASSES != 0 => self.copy_class(),
                [b'[', b'.' | b'=', ..] => self.translate(self.element_len()),
                [b'\\', ..] if syntax & RE_BACKSLASH_ESCAPE_IN_LISTS != 0 => self.translate(2),
                _ => {
                    if self.translate_one().is_none_or(|byte| byte == b']') {
                        return;
                    }
                }
            }
        }
    }

    fn translate(&mut self, len: usize) {
        (0..len).for_each(|_| _ = self.translate_one());
    }

    /// The length of the `[:name:]`, `[.name.]` or `[=name=]` that comes next. One that is never
    /// closed takes all the rest.
    fn element_len(&self) -> usize {
        let closing = [self.rest[1], b']'];
        let name_len = self.rest[2..].windows(2).position(|pair| pair == closing);
        name_len.map_or(self.rest.len(), |len| len + 4)
    }

    fn copy_class(&mut self) {
        let len = self.element_len();
        let bracket = [b"[", &self.rest[..len], b"]"].concat();
        // An unknown class is copied, for the parser to refuse.
        if let Ok(class) = RegexBuilder::from_bytes(&bracket).utf8(false).build() {
            let members = (0..0x80).filter(|&byte| class.is_match(&[byte]));
            for translation in members.map(|member| self.table[usize::from(member)]) {
                if !class.is_match(&[translation]) {
                    self.done.extend([b'[', b'.', translation, b'.', b']']);
                }
            }
        }
        self.copy(len);
    }
}
