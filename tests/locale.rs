//! Classes, case and collation that the caller supplies.

use std::ops::RangeInclusive;

use orbit_regex::bytes::RegexBuilder;
use orbit_regex::{ErrorCode, Locale};

/// A few letters in dictionary order, with Turkish cases if it says so.
struct Tiny {
    is_turkish: bool,
}

static PLAIN: Tiny = Tiny { is_turkish: false };
static TURKISH: Tiny = Tiny { is_turkish: true };

const LETTERS: &str = "aAbBeEéÉıIiİzZ";

fn members(characters: &str) -> Vec<RangeInclusive<char>> {
    characters.chars().map(|c| c..=c).collect()
}

impl Locale for Tiny {
    fn class(&self, name: &str) -> Option<Vec<RangeInclusive<char>>> {
        match name {
            "alpha" | "alnum" => Some(members(&format!("{LETTERS}中"))),
            "upper" => Some(members("ABEÉIİZ")),
            "vowel" => Some(members("aeéıi")),
            _ => None,
        }
    }

    fn case_pairs(&self) -> Vec<(char, char)> {
        let capital_i = if self.is_turkish { 'İ' } else { 'I' };
        vec![('z', 'Z'), ('a', 'A'), ('b', 'B'), ('é', 'É'), ('ı', 'I'), ('i', capital_i)]
    }

    fn range(&self, first: &[u8], last: &[u8]) -> Option<Vec<RangeInclusive<char>>> {
        let place = |end| LETTERS.find(std::str::from_utf8(end).ok()?);
        LETTERS.get(place(first)?..place(last)? + last.len()).map(members)
    }

    fn equivalents(&self, element: &[u8]) -> Option<Vec<RangeInclusive<char>>> {
        (element == b"e").then(|| members("eEéÉ"))
    }
}

fn builder(pattern: &[u8], locale: &'static Tiny) -> RegexBuilder {
    RegexBuilder::from_bytes(pattern).gnu(true).locale(locale).clone()
}

/// Which of the letters, and of a few other characters, the pattern matches.
fn matched(builder: &RegexBuilder) -> String {
    let regex = builder.build().unwrap();
    let candidates = LETTERS.chars().chain("中q_".chars());
    candidates.filter(|c| regex.is_match(c.to_string().as_bytes())).collect()
}

#[test]
fn sets_come_from_the_locale() {
    for (pattern, expected) in [
        ("[b-é]", "bBeEé"),
        ("[^a-Z]", "中q_"),
        ("[[=e=]q]", "eEéÉq"),
        ("[[:vowel:]]", "aeéıi"),
        (r"\W", "q"),
    ] {
        assert_eq!(matched(&builder(pattern.as_bytes(), &PLAIN)), expected, "{pattern}");
    }
}

#[test]
fn ignoring_case_reads_pattern_and_text_in_upper_case() {
    for (pattern, plain, turkish) in [
        ("i", "ıIi", "iİ"),
        ("[ı]", "ıIi", "ıI"),
        ("[^a-i]", "İzZ中q_", "zZ中q_"),
        ("[[:upper:]]", "aAbBeEéÉıIiİzZ中", "aAbBeEéÉıIiİzZ中"),
        (r"\a", "", ""),
    ] {
        let found = [&PLAIN, &TURKISH]
            .map(|locale| matched(builder(pattern.as_bytes(), locale).case_insensitive(true)));
        assert_eq!(found, [plain, turkish], "{pattern}");
    }
    let found = [&PLAIN, &TURKISH].map(|locale| {
        let regex = builder(br"^(.)\1$", locale).case_insensitive(true).build_fallible().unwrap();
        ["iI", "iİ", "ıI"].map(|text| regex.is_match(text.as_bytes()).unwrap())
    });
    assert_eq!(found, [[true, false, true], [false, true, true]]);
}

#[test]
fn a_byte_is_the_character_with_its_number() {
    let regex = builder(b"\xe9i", &TURKISH).utf8(false).case_insensitive(true).build().unwrap();
    assert!(regex.is_match(b"\xc9i"));
    // The upper case of `i` is U+0130, which must not be cut down to the byte `0`.
    assert!(!regex.is_match(b"\xc90") && !regex.is_match(b"\xc9I"));
}

#[test]
fn a_stray_byte_is_part_of_a_word_if_its_number_is_a_letter() {
    let regex = builder(br"a\>", &PLAIN).build().unwrap();
    assert!(regex.is_match(b"a\x80") && !regex.is_match(b"a\xe9"));
}

#[test]
fn what_the_locale_declines_is_refused() {
    let rows: [(&[u8], _, _); 6] = [
        (b"a[b-q]", ErrorCode::Range, 2..5),
        (b"[[:digit:]]", ErrorCode::Class, 1..10),
        (br"a\s", ErrorCode::Class, 1..3),
        (b"[[=a=]]", ErrorCode::Collate, 1..6),
        (b"[[.ch.]]", ErrorCode::Collate, 1..7),
        (b"a\xa9", ErrorCode::BadPattern, 1..2),
    ];
    for (pattern, code, span) in rows {
        let error = builder(pattern, &PLAIN).check().unwrap_err();
        assert_eq!((error.code(), error.span()), (code, span));
    }
}
