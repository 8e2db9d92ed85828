//! The twelve named classes and case folding, in the C locale and in Unicode.

use std::sync::OnceLock;

use regex_syntax::hir::{self, ClassUnicode, ClassUnicodeRange, HirKind};

use super::CharSet;
use crate::encoding::{Char, Encoding};

/// Unicode members follow the rules by which glibc derives its UTF-8 locales.
struct Definition {
    name: &'static str,
    /// Pairs of bytes, each an inclusive range.
    ascii: &'static [u8],
    unicode: &'static str,
}

macro_rules! graph {
    () => {
        r"[[^\p{White_Space}\p{Cc}\p{Cn}]\xA0\u2007\u202F]"
    };
}

const DEFINITIONS: [Definition; 12] = [
    Definition { name: "alnum", ascii: b"09AZaz", unicode: r"[\p{Alphabetic}\p{Nd}]" },
    Definition { name: "alpha", ascii: b"AZaz", unicode: r"[\p{Alphabetic}\p{Nd}--0-9]" },
    Definition { name: "blank", ascii: b"\t\t  ", unicode: r"[\t\p{Zs}--\xA0\u2007\u202F]" },
    Definition { name: "cntrl", ascii: b"\0\x1f\x7f\x7f", unicode: r"[\p{Cc}\u2028\u2029]" },
    Definition { name: "digit", ascii: b"09", unicode: "[0-9]" },
    Definition { name: "graph", ascii: b"!~", unicode: graph!() },
    Definition { name: "lower", ascii: b"az", unicode: r"\p{Lowercase}" },
    Definition { name: "print", ascii: b" ~", unicode: concat!("[", graph!(), r"\p{Zs}]") },
    Definition {
        name: "punct",
        ascii: b"!/:@[`{~",
        unicode: concat!("[", graph!(), r"--\p{Alphabetic}\p{Nd}]"),
    },
    Definition {
        name: "space",
        ascii: b"\t\r  ",
        unicode: r"[\p{White_Space}--\x85\xA0\u2007\u202F]",
    },
    Definition { name: "upper", ascii: b"AZ", unicode: r"[\p{Uppercase}\p{Lt}]" },
    Definition { name: "xdigit", ascii: b"09AFaf", unicode: "[0-9A-Fa-f]" },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NamedClass(usize);

impl NamedClass {
    const ALNUM: Self = Self(0);
    pub const SPACE: Self = Self(9);

    pub fn find(name: &[u8]) -> Option<Self> {
        DEFINITIONS.iter().position(|class| class.name.as_bytes() == name).map(Self)
    }

    pub fn members(self, encoding: Encoding) -> &'static CharSet {
        static SETS: [[OnceLock<CharSet>; 2]; 12] = [const { [const { OnceLock::new() }; 2] }; 12];
        let Definition { ascii, unicode, .. } = DEFINITIONS[self.0];
        SETS[self.0][encoding as usize].get_or_init(|| match encoding {
            Encoding::Utf8 => from_unicode(&unicode_table(unicode)),
            Encoding::Bytes => CharSet::from_ranges(
                ascii.chunks(2).map(|pair| (pair[0].into(), pair[1].into())).collect(),
            ),
        })
    }
}

/// The members of `\w`.
pub(crate) fn word_chars(encoding: Encoding) -> &'static CharSet {
    static SETS: [OnceLock<CharSet>; 2] = [const { OnceLock::new() }; 2];
    SETS[encoding as usize].get_or_init(|| {
        CharSet::union_of([NamedClass::ALNUM.members(encoding), &CharSet::single('_'.into())])
    })
}

/// `set` with the other cases of its members, by simple case folding.
pub(super) fn fold_case(set: &CharSet, encoding: Encoding) -> CharSet {
    let other_cases = match encoding {
        Encoding::Utf8 => fold_unicode(set),
        Encoding::Bytes => CharSet::from_ranges(
            set.chars()
                .filter(|&c| (c as u8).is_ascii_alphabetic())
                .map(|c| (c ^ 0x20, c ^ 0x20))
                .collect(),
        ),
    };
    CharSet::union_of([set, &other_cases])
}

pub(crate) fn same_ignoring_case(a: Char, b: Char, encoding: Encoding) -> bool {
    if encoding == Encoding::Bytes || a.max(b) < 0x80 {
        return (a as u8).eq_ignore_ascii_case(&(b as u8));
    }
    a == b || fold_unicode(&CharSet::single(a)).contains(b)
}

fn fold_unicode(set: &CharSet) -> CharSet {
    static CASED: OnceLock<ClassUnicode> = OnceLock::new();
    let mut class = ClassUnicode::new(set.ranges().iter().filter_map(|&(first, last)| {
        Some(ClassUnicodeRange::new(char::from_u32(first)?, char::from_u32(last)?))
    }));
    // Folding visits every member, so first cut a wide set down to those with a case.
    if set.count() > 256 {
        class.intersect(CASED.get_or_init(|| unicode_table(r"\p{Cased}")));
    }
    class.case_fold_simple();
    from_unicode(&class)
}

fn unicode_table(expression: &str) -> ClassUnicode {
    match regex_syntax::parse(expression).map(hir::Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => class,
        _ => unreachable!("{expression} is a constant that names a class"),
    }
}

fn from_unicode(class: &ClassUnicode) -> CharSet {
    CharSet::from_ranges(class.iter().map(|r| (r.start().into(), r.end().into())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_encodings_agree_on_ascii() {
        for (index, definition) in DEFINITIONS.iter().enumerate() {
            let [bytes, utf8] =
                [Encoding::Bytes, Encoding::Utf8].map(|e| NamedClass(index).members(e));
            assert!(
                bytes.chars().eq(utf8.chars().take_while(|&c| c < 0x80)),
                "{}",
                definition.name
            );
        }
    }

    #[test]
    fn folding_a_wide_set_loses_no_pair() {
        let cased = from_unicode(&unicode_table(r"\p{Cased}"));
        for c in cased.complement(Encoding::Utf8).chars().filter(|&c| c < 0x2_0000) {
            assert!(fold_unicode(&CharSet::single(c)).count() <= 1, "U+{c:04X}");
        }
    }
}
